import type { Bank, Close, Report } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import type { Settings } from '../../core/settings.js';
import type { Cells } from '../estimators/layout.js';
import { StateReader, StateWriter } from '../estimators/state.js';
import { graderFromWindows } from '../grade/from-windows.js';
import { Grader } from '../grade/grader.js';
import { KnownReports } from './books.js';
import { READING_WIDTH, slotOf, type Reading } from './catalogue.js';
import type { HitTally } from './hits.js';
import { NO_PAIR } from './measures.js';
import type { Toolkit } from './toolkit.js';

/** The rest of the market on the date of a close. */
export interface Market {
  /** Missing where the index has no price on that date. */
  indexPrice: (id: string) => number;
  usdPerUnit: (currency: string) => number;
}

export interface SavedBankIndicators {
  numbers: Float64Array;
  reports: readonly Report[];
}

const BETA = slotOf('Beta');
const copier = new StateWriter();
/** What a prefetch has read is stored, or V8 would leave the reads out. */
const prefetched = new Float64Array(1);

/** So many banks' state fits the processor's nearest caches with room to spare. */
export const BANKS_PER_PREFETCH = 16;

export function isEuropean(bank: Bank): boolean {
  return bank.region?.toLowerCase() === 'europe';
}

/** One bank's history, as far as its indicators and its grade need it. */
export class BankIndicators {
  /** The reading at its last close. The array is overwritten two closes later. */
  reading: Reading;
  /** The reading at the close before that. */
  previous: Reading;
  lastDay: Day = -Infinity;
  /** Adjusted for any split since. */
  lastClose = NaN;
  lastReturn = NaN;
  grader: Grader;

  private readonly cells: Cells;
  /** The id of the index of each pair, where it has one. */
  private readonly benchmarks: (string | undefined)[];
  private readonly capitalRatio: number;
  private reports: KnownReports;
  /** The last market cap given, divided by its close. It supplies the market cap of a close that comes without one. */
  private shares = NaN;
  private hitBits = 0;

  constructor(
    readonly bank: Bank,
    private readonly indexes: Settings['indexes'],
    private readonly toolkit: Toolkit,
  ) {
    const { method, layout, readingsAt } = toolkit;
    this.cells = layout.newCells();
    this.reading = this.cells.subarray(readingsAt, readingsAt + READING_WIDTH).fill(NaN);
    this.previous = this.cells.subarray(readingsAt + READING_WIDTH, readingsAt + 2 * READING_WIDTH).fill(NaN);
    this.benchmarks = [bank.index, indexes.global, indexes.sector];
    this.reports = toolkit.noReports;
    this.grader = new Grader(toolkit.gradeRules);
    this.capitalRatio = isEuropean(bank) ? method.capital_ratio_europe : method.capital_ratio;
  }

  /** Brings banks of one calculator into the processor's caches, just before their closes. It changes no result. */
  static prefetch(banks: readonly BankIndicators[]): void {
    let sum = 0;
    for (const { bank, benchmarks, lastClose, reading, previous, reports } of banks)
      sum += bank.id.length + benchmarks.length + lastClose + reading.length + previous.length + reports.prefetch();
    for (const { grader } of banks) sum += grader.prefetch();
    prefetched[0] = sum + (banks.at(0)?.toolkit.layout.prefetch(banks.map(({ cells }) => cells)) ?? 0);
  }

  /** Whether the last close broke any of the VaRs. */
  get wasHit(): boolean {
    return this.hitBits !== 0;
  }

  get hits(): HitTally[] {
    return this.toolkit.hits.tallies(this.cells, this.hitBits);
  }

  /** Whether this is the id of the bank or of one of its indexes. */
  dependsOn(id: string): boolean {
    return id === this.bank.id || this.benchmarks.includes(id);
  }

  addReport(report: Report): void {
    this.reports = this.reports.with(report);
  }

  /** Does nothing unless `id` is this bank or one of its indexes. */
  split(id: string, ratio: number): void {
    const ownRatio = id === this.bank.id ? ratio : 1;
    this.lastClose /= ownRatio;
    this.shares *= ownRatio;
    if (ownRatio !== 1) this.grader.split(ownRatio);
    this.toolkit.pairs.forEach((pair, place) =>
      pair.split(this.cells, ownRatio, id === this.benchmarks[place] ? ratio : 1),
    );
  }

  /** After so long a gap the symbol may be another company's, and the step between the two prices is no return. */
  isRelistedOn(day: Day): boolean {
    return day - this.lastDay > this.toolkit.method.relisting_days && this.lastDay > -Infinity;
  }

  /** Whether the bank, or one of its pairs, has had no close for over half of the gap that means a new listing. */
  isDormantOn(day: Day): boolean {
    const isLongAgo = (last: Day): boolean => 2 * (day - last) > this.toolkit.method.relisting_days;
    return isLongAgo(this.lastDay) || this.toolkit.pairs.some((pair) => isLongAgo(pair.lastDay(this.cells)));
  }

