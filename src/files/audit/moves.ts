// Tells a fault of the data from a real move. Around a fault, the days before and after are calm, the volume is as
// usual and the market does not move. Around a bank run, at least one of these fails.
import type { Dataset, Split } from '../../core/data.js';
import { formatDay } from '../../core/dates.js';
import { median } from '../../core/numbers.js';
import { counted } from '../../core/text.js';
import { info, signedPercent, suspect, type Finding, type Histories, type History } from './finding.js';
import { marketMove } from './market.js';

/** In log returns. Smaller moves are never questioned. */
const LARGE = Math.log(1.2);
const WORTH_A_MENTION = Math.log(1.6);
/** No share goes this far and straight back, or rises this far in a day, whatever the market or the volume. */
const HUGE = Math.log(5);
/** How many times the usual move around it a suspect move must be. */
const STANDS_OUT = 12;
/** A split is told only between days whose usual move is under this. */
const CALM = 0.03;
/** A bank in trouble may move this many times as far as its market. */
const MOST_BETA = 8;
const NEIGHBOURS = 10;
/** Days into a run, the volume of the last weeks is no longer the usual one. */
const VOLUME_SPANS = [NEIGHBOURS, 63];
const LONGEST_SPIKE = 3;
const COMMON_RATIOS = [2, 3, 4, 5, 10, 20, 50];
const SPLIT_RATIOS = [1.5, ...COMMON_RATIOS, 6, 7, 8, 12, 15, 25, 30, 40];
const UNIT_RATIOS = [100, 1000, 10_000, 1_000_000];
const SPLIT_TOLERANCE = 0.04;
/** The larger a common ratio, the more the day's own move may blur it: by 5% at 2, and by over a quarter at 100. */
const BLUR = 0.07;
/** On a real shock, trading is many times what it was. */
const HEAVY_TRADING = 3;
const BUSY_TRADING = 2;
/** The rise in volume that makes a loss of 99% believable when calm follows it. */
const RUSH = 10;
const LONGEST_WEEKEND = 5;

class Moves {
  private readonly returns: Float64Array;

  constructor(
    private readonly data: Dataset,
    private readonly history: History,
    private readonly histories: Histories,
  ) {
    this.returns = history.returns;
  }

  findings(): Finding[] {
    const found: Finding[] = [];
    const real: number[] = [];
    for (let at = 1; at < this.returns.length; at++) {
      if (Number.isNaN(this.returns[at])) found.push(this.relisting(at));
      if (!(Math.abs(this.returns[at]) >= LARGE)) continue;
      const back = this.spikeEnd(at);
      const fault = back === undefined ? (this.unseenSplit(at) ?? this.step(at)) : this.spike(at, back);
      if (fault) found.push(fault);
      else if (Math.abs(this.returns[at]) >= WORTH_A_MENTION) real.push(at);
      at = back ?? at;
    }
    return real.length > 0 ? [...found, this.realMove(real)] : found;
  }

  private suspect(kind: string, at: number, detail: string): Finding {
    return suspect(kind, this.history.id, detail, this.history.day[at]);
  }

  private shown(at: number): string {
    return signedPercent(Math.exp(this.returns[at]));
  }

  private sizes(from: number, to: number): number[] {
    return Array.from(this.returns.subarray(Math.max(from, 1), to), Math.abs);
  }

  /** Whether the move is far beyond what is usual both before `first` and after `last`. */
  private standsOut(first: number, last: number, most: number = Infinity): boolean {
    const limit = Math.min(Math.abs(this.returns[first]) / STANDS_OUT, most);
    const around = [this.sizes(first - NEIGHBOURS, first), this.sizes(last + 1, last + 1 + NEIGHBOURS)];
    return !around.some((sizes) => median(sizes) > limit);
  }

