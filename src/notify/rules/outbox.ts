// What one receiver has been told, which items wait for it, and when they are due. No I/O, and no clock.
import { MS_PER_MINUTE } from '../../core/dates.js';
import { isGapSummary } from '../../monitor/intake/gap.js';
import type { Silence } from '../../protocol/alerts.js';
import type { MonitorEvent } from '../../protocol/events.js';
import { shownEvent, type AlertChange, type LoggedEvent } from '../../protocol/logged.js';
import type { Notice, NoticeItem, RefusedNotice } from '../../protocol/notices.js';
import type { AlertList } from '../alert-list.js';
import type { NoticeReceiverConfig } from '../config.js';
import { noticeOf } from './notice.js';
import { review } from './review.js';
import { ANY_DATE, changeOf, decide, itemOf, NOT_OPEN, type Decision, type OpenAlert } from './decide.js';

/** A stored format. */
export interface SavedOutbox {
  /** The open alerts, by id. */
  threads: [string, OpenAlert][];
  waiting: NoticeItem[];
  inFlight: Notice | null;
  lastNoticeAt: number;
  lastCriticalAt: number;
  refused: RefusedNotice[];
  /** How many notices were given up since the last one that got through. */
  refusedLately: number;
  /** By market index, the last date on which the receiver was paged for its fall. */
  fallenMarkets: Record<string, string>;
  /** Whether every waiting item only follows up such a fall, and so can wait for `GATHER_MS`. */
  isGathering: boolean;
}

/** An open alert as the first release stored it, with a step for each level of the alert. */
interface OlderOpenAlert {
  steps: { withheld?: MonitorEvent }[];
  pagedAt: number;
}

const EMPTY: SavedOutbox = {
  threads: [],
  waiting: [],
  inFlight: null,
  lastNoticeAt: 0,
  lastCriticalAt: 0,
  refused: [],
  refusedLately: 0,
  fallenMarkets: {},
  isGathering: false,
};
const GATHER_MS = 15 * MS_PER_MINUTE;
const REFUSED_KEPT = 100;
const DATES_KEPT = 40;

const isCriticalPage = ({ page, severity }: NoticeItem): boolean => page && severity === 'critical';

function migratedAlert(open: OpenAlert | OlderOpenAlert): OpenAlert {
  if ('dates' in open) return open;
  const { steps, pagedAt } = open;
  const withheld = steps.at(-1)?.withheld;
  return {
    dates: steps.some((step) => !step.withheld) ? [ANY_DATE] : [],
    withheld: withheld && shownEvent(withheld),
    pagedAt,
  };
}

function migratedItem(item: NoticeItem): NoticeItem {
  const isOver = item.reason === 'resolved' || item.reason === 'withdrawn' || item.reason === 'info';
  // Adds the fields that an older item lacks. `item` is spread twice to keep its key order, and so a repeat's bytes.
  return { ...item, ...{ stands: !isOver, url: null }, ...item, event: item.event && shownEvent(item.event) };
}

export class Outbox {
  private readonly openAlerts: Map<string, OpenAlert>;
  readonly state: Omit<SavedOutbox, 'threads'>;

  constructor(
    private readonly config: NoticeReceiverConfig,
    saved: SavedOutbox = EMPTY,
  ) {
    const { threads, waiting, inFlight, ...state } = structuredClone({ ...EMPTY, ...saved });
    this.openAlerts = new Map(threads.map(([id, open]) => [id, migratedAlert(open)]));
    this.state = {
      ...state,
      waiting: waiting.map(migratedItem),
      inFlight: inFlight && { ...inFlight, items: inFlight.items.map(migratedItem) },
    };
  }

  save(): SavedOutbox {
    return { ...this.state, threads: [...this.openAlerts] };
  }

  get isFull(): boolean {
    return this.state.waiting.length >= this.config.max_items;
  }

