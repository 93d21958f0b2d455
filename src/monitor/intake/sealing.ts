// Decides when a date is sealed without a `seal` message.
import { indexesInUse, isRetired, type Bank } from '../../core/data.js';
import { MS_PER_MINUTE, type Day } from '../../core/dates.js';
import type { LiveRecords } from '../intraday/intraday.js';
import type { Venue } from '../venues.js';
import type { OpenDate } from './open-dates.js';

/** `complete` waits for everyone, and `auto` goes on without the stragglers. */
export type Sealing = 'auto' | 'complete' | 'none';

/** How long the last closes are waited for where only halted banks lack one, or the next date's quotes have begun. */
const SHORT_QUIET_MS = MS_PER_MINUTE;

/** The banks, indexes and currencies that a date still lacks. */
export function* awaited({ roster, settings }: LiveRecords, { day, closes, fx }: OpenDate): Generator<string> {
  const active: Bank[] = [];
  for (const bank of roster.banks.values()) {
    if (isRetired(bank, day)) continue;
    if (!closes.has(bank.id)) yield bank.id;
    active.push(bank);
  }
  for (const id of indexesInUse(active, settings)) if (!closes.has(id)) yield id;
  const currencies = new Set(['USD', ...fx.map((rate) => rate.currency)]);
  for (const currency of new Set(active.map((bank) => bank.currency))) if (!currencies.has(currency)) yield currency;
}

/** Whether over half of these banks pass the test. Retired and long silent banks do not count against it. */
export function mostBanks(
  { state }: LiveRecords,
  banks: Iterable<Bank>,
  day: Day,
  test: (id: string) => boolean,
): boolean {
  let lead = 0;
  for (const bank of banks) {
    if (test(bank.id)) lead++;
    else if (!isRetired(bank, day) && !state.closeWatch.isStale(bank.id)) lead--;
  }
  return lead > 0;
}

export function hasClosed(monitor: LiveRecords, venue: Venue, open: OpenDate | undefined): boolean {
  return open !== undefined && mostBanks(monitor, venue.banks, open.day, (id) => open.closes.has(id));
}

/** Counts the dates after `day` for which most banks have a close, and those for which most have a quote. */
export function laterDates(monitor: LiveRecords, day: Day): { closed: number; quoted: number } {
  const { open, intraday, roster } = monitor;
  const count = (dates: Iterable<readonly [Day, ReadonlyMap<string, unknown>]>): number =>
    [...dates].filter(
      ([later, prices]) => later > day && mostBanks(monitor, roster.banks.values(), later, (id) => prices.has(id)),
    ).length;
  return { closed: count(open.dates.map((each) => [each.day, each.closes])), quoted: count(intraday.quotes.byDay) };
}

/** Whether each of its markets has given its closes, is shut, or closed at least `minutes` ago. */
export function haveMarketsClosed(monitor: LiveRecords, open: OpenDate, now: number, minutes: number): boolean {
  const { roster, timetable } = monitor;
  return roster.venues.every(
    (venue) =>
      hasClosed(monitor, venue, open) ||
      !timetable.tradesOn(venue, open.day) ||
      now >= timetable.closingTime(venue, open.day) + minutes * MS_PER_MINUTE,
  );
}

function isLeftBehind(monitor: LiveRecords, open: OpenDate, quietMs: number): boolean {
  const { closed, quoted } = laterDates(monitor, open.day);
  if (closed > 0) return true;
  // A feed may send yesterday's closes after today's first quotes, so quotes seal no date whose closes are arriving.
  const hasMostCloses = (): boolean =>
    mostBanks(monitor, monitor.roster.banks.values(), open.day, (id) => open.closes.has(id));
  return quoted > 0 && (quietMs >= SHORT_QUIET_MS || hasMostCloses());
}

function hasGoneQuiet(monitor: LiveRecords, open: OpenDate, now: number, quietMs: number): boolean {
  const { roster, timetable, intraday } = monitor;
  if (quietMs < Math.min(SHORT_QUIET_MS, timetable.rules.quiet_minutes * MS_PER_MINUTE)) return false;
  // One close with a mistyped date must not seal all the dates before it.
  if (!intraday.credibleDays().includes(open.day) || !roster.venues.some((venue) => hasClosed(monitor, venue, open)))
    return false;
  if ([...awaited(monitor, open)].every((id) => intraday.halts.isHalted(id))) return true;
  const { quiet_minutes, closed_minutes } = timetable.rules;
  return quietMs >= quiet_minutes * MS_PER_MINUTE && haveMarketsClosed(monitor, open, now, closed_minutes);
}

/** The newest date that should be sealed now, with those before it. */
export function dueSeal(monitor: LiveRecords, sealing: Sealing, now: number): Day | undefined {
  if (sealing === 'none') return undefined;
  const isDue = (open: OpenDate): boolean => {
    if (open.closes.size === 0) return false;
    if (awaited(monitor, open).next().done) return true;
    const quietMs = now - (open.lastCloseAt ??= now);
    return sealing === 'auto' && (isLeftBehind(monitor, open, quietMs) || hasGoneQuiet(monitor, open, now, quietMs));
  };
  return monitor.open.dates.findLast(isDue)?.day;
}
