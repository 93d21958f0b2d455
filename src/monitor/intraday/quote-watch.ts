import { isRetired } from '../../core/data.js';
import { formatDay, MS_PER_DAY, MS_PER_MINUTE, type Day } from '../../core/dates.js';
import { listed } from '../../core/text.js';
import type { Announcement } from '../../protocol/events.js';
import { feedEvent, staleEvent } from '../alerts/silence-events.js';
import type { MonitorRecords } from '../records.js';
import { areManySilent, membersOf, type Venue } from '../venues.js';
import type { Halts } from './halts.js';
import type { Quote } from './quote-book.js';

/** A stored format: by bank, the longest silence that is usual for it, in milliseconds. */
export type QuoteHabits = [id: string, silenceMs: number][];

/** A round is one quote for each instrument of a venue, on average. A silence counts only once so many rounds have passed. */
const ROUNDS_TO_STALE = 5;
const ROUNDS_TO_HALT = 2;
const CHECKS_PER_PERIOD = 10;
/** A silence is unusual from so many times the longest that the bank is known for. */
const UNUSUAL = 2;

/** The instruments of one venue. Its market time is the median of its members' latest stamps. */
interface VenueGroup {
  venue: Venue;
  members: Member[];
  quotes: number;
  /** The stamp, and the count of quotes, at the last check, and the market's time that it found. */
  checkedAt: number;
  checkedQuotes: number;
  marketTime: number;
  /** The last date on which most of it was quoted, and when its median member was first quoted then. */
  quotedDay: Day;
  openedAt: number;
}

/** One instrument's quotes, on the last date that had any. */
interface Member {
  id: string;
  group: VenueGroup;
  day: Day;
  firstTime: number;
  time: number;
  quotes: number;
  /** The group's count of quotes at its last one. */
  groupQuotes: number;
  /** Its present silence as last checked, and the two longest that have ended. */
  silence: number;
  longest: number;
  secondLongest: number;
}

interface Silent {
  member: Member;
  since: number;
  rounds: number;
  isUnusual: boolean;
  /** Whether enough is known of how it trades to blame its silence on the feed. */
  isKnown: boolean;
}

const unquoted = (id: string, group: VenueGroup): Member => ({
  id,
  group,
  day: NaN,
  firstTime: NaN,
  time: NaN,
  quotes: 0,
  groupQuotes: 0,
  silence: 0,
  longest: 0,
  secondLongest: 0,
});

/** The median, so that one quote with a wrong time does not make all the others look old. */
const medianOf = (members: readonly Member[], time: 'time' | 'firstTime'): number =>
  Float64Array.from(members, (member) => member[time]).sort()[members.length >> 1];

function endSilence(member: Member): void {
  member.secondLongest = Math.max(member.secondLongest, Math.min(member.longest, member.silence));
  member.longest = Math.max(member.longest, member.silence);
  member.silence = 0;
}

/** Notices quotes that stop, or never start, while the rest of their market goes on. Time is the quotes' own. */
export class QuoteWatch {
  readonly habits: Map<string, number>;
  private members = new Map<string, Member>();
  private venues: readonly Venue[] | undefined;
  private readonly periodMs: number;

  constructor(
    private readonly monitor: MonitorRecords,
    private readonly halts: Halts,
    habits: QuoteHabits = [],
  ) {
    this.habits = new Map(habits);
    this.periodMs = monitor.settings.alerts.stale_quote_seconds * 1000;
  }