  /** How many times the usual number of shares were traded; NaN where that is not known. */
  private volumeRise(at: number, spans: number[] = VOLUME_SPANS): number {
    const { volume } = this.data.prices;
    const { rows } = this.history;
    const usual = spans.map((span) =>
      median(Array.from(rows.subarray(Math.max(at - span, 0), at), (row) => volume[row])),
    );
    return volume[rows[at]] / Math.min(...usual);
  }

  private isWithMarket(at: number): boolean {
    const move = marketMove(this.data, this.histories, this.history, this.history.day[at]);
    return MOST_BETA * move > Math.abs(this.returns[at]);
  }

  private relisting(at: number): Finding {
    const detail =
      `No close since ${formatDay(this.history.day[at - 1])}: likely the ticker was reused. It starts afresh here, with no ` +
      'return across the gap. If the earlier closes are of another company, give them an id of their own.';
    return this.suspect('relisting', at, detail);
  }

  /** The close at which the price is back where it was, if that is at once and nothing speaks for a real move. */
  private spikeEnd(at: number): number | undefined {
    const size = Math.abs(this.returns[at]);
    let net = this.returns[at];
    for (let back = at + 1; back <= at + LONGEST_SPIKE && back < this.returns.length; back++) {
      net += this.returns[back];
      if (!(Math.abs(net) < 0.2 * size && Math.abs(this.returns[back]) > 0.8 * size)) continue;
      const isReal = [at, back].some((place) => this.volumeRise(place) > BUSY_TRADING) || this.isWithMarket(at);
      return this.standsOut(at, back) && (size > HUGE || !isReal) ? back : undefined;
    }
    return undefined;
  }

  private spike(at: number, back: number): Finding {
    const close = this.data.prices.close[this.history.rows[at]];
    const detail = `A move of ${this.shown(at)} to ${close}, undone at once by ${this.shown(back)}: perhaps a bad print. Compare it with another source, and keep it unless that differs.`;
    return { ...this.suspect('spike', at, detail), to: this.history.day[back - 1] };
  }

  private unseenSplit(at: number): Finding | undefined {
    const { id, day } = this.history;
    const isHere = (split: Split): boolean => split.id === id && split.day > day[at - 1] && split.day <= day[at];
    const ratio = this.data.splits.findLast(isHere)?.ratio ?? NaN;
    const times = Math.round(this.returns[at] / Math.log(ratio));
    if (times !== 1 && times !== 2) return undefined;
    const cause = times === 1 ? 'the closes are adjusted for it already' : 'its ratio is upside down';
    const detail = `The declared split of ${ratio} makes a return of ${this.shown(at)}: likely ${cause}.`;
    return this.suspect('split', at, detail);
  }

  /** The unit or split whose ratio is nearest to the move, if the rest could be the day's own. */
  private ratioOf(at: number): number | undefined {
    const off = (ratio: number): number => Math.abs(Math.abs(this.returns[at]) - Math.log(ratio));
    const blurred = [...COMMON_RATIOS, ...UNIT_RATIOS].find((ratio) => off(ratio) < BLUR * Math.log(ratio));
    return SPLIT_RATIOS.find((ratio) => off(ratio) < SPLIT_TOLERANCE) ?? blurred;
  }

