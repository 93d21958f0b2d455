// Reads vendors' files of any kind, and gathers their prices, rates, reports and splits.
import { basename } from 'node:path';
import type { Bank, FxRate, Split } from '../../core/data.js';
import { formatDay, monthOf } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { minorUnitOf } from '../../core/minor-units.js';
import { listed } from '../../core/text.js';
import { timesPowerOfTen } from '../cells/numbers.js';
import { checkColumnNames, FX, REPORTS, SPLITS } from '../folder-tables.js';
import { emptyOnly, TableFile, type EmptyFileError, type Grid, type Part } from '../grid/grid.js';
import { priceVocabulary } from '../prices/labels.js';
import { namesClose } from '../prices/layout.js';
import { describeAdjusted } from '../prices/read.js';
import { describeConflicts, FIGURES, PRICE_FIGURES, PriceRows } from '../prices/rows.js';
import { readRates, readReports, readSplits, type FiledReport } from '../records.js';
import { Table, vocabularyOf } from '../table.js';
import type { Description } from './clues.js';
import { expanded, FIGURE_OF, partsToImport, reportFigureIn, tableKind } from './contents.js';
import type { Content, ImportGrid, ImportOptions } from './contents.js';
import { pairOf, ratesOf, type Quote } from './currency-pairs.js';
import { adjustForExDates } from './ex-dates.js';
import { idFromFileName, looksLikeIndex } from './file-id.js';
import { readVendorPrices } from './vendor-prices.js';
import { withBanksDown, withDatesDown } from './reshape.js';
import type { Imported } from './rows.js';
import { withVendor } from './vendors.js';

interface VendorOptions extends ImportOptions {
  /** Whether a series named like a currency pair becomes rates. */
  pairsAreRates?: boolean;
  /** The folder that the files are for. An id taken from a file's name follows the spelling that it has there. */
  folder?: { banks: readonly Bank[]; indexes: ReadonlySet<string> };
  currencyOf?: (id: string) => string | undefined;
}

export type VendorData = Imported & { described: Map<string, Description> };

