// The small tables of a data folder: from typed rows to checked records.
import { REPORT_FIGURES, type Bank, type FxRate, type ReportFigures, type Split } from '../core/data.js';
import { formatDay, type Day } from '../core/dates.js';
import { InputError } from '../core/errors.js';
import { minorUnitAdvice, minorUnitOf } from '../core/minor-units.js';
import { counted, quoted } from '../core/text.js';
import { isTimeZone } from '../core/time-zones.js';
import { asCode, isMissing } from './cells/text.js';
import type { BANKS, FX, REPORTS } from './folder-tables.js';
import { typicalValue } from './prices/plausibility.js';
import { spellingKeeper } from './regions.js';
import type { Row, Table } from './table.js';
import { LineTally } from './line-tally.js';

function fault(table: Table, line: number, name: string, value: string | number, cause: string): InputError {
  const title = table.titles[table.places.get(name) ?? -1] ?? name;
  return new InputError(`${table.grid.path} line ${line}, column ${quoted(title)}: ${quoted(value)} ${cause}`);
}

/** One record for each key, in the file's order. Where they differ the last wins, with a note. */
function distinct<Item>(table: Table, items: [line: number, item: Item][], keyOf: (item: Item) => string): Item[] {
  const byKey = new Map<string, Item>();
  const conflicts = new LineTally();
  let first: string | undefined;
  for (const [line, item] of items) {
    const key = keyOf(item);
    if (byKey.has(key) && JSON.stringify(byKey.get(key)) !== JSON.stringify(item)) {
      conflicts.add(line);
      first ??= key;
    }
    byKey.set(key, item);
  }
  conflicts.tell(
    table.grid,
    (count) => `${counted(count, 'conflicting duplicate')} (first ${first}). The last row wins.`,
  );
  return [...byKey.values()];
}

function currencyOf(table: Table, line: number, text: string): string {
  // Folders with other spellings, such as ZAC, have always opened, and may have rates of their own for them.
  const minor = /^(GBp|GBX|ZAc|ILA)$/.test(text) && minorUnitOf(text);
  if (minor) throw fault(table, line, 'currency', text, `${minorUnitAdvice(minor)}.`);
  if (/^[A-Z]{3}$/.test(asCode(text))) return asCode(text);
  throw fault(table, line, 'currency', text, 'is not a currency code of three letters, such as EUR.');
}

/** "NA" is Namibia, North America or a ticker; "n/a" and "-" are nothing. */
function given(text: string | undefined): string | undefined {
  return text === undefined || (isMissing(text) && !/^[A-Za-z]{2}$/.test(text)) ? undefined : text;
}

export async function readBanks(table: Table): Promise<Bank[]> {
  const [countrySpelling, regionSpelling] = [spellingKeeper(), spellingKeeper()];
  // Asking for a zone is slow, and most banks share theirs.
  const zones = new Set(['UTC']);
  const banks = (await table.rows<typeof BANKS>()).map((row): [number, Bank] => {
    const [country, region, currency, index] = [row.country, row.region, row.currency, row.index].map(given);
    const timezone = given(row.timezone) ?? 'UTC';
    if (!zones.has(timezone) && !isTimeZone(timezone)) {
      throw fault(table, row.line, 'timezone', timezone, 'is not an IANA time zone, such as Europe/Zurich.');
    }
    zones.add(timezone);
    const bank = {
      id: row.id,
      name: row.name ?? row.id,
      country: country && (/^[A-Z]{2,3}$/.test(asCode(country)) ? asCode(country) : countrySpelling(country)),
      region: region && regionSpelling(region),
      currency: currency ? currencyOf(table, row.line, currency) : 'USD',
      index,
      gsib: row.gsib,
      timezone,
      until: row.until,
    };
    return [row.line, bank];
  });
  return distinct(table, banks, (bank) => bank.id);
}

/** A report as filed: `availableOn` has had no default put in. */
export interface FiledReport {
  id: string;
  periodEnd: Day;
  availableOn?: Day;
  figures: ReportFigures;
}

/** In millions of these currencies no bank's assets come near 20 million; in rupiah or dong they pass a billion. */
const LARGE_CURRENCIES = new Set(['USD', 'EUR', 'GBP', 'CHF', 'CAD', 'AUD', 'SGD']);

type CurrencyOf = (id: string) => string | undefined;