  observe({ id, day, time }: Quote, announce: (events: Announcement[]) => void): void {
    const member = this.memberOf(id);
    if (!member) return;
    const stale = this.monitor.ledger.marksOf('stale', id)[0]?.event;
    if (stale?.type === 'stale' && time > Date.parse(stale.since)) announce([this.recovery(stale, formatDay(day))]);
    if (member.silence > 0) endSilence(member);
    if (day !== member.day) {
      if (day > member.day) this.learn(member);
      // Its silence since the open counts for the new date.
      Object.assign(member, unquoted(id, member.group), {
        day,
        firstTime: time,
        longest: Math.max(0, time - this.openedAt(member.group, day)) || 0,
      });
    }
    const { group } = member;
    member.time = time;
    member.quotes++;
    member.groupQuotes = ++group.quotes;
    const step = this.periodMs / CHECKS_PER_PERIOD;
    const hasRoundPassed = 2 * (group.quotes - group.checkedQuotes) > group.members.length;
    if (Math.abs(time - group.checkedAt) < step && !(hasRoundPassed && time - group.marketTime >= step)) return;
    group.checkedAt = time;
    group.checkedQuotes = group.quotes;
    const events = this.check(group, day);
    if (events.length > 0) announce(events);
  }

  /** A sealed close shows that an instrument is back, though it may never quote again. */
  recoveries(day: Day, hasClosed: (id: string) => boolean): Announcement[] {
    const date = formatDay(day);
    return this.monitor.ledger.entriesOf('stale').flatMap(({ subject, marks: [{ event }] }) => {
      return event?.type === 'stale' && event.date <= date && hasClosed(subject) ? this.recovery(event, date) : [];
    });
  }

  /** Learns how each bank traded on a date that is being sealed. False where it was not quoted. */
  learnFrom(day: Day, hasClosed: (id: string) => boolean): boolean {
    const quoted = [...this.members.values()].filter(({ group }) => group.quotedDay >= day);
    for (const member of quoted) {
      if (member.day === day) this.learn(member);
      // It has a close and had no quote, so no quotes are expected of it from now on.
      else if (!(member.day > day) && hasClosed(member.id)) this.habits.set(member.id, MS_PER_DAY);
    }
    return quoted.length > 0;
  }

  /** The second longest, since the longest may have been a halt. */
  private learn(member: Member): void {
    endSilence(member);
    this.habits.set(member.id, member.secondLongest);
  }

  private openedAt({ openedAt, quotedDay }: VenueGroup, day: Day): number {
    return quotedDay === day ? openedAt : NaN;
  }

  private recovery(stale: Announcement<'stale'>, date: string): Announcement {
    return staleEvent(this.monitor.roster.banks.get(stale.instrument), { ...stale, date, status: 'recovered' });
  }

  private marketTimeOf(group: VenueGroup, quoted: readonly Member[]): number {
    const ofAll = medianOf(quoted, 'time');
    const recent = quoted.filter(({ groupQuotes }) => group.quotes - groupQuotes < ROUNDS_TO_HALT * quoted.length);
    const ofRecent = recent.length < 3 ? ofAll : medianOf(recent, 'time');
    // Where most have stopped and a few go on, only the hour tells a failed feed from trading after the close.
    const haveMostStopped = ofRecent - ofAll >= this.periodMs;
    const isInSession =
      haveMostStopped &&
      this.monitor.timetable.minutesIntoSession(group.venue, ofRecent) * MS_PER_MINUTE >= this.periodMs;
    return isInSession ? ofRecent : ofAll;
  }

  private silentMembers(group: VenueGroup, day: Day): Silent[] {
    const { roster, open, state } = this.monitor;
    const quoted = group.members.filter((member) => member.day === day);
    const marketTime = (group.marketTime = this.marketTimeOf(group, quoted));
    const expected = group.members.filter(({ id }) => {
      const bank = roster.banks.get(id);
      return !(bank && isRetired(bank, day)) && !state.closeWatch.isStale(id) && this.habits.get(id) !== MS_PER_DAY;
    });
    if (2 * quoted.length > expected.length)
      Object.assign(group, { quotedDay: day, openedAt: medianOf(quoted, 'firstTime') });
    const openedAt = this.openedAt(group, day);
    const roundsToday = quoted.reduce((sum, { quotes }) => sum + quotes, 0) / quoted.length;
    return [...new Set([...quoted, ...expected])].flatMap((member) => {
      const isQuoted = member.day === day;
      // A stamp far ahead of the market's must not hide the silence that follows it.
      if (isQuoted) member.time = Math.min(member.time, marketTime + this.periodMs);
      const since = isQuoted ? member.time : openedAt;
      const silence = marketTime - since;
      if (isQuoted) member.silence = silence;
      if (!(silence >= this.periodMs) || open.on(day)?.closes.has(member.id)) return [];
      const habit = this.habits.get(member.id);
      return {
        member,
        since,
        rounds: isQuoted ? (group.quotes - member.groupQuotes) / Math.max(1, quoted.length - 1) : roundsToday,
        isUnusual: silence > UNUSUAL * Math.max(habit ?? 0, isQuoted ? member.longest : 0),
        isKnown: habit !== undefined || (isQuoted && member.quotes >= ROUNDS_TO_STALE),
      };
    });
  }

