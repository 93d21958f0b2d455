import type { Close } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import type { BankIndicators, Market } from '../../methods/indicators/bank-indicators.js';
import { emptyReading, type Reading } from '../../methods/indicators/catalogue.js';
import { artClassOf, type ArtFit } from '../../methods/art/art.js';
import type { Assessment } from '../../methods/clusters/scorer.js';
import type { Grading } from '../../methods/grade/grader.js';
import { marketMove, NO_MOVE, type Move } from '../../methods/grade/market-move.js';
import { artInForce } from '../daily/art-refit.js';
import { GradeRanks } from '../daily/grade-alerts.js';
import type { Standing } from '../daily/standing.js';
import type { DailyState } from '../daily/state.js';
import type { OpenDate, OpenDates } from '../intake/open-dates.js';
import type { QuoteBook } from './quote-book.js';

/** What a price would give as a close. The next `peek` overwrites it. */
export interface Look {
  reading: Reading;
  assessment: Assessment;
  cluster: number;
  art: number;
  return: number;
}

/** A price with nothing else known about its close. */
export function asClose(id: string, day: Day, price: number): Close {
  return { id, day, close: price, volume: NaN, marketCap: NaN, bid: NaN, ask: NaN };
}

interface BankInView {
  /** The bank as it will be when this date's close is due. */
  base: BankIndicators;
  /** What the last price that was asked about gave. An alert ranks all banks, and should not have to grade them first. */
  grading: Grading | undefined;
}

interface DateInView {
  market: Market;
  art: ArtFit;
  banks: Map<Standing, BankInView>;
  /** What all the banks' prices give together, until one of them changes. */
  marketMoves: Map<string, Move>;
  ranks: GradeRanks | undefined;
}

/** Asks "what if this were the close?" of dates that are not sealed. It serves until the daily state next changes. */
export class Preview {
  private readonly dates = new Map<Day, DateInView>();
  private readonly look: Look;

  constructor(
    readonly state: DailyState,
    private readonly open: OpenDates,
    private readonly quotes: QuoteBook,
  ) {
    this.look = {
      reading: emptyReading(),
      assessment: state.scorer.newAssessment(),
      cluster: NaN,
      art: NaN,
      return: NaN,
    };
  }

  /** Call when an input has arrived that bears on the starting point of `day` and later dates: of one bank, or of all. */
  forgetFrom(day: Day, standing?: Standing): void {
    for (const [known, { banks }] of this.dates) {
      if (known < day) continue;
      if (standing) banks.delete(standing);
      else banks.clear();
    }
  }

  /** Call when prices have changed, before asking how a market has moved or where a bank ranks. */
  forgetPrices(): void {
    for (const view of this.dates.values()) {
      if (view.marketMoves.size > 0) view.marketMoves.clear();
      view.ranks = undefined;
    }
  }

  hasClose(day: Day, id: string): boolean {
    return this.open.on(day)?.closes.has(id) ?? false;
  }

  /** What its price of that date gives, or with none its last close. */
  gradingOn(day: Day, standing: Standing): Grading {
    const price = this.priceOn(day, standing.bank.id);
    return Number.isNaN(price) ? standing.grader.last : this.gradingAt(day, standing, price);
  }

  gradingAt(day: Day, standing: Standing, price: number): Grading {
    const bank = this.bankInView(day, standing);
    if (bank.grading?.price !== price) bank.grading = bank.base.grader.peek(price);
    return bank.grading;
  }

  gradeRanks(day: Day): GradeRanks {
    return (this.inView(day).ranks ??= new GradeRanks(
      this.state.active().map((standing) => this.gradingOn(day, standing)),
    ));
  }

  marketMove(day: Day, index: string | undefined): Move {
    if (index === undefined) return NO_MOVE;
    const { marketMoves } = this.inView(day);
    let move = marketMoves.get(index);
    if (!move) {
      const priced = [...this.state.standings.values()].filter(
        ({ bank }) => bank.index === index && this.priceOn(day, bank.id) > 0,
      );
      const peers = priced.map((standing) => this.gradingOn(day, standing));
      marketMoves.set(index, (move = marketMove(peers, this.indexMove(day, index), this.state.settings.grade)));
    }
    return move;
  }

