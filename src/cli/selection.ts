import type { Dataset } from '../core/data.js';
import { formatDay, type Day } from '../core/dates.js';
import { InputError, type Progress } from '../core/errors.js';

export function checkRange(from: Day | undefined, to: Day | undefined): void {
  if (from !== undefined && to !== undefined && from > to) {
    throw new InputError(`--from ${formatDay(from)} is after --to ${formatDay(to)}`);
  }
}

export function checkBanks(data: Dataset, ids: readonly string[] = []): void {
  const known = new Set(data.banks.map((bank) => bank.id));
  const unknown = ids.filter((id) => !known.has(id));
  if (unknown.length > 0) throw new InputError(`--bank ${unknown.join(', ')}: not in banks.csv`);
}

/** Turns the date reached into progress through the data set. */
export function progressByDate({ prices }: Dataset, until: Day, progress: Progress): (day: Day) => void {
  const first = prices.day[0];
  const span = Math.max(1, Math.min(until, prices.day[prices.day.length - 1]) - first);
  return (day) => progress(Math.min(span, Math.max(0, day - first)), span);
}
