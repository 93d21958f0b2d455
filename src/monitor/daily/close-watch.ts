import { isRetired, type Bank, type TradingDay } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { listed } from '../../core/text.js';
import { orNull } from '../../core/numbers.js';
import type { Settings } from '../../core/settings.js';
import { EVENTS, type Announcement } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { gradeOrNull } from '../../protocol/grades.js';
import { feedEvent, haltEvent, staleEvent, type HaltFacts } from '../alerts/silence-events.js';
import { areManySilent, groupByVenue, membersOf } from '../venues.js';
import type { Standing } from './standing.js';

interface Silence {
  lastDay: Day;
  /** Dates in a row on which its market traded and it did not. */
  missed: number;
  /** Its earlier silences: the date on which each ended, and how many closes it missed. */
  gaps: readonly (readonly [Day, number])[];
  /** What its silence is judged to be: a halt of that severity, or a fault of the feed if many banks share it. */
  verdict: Severity | 'feed' | undefined;
}

interface Instrument extends Silence {
  id: string;
  bank: Bank | undefined;
}

/** On a date when most of the `witnesses` have a close, each of the `watched` should have one too. */
interface Calendar {
  name: string;
  watched: Instrument[];
  witnesses: Instrument[];
}

export type SavedCloseWatch = [
  id: string,
  lastDay: Day,
  missed: number,
  gaps?: Silence['gaps'],
  verdict?: Silence['verdict'],
][];

const GAPS_KEPT_DAYS = 365;

/**
 * How many closes it may miss without notice: its second longest gap of the year, since the longest may have been a
 * halt.
 */
const usualGap = ({ gaps }: Silence): number => gaps[1]?.[1] ?? 0;

function withGap({ gaps, missed }: Silence, day: Day): Silence['gaps'] {
  const recent = gaps.filter(([ended]) => day - ended <= GAPS_KEPT_DAYS);
  return [[day, missed] as const, ...recent].sort((left, right) => right[1] - left[1]).slice(0, 4);
}

/** Notices closes that stop coming. It needs no list of holidays: an instrument's peers show that its market traded. */
export class CloseWatch {
  private readonly instruments = new Map<string, Instrument>();
  private calendars: Calendar[] | undefined;

  constructor(private readonly settings: Settings) {}

  setBank(bank: Bank): void {
    this.instrumentOf(bank.id).bank = bank;
    this.calendars = undefined;
  }

  /** Whether it has missed its market's last date. */
  isSilent(id: string): boolean {
    return (this.instruments.get(id)?.missed ?? 0) > 0;
  }

  isStale(id: string): boolean {
    return (this.instruments.get(id)?.missed ?? 0) >= this.settings.alerts.stale_close_dates;
  }

  verdictOn(id: string): Silence['verdict'] {
    return this.instruments.get(id)?.verdict;
  }

  observe(
    { day, closes }: TradingDay,
    standings: ReadonlyMap<string, Standing>,
    events: Announcement[] | undefined,
  ): void {
    this.calendars ??= this.buildCalendars();
    const before = new Map<Instrument, Silence>();
    const change = (instrument: Instrument, to: Partial<Silence>): void => {
      if (!before.has(instrument)) before.set(instrument, { ...instrument });
      Object.assign(instrument, to);
    };
    for (const { id } of closes) {
      const instrument = this.instrumentOf(id);
      if (instrument.bank && isRetired(instrument.bank, day)) continue;
      if (instrument.missed > 0) change(instrument, { missed: 0, gaps: withGap(instrument, day), verdict: undefined });
      instrument.lastDay = day;
    }
    for (const calendar of this.calendars) {
      const absent = this.absentFrom(calendar, day).filter((instrument) => !before.has(instrument));
      for (const instrument of absent) change(instrument, { missed: instrument.missed + 1 });
      const unusual = absent.filter((each) => each.bank && !each.verdict && each.missed > usualGap(each));
      const isFeed = areManySilent(
        unusual.length,
        calendar.watched.filter((each) => each.bank && each.lastDay === day).length + unusual.length,
      );
      for (const instrument of unusual) {
        const isInTrouble = standings.get(instrument.id)?.grader.isInTrouble ?? false;
        const isLong = instrument.missed >= this.settings.alerts.halt_close_dates;
        if (isFeed) instrument.verdict = 'feed';
        else if (isInTrouble || isLong) instrument.verdict = EVENTS.halt.severity({ isInTrouble, isReported: false });
      }
      const shared = calendar.watched.filter((each) => each.verdict === 'feed');
      // If most of the silent banks are back, the feed is no longer at fault. The rest are judged one by one from the
      // next date.
      const hasThinned =
        shared.some((each) => !before.has(each)) ||
        calendar.watched.some((each) => before.get(each)?.verdict === 'feed' && !each.verdict);
      if (hasThinned && !areManySilent(shared.length, 0))
        for (const each of shared) change(each, { verdict: undefined });
    }
    if (before.size > 0) events?.push(...this.changesFrom(before, standings, formatDay(day)));
  }

