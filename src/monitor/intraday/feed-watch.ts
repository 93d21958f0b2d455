import { isRetired } from '../../core/data.js';
import { formatDay, MS_PER_DAY, MS_PER_MINUTE, toDay, type Day } from '../../core/dates.js';
import { listed } from '../../core/text.js';
import type { EventOf } from '../../protocol/events.js';
import { feedEvent, type FeedEvent } from '../alerts/silence-events.js';
import { hasClosed } from '../intake/sealing.js';
import type { Venue } from '../venues.js';
import type { LiveRecords } from './intraday.js';

/** A stored format: when a venue's quotes or closes last arrived, and the stamp or the date that they had. */
export interface Arrival {
  venue: string;
  kind: 'quotes' | 'closes';
  day: Day;
  /** For closes, the end of that date's trading. */
  stamp: number;
  at: number;
}

/** What a source last said of itself. A problem pages once it has lasted `patienceMs`. */
export interface SourceReport {
  name: string;
  problem: string | undefined;
  since: number;
  patienceMs?: number | undefined;
}

/** Within this of its stamps a feed is live, and delayed by half an hour at most. Further off, it replays the past. */
const LIVE_WITHIN_MS = 12 * 60 * MS_PER_MINUTE;
const LONGEST_DELAY_MS = 30 * MS_PER_MINUTE;
/** A feed that has given closes alone for this long is no longer expected to quote. */
const QUOTES_LAPSE_DAYS = 7;
/** Where a venue's holidays are not known and others go on, it may be shut for so many dates in a row. */
const LONGEST_HOLIDAY_DATES = 6;
/** A venue that has been silent for this share of the limit is named in the event of one that has passed it. */
const NEARLY = 0.8;

type Told = EventOf<'feed'>;

const keyOf = (kind: Arrival['kind'], venue: string): string => `${kind} of ${venue}`;

/** How far the clock is ahead of the feed's own time. A replay of the past is thus judged by its own hours. */
function lagOf({ stamp, at }: Arrival): number {
  return at >= stamp && at - stamp < LIVE_WITHIN_MS ? Math.min(at - stamp, LONGEST_DELAY_MS) : at - stamp;
}

/** Notices by the clock that a whole venue's prices do not come, and that a source fails. */
export class FeedWatch {
  private readonly arrivals = new Map<string, Arrival>();
  /** By venue, when a bank was last quoted. Only each date's first quote is stored. */
  private readonly quotedAt = new Map<string, number>();
  /** Nothing is overdue until the feed has had its time to find a monitor that has just started. */
  private startedAt: number | undefined;
  private readonly periodMs: number;

  constructor(
    private readonly monitor: LiveRecords,
    saved: readonly Arrival[] = [],
  ) {
    for (const arrival of saved) this.remember(arrival);
    this.periodMs = monitor.settings.alerts.stale_quote_seconds * 1000;
  }

  remember(arrival: Arrival): void {
    this.arrivals.set(keyOf(arrival.kind, arrival.venue), arrival);
  }

  save(): Arrival[] {
    return [...this.arrivals.values()];
  }

  /** Returns an arrival to journal, for a venue's first quote of a date. */
  noteQuote(venue: Venue, day: Day, stamp: number, at: number): Arrival | undefined {
    this.quotedAt.set(venue.name, at);
    const known = this.arrivals.get(keyOf('quotes', venue.name));
    if (known && known.day >= day) return undefined;
    const arrival = { venue: venue.name, kind: 'quotes', day, stamp, at } as const;
    this.remember(arrival);
    return arrival;
  }

  /** Call when most of a venue's closes of a date have come. Returns an arrival to journal, the first time. */
  noteCloses(venue: Venue, day: Day, at: number): Arrival | undefined {
    if ((this.arrivals.get(keyOf('closes', venue.name))?.day ?? -Infinity) >= day) return undefined;
    const arrival = {
      venue: venue.name,
      kind: 'closes',
      day,
      stamp: this.monitor.timetable.closingTime(venue, day),
      at,
    } as const;
    this.remember(arrival);
    return arrival;
  }

