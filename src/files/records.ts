// The small tables of a data folder: from typed rows to checked records.
import { REPORT_FIGURES, type Bank, type FxRate, type ReportFigures, type Split } from '../core/data.js';
import { formatDay, type Day } from '../core/dates.js';
import { minorUnitAdvice, minorUnitOf } from '../core/minor-units.js';
import { isTimeZone } from '../core/time-zones.js';
import { asCode, isMissing } from './cells/text.js';
import type { BANKS, FX, REPORTS, SPLITS } from './folder-tables.js';
import { typicalValue } from './prices/plausibility.js';
import { spellingKeeper } from './regions.js';
import type { Row } from './spec.js';
import type { Table } from './table.js';
import { LineTally } from './line-tally.js';

type Lined<Item> = Item & { line: number };

/** One record for each key, in the file's order, without its line. Where they differ the last wins, with a note. */
export function distinct<Item>(table: Table, rows: Lined<Item>[], keyOf: (item: Item) => string): Item[] {
  const byKey = new Map<string, Item>();
  const conflicts = new LineTally();
  for (const { line, ...item } of rows) {
    const key = keyOf(item as Item);
    if (byKey.has(key) && JSON.stringify(byKey.get(key)) !== JSON.stringify(item)) conflicts.add(line, key);
    byKey.set(key, item as Item);
  }
  conflicts.tell(
    table.grid,
    'conflicting duplicate',
    (some) => `${some} (first ${conflicts.first}). The last row wins.`,
  );
  return [...byKey.values()];
}

function currencyOf(table: Table, line: number, text: string): string {
  // Only these four spellings are refused. A folder may use another, such as ZAC, with rates of its own for it.
  const minor = /^(GBp|GBX|ZAc|ILA)$/.test(text) && minorUnitOf(text);
  if (minor) throw table.fault(line, 'currency', text, `${minorUnitAdvice(minor)}.`);
  if (/^[A-Z]{3}$/.test(asCode(text))) return asCode(text);
  throw table.fault(line, 'currency', text, 'is not a currency code of three letters, such as EUR.');
}

/** "NA" is Namibia, North America or a ticker; "n/a" and "-" are nothing. */
function given(text: string | undefined): string | undefined {
  return text === undefined || (isMissing(text) && !/^[A-Za-z]{2}$/.test(text)) ? undefined : text;
}

export async function readBanks(table: Table): Promise<Bank[]> {
  const [countrySpelling, regionSpelling] = [spellingKeeper(), spellingKeeper()];
  const banks = (await table.rows<typeof BANKS>()).map((row): Lined<Bank> => {
    const [country, region, currency, index] = [row.country, row.region, row.currency, row.index].map(given);
    const timezone = given(row.timezone) ?? 'UTC';
    if (timezone !== 'UTC' && !isTimeZone(timezone)) {
      throw table.fault(row.line, 'timezone', timezone, 'is not an IANA time zone, such as Europe/Zurich.');
    }
    return {
      line: row.line,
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
  });
  return distinct<Bank>(table, banks, (bank) => bank.id);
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
    throw table.fault(example.line, 'total_assets', example.total_assets, cause);
  }
  for (const name of (['tier1_ratio', 'total_capital_ratio'] as const).filter(isDoubted)) {
    const percent = rows.find((row) => row[name] > 3);
    const cause =
      'is too large for a fraction. Write 13.5% or 0.135, or give --ratio-unit percent if all are percentages.';
    if (percent) throw table.fault(percent.line, name, percent[name], cause);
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
  const reports = rows.map((row): Lined<FiledReport> => {
    if (row.available_on !== undefined && row.available_on < row.period_end) {
      throw table.fault(row.line, 'available_on', formatDay(row.available_on), 'is before the end of the period.');
    }
    const figures = Object.fromEntries(REPORT_FIGURES.map((name) => [name, row[name]])) as ReportFigures;
    return { line: row.line, id: row.id, periodEnd: row.period_end, availableOn: row.available_on, figures };
  });
  // A restatement has a later available_on, and is no duplicate.
  return distinct<FiledReport>(table, reports, ({ id, periodEnd, availableOn }) =>
    [id, 'for', formatDay(periodEnd), ...(availableOn === undefined ? [] : ['from', formatDay(availableOn)])].join(' '),
  );
}

export async function readRates(table: Table): Promise<FxRate[]> {
  const skipped = new LineTally();
  const rates: Lined<FxRate>[] = [];
  for (const row of await table.rows<typeof FX>()) {
    const currency = currencyOf(table, row.line, row.currency);
    if (row.usd_per_unit > 0) rates.push({ line: row.line, currency, day: row.date, usdPerUnit: row.usd_per_unit });
    else skipped.add(row.line);
  }
  skipped.tell(table.grid, 'rate', (some) => `skipped ${some}, missing or not above zero.`);
  return distinct<FxRate>(table, rates, (rate) => `${rate.currency} on ${formatDay(rate.day)}`);
}

export async function readSplits(table: Table): Promise<Split[]> {
  const splits = (await table.rows<typeof SPLITS>()).map(({ line, id, date, ratio }): Lined<Split> => {
    if (ratio > 0 && ratio < Infinity) return { line, id, day: date, ratio };
    throw table.fault(line, 'ratio', ratio, 'is not a ratio above zero, such as 2 or 2:1.');
  });
  return distinct<Split>(table, splits, (split) => `${split.id} on ${formatDay(split.day)}`);
}
