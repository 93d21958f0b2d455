import type { BankDay } from '../../protocol/banks.js';

export interface Change {
  /** Its place in the history. */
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