  check(now: number, sources: readonly SourceReport[]): FeedEvent[] {
    this.startedAt = Math.min(this.startedAt ?? now, now);
    const told = this.monitor.ledger.marksOf('feed').flatMap(({ event }) => (event?.type === 'feed' ? event : []));
    return [
      ...this.checkVenues('quotes', told, now),
      ...this.checkVenues('closes', told, now),
      ...this.checkSources(sources, told, now),
    ];
  }

  private checkVenues(kind: Arrival['kind'], told: readonly Told[], now: number): FeedEvent[] {
    const { roster, lastSealed } = this.monitor;
    const venues = roster.venues.filter(({ banks }) => banks.some((bank) => !isRetired(bank, lastSealed + 1)));
    const standing = told.filter(({ topic }) => topic.startsWith(`no ${kind}`));
    const venuesOf = ({ waiting_for }: FeedEvent): Venue[] => venues.filter(({ name }) => waiting_for.includes(name));
    const events = standing
      .filter((event) => venuesOf(event).every((venue) => this.isBack(venue, event, kind)))
      .map((event) => {
        const message = `Prices for ${listed(event.waiting_for)} are no longer overdue`;
        return feedEvent({ ...event, status: 'recovered', waiting_for: [], message });
      });

    const untold = venues.filter((venue) => !standing.some((event) => venuesOf(event).includes(venue)));
    const overdue = untold.flatMap(
      (venue) => (kind === 'quotes' ? this.quotesOverdue(venue, now) : this.closesOverdue(venue, now)) ?? [],
    );
    const [first] = overdue.filter(({ periods }) => periods >= 1);
    if (!first) return events;
    const names = overdue.filter(({ periods }) => periods >= NEARLY).map(({ venue }) => venue.name);
    const [date, since] = [formatDay(first.day), new Date(first.since).toISOString()];
    const message =
      kind === 'quotes'
        ? `No quote has come for the banks of ${listed(names)} since ${since.slice(0, 16).replace('T', ' ')} UTC, in trading hours. A crash there would go unseen`
        : `No closes of ${date} have come for the banks of ${listed(names)}. A crash there would go unseen`;
    return [
      ...events,
      feedEvent({ status: 'silent', topic: `no ${kind} for ${names[0]}`, date, since, waiting_for: names, message }),
    ];
  }

  private isBack(venue: Venue, { date, time }: Told, kind: Arrival['kind']): boolean {
    const day = toDay(date);
    const hasQuotes = kind === 'quotes' && (this.quotedAt.get(venue.name) ?? NaN) >= Date.parse(time);
    const hasCloses = (this.arrivals.get(keyOf('closes', venue.name))?.day ?? NaN) >= day;
    return hasQuotes || hasCloses || this.monitor.timetable.isDeclaredShut(venue, day);
  }

  /** The latest arrival. Its stamp is the second newest of the venue's banks, so that one stray stamp does not count. */
  private lastQuote(venue: Venue): Arrival | undefined {
    const stored = this.arrivals.get(keyOf('quotes', venue.name));
    const at = this.quotedAt.get(venue.name);
    if (!stored || at === undefined) return stored;
    const stamps = [...this.monitor.intraday.quotes.byDay.values()].flatMap((tracks) =>
      venue.banks.flatMap(({ id }) => tracks.get(id)?.time ?? []),
    );
    const stamp = Float64Array.from(stamps)
      .sort()
      .at(stamps.length < 3 ? -1 : -2);
    return stamp === undefined ? stored : { ...stored, stamp, at };
  }