  /** After a correction: the events that lead from what `other` had announced to what this watch now holds. */
  changesSince(other: CloseWatch, standings: ReadonlyMap<string, Standing>, date: string): Announcement[] {
    const before = new Map([...other.instruments.values()].map((old) => [this.instrumentOf(old.id), old]));
    return this.changesFrom(before, standings, date);
  }

  /** The fields of the bank's `halt` event. */
  haltFacts({ bank, grader }: Standing, date: string): HaltFacts {
    const { lastDay, missed } = this.instrumentOf(bank.id);
    const reason =
      missed > 0
        ? `its market has closed ${missed === 1 ? 'once' : `${missed} times`} without it`
        : 'it has a close again';
    const { price, grade } = grader.last;
    const since = formatDay(lastDay);
    return {
      date,
      since,
      reason,
      evidence: 'closes',
      price: orNull(price),
      return: orNull(grader.last.return),
      grade: gradeOrNull(grade),
    };
  }

  private changesFrom(
    before: Map<Instrument, Silence>,
    standings: ReadonlyMap<string, Standing>,
    date: string,
  ): Announcement[] {
    const limit = this.settings.alerts.stale_close_dates;
    const haltOf = ({ verdict }: Silence): Severity | undefined => (verdict === 'feed' ? undefined : verdict);
    const events: Announcement[] = [];
    for (const [now, old] of before) {
      if (old.missed >= limit !== now.missed >= limit) {
        const [status, lastDay] =
          now.missed >= limit ? (['stale', now.lastDay] as const) : (['recovered', old.lastDay] as const);
        events.push(
          staleEvent(now.bank, { instrument: now.id, feed: 'closes', status, since: formatDay(lastDay), date }),
        );
      }
      const standing = standings.get(now.id);
      if (!standing || haltOf(old) === haltOf(now) || (!haltOf(now) && now.missed > 0 && now.lastDay <= old.lastDay))
        continue;
      const since = formatDay(haltOf(now) ? now.lastDay : old.lastDay);
      events.push(haltEvent(standing.bank, { ...this.haltFacts(standing, date), since }, haltOf(now)));
    }
    for (const { name, watched } of (this.calendars ??= this.buildCalendars())) {
      const [were, are] = [
        watched.filter((each) => (before.get(each) ?? each).verdict === 'feed'),
        watched.filter((each) => each.verdict === 'feed'),
      ];
      const topic = `closes of ${name}`;
      if (are.some((each) => !were.includes(each))) {
        const ids = are.map(({ id }) => id);
        const message = `${ids.length} banks have no close for ${date}, though the rest of ${name} has: ${listed(ids)}`;
        events.push(feedEvent({ status: 'silent', topic, date, since: date, waiting_for: ids, message }));
      } else if (were.length > 0 && are.length === 0) {
        const message = `The closes of ${name}'s banks are coming again`;
        events.push(feedEvent({ status: 'recovered', topic, date, since: date, message }));
      }
    }
    return events;
  }

  private absentFrom({ watched, witnesses }: Calendar, day: Day): Instrument[] {
    const isListed = ({ bank, lastDay }: Instrument): boolean => lastDay > -Infinity && !(bank && isRetired(bank, day));
    const absent = watched.filter((each) => each.lastDay < day && isListed(each));
    if (absent.length === 0) return [];
    const isWitness = (each: Instrument): boolean =>
      isListed(each) && each.missed < this.settings.alerts.stale_close_dates;
    const others = witnesses.filter(isWitness).length - Number(watched === witnesses && absent.some(isWitness));
    return 2 * witnesses.filter((each) => each.lastDay === day).length > others ? absent : [];
  }

  private buildCalendars(): Calendar[] {
    const ofBanks = [...this.instruments.values()].filter((each) => each.bank);
    const { global, sector } = this.settings.indexes;
    const worldwide = [global, sector].filter((id) => id !== undefined).map((id) => this.instrumentOf(id));
    const venues = groupByVenue(ofBanks.flatMap((each) => each.bank ?? [])).map((venue) => {
      const members = membersOf(venue).map((id) => this.instrumentOf(id));
      return { name: venue.name, watched: members, witnesses: members };
    });
    return [...venues, { name: 'the world', watched: worldwide, witnesses: ofBanks }];
  }

  private instrumentOf(id: string): Instrument {
    let instrument = this.instruments.get(id);
    if (!instrument) {
      instrument = { id, bank: undefined, lastDay: -Infinity, missed: 0, gaps: [], verdict: undefined };
      this.instruments.set(id, instrument);
    }
    return instrument;
  }

  save(): SavedCloseWatch {
    return Array.from(this.instruments.values(), ({ id, lastDay, missed, gaps, verdict }) => [
      id,
      lastDay,
      missed,
      gaps,
      verdict,
    ]);
  }

  restore(saved: SavedCloseWatch): void {
    for (const [id, lastDay, missed, gaps = [], verdict] of saved)
      Object.assign(this.instrumentOf(id), { lastDay, missed, gaps, verdict });
  }
}