/** `--id` renames the one instrument of a file, or picks one of several: the others are then undefined. */
function renamed({ path, options: { id } }: ImportGrid, written: string[]): (string | undefined)[] {
  // An apostrophe keeps a spreadsheet from dropping a code's zeros, and the FDIC's id of a row has its date after it.
  const ids = written.map((own) => own.replace(/^'(?=\d)|(?<=^\d+)_\d{8}$/, ''));
  const all = new Set(ids);
  if (id === undefined || all.size <= 1) return ids.map((own) => id ?? own);
  if (all.has(id)) return ids.map((own) => (own === id ? id : undefined));
  throw new InputError(`${path} has several instruments, and --id ${id} is none of them: ${listed(all, 20)}.`);
}

/** What the files read so far hold between them. */
class Gathered {
  private readonly vendors = new Set<string>();
  private readonly rows = new PriceRows();
  private readonly quotes: Quote[] = [];
  private readonly fx: FxRate[][] = [];
  private readonly reports: FiledReport[][] = [];
  private readonly splits: Split[][] = [];
  private readonly described = new Map<string, Description>();
  private readonly adjustedHeaders: string[] = [];
  private readonly idsFromNames = new Set<string>();

  constructor(private readonly options: VendorOptions) {}

  private fallbackId({ path }: Grid): string {
    const { id: given, sheet, folder } = this.options;
    if (given !== undefined) return given;
    const guess = idFromFileName(sheet ?? path) ?? idFromFileName(path);
    const advice = 'Give --id ID, or --column id=HEADER, or name the file after the instrument.';
    if (!guess) throw new InputError(`${path} does not say whose figures it holds. ${advice}`);
    const knownIds = folder ? [...folder.banks.map((bank) => bank.id), ...folder.indexes] : [];
    // A folder may know the instrument by the whole name of an earlier download.
    const isSame = (known: string): boolean =>
      [known, idFromFileName(known)].some((own) => own?.toUpperCase() === guess.toUpperCase());
    const id = knownIds.includes(guess) ? guess : (knownIds.find(isSame) ?? guess);
    this.idsFromNames.add(id);
    return id;
  }

  async read(table: ImportGrid): Promise<void> {
    const grid = withVendor(table, this.vendors);
    const { as } = grid.options;
    // Rates may be a table like fx.csv or series like prices, so `--as fx` leaves the kind open.
    const isOpen = as === undefined || (as === 'fx' && !namesClose(grid));
    const kind = isOpen ? (tableKind(grid) ?? 'prices') : as;
    if (isOpen && kind === 'fx') this.fx.push(await readRates(new Table(grid, FX)));
    else if (kind === 'splits')
      this.splits.push(await readSplits(new Table(grid, SPLITS, () => this.fallbackId(grid))));
    else await (FIGURE_OF[kind] ? this.readSeries(grid) : this.readReports(grid, kind));
  }

  private async readReports(grid: ImportGrid, kind: Content): Promise<void> {
    const figure =
      kind === 'reports' ? (reportFigureIn(grid.sheet ?? '') ?? reportFigureIn(basename(grid.path))) : kind;
    const ownId = (): string => this.fallbackId(grid);
    const long = tableKind(grid) === 'reports' ? grid : await withBanksDown(grid, figure, ownId);
    const currencyOf = (id: string): string | undefined => this.options.currencyOf?.(grid.options.id ?? id);
    const reports = await readReports(new Table(long, REPORTS, ownId), currencyOf);
    const written = reports.map((report) => report.id);
    const ids = renamed(grid, written);
    const { incomeMonths, hasOpeningBalances } = grid.options;
    for (const { figures, periodEnd } of incomeMonths ? reports : [])
      figures.period_months = incomeMonths === 'year so far' ? (monthOf(periodEnd) % 12) + 1 : Number(incomeMonths);
    const named = reports.flatMap((report, at) => (ids[at] ? { ...report, id: ids[at] } : []));
    this.reports.push(named.filter(({ periodEnd }) => !(hasOpeningBalances && formatDay(periodEnd).endsWith('01-01'))));
  }

  /** Returns the power of ten that `--currency` asks for, where the file has not named a minor unit itself. */
  private describe(grid: ImportGrid, id: string, own: Description = {}): number {
    const { currency = '' } = grid.options;
    const flagged = looksLikeIndex(id) || this.options.folder?.indexes.has(id) ? undefined : minorUnitOf(currency);
    const [stated, given] = [own.minor?.currency, minorUnitOf(currency)?.currency ?? currency];
    if (stated && given && stated !== given)
      throw new InputError(`${grid.path}: ${id}'s currency is ${stated}, not ${given}.`);
    const known = this.described.get(id);
    this.described.set(id, { name: own.name ?? known?.name, minor: own.minor ?? flagged ?? known?.minor });
    return own.minor ? 0 : (flagged?.power ?? 0);
  }

  private async readSeries(grid: ImportGrid): Promise<void> {
    const { base, as, note } = grid.options;
    const { prices, adjustedHeader, latest, padded } = await readVendorPrices(grid, FIGURE_OF[as ?? '']);
    const ids = renamed(grid, prices.ids).map((id) => (id === '' ? this.fallbackId(grid) : id));
    const mayBeRates = as === 'fx' || (!as && this.options.pairsAreRates);
    const pairs = ids.map((id) => (id && mayBeRates ? pairOf(id, base) : undefined));
    const odd = as === 'fx' && ids.find((id, at) => id && !pairs[at]);
    const advice = 'If it is one, name it: --id EURUSD for dollars to a euro, --id USDJPY for yen to a dollar.';
    if (odd) throw new InputError(`${grid.path}: ${odd} is not a rate against the dollar. ${advice}`);
    const rates = pairs.flatMap((pair) => (pair ? `${pair.quote} per ${pair.base}` : []));
    if (rates.length > 0) note?.(`${grid.path}: read as ${listed(rates)}, and turned into dollars for a unit.`);
    if (adjustedHeader && rates.length < ids.length) this.adjustedHeaders.push(adjustedHeader);
    const powers = ids.map((id, at) => (id && !pairs[at] ? this.describe(grid, id, latest.get(prices.ids[at])) : 0));
    const columns = [...FIGURES.map((name) => prices[name]), prices.change];
    const values = new Float64Array(columns.length);
    for (const [row, place] of prices.instrument.entries()) {
      const [id, pair, day, price] = [ids[place], pairs[place], prices.day[row], prices.close[row]];
      if (!id || padded?.has(row)) continue;
      if (pair && price > 0) this.quotes.push({ ...pair, day, price });
      if (pair) continue;
      for (let at = 0; at < columns.length; at++) values[at] = columns[at][row];
      for (const at of PRICE_FIGURES) values[at] = timesPowerOfTen(values[at], powers[place]);
      this.rows.add(this.rows.instrumentOf(id), day, 0, values);
    }
  }

  finish(): VendorData {
    const { note } = this.options;
    const { prices, conflicts } = this.rows.finish(undefined, true);
    if (this.options.id !== undefined && conflicts.count > prices.day.length / 2) {
      throw new InputError(
        `--id ${this.options.id} names one instrument, but the files disagree on most dates. Import each with its own --id.`,
      );
    }
    if (this.idsFromNames.size > 0)
      note?.(`Took ids from the names of the files: ${listed(this.idsFromNames, 12)}. For another, give --id.`);
    if (this.adjustedHeaders.length > 0) note?.(`Where there was one, ${describeAdjusted(this.adjustedHeaders)}`);
    if (conflicts.first) note?.(`The files disagree: ${describeConflicts(conflicts)}`);
    if (this.vendors.size > 0) note?.(`Read in the layout and units of ${listed(this.vendors)}.`);
    const { described } = this;
    const converted = [...described].flatMap(([id, { minor }]) => (minor ? `${id} (${minor.name})` : []));
    if (converted.length > 0) note?.(`Converted to whole units of the currency: ${listed(converted)}.`);
    adjustForExDates(prices, note);
    const fx = [...this.fx.flat(), ...ratesOf(this.quotes)];
    return { prices, fx, reports: this.reports.flat(), splits: this.splits.flat(), described };
  }
}

/** Reads vendors' files of any kind. Among many, an empty one is a failed download, and gets only a note. */
export async function readVendorFiles(paths: readonly string[], options: VendorOptions = {}): Promise<VendorData> {
  checkColumnNames(options);
  const files = paths.flatMap(expanded);
  const gathered = new Gathered(options);
  const vocabularies = [priceVocabulary(options), ...[FX, REPORTS, SPLITS].map((spec) => vocabularyOf(spec, options))];
  const knows = (title: string): boolean => vocabularies.some((vocabulary) => vocabulary.knows(title));
  const empty: EmptyFileError[] = [];
  const skip = (error: unknown): void => void empty.push(emptyOnly(error));
  let hasRead = false;
  for (const [at, path] of files.entries()) {
    const progress = (done: number, total: number): void => options.progress?.(at + done / total, files.length);
    const file = new TableFile(path, { ...options, progress }, knows);
    const read = async (part: Part): Promise<void> => {
      await gathered.read(await withDatesDown(await part.open(), knows));
      hasRead = true;
    };
    try {
      for (const part of (await partsToImport(file, options).catch(skip)) ?? []) await read(part).catch(skip);
    } finally {
      await file.close();
    }
  }
  if (!hasRead && empty.length > 0) throw empty[0];
  for (const error of empty) options.note?.(`Skipped: ${error.message}.`);
  return gathered.finish();
}
