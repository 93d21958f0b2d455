// What the alerts cost: how many there were, how many were taken back, and how many no failure followed.
import { formatDay, type Day } from '../../core/dates.js';
import { orNull, ratio } from '../../core/numbers.js';
import { WATCHLISTS, type AlertKind, type RaisedAlert } from './alert-log.js';
import { nextWeekday } from './early-warning.js';

export interface Horizons {
  /** An alert that is taken back within so many calendar days is reversed. */
  reversal_days: number;
  /** An alert counts as right if the bank fails within this many calendar days. */
  failure_days: number;
}

export const DEFAULT_HORIZONS: Horizons = { reversal_days: 90, failure_days: 365 };

export interface Hindsight {
  horizons: Horizons;
  lastSeal: Day;
  bankYears: number;
  lastRanked: ReadonlyMap<string, Day>;
  /** By bank. Undefined where there is no list, which is not the same as a list with no failure. */
  failures: ReadonlyMap<string, Day> | undefined;
}

type Outcome = 'failure_followed' | 'no_failure' | 'undecided' | 'too_late';

/**
 * The two shares rest on alerts whose whole horizon lies within the test. Near its end only the quick outcomes are
 * known, and to count those alone would tilt a share.
 */
export interface AlertLoad extends Record<Outcome, number | null> {
  kind: AlertKind;
  alerts: number;
  per_bank_year: number | null;
  reversal_judged: number;
  reversed: number;
  reversed_share: number | null;
  failure_judged: number | null;
  no_failure_share: number | null;
}

/** Undefined if the data ends, or the bank leaves it, too soon to tell. */
function wasReversed({ bank, day, reversedOn = Infinity }: RaisedAlert, hindsight: Hindsight): boolean | undefined {
  const end = day + hindsight.horizons.reversal_days;
  if (end > hindsight.lastSeal) return undefined;
  if (reversedOn <= end) return true;
  // A bank that fails has not recovered. One that just leaves the data might have.
  const isFateKnown = (hindsight.lastRanked.get(bank) ?? day) >= end || (hindsight.failures?.get(bank) ?? NaN) <= end;
  return isFateKnown ? false : undefined;
}

const isEntry = ({ kind }: RaisedAlert): boolean => WATCHLISTS.some((list) => list === kind);

function outcomeOf(alert: RaisedAlert, hindsight: Hindsight): Outcome {
  const { bank, day, reversedOn = Infinity } = alert;
  const failure = hindsight.failures?.get(bank) ?? Infinity;
  const end = day + hindsight.horizons.failure_days;
  if (failure <= day) return 'too_late';
  const wasStillListed =
    isEntry(alert) && failure <= Math.min(reversedOn, nextWeekday(hindsight.lastRanked.get(bank) ?? day));
  if (failure <= end || wasStillListed) return 'failure_followed';
  return end <= hindsight.lastSeal ? 'no_failure' : 'undecided';
}

/** One entry to the watchlist, or to the baseline's. */
export interface WatchlistEntry {
  id: string;
  list: AlertKind;
  entered: string;
  /** Null where it stayed on to the end, or until it left the ranks. */
  left: string | null;
  outcome: Outcome | null;
}

export function watchlistEntries(alerts: readonly RaisedAlert[], hindsight: Hindsight): WatchlistEntry[] {
  return alerts.filter(isEntry).map((alert) => ({
    id: alert.bank,
    list: alert.kind,
    entered: formatDay(alert.day),
    left: alert.reversedOn === undefined ? null : formatDay(alert.reversedOn),
    outcome: hindsight.failures ? outcomeOf(alert, hindsight) : null,
  }));
}

export function loadOf(kind: AlertKind, all: readonly RaisedAlert[], hindsight: Hindsight): AlertLoad {
  const { horizons, lastSeal, bankYears, failures } = hindsight;
  const alerts = all.filter((alert) => alert.kind === kind);
  const reversals = alerts.map((alert) => wasReversed(alert, hindsight)).filter((verdict) => verdict !== undefined);
  const reversed = reversals.filter(Boolean).length;
  const outcomes = alerts.map((alert) => outcomeOf(alert, hindsight));
  const count = (wanted: Outcome): number => (failures ? outcomes.filter((each) => each === wanted).length : NaN);
  const ripe = alerts.filter(({ day }, at) => day + horizons.failure_days <= lastSeal && outcomes[at] !== 'too_late');
  return {
    kind,
    alerts: alerts.length,
    per_bank_year: orNull(ratio(alerts.length, bankYears)),
    reversal_judged: reversals.length,
    reversed,
    reversed_share: orNull(ratio(reversed, reversals.length)),
    failure_followed: orNull(count('failure_followed')),
    no_failure: orNull(count('no_failure')),
    undecided: orNull(count('undecided')),
    too_late: orNull(count('too_late')),
    failure_judged: failures ? ripe.length : null,
    no_failure_share: orNull(ratio(count('no_failure'), ripe.length)),
  };
}
