import { basename } from 'node:path';
import type { FxRate, PriceTable, Split } from '../../core/data.js';
import { monthOf } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { minorUnitOf } from '../../core/minor-units.js';
import { listed } from '../../core/text.js';
import { timesPowerOfTen } from '../cells/numbers.js';
import { checkColumnNames, FX, REPORTS, SPLITS } from '../folder-tables.js';
import { emptyFile, EmptyFileError, gridsIn, type Grid, type Part } from '../grid/grid.js';
import { priceVocabulary } from '../prices/labels.js';
import { describeAdjusted, describeConflicts } from '../prices/read.js';
import { FIGURES, PRICE_FIGURES, PriceRows } from '../prices/rows.js';
import { readRates, readReports, readSplits, type FiledReport } from '../records.js';
import { Table, vocabularyOf, type TableSpec } from '../table.js';
import type { Description } from './clues.js';
import { contentNamed, expanded, FIGURE_OF, pickTables, reportFigureIn, tableKind } from './contents.js';
import type { Content, SourceGrid, SourceOptions } from './contents.js';
import { pairOf, ratesOf, type Quote } from './currency-pairs.js';
import { adjustForExDates } from './ex-dates.js';
import { idFromFileName, looksLikeIndex } from './file-id.js';
import { readPriceSource } from './price-source.js';
import { withBanksDown, withDatesDown } from './reshape.js';
import { withVendor } from './vendors.js';

/** With what is known of the folder that the files are for. */
interface ImportOptions extends SourceOptions {
  /** Whether a series named like a currency pair becomes rates. */
  pairsAreRates?: boolean;
  /** Ids in use, whose spelling an id taken from a file's name follows. */
  knownIds?: readonly string[];
  indexes?: ReadonlySet<string>;
  currencyOf?: (id: string) => string | undefined;
}

/** All that a set of files holds. */
export interface Imported {
  prices: PriceTable;
  fx: FxRate[];
  reports: FiledReport[];
  splits: Split[];
  described?: Map<string, Description>;
}