  /** An instrument's last close before that date, in the units of that date. */
  closeBefore(day: Day, id: string): number {
    const { state } = this;
    let close = state.standings.get(id)?.indicators.lastClose ?? state.calculator.indexPaths.lastClose(id);
    for (const open of this.open.dates) {
      if (open.day > day) break;
      close /= open.splits.find((split) => split.id === id)?.ratio ?? 1;
      if (open.day < day) close = open.closes.get(id)?.close ?? close;
    }
    return close;
  }

  private indexMove(day: Day, index: string): Move {
    const price = this.priceOn(day, index);
    const splits = this.open.dates.flatMap((open) =>
      open.day > day ? [] : open.splits.filter(({ id }) => id === index),
    );
    const { slide } = this.state.calculator.indexPaths.moveTo(
      index,
      splits.reduce((unsplit, { ratio }) => unsplit * ratio, price),
    );
    return { return: price / this.closeBefore(day, index) - 1, slide };
  }

  /** Its close of that date if that has come, else its newest quote. */
  priceOn(day: Day, id: string): number {
    return this.open.on(day)?.closes.get(id)?.close ?? this.quotes.on(day, id)?.price ?? NaN;
  }

  artOn(day: Day): ArtFit {
    return this.inView(day).art;
  }

  marketOn(day: Day): Market {
    return this.inView(day).market;
  }

  baseOn(day: Day, standing: Standing): BankIndicators {
    return this.bankInView(day, standing).base;
  }

  peek(standing: Standing, close: Close, market: Market = this.marketOn(close.day)): Look {
    const { look } = this;
    const base = this.baseOn(close.day, standing);
    base.peek(close, market, look.reading);
    this.state.scorer.assess(look.reading, look.assessment);
    look.cluster = look.assessment.cluster;
    look.art = artClassOf(this.artOn(close.day), look.reading);
    look.return = close.close / base.lastClose - 1;
    return look;
  }

  private bankInView(day: Day, standing: Standing): BankInView {
    const { banks } = this.inView(day);
    let bank = banks.get(standing);
    if (!bank) banks.set(standing, (bank = { base: this.advanced(standing.indicators, day), grading: undefined }));
    return bank;
  }

  private inView(day: Day): DateInView {
    let view = this.dates.get(day);
    if (!view) {
      // An index with no price yet leaves its pairs as they are, as its holiday would: no zero return is invented.
      const market = this.marketWith(day, (id) => this.priceOn(day, id));
      view = { market, art: artInForce(this.state, day), banks: new Map(), marketMoves: new Map(), ranks: undefined };
      this.dates.set(day, view);
    }
    return view;
  }

  private marketWith(day: Day, indexPrice: Market['indexPrice']): Market {
    const usdPerUnit = (currency: string): number => {
      let rate = this.state.calculator.usdPerUnit(currency);
      for (const open of this.open.dates) {
        if (open.day > day) break;
        for (const given of open.fx) if (given.currency === currency) rate = given.usdPerUnit;
      }
      return rate;
    };
    return { indexPrice, usdPerUnit };
  }

  /** Where earlier closes, reports or splits are waiting for their seal, they are applied to a copy. */
  private advanced(sealed: BankIndicators, day: Day): BankIndicators {
    const { id } = sealed.bank;
    let copy: BankIndicators | undefined;
    const ownCopy = (): BankIndicators => (copy ??= sealed.copy());
    const closingMarket = (open: OpenDate): Market =>
      this.marketWith(open.day, (index) => open.closes.get(index)?.close ?? NaN);
    for (const open of this.open.dates) {
      if (open.day > day) break;
      for (const report of open.reports) if (report.id === id) ownCopy().addReport(report);
      for (const split of open.splits) if (sealed.dependsOn(split.id)) ownCopy().split(split.id, split.ratio);
      const close = open.day < day ? open.closes.get(id) : undefined;
      if (close && (copy ?? sealed).isRelistedOn(open.day)) ownCopy().relist();
      if (close) ownCopy().push(close, closingMarket(open));
    }
    if ((copy ?? sealed).isRelistedOn(day)) ownCopy().relist();
    return copy ?? sealed;
  }
}