  /** What shows a lasting step to be no real move, in words. Undefined where it may be real. */
  private signOfFault(at: number, ratio: number | undefined): string | undefined {
    const { rows, day } = this.history;
    const { marketCap } = this.data.prices;
    const [move, size] = [this.returns[at], Math.abs(this.returns[at])];
    const shares = this.volumeRise(at, move > 0 ? [NEIGHBOURS] : VOLUME_SPANS);
    // Some vendors adjust the volume for a split and not the price, so both shares and money must have risen.
    if (move < HUGE && Math.min(shares, shares * Math.exp(move)) > HEAVY_TRADING) return undefined;
    // A step soon after another large move continues that move or takes it back.
    if (this.sizes(at - LONGEST_SPIKE, at).some((earlier) => earlier > size / 2)) return undefined;
    const trading = shares >= 0 ? `on ${shares < BUSY_TRADING ? 'usual' : 'high'} volume` : 'with no volume given';
    // After a halt a bank may well reopen at any fraction of its price.
    const isAfterHalt = day[at] - day[at - 1] > LONGEST_WEEKEND;
    if (isAfterHalt && move < 0 && !(shares < BUSY_TRADING && size > HUGE)) return undefined;
    const capMove = Math.abs(Math.log(marketCap[rows[at]] / marketCap[rows[at - 1]]));
    if (capMove < Math.max(2 * SPLIT_TOLERANCE, BLUR * size) && (ratio || size > WORTH_A_MENTION))
      return 'with the market cap unmoved';
    const isHundredfold = size > (1 - BLUR) * Math.log(100);
    // These are faults whatever follows: no bank triples unnoticed, or loses 99% without heavy trading.
    const isPlain = move > 0 ? size > Math.log(2.5) : isHundredfold && !(shares > HEAVY_TRADING);
    if (isPlain && this.standsOut(at, at)) return trading;
    // Banks do fall by a third, so a step that small is suspect only between even calmer days.
    const calm = size < WORTH_A_MENTION ? CALM / 2 : CALM;
    // Until calm has been seen to follow, a halving may be the first day of a run.
    const isCalmAfter =
      at + 1 < rows.length ? Math.abs(this.returns[at + 1]) < 3 * calm : move > 0 && size > WORTH_A_MENTION;
    if (!isCalmAfter || !this.standsOut(at, at, calm) || (isAfterHalt && size < HUGE)) return undefined;
    if (size < WORTH_A_MENTION)
      return ratio && Number.isNaN(capMove) && !this.isWithMarket(at) ? 'amid calm trading' : undefined;
    const isUnnoticed = size > HUGE ? !(shares > (isHundredfold ? RUSH : HEAVY_TRADING)) : shares < BUSY_TRADING;
    return isUnnoticed || SPLIT_RATIOS.includes(ratio ?? 0) ? `amid calm, ${trading}` : undefined;
  }

  private step(at: number): Finding | undefined {
    const move = this.returns[at];
    const ratio = this.ratioOf(at);
    const sign = this.signOfFault(at, ratio);
    if (sign === undefined) return undefined;
    const factor = ratio ?? Number(Math.exp(Math.abs(move)).toPrecision(3));
    const declared = move < 0 ? factor : Number((1 / factor).toPrecision(10));
    const rest = Math.exp(move) * declared;
    const ownMove = Math.abs(rest - 1) > 0.02 ? `, on a day of ${signedPercent(rest)}` : '';
    const say = (kind: string, cause: string, advice: string): Finding =>
      this.suspect(kind, at, `A move of ${this.shown(at)} ${sign}: likely ${cause}${ownMove}. If so, ${advice}.`);
    const convert = 'convert the earlier closes, or add the exact ratio to splits.csv';
    if (ratio === undefined) return say('units', `a redenomination or a split, by about ${factor}`, convert);
    if (UNIT_RATIOS.includes(ratio)) {
      const example = ratio === 100 ? `, such as ${move < 0 ? 'pence to pounds' : 'pounds to pence'}` : '';
      return say('units', `a change of unit by ${ratio}${example}`, 'give all the closes in one unit');
    }
    const name = move < 0 ? `${ratio}-for-1` : `1-for-${ratio}`;
    return say('split', `an undeclared ${name} split`, `add it to splits.csv with ratio ${declared}`);
  }

  private realMove(places: number[]): Finding {
    const largest = places.reduce((best, at) =>
      Math.abs(this.returns[at]) > Math.abs(this.returns[best]) ? at : best,
    );
    const others = places.length > 1 ? ` (the largest of ${counted(places.length, 'such move')})` : '';
    const detail = `A move of ${this.shown(largest)}${others}: taken as real, and kept.`;
    return info('large move', this.history.id, detail, this.history.day[largest]);
  }
}

export function auditMoves(data: Dataset, histories: Histories): Finding[] {
  return [...histories.values()].flatMap((history) => new Moves(data, history, histories).findings());
}