/** `--id` renames the one instrument of a file, or picks one of several: the others are then undefined. */
function renamed({ path, options: { id } }: SourceGrid, written: string[]): (string | undefined)[] {
  // An apostrophe keeps a spreadsheet from dropping a code's zeros, and the FDIC's id of a row has its date after it.
  const ids = written.map((own) => own.replace(/^'(?=\d)|(?<=^\d+)_\d{8}$/, ''));
  const all = new Set(ids);
  if (id === undefined || all.size <= 1) return ids.map((own) => id ?? own);
  if (all.has(id)) return ids.map((own) => (own === id ? id : undefined));
  throw new InputError(`${path} has several instruments, and --id ${id} is none of them: ${listed(all, 20)}.`);
}

class Sources {
  readonly vendors = new Set<string>();
  private readonly rows = new PriceRows();
  private readonly quotes: Quote[] = [];
  private readonly fx: FxRate[][] = [];
  private readonly reports: FiledReport[][] = [];
  private readonly splits: Split[][] = [];
  private readonly described = new Map<string, Description>();
  private readonly adjustedHeaders: string[] = [];
  private readonly idsFromNames = new Set<string>();

  constructor(private readonly options: ImportOptions) {}

  private fallbackId({ path }: Grid): string {
    const { id: given, sheet, knownIds = [] } = this.options;
    if (given !== undefined) return given;
    const guess = idFromFileName(sheet ?? path) ?? idFromFileName(path);
    const advice = 'Give --id ID, or --column id=HEADER, or name the file after the instrument.';
    if (!guess) throw new InputError(`${path} does not say whose figures it holds. ${advice}`);
    // A folder may know the instrument by the whole name of an earlier download.
    const isSame = (known: string): boolean =>
      [known, idFromFileName(known)].some((own) => own?.toUpperCase() === guess.toUpperCase());
    const id = knownIds.includes(guess) ? guess : (knownIds.find(isSame) ?? guess);
    this.idsFromNames.add(id);
    return id;
  }

  private table(grid: Grid, spec: TableSpec): Table {
    return new Table(grid, spec, { id: () => this.fallbackId(grid) });
  }

  async read(grid: SourceGrid): Promise<void> {
    const { as, column } = grid.options;
    const isOpen = as === undefined || (as === 'fx' && !column?.some(([name]) => name === 'close'));
    const kind = isOpen ? (tableKind(grid) ?? 'prices') : as;
    if (isOpen && kind === 'fx') this.fx.push(await readRates(this.table(grid, FX)));
    else if (kind === 'splits') this.splits.push(await readSplits(this.table(grid, SPLITS)));
    else await (FIGURE_OF[kind] ? this.readSeries(grid) : this.readReports(grid, kind));
  }

  private async readReports(grid: SourceGrid, kind: Content): Promise<void> {
    const figure =
      kind === 'reports' ? (reportFigureIn(grid.sheet ?? '') ?? reportFigureIn(basename(grid.path))) : kind;
    const isWide = tableKind(grid) !== 'reports';
    const table = this.table(isWide ? await withBanksDown(grid, figure, () => this.fallbackId(grid)) : grid, REPORTS);
    const reports = await readReports(table, (id) => this.options.currencyOf?.(grid.options.id ?? id));
    const written = reports.map((report) => report.id);
    const ids = renamed(grid, written);
    // The FDIC's net income is that of the quarter, or of the year so far.
    const income = /^netinc(q?)$/i.exec(table.titles[table.places.get('net_income') ?? -1] ?? '');
    for (const { figures, periodEnd } of income ? reports : [])
      figures.period_months = income?.[1] ? 3 : (monthOf(periodEnd) % 12) + 1;
    this.reports.push(reports.flatMap((report, at) => (ids[at] ? { ...report, id: ids[at] } : [])));
  }

  /** Returns the power of ten that `--currency` asks for, where the file has not named a minor unit itself. */
  private describe(grid: SourceGrid, id: string, own: Description = {}): number {
    const { currency = '' } = grid.options;
    const flagged = looksLikeIndex(id) || this.options.indexes?.has(id) ? undefined : minorUnitOf(currency);
    const [stated, given] = [own.minor?.currency, minorUnitOf(currency)?.currency ?? currency];
    if (stated && given && stated !== given)
      throw new InputError(`${grid.path}: ${id}'s currency is ${stated}, not ${given}.`);
    const known = this.described.get(id);
    this.described.set(id, { name: own.name ?? known?.name, minor: own.minor ?? flagged ?? known?.minor });
    return own.minor ? 0 : (flagged?.power ?? 0);
  }

  private async readSeries(grid: SourceGrid): Promise<void> {
    const { base, as, note } = grid.options;
    const { prices, adjustedHeader, latest, padded } = await readPriceSource(grid, FIGURE_OF[as ?? '']);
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

  finish(): Imported {
    const { note } = this.options;
    const { prices, conflicts } = this.rows.finish(undefined, true);
    if (this.options.id !== undefined && conflicts.tally.count > prices.day.length / 2) {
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
export async function readSources(paths: readonly string[], options: ImportOptions = {}): Promise<Imported> {
  checkColumnNames(options);
  const files = paths.flatMap(expanded);
  const sources = new Sources(options);
  const vocabularies = [priceVocabulary(options), ...[FX, REPORTS, SPLITS].map((spec) => vocabularyOf(spec, options))];
  const knows = (title: string): boolean => vocabularies.some((vocabulary) => vocabulary.knows(title));
  const empty: EmptyFileError[] = [];
  const skip = (error: unknown): void => {
    if (!(error instanceof EmptyFileError)) throw error;
    empty.push(error);
  };
  let tables = 0;
  const read = async (grid: Grid, isNamed?: boolean): Promise<void> => {
    if (grid.head.length === 0) throw emptyFile(grid.path);
    const flags = isNamed ? { ...grid.options, as: contentNamed(grid.sheet ?? '') } : grid.options;
    await sources.read(withVendor(await withDatesDown({ ...grid, options: flags }, knows), sources.vendors));
    tables++;
  };
  const readFile = async (path: string, at: number): Promise<void> => {
    const progress = (done: number, total: number): void => options.progress?.(at + done / total, files.length);
    let picked: Part[] | undefined;
    const pick = (parts: Part[]): Part[] | undefined => (picked = pickTables(path, parts, options));
    for await (const grid of gridsIn(path, { ...options, progress }, knows, pick))
      await read(grid, picked?.[0].isSheet).catch(skip);
  };
  for (const [at, path] of files.entries()) await readFile(path, at).catch(skip);
  if (tables === 0 && empty.length > 0) throw empty[0];
  for (const error of empty) options.note?.(`Skipped: ${error.message}.`);
  return sources.finish();
}
