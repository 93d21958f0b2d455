// What the monitor showed before each failure.
import { formatDay, weekdayOf, type Day } from '../../core/dates.js';
import { orNull } from '../../core/numbers.js';
import type { Failure } from '../grade/failure-dates.js';
import { bySignal, type Signal } from './signals.js';

/** A bank's standing on one sealed date. A missing rank or rating is NaN. */
export interface Sighting {
  day: Day;
  rank: number;
  baselineRank: number;
  rating: number;
  peers: number;
  flagged: Record<Signal, boolean>;
  /** How many of the ranked banks had each signal. */
  banksFlagged: Record<Signal, number>;
}

/** A failed bank's standing on each sealed date before the day of its failure. */
export interface Approach {
  failure: Failure;
  /** Undefined if the id is not in banks.csv. */
  name: string | undefined;
  /** The last seal before the test. */
  beforeTest?: Sighting;
  tested: Sighting[];
}

export interface Warning {
  /** Calendar days from the start of the spell that lasted until the failure; 0 is a miss. */
  days: number;
  since: string | null;
  /** The spell was running when the test began, and is counted from there. */
  from_start: boolean;
  /** How many banks had the same signal at the last seal before the failure, and among how many. */
  banks_flagged: number;
  peers: number;
}

export interface RankBefore {
  days_before: number;
  rank: number | null;
  baseline_rank: number | null;
  peers: number | null;
}

/** `unranked` is a miss too: the bank had no rank at the last seal before it failed. The rest are not judged. */
export type FailureStatus = 'judged' | 'unranked' | 'seen_by_model' | 'before_test' | 'after_test' | 'unknown_bank';

export interface FailureResult {
  id: string;
  name: string | null;
  date: string;
  status: FailureStatus;
  warnings: Record<Signal, Warning> | null;
  ranks: RankBefore[];
}

export const DAYS_BEFORE = [180, 90, 30, 7] as const;

const FRIDAY = 4;

export function nextWeekday(day: Day): Day {
  return day + (weekdayOf(day) < FRIDAY ? 1 : 7 - weekdayOf(day));
}

function statusOf({ failure, name, tested }: Approach, fittedUntil: Day, lastSeal: Day): FailureStatus {
  if (name === undefined) return 'unknown_bank';
  if (failure.day <= fittedUntil) return 'seen_by_model';
  // Closes that end on a Friday still show all that was known of a failure on the Monday.
  if (!(failure.day <= nextWeekday(lastSeal))) return 'after_test';
  const eve = tested.at(-1);
  if (!eve) return 'before_test';
  return Number.isNaN(eve.rank) ? 'unranked' : 'judged';
}

function warningOf(signal: Signal, { failure, beforeTest, tested }: Approach): Warning {
  const start = tested.findLastIndex(({ flagged }) => !flagged[signal]) + 1;
  const first = tested.at(start);
  const eve = tested[tested.length - 1];
  return {
    days: first ? failure.day - first.day : 0,
    since: first ? formatDay(first.day) : null,
    from_start: start === 0 && beforeTest?.flagged[signal] === true,
    banks_flagged: eve.banksFlagged[signal],
    peers: eve.peers,
  };
}

function rankBefore(daysBefore: number, { failure, tested }: Approach): RankBefore {
  const seen = tested.findLast(({ day }) => day <= failure.day - daysBefore);
  return {
    days_before: daysBefore,
    rank: orNull(seen?.rank ?? NaN),
    baseline_rank: orNull(seen?.baselineRank ?? NaN),
    peers: seen?.peers ?? null,
  };
}

export function judgeFailure(approach: Approach, fittedUntil: Day, lastSeal: Day): FailureResult {
  const status = statusOf(approach, fittedUntil, lastSeal);
  const counts = status === 'judged' || status === 'unranked';
  return {
    id: approach.failure.id,
    name: approach.name ?? null,
    date: formatDay(approach.failure.day),
    status,
    warnings: counts ? bySignal((signal) => warningOf(signal, approach)) : null,
    ranks: counts ? DAYS_BEFORE.map((days) => rankBefore(days, approach)) : [],
  };
}