  private check(group: VenueGroup, day: Day): Announcement[] {
    const { roster, ledger, state, timetable } = this.monitor;
    const date = formatDay(day);
    const silent = this.silentMembers(group, day);
    const events: Announcement[] = silent
      .filter(({ member, rounds, isUnusual }) => rounds >= ROUNDS_TO_STALE && (isUnusual || member.day === day))
      .filter(({ member }) => ledger.marksOf('stale', member.id).length === 0)
      .map(({ member: { id }, since }) => {
        const facts = { instrument: id, since: new Date(since).toISOString(), date };
        return staleEvent(roster.banks.get(id), { ...facts, feed: 'quotes', status: 'stale' });
      });

    const { name, banks } = group.venue;
    const topic = `banks of ${name}`;
    const isTold = ledger.marksOf('feed').some(({ key }) => key === topic);
    const unusual = silent.filter(
      ({ member, rounds, isUnusual }) => isUnusual && rounds >= ROUNDS_TO_HALT && roster.banks.has(member.id),
    );
    if ((unusual.length === 0 && !isTold) || group.marketTime > timetable.closingTime(group.venue, day)) return events;
    const lost = unusual
      .filter(({ member, isKnown }) => isKnown && !this.halts.isHalted(member.id))
      .map(({ member }) => member.id);
    const since = new Date(group.marketTime).toISOString();
    if (areManySilent(lost.length, banks.length)) {
      const message = `${lost.length} banks have no quotes, though the rest of ${name} has: ${listed(lost)}`;
      return isTold
        ? events
        : [...events, feedEvent({ status: 'silent', topic, date, since, waiting_for: lost, message })];
    }
    if (isTold && group.quotedDay === day && group.marketTime - this.openedAt(group, day) > UNUSUAL * this.periodMs) {
      events.push(
        feedEvent({ status: 'recovered', topic, date, since, message: `The banks of ${name} are quoted again` }),
      );
    }
    for (const { member, since: time } of unusual) {
      const standing = state.standings.get(member.id);
      const minutes = Math.max(1, Math.round((group.marketTime - time) / MS_PER_MINUTE));
      const reason = `no quote ${member.day === day ? `for ${minutes} min` : 'since the open'}, though its market trades`;
      if (standing) events.push(...this.halts.ofSilence(standing, day, time, reason));
    }
    return events;
  }

  /** The groups are made anew when the roster has changed, and each member keeps what is known of it. */
  private memberOf(id: string): Member | undefined {
    const { venues } = this.monitor.roster;
    if (venues === this.venues) return this.members.get(id);
    this.venues = venues;
    const members = venues.flatMap((venue) => {
      const group: VenueGroup = {
        venue,
        members: [],
        quotes: 0,
        checkedAt: -Infinity,
        checkedQuotes: 0,
        marketTime: NaN,
        quotedDay: NaN,
        openedAt: NaN,
      };
      return (group.members = membersOf(venue).map((each) =>
        Object.assign(this.members.get(each) ?? unquoted(each, group), { group, groupQuotes: 0 }),
      ));
    });
    this.members = new Map(members.map((member) => [member.id, member]));
    return this.members.get(id);
  }
}
