// Whether a shock is the bank's own or the whole market's. It is market-wide if the market's loss ≥ half of the bank's,
// where the market is the median bank of its national index. The rule is our own.
// Example: banks that return −12%, −9%, −7%, −3%, 1% make a market of −7%, so the first one's shock is market-wide.
import { median } from '../../core/numbers.js';
import type { GradeSettings } from '../../core/settings.js';
import { TOLERANCE, type Grading } from './grader.js';

export interface Move extends Pick<Grading, 'return' | 'slide'> {
  /** True if this is the median bank's move, and not the index's. */
  isMedian?: boolean;
}

export const NO_MOVE: Move = { return: NaN, slide: NaN };

/** The median of the graded banks, if there are enough. Otherwise the index, which holds more than just banks. */
export function marketMove(banks: readonly Grading[], index: Move, settings: GradeSettings): Move {
  const graded = banks.filter(({ grade }) => grade >= 0);
  if (graded.length < settings.market_banks) return index;
  const [returns, slides] = [graded.map((bank) => bank.return), graded.map((bank) => bank.slide)];
  return { return: median(returns), slide: median(slides), isMedian: true };
}

/** A bank that loses a quarter in a day has news of its own, whatever the market did. */
export function isMarketWide(bank: Grading, market: Move, settings: GradeSettings): boolean {
  if (!bank.shock || -bank.return >= settings.critical_loss - TOLERANCE) return false;
  const [own, markets] = bank.shock === 'day' ? [-bank.return, -market.return] : [bank.slide, market.slide];
  return markets >= settings.market_share * own - TOLERANCE;
}