  private quotesOverdue(
    venue: Venue,
    now: number,
  ): { venue: Venue; day: Day; since: number; periods: number } | undefined {
    const { timetable, open, lastSealed } = this.monitor;
    const quietMs = now - Math.max(this.quotedAt.get(venue.name) ?? -Infinity, this.startedAt ?? now);
    const last = quietMs >= NEARLY * this.periodMs ? this.lastQuote(venue) : undefined;
    if (!last || lastSealed - last.day > QUOTES_LAPSE_DAYS) return undefined;
    const feedTime = now - lagOf(last);
    const day = timetable.dayAt(venue, feedTime);
    if (day <= lastSealed || timetable.isDeclaredShut(venue, day) || hasClosed(this.monitor, venue, open.on(day)))
      return undefined;
    const { hasCalendar, sessions } = timetable.hoursOf(venue);
    if (day > timetable.dayAt(venue, last.stamp)) {
      // A venue that never opens while the feed serves others most likely keeps a holiday that is not in its calendar.
      const isFeedAlive = [...this.quotedAt.values()].some((at) => now - at < this.periodMs);
      if (!timetable.tradesOn(venue, day) || (isFeedAlive && !hasCalendar)) return undefined;
      // Where its hours are not known, it opens when it did last time.
      const firstStamp = this.arrivals.get(keyOf('quotes', venue.name))?.stamp ?? NaN;
      if (sessions[0][0] === 0 && feedTime % MS_PER_DAY < (firstStamp % MS_PER_DAY) + this.periodMs) return undefined;
    }
    const periods = Math.min(quietMs, timetable.minutesIntoSession(venue, feedTime) * MS_PER_MINUTE) / this.periodMs;
    return { venue, day, since: this.quotedAt.get(venue.name) ?? last.at, periods };
  }

  private closesOverdue(
    venue: Venue,
    now: number,
  ): { venue: Venue; day: Day; since: number; periods: number } | undefined {
    const { timetable, lastSealed, open } = this.monitor;
    const last = this.arrivals.get(keyOf('closes', venue.name));
    if (!last) return undefined;
    const nextAfter = (day: Day): Day => (timetable.tradesOn(venue, day + 1) ? day + 1 : nextAfter(day + 1));
    let day = nextAfter(last.day);
    for (
      let excused = timetable.hoursOf(venue).hasCalendar ? 0 : LONGEST_HOLIDAY_DATES;
      excused > 0 && day <= lastSealed;
      excused--
    )
      day = nextAfter(day);
    // A date that has some of its closes and is not sealed is stuck, which has an event of its own.
    if (venue.banks.some(({ id }) => open.on(day)?.closes.has(id))) return undefined;
    const dueAt =
      timetable.closingTime(venue, day) +
      Math.max(0, last.at - last.stamp) +
      timetable.rules.overdue_minutes * MS_PER_MINUTE;
    return now < dueAt
      ? undefined
      : { venue, day, since: last.at, periods: (now - (this.startedAt ?? now)) / this.periodMs };
  }

  private checkSources(sources: readonly SourceReport[], told: readonly FeedEvent[], now: number): FeedEvent[] {
    const standing = told.filter(({ source }) => source !== null);
    const date = formatDay(Math.floor(now / MS_PER_DAY));
    const failing = sources
      .filter(({ problem, since, patienceMs = this.periodMs }) => problem !== undefined && now - since >= patienceMs)
      .filter(({ name }) => !standing.some(({ source }) => source === name))
      .map(({ name, problem, since }) => {
        const facts = { topic: `source ${name}`, date, since: new Date(since).toISOString(), source: name };
        return feedEvent({ ...facts, status: 'silent', message: `The source ${name} is failing: ${problem}` });
      });
    const isOver = ({ source }: FeedEvent): boolean => {
      const report = sources.find(({ name }) => name === source);
      // One that has said nothing for a day since the start is no longer followed.
      return report ? report.problem === undefined : now - (this.startedAt ?? now) > MS_PER_DAY;
    };
    const recovered = standing
      .filter(isOver)
      .map((event) =>
        feedEvent({ ...event, date, status: 'recovered', message: `The source ${event.source} no longer fails` }),
      );
    return [...failing, ...recovered];
  }
}
