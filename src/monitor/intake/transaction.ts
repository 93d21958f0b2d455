import { formatDay, toDay, type Day } from '../../core/dates.js';
import { runToEnd } from '../../core/pausable.js';
import type { Announcement, MonitorEvent } from '../../protocol/events.js';
import type { LoggedEvent } from '../../protocol/logged.js';
import type { TickOf } from '../../protocol/ticks.js';
import { numbered } from '../alerts/announcements.js';
import type { Arrival } from '../intraday/feed-watch.js';
import type { Quote } from '../intraday/quote-book.js';
import type { Effects, Monitor } from '../monitor.js';
import type { Venue } from '../venues.js';
import type { HistoryDay } from '../views/history-day.js';
import { refuseFarDate, type Refusal } from './admission.js';
import type { JournalItem } from './messages.js';
import { dueSeal, hasClosed, mostBanks, type Sealing } from './sealing.js';

/** The conditions under which a batch is taken. */
export interface Conditions {
  /** When it arrived, in milliseconds since 1970. */
  now: number;
  /** The last event in the log. */
  seq: number;
  sealing: Sealing;
  /**
   * Whether corrections are applied `now`, left for the caller to rebuild `later`, or are being rebuilt `meanwhile`.
   * Unless it is now, the batch stops at the first message that must wait for that.
   */
  rebuild: 'now' | 'later' | 'meanwhile';
}

/** What one batch does to the monitor: all of it is stored in one write, or none. */
export class Transaction {
  readonly journal: JournalItem[] = [];
  readonly events: LoggedEvent[] = [];
  readonly effects: Effects;
  /** A run of quotes is judged together, before the next message that is not one. */
  quotes: Quote[] = [];
  /** The venues that have had closes in this batch, with their dates. */
  private readonly closing = new Map<Venue, Set<Day>>();

  /** Without `isLive`, it applies a journal entry again. */
  constructor(
    readonly monitor: Monitor,
    readonly conditions: Conditions,
    readonly isLive: boolean,
    history: HistoryDay[] | undefined,
  ) {
    const announce = isLive ? (events: Announcement[]): MonitorEvent[] => this.announce(events) : undefined;
    this.effects = { now: conditions.now, announce, history, dates: 0 };
  }

  /** Every event of a live monitor is logged here. */
  readonly announce = (announcements: Announcement[]): MonitorEvent[] => {
    if (announcements.length === 0 || !this.isLive) return [];
    const { seq, now } = this.conditions;
    const events = numbered(announcements, seq + this.events.length, new Date(now).toISOString());
    for (const event of this.monitor.ledger.stamp(events)) this.events.push(event);
    return events;
  };

  takeSeal(tick: TickOf<'seal'>): Refusal {
    const { monitor } = this;
    const day = toDay(tick.date);
    if (day <= monitor.lastSealed) return undefined;
    const refusal = tick.jump ? undefined : this.refuseFarDate(day);
    if (refusal) return refusal;
    this.applyCorrections();
    this.noteClosedVenues();
    const { quoteWatch } = monitor.intraday;
    const closes = monitor.open.on(day)?.closes;
    if (quoteWatch.learnFrom(day, (id) => closes?.has(id) ?? false))
      this.journal.push({ type: 'habits', habits: [...quoteWatch.habits] });
    monitor.seal(day, this.effects);
    return void this.journal.push(tick);
  }

  refuseFarDate(day: Day): Refusal {
    const { lastSealed, jumpedTo, settings } = this.monitor;
    return refuseFarDate(day, Math.max(lastSealed, jumpedTo), settings.alerts);
  }

  /** Tells the `FeedWatch` which venues have given most of their closes, in time or late. */
  noteClosedVenues(): void {
    const { monitor } = this;
    for (const [venue, days] of this.closing) {
      for (const day of days) {
        const isLate =
          day <= monitor.lastSealed &&
          mostBanks(monitor, venue.banks, day, (id) => monitor.corrections?.instruments.has(id) ?? false);
        if (isLate || hasClosed(monitor, venue, monitor.open.on(day)))
          this.keep(monitor.feedWatch.noteCloses(venue, day, this.conditions.now));
      }
    }
    this.closing.clear();
  }

  /** While corrections wait nothing is sealed. The batch that applies them seals what has fallen due. */
  sealIfDue(): void {
    const { monitor, conditions } = this;
    if (conditions.rebuild === 'now') this.applyCorrections();
    const day = monitor.corrections ? undefined : dueSeal(monitor, conditions.sealing, conditions.now);
    if (day !== undefined) this.takeSeal({ type: 'seal', date: formatDay(day), jump: true });
  }

  applyCorrections(): void {
    const { monitor, effects } = this;
    if (monitor.corrections) monitor.adopt(runToEnd(monitor.rebuild(effects)), effects);
  }

  /** Journals an arrival that the `FeedWatch` must still know after a restart. */
  keep(arrival: Arrival | undefined): void {
    if (arrival) this.journal.push({ ...arrival, type: 'arrival' });
  }

  judgeQuotes(): void {
    if (this.quotes.length === 0) return;
    const { intraday, roster, feedWatch } = this.monitor;
    if (this.conditions.rebuild === 'now') this.applyCorrections();
    let last: { venue: Venue | undefined; day: Day } | undefined;
    intraday.takeQuotes(this.quotes, this.announce, ({ bank }, { day, time }) => {
      const venue = roster.venueOf(bank.id);
      if (!venue || (venue === last?.venue && day === last.day)) return;
      last = { venue, day };
      this.keep(feedWatch.noteQuote(venue, day, time, this.conditions.now));
    });
    this.quotes = [];
  }

  noteClose(id: string, day: Day): void {
    const venue = this.isLive ? this.monitor.roster.venueOf(id) : undefined;
    if (venue && !this.closing.get(venue)?.add(day)) this.closing.set(venue, new Set([day]));
  }
}
