import { formatDay, type Day } from '../../core/dates.js';
import { DEFAULT_FEED_RULES, type FeedRules } from '../../core/feed-rules.js';
import { isTradingDay, parseSessions, usualHours, type MarketHours } from '../../core/market-hours.js';
import { instantOf, localDay, localMinute } from '../../core/time-zones.js';
import type { Venue } from '../venues.js';

/** A date on which a feed has said that a venue is shut, or with no name that all are. */
export type Holiday = [day: Day, venue: string | undefined];

/** When each venue trades: by its country's usual hours, the configuration, and the holidays that the feed has named. */
export class Timetable {
  rules: FeedRules = DEFAULT_FEED_RULES;
  private readonly known = new WeakMap<Venue, MarketHours>();

  constructor(public holidays: readonly Holiday[] = []) {}

  hoursOf(venue: Venue): MarketHours {
    let hours = this.known.get(venue);
    if (!hours) {
      const [{ country, timezone }] = venue.banks;
      const given = this.givenFor(venue);
      const usual = usualHours(country, given?.timezone ?? timezone);
      const sessions = given?.hours === undefined ? usual.sessions : parseSessions(given.hours);
      const hasCalendar = usual.hasCalendar || Boolean(given?.holidays.length);
      this.known.set(venue, (hours = { ...usual, timeZone: given?.timezone ?? usual.timeZone, sessions, hasCalendar }));
    }
    return hours;
  }

  /** False where it was known already. */
  addHoliday(day: Day, venue: string | undefined, lastSealed: Day): boolean {
    if (this.holidays.some(([known, name]) => known === day && name === venue)) return false;
    // A closes-only feed is next expected after the holidays since its last closes, so a few past ones are kept.
    this.holidays = [...this.holidays.filter(([known]) => known > lastSealed - 14), [day, venue]];
    return true;
  }

  /** Whether the feed or the configuration says so. That holds even on a day with prices, as after an early close. */
  isDeclaredShut(venue: Venue, day: Day): boolean {
    const isNamed = this.holidays.some(([known, name]) => known === day && (name ?? venue.name) === venue.name);
    return isNamed || (this.givenFor(venue)?.holidays.includes(formatDay(day)) ?? false);
  }

  tradesOn(venue: Venue, day: Day): boolean {
    return isTradingDay(this.hoursOf(venue), day) && !this.isDeclaredShut(venue, day);
  }

  dayAt(venue: Venue, time: number): Day {
    return localDay(time, this.hoursOf(venue).timeZone);
  }

  /** How long the session under way has lasted, by the time of day alone. Missing outside the sessions. */
  minutesIntoSession(venue: Venue, time: number): number {
    const { timeZone, sessions } = this.hoursOf(venue);
    const minute = localMinute(time, timeZone) + ((time / 60_000) % 1);
    return minute - (sessions.find(([from, to]) => from <= minute && minute < to)?.[0] ?? NaN);
  }

  closingTime(venue: Venue, day: Day): number {
    const { timeZone, sessions } = this.hoursOf(venue);
    return instantOf(day, sessions[sessions.length - 1][1], timeZone);
  }

  private givenFor({ name }: Venue): FeedRules['markets'][string] | undefined {
    return Object.hasOwn(this.rules.markets, name) ? this.rules.markets[name] : undefined;
  }
}