  take(events: readonly LoggedEvent[], silences: readonly Silence[], now: number): void {
    const { routes, confirmations } = this.config;
    for (const logged of events) {
      const [event, change] = [shownEvent(logged), changeOf(logged)];
      const id = change?.alert ?? null;
      const { dates, withheld } = (id !== null && this.openAlerts.get(id)) || NOT_OPEN;
      const decision = decide({ dates, withheld }, event, change, { routes, silences, now });
      // A receiver that gets any event of a gap also gets the gap's summary, whatever its routes.
      const reason = isGapSummary(event) && this.state.waiting.length > 0 ? 'info' : decision.reason;
      const isTold = reason !== undefined && (reason !== 'confirmed' || confirmations);
      const item = isTold ? itemOf(event, reason, id, decision.dates.length > 0) : undefined;
      if (item && change && reason === 'eased') item.severity = change.severity;
      this.record(id, decision, item, now, item && change ? this.isFurtherNews(item, event, change) : false);
    }
  }

  /** Runs `review` on each open alert. Call it only after `take` has had every event that `alerts` reflects. */
  review(alerts: AlertList, now: number): void {
    const { routes, remind_minutes = Infinity } = this.config;
    const context = { routes, silences: alerts.silences, now, alerts, remindAfterMs: remind_minutes * MS_PER_MINUTE };
    for (const [id, open] of this.openAlerts) {
      const change = review(id, open, context);
      if (change) this.record(id, change, change.item, now, false);
    }
  }

  /** Whether an item can wait, as uncritical news of a market whose fall on that date has paged. Notes each fall. */
  private isFurtherNews(item: NoticeItem, { type, date }: MonitorEvent, { market }: AlertChange): boolean {
    if (market === undefined) return false;
    const { fallenMarkets } = this.state;
    if (type !== 'market' || !item.page) return !isCriticalPage(item) && fallenMarkets[market] === date;
    this.state.fallenMarkets = { ...fallenMarkets, [market]: date };
    return false;
  }

  private record(
    id: string | null,
    { dates, withheld }: Decision,
    item: NoticeItem | undefined,
    now: number,
    canWait: boolean,
  ): void {
    const { state } = this;
    // An update replaces any earlier one for the same alert that still waits.
    if (item?.reason === 'updated')
      state.waiting = state.waiting.filter(({ reason, alert }) => reason !== 'updated' || alert !== id);
    if (item) state.isGathering = state.waiting.push(item) === 1 ? canWait : state.isGathering && canWait;
    if (id === null) return;
    if (dates.length === 0 && !withheld) this.openAlerts.delete(id);
    else
      this.openAlerts.set(id, {
        dates: dates.slice(-DATES_KEPT),
        withheld,
        pagedAt: item?.page ? now : (this.openAlerts.get(id)?.pagedAt ?? now),
      });
  }

  /** The first news goes at once, and more within `group_seconds` is batched. Critical pages have their own timer. */
  dueAt(now: number): number {
    const { waiting, lastNoticeAt, lastCriticalAt } = this.state;
    if (waiting.length === 0) return Infinity;
    const last = waiting.some(isCriticalPage) ? lastCriticalAt : lastNoticeAt;
    const waitMs = this.state.isGathering ? GATHER_MS : this.config.group_seconds * 1000;
    // A clock that was set back must not hold an alert.
    return this.isFull || last > now ? now : last + waitMs;
  }

  /** Puts what waits in flight, if it is due. One notice is in flight at a time, which keeps them in order. */
  dispatch(now: number, simulated: boolean, publicUrl?: string): void {
    const { state, config } = this;
    if (state.inFlight || this.dueAt(now) > now) return;
    const items = state.waiting.splice(0, config.max_items);
    const timestamp = new Date(now).toISOString();
    const facts = { receiver: config.name, timestamp, simulated, refused_before: state.refusedLately };
    state.inFlight = noticeOf(items, facts, publicUrl);
    // What did not fit is due already, and starts no new wait.
    if (state.waiting.length > 0) return void (state.lastNoticeAt = state.lastCriticalAt = 0);
    state.lastNoticeAt = now;
    if (items.some(isCriticalPage)) state.lastCriticalAt = now;
  }

  delivered(): void {
    this.state.inFlight = null;
    this.state.refusedLately = 0;
  }

  giveUp({ id, summary, items }: Notice, problem: string, now: number): RefusedNotice {
    const { state } = this;
    const events = items.flatMap(({ event }) => event?.seq ?? []);
    const refused = { id, time: new Date(now).toISOString(), problem, summary, events };
    state.refused = [...state.refused, refused].slice(-REFUSED_KEPT);
    state.refusedLately++;
    state.inFlight = null;
    return refused;
  }
}