function refuseUnlikelyUnits(table: Table, rows: Row<typeof REPORTS>[], currencyOfBank: CurrencyOf): void {
  const isDoubted = (name: string): boolean => table.numbers.get(name)?.isUnitStated === false;
  const limit = (id: string): number => (LARGE_CURRENCIES.has(currencyOfBank(id) ?? '') ? 2e7 : 1e10);
  const excess = (at: number): number => rows[at].total_assets / limit(rows[at].id);
  const example = rows.find((_, at) => excess(at) > 1);
  const isUnlikely = example && isDoubted('total_assets') && typicalValue(rows.length, excess) > 1;
  if (isUnlikely && !table.grid.options.accepts?.('total_assets')) {
    const cause =
      'is too large to be in millions. Say what the money is in with --report-unit units, thousands or millions.';
    throw fault(table, example.line, 'total_assets', example.total_assets, cause);
  }
  for (const name of (['tier1_ratio', 'total_capital_ratio'] as const).filter(isDoubted)) {
    const percent = rows.find((row) => row[name] > 3);
    const cause =
      'is too large for a fraction. Write 13.5% or 0.135, or give --ratio-unit percent if all are percentages.';
    if (percent) throw fault(table, percent.line, name, percent[name], cause);
  }
}

export async function readReports(table: Table, currencyOfBank: CurrencyOf): Promise<FiledReport[]> {
  const rows = await table.rows<typeof REPORTS>();
  refuseUnlikelyUnits(table, rows, currencyOfBank);
  if (!REPORT_FIGURES.some((name) => table.places.has(name))) {
    table.grid.options.note?.(
      `${table.grid.path} has no figure that we know, such as total_assets. Name them with --column.`,
    );
  }
  const reports = rows.map((row): [number, FiledReport] => {
    if (row.available_on !== undefined && row.available_on < row.period_end) {
      throw fault(table, row.line, 'available_on', formatDay(row.available_on), 'is before the end of the period.');
    }
    const figures = Object.fromEntries(REPORT_FIGURES.map((name) => [name, row[name]])) as ReportFigures;
    return [row.line, { id: row.id, periodEnd: row.period_end, availableOn: row.available_on, figures }];
  });
  // A restatement has a later available_on, and is no duplicate.
  return distinct(table, reports, ({ id, periodEnd, availableOn }) =>
    [id, 'for', formatDay(periodEnd), ...(availableOn === undefined ? [] : ['from', formatDay(availableOn)])].join(' '),
  );
}

export async function readRates(table: Table): Promise<FxRate[]> {
  const skipped = new LineTally();
  const rates: [number, FxRate][] = [];
  for (const row of await table.rows<typeof FX>()) {
    const currency = currencyOf(table, row.line, row.currency);
    if (row.usd_per_unit > 0) rates.push([row.line, { currency, day: row.date, usdPerUnit: row.usd_per_unit }]);
    else skipped.add(row.line);
  }
  skipped.tell(table.grid, (count) => `skipped ${counted(count, 'rate')}, missing or not above zero.`);
  return distinct(table, rates, (rate) => `${rate.currency} on ${formatDay(rate.day)}`);
}

const NEW_FOR_OLD = /^([\d.]+) ?(?::|\/|-?for-?) ?([\d.]+)$/i;

export async function readSplits(table: Table): Promise<Split[]> {
  const splits: [number, Split][] = [];
  const column = { at: table.places.get('ratio') ?? 0, power: 0, isUnitStated: true };
  for await (const batch of table.batches()) {
    for (const row of batch) {
      const text = String(table.value(row, 'ratio'));
      const parts = NEW_FOR_OLD.exec(text);
      table.reader.decimals.observe(row, column.at, true);
      if (table.reader.decimals.doubt) table.reader.conclude();
      const ratio = parts ? Number(parts[1]) / Number(parts[2]) : table.reader.number(row, column);
      if (!(ratio > 0 && ratio < Infinity))
        throw fault(table, row.line, 'ratio', text, 'is not a ratio above zero, such as 2 or 2:1.');
      splits.push([row.line, { id: String(table.value(row, 'id')), day: Number(table.value(row, 'date')), ratio }]);
    }
  }
  return distinct(table, splits, (split) => `${split.id} on ${formatDay(split.day)}`);
}
