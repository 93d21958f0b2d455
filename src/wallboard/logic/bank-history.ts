import type { BankDay } from '../../protocol/banks.js';

export interface Change {
  /** The index of its date in the history. */
  at: number;
  kind: 'downgrade' | 'upgrade' | 'watchlist';
}

/** Read from the history and not the log, which has nothing from before the monitor's start. */
export function changesIn(history: readonly BankDay[]): Change[] {
  return history.flatMap(({ rating, watchlist }, at) => {
    if (at === 0) return [];
    const before = history[at - 1];
    const changes: Change[] = watchlist && !before.watchlist ? [{ at, kind: 'watchlist' }] : [];
    if (rating === null || before.rating === null || rating === before.rating) return changes;
    return [...changes, { at, kind: rating < before.rating ? 'downgrade' : 'upgrade' }];
  });
}

/** For each close, the return below which it is a hit: minus the VaR of the close before, not its own. */
export function hitThresholds(history: readonly BankDay[], measure: string): (number | null)[] {
  return history.map((_, at) => {
    const valueAtRisk = history[at - 1]?.indicators[measure] ?? null;
    return valueAtRisk === null ? null : -valueAtRisk;
  });
}

/** A smaller gap between a close and its return is rounding. */
const LEAST_SPLIT = 0.01;

/** Restates closes in the newest close's shares. They are stored as traded, so a split would be drawn as a crash. */
export function splitAdjusted(days: readonly Pick<BankDay, 'close' | 'return'>[]): number[] {
  const prices = days.map(({ close }) => close);
  let factor = 1;
  for (let at = days.length - 1; at > 0; at--) {
    const { close, return: move } = days[at];
    const ratio = move === null ? 1 : close / (1 + move) / days[at - 1].close;
    if (Math.abs(ratio - 1) > LEAST_SPLIT) factor *= ratio;
    prices[at - 1] *= factor;
  }
  return prices;
}
