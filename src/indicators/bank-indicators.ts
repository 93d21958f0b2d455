import type { Bank, Close, Report } from '../core/data.js';
import type { Day } from '../core/dates.js';
import type { Settings } from '../core/settings.js';
import { StateReader, type Restorable, type StateWriter } from '../estimators/state.js';
import { KnownReports } from './books.js';
import { emptyReading, type Reading } from './catalogue.js';
import { HIT_MEASURES, HitCounter } from './hits.js';
import type { BankMeasures } from './measures.js';
import { missingOwnMeasures, OwnReturns } from './own-returns.js';
import { Pair } from './pair.js';
import { missingPairMeasures, NO_PAIR } from './paired-returns.js';
import { ReadingWriter } from './reading-writer.js';
import type { Toolkit } from './toolkit.js';

/** The rest of the market on the date of a close. */
export interface Market {
  /** Missing where the index has no price on that date. */
  indexPrice(id: string): number;
  usdPerUnit(currency: string): number;
}

export interface SavedBankIndicators {
  numbers: Float64Array;
  reports: readonly Report[];
}

// Banks are measured one at a time, so they share one set of scratch objects.
const ownScratch = missingOwnMeasures();
const pairScratch = [missingPairMeasures(), missingPairMeasures(), missingPairMeasures()];

export function scratchMeasures({ method }: Toolkit): BankMeasures {
  return {
    method,
    own: ownScratch,
    pairs: [NO_PAIR, NO_PAIR, NO_PAIR],
    books: new KnownReports(method).on(0),
    usdPerUnit: NaN,
    capitalRatio: NaN,
    marketCap: NaN,
    tradedValue: NaN,
    spread: NaN,
  };
}

/** One bank's history, as far as its indicators need it. */
export class BankIndicators {
  /** At its last close. The array is reused two closes later. */
  reading: Reading = emptyReading();
  /** At the close before that. */
  previous: Reading = emptyReading();
  lastDay: Day = -Infinity;
  /** Adjusted for any split since. */
  lastClose = NaN;
  lastReturn = NaN;
  readonly hits: HitCounter[];

  private readonly own: OwnReturns;
  private readonly benchmarks: { place: number; index: string; pair: Pair }[];
  private readonly writer: ReadingWriter;
  private readonly capitalRatio: number;
  private reports: KnownReports;
  /** The last market cap given, over its close: what carries it to closes that have none. */
  private shares = NaN;

  constructor(
    public bank: Bank,
    indexes: Settings['indexes'],
    toolkit: Toolkit,
    private readonly measures: BankMeasures,
  ) {
    const { method } = toolkit;
    this.own = new OwnReturns(toolkit);
    this.benchmarks = [bank.index, indexes.global, indexes.sector].flatMap((index, place) =>
      index === undefined ? [] : { place, index, pair: new Pair(toolkit, place === 0) },
    );
    this.writer = new ReadingWriter(method);
    this.hits = HIT_MEASURES.map((measure) => new HitCounter(measure, method.window));
    this.reports = new KnownReports(method);
    this.capitalRatio = isEuropean(bank) ? method.capital_ratio_europe : method.capital_ratio;
  }

  addReport(report: Report): void {
    this.reports = this.reports.with(report);
  }

  /** Whether this is the id of the bank or of one of its indexes. */
  dependsOn(id: string): boolean {
    return id === this.bank.id || this.benchmarks.some(({ index }) => index === id);
  }

  /** Does nothing unless `id` is this bank or one of its indexes. */
  split(id: string, ratio: number): void {
    const ownRatio = id === this.bank.id ? ratio : 1;
    this.lastClose /= ownRatio;
    this.shares *= ownRatio;
    for (const { index, pair } of this.benchmarks) pair.split(ownRatio, id === index ? ratio : 1);
  }

  push(close: Close, market: Market): void {
    const { measures } = this;
    const price = close.close;
    this.lastReturn = price / this.lastClose - 1;
    if (this.lastDay > -Infinity) this.own.push(this.lastReturn);
    for (const counter of this.hits) counter.push(this.lastReturn, this.reading);
    if (close.marketCap > 0) this.shares = close.marketCap / price;
    this.lastDay = close.day;
    this.lastClose = price;

    this.startMeasures(close, market);
    for (const { place, index, pair } of this.benchmarks) {
      measures.pairs[place] = pair.push(close.day, price, market.indexPrice(index), pairScratch[place]);
    }
    const reused = this.previous;
    this.previous = this.reading;
    this.reading = reused;
    this.writer.push(close, measures, this.reading);
  }

  /** Writes to `out` the reading that `push` would give, and changes nothing. */
  peek(close: Close, market: Market, out: Reading): void {
    const { measures, own } = this;
    const hasReturn = this.lastDay > -Infinity;
    if (hasReturn) own.push(close.close / this.lastClose - 1);
    this.startMeasures(close, market);
    if (hasReturn) own.undo();
    for (const { place, index, pair } of this.benchmarks) {
      measures.pairs[place] = pair.peek(close.day, close.close, market.indexPrice(index), pairScratch[place]);
    }
    this.writer.push(close, measures, out);
    this.writer.undo();
  }

  private startMeasures(close: Close, market: Market): void {
    const { measures } = this;
    measures.own = this.own.measure(ownScratch);
    measures.pairs[0] = measures.pairs[1] = measures.pairs[2] = NO_PAIR;
    measures.books = this.reports.on(close.day);
    measures.usdPerUnit = market.usdPerUnit(this.bank.currency);
    measures.capitalRatio = this.capitalRatio;
    measures.marketCap = close.marketCap > 0 ? close.marketCap : this.shares * close.close;
  }

  private parts(): Restorable[] {
    return [this.own, ...this.benchmarks.map(({ pair }) => pair), this.writer, ...this.hits];
  }

  save(writer: StateWriter): SavedBankIndicators {
    writer.list([this.lastDay, this.lastClose, this.lastReturn, this.shares]);
    writer.list(this.reading);
    for (const part of this.parts()) part.save(writer);
    return { numbers: writer.take(), reports: this.reports.reports };
  }

  restore({ numbers, reports }: SavedBankIndicators): void {
    const reader = new StateReader(numbers);
    [this.lastDay, this.lastClose, this.lastReturn, this.shares] = reader.list();
    this.reports = new KnownReports(this.measures.method, reports);
    // Until its first close a bank may be given another index, and then has other parts than were saved.
    if (this.lastDay === -Infinity) return;
    this.reading.set(reader.list());
    for (const part of this.parts()) part.restore(reader);
  }
}

export function isEuropean(bank: Bank): boolean {
  return bank.region?.toLowerCase() === 'europe';
}
