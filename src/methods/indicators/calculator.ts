import { indexesInUse, isRetired, type Bank, type Close, type Split, type TradingDay } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { runToEnd, type Pausable } from '../../core/pausable.js';
import type { Settings } from '../../core/settings.js';
import { StateWriter } from '../estimators/state.js';
import { marketMove, NO_MOVE, type Move } from '../grade/market-move.js';
import { BankIndicators, BANKS_PER_PREFETCH, type Market, type SavedBankIndicators } from './bank-indicators.js';
import { IndexPaths, type SavedIndexPaths } from './index-paths.js';
import { Toolkit } from './toolkit.js';

export interface SavedMarket {
  usdRates: Map<string, number>;
  indexPaths: SavedIndexPaths;
}

/** The indicators of every bank, advanced one date at a time. */
export class IndicatorCalculator implements Market {
  readonly banks = new Map<string, BankIndicators>();
  indexPaths: IndexPaths;
  private readonly toolkit: Toolkit;
  private readonly indexes: Set<string>;
  private readonly indexCloses = new Map<string, number>();
  /** For the last date applied: the banks that closed, each index's move, and a cache of each market's move. */
  private closed: BankIndicators[] = [];
  private readonly indexMoves = new Map<string, Move>();
  private readonly marketMoves = new Map<string, Move>();
  private usdRates = new Map<string, number>();

  constructor(
    banks: readonly Bank[],
    readonly settings: Settings,
  ) {
    this.toolkit = new Toolkit(settings);
    this.indexPaths = new IndexPaths(settings);
    this.indexes = indexesInUse([], settings);
    this.toolkit.layout.reserve(banks.length);
    for (const bank of banks) this.add(bank);
  }

  /** Adds a bank, or gives a known one a new description. Its index may change only before its first close. */
  add(bank: Bank): BankIndicators {
    const known = this.banks.get(bank.id);
    const indicators = known?.copy(bank) ?? new BankIndicators(bank, this.settings.indexes, this.toolkit);
    this.banks.set(bank.id, indicators);
    if (bank.index !== undefined) this.indexes.add(bank.index);
    return indicators;
  }

  indexPrice(id: string): number {
    return this.indexCloses.get(id) ?? Number.NaN;
  }

  usdPerUnit(currency: string): number {
    return currency === 'USD' ? 1 : (this.usdRates.get(currency) ?? Number.NaN);
  }

  /** Dates must come in order. Returns the banks that closed. The order of a date's closes affects no result. */
  apply(input: TradingDay): BankIndicators[] {
    return runToEnd(this.applying(input));
  }

  /** `apply`, with a pause after every few closes. */
  *applying({ day, closes, reports, fx, splits }: TradingDay): Pausable<BankIndicators[]> {
    for (const rate of fx) this.usdRates.set(rate.currency, rate.usdPerUnit);
    for (const report of reports) this.banks.get(report.id)?.addReport(report);
    for (const split of splits) this.split(split);

    for (const ofLastDate of [this.indexCloses, this.indexMoves, this.marketMoves]) ofLastDate.clear();
    for (const { id, close } of closes) if (this.indexes.has(id)) this.indexCloses.set(id, close);
    for (const [id, close] of this.indexCloses) this.indexMoves.set(id, this.indexPaths.push(id, day, close));

    this.closed = [];
    for (let from = 0; from < closes.length; from += BANKS_PER_PREFETCH) {
      this.advanceAll(day, closes.slice(from, from + BANKS_PER_PREFETCH));
      yield;
    }
    return this.closed;
  }

  private advanceAll(day: Day, closes: readonly Close[]): void {
    const banks = closes.map(({ id }) => this.banks.get(id));
    this.prefetch(banks.filter((indicators) => indicators !== undefined));
    for (let at = 0; at < closes.length; at++) {
      const indicators = banks[at];
      if (!indicators || isRetired(indicators.bank, day)) continue;
      if (indicators.isRelistedOn(day)) indicators.relist();
      this.advance(indicators, closes[at]);
      this.closed.push(indicators);
    }
  }

  /** How the bank's market moved on the last date. A bank with no national index has no market. */
  marketMove({ index }: Bank): Move {
    if (index === undefined) return NO_MOVE;
    let move = this.marketMoves.get(index);
    if (!move) {
      const peers = this.closed.filter(({ bank }) => bank.index === index).map(({ grader }) => grader.last);
      move = marketMove(peers, this.indexMoves.get(index) ?? NO_MOVE, this.settings.grade);
      this.marketMoves.set(index, move);
    }
    return move;
  }

  protected prefetch(banks: readonly BankIndicators[]): void {
    BankIndicators.prefetch(banks);
  }

  protected advance(indicators: BankIndicators, close: Close): void {
    indicators.push(close, this);
  }

  private split({ id, ratio }: Split): void {
    if (!this.indexes.has(id)) return this.banks.get(id)?.split(id, ratio);
    for (const indicators of this.banks.values()) indicators.split(id, ratio);
    this.indexPaths.split(id, ratio);
  }

  /** Saves enough to rewind to `day` from up to `reach` dates later. A dormant bank may reset, so is saved whole. */
  mark(day: Day, reach: number): Map<string, SavedBankIndicators> {
    const [inPart, whole] = [new StateWriter(reach), new StateWriter(Infinity)];
    const marks = new Map<string, SavedBankIndicators>();
    for (const [id, indicators] of this.banks)
      marks.set(id, indicators.save(indicators.isDormantOn(day) ? whole : inPart));
    return marks;
  }

  /**
   * Builds a new calculator with the banks as they were at the marks, pausing after each bank. A bank that was added
   * later starts with no history. The caller must still call `restoreMarket`.
   */
  *rewound(marks: ReadonlyMap<string, SavedBankIndicators>): Pausable<IndicatorCalculator> {
    const calculator = new IndicatorCalculator([], this.settings);
    calculator.toolkit.layout.reserve(this.banks.size);
    for (const index of this.indexes) calculator.indexes.add(index);
    for (const [id, indicators] of this.banks) {
      const mark = marks.get(id);
      if (mark) calculator.banks.set(id, indicators.rewound(mark, calculator.toolkit));
      else calculator.add(indicators.bank);
      yield;
    }
    return calculator;
  }

  saveMarket(): SavedMarket {
    return { usdRates: new Map(this.usdRates), indexPaths: this.indexPaths.save() };
  }

  restoreMarket(saved: SavedMarket): void {
    this.usdRates = new Map(saved.usdRates);
    this.indexPaths = IndexPaths.restore(this.settings, saved.indexPaths);
  }
}