  /** Forgets its closes, and keeps its reports. */
  relist(): void {
    this.toolkit.layout.resetScalars(this.cells.fill(0));
    this.reading.fill(NaN);
    this.previous.fill(NaN);
    this.lastClose = this.shares = NaN;
    this.grader = new Grader(this.toolkit.gradeRules);
  }

  push(close: Close, market: Market): void {
    this.take(close, market, this.previous, false);
    this.adopt(close);
  }

  /** The second half of `push`. The close's reading must already have been written over `previous`. */
  adopt(close: Close): void {
    const reused = this.previous;
    this.previous = this.reading;
    this.reading = reused;
    this.lastReturn = close.close / this.lastClose - 1;
    this.hitBits = this.toolkit.hits.push(this.cells, this.lastReturn, this.previous);
    if (close.marketCap > 0) this.shares = close.marketCap / close.close;
    this.grader.push(close.close, this.reading[BETA]);
    this.lastDay = close.day;
    this.lastClose = close.close;
  }

  /** Writes to `out` the reading that `push` would give, and changes nothing. */
  peek(close: Close, market: Market, out: Reading): void {
    this.take(close, market, out, true);
  }

  private take(close: Close, market: Market, out: Reading, isPeek: boolean): void {
    const { cells } = this;
    const { own, pairs, writer, measures } = this.toolkit;
    const hasReturn = !Number.isNaN(this.lastClose);
    if (hasReturn) own.push(cells, close.close / this.lastClose - 1);
    measures.own = own.measure(cells);
    for (let place = 0; place < pairs.length; place++) {
      const index = this.benchmarks[place];
      measures.pairs[place] =
        index === undefined ? NO_PAIR : pairs[place].take(cells, close, market.indexPrice(index), isPeek);
    }
    measures.books = this.reports.on(close.day);
    measures.usdPerUnit = market.usdPerUnit(this.bank.currency);
    measures.capitalRatio = this.capitalRatio;
    measures.marketCap = close.marketCap > 0 ? close.marketCap : this.shares * close.close;
    writer.push(cells, close, measures, out);
    if (!isPeek) return;
    writer.undo(cells);
    if (hasReturn) own.undo(cells);
  }

  /** An independent copy, optionally with a new description of the bank or with another calculator's toolkit. */
  copy(bank: Bank = this.bank, toolkit: Toolkit = this.toolkit): BankIndicators {
    const copy = new BankIndicators(bank, this.indexes, toolkit);
    this.grader.save(copier);
    copy.grader = Grader.restore(toolkit.gradeRules, new StateReader(copier.take()));
    copy.cells.set(this.cells);
    copy.reading.set(this.reading);
    copy.previous.set(this.previous);
    const { lastDay, lastClose, lastReturn, reports, shares, hitBits } = this;
    return Object.assign(copy, { lastDay, lastClose, lastReturn, reports, shares, hitBits });
  }

  /** A copy for another calculator, as it was at the mark. */
  rewound(mark: SavedBankIndicators, toolkit: Toolkit): BankIndicators {
    const copy = this.copy(this.bank, toolkit);
    copy.restore(mark, true);
    // Measuring sorts the windows. Doing it now spares the next date from sorting those of all banks at once.
    toolkit.own.measure(copy.cells);
    for (const pair of toolkit.pairs) pair.returns.measure(copy.cells);
    return copy;
  }

  save(writer: StateWriter): SavedBankIndicators {
    writer.list([this.lastDay, this.lastClose, this.lastReturn, this.shares]);
    writer.list(this.reading);
    for (const part of this.toolkit.parts) part.save(this.cells, writer);
    this.grader.save(writer);
    return { numbers: writer.take(), reports: this.reports.reports };
  }

  /** With `isMark`, rewinds to a mark, which must be no more pushes old than its reach. See `StateWriter`. */
  restore({ numbers, reports }: SavedBankIndicators, isMark = false): void {
    const reader = new StateReader(numbers, isMark);
    this.toolkit.layout.resetScalars(this.cells);
    [this.lastDay, this.lastClose, this.lastReturn, this.shares] = reader.list();
    this.reading.set(reader.list());
    for (const part of this.toolkit.parts) part.restore(this.cells, reader);
    this.reports = new KnownReports(this.toolkit.method, reports);
    // State from an older release ends before the grader, which is then rebuilt from the windows.
    this.grader = reader.isAtEnd ? this.graderFromWindows() : Grader.restore(this.toolkit.gradeRules, reader);
  }

  private graderFromWindows(): Grader {
    const { gradeRules, own, pairs } = this.toolkit;
    return graderFromWindows(gradeRules, this.lastClose, own.window(this.cells), pairs[0].returns.window(this.cells));
  }
}
