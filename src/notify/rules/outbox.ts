// One receiver's account: what it was told, what waits for it, and when that is due. No I/O, and no clock.
import type { Silence } from '../../protocol/alerts.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { Notice, NoticeItem, RefusedNotice } from '../../protocol/notices.js';
import type { NoticeReceiverConfig } from '../config.js';
import type { AlertBook } from './alert-book.js';
import { noticeOf } from './notice.js';
import { review } from './review.js';
import { confirmationsFirst, decide, itemOf, threadIdOf, type Step, type Thread } from './threads.js';

/** A stored format. */
export interface SavedOutbox {
  threads: [string, Thread][];
  waiting: NoticeItem[];
  inFlight: Notice | null;
  lastNoticeAt: number;
  lastCriticalAt: number;
  refused: RefusedNotice[];
  /** Refused since the last notice that got through. */
  refusedLately: number;
}

const EMPTY: SavedOutbox = {
  threads: [],
  waiting: [],
  inFlight: null,
  lastNoticeAt: 0,
  lastCriticalAt: 0,
  refused: [],
  refusedLately: 0,
};
const REFUSED_KEPT = 100;

const isCriticalPage = ({ page, severity }: NoticeItem): boolean => page && severity === 'critical';

export class Outbox {
  private readonly threads: Map<string, Thread>;
  readonly state: Omit<SavedOutbox, 'threads'>;

  constructor(
    private readonly config: NoticeReceiverConfig,
    saved: SavedOutbox = EMPTY,
  ) {
    const { threads, ...state } = structuredClone(saved);
    this.threads = new Map(threads);
    this.state = state;
  }

  save(): SavedOutbox {
    return { ...this.state, threads: [...this.threads] };
  }

  get isFull(): boolean {
    return this.state.waiting.length >= this.config.max_items;
  }

  take(events: readonly MonitorEvent[], silences: readonly Silence[], now: number): void {
    const { routes, confirmations } = this.config;
    for (const event of confirmationsFirst(events)) {
      const id = threadIdOf(event);
      const thread = id === null ? undefined : this.threads.get(id);
      const { steps, reason } = decide(thread?.steps ?? [], event, { routes, silences, now });
      const isTold = reason !== undefined && (reason !== 'confirmed' || confirmations);
      this.record(id, steps, isTold ? itemOf(event, reason) : undefined, now);
    }
  }

  /** Only once every event that `book` reflects has been taken. */
  review(book: AlertBook, silences: readonly Silence[], now: number): void {
    const { routes, remind_minutes = Infinity } = this.config;
    const circumstances = { routes, silences, now, book, remindAfterMs: remind_minutes * 60_000 };
    for (const [id, thread] of this.threads) {
      const change = review(id, thread, circumstances);
      if (change) this.record(id, change.steps, change.item, now);
    }
  }

  private record(id: string | null, steps: Step[], item: NoticeItem | undefined, now: number): void {
    if (item) this.state.waiting.push(item);
    if (id === null) return;
    if (steps.length === 0) this.threads.delete(id);
    else this.threads.set(id, { steps, pagedAt: item?.page ? now : (this.threads.get(id)?.pagedAt ?? now) });
  }

  /** After a quiet spell news goes at once. What follows is gathered, but the first critical alert never waits. */
  dueAt(now: number): number {
    const { waiting, lastNoticeAt, lastCriticalAt } = this.state;
    if (waiting.length === 0) return Infinity;
    const last = waiting.some(isCriticalPage) ? lastCriticalAt : lastNoticeAt;
    // A clock that was set back must not hold an alert.
    return this.isFull || last > now ? now : last + this.config.group_seconds * 1000;
  }

  /** Puts what waits in flight, if it is due. One notice is in flight at a time, which keeps them in order. */
  dispatch(now: number, simulated: boolean): void {
    const { state, config } = this;
    if (state.inFlight || this.dueAt(now) > now) return;
    const items = state.waiting.splice(0, config.max_items);
    const timestamp = new Date(now).toISOString();
    state.inFlight = noticeOf(items, {
      receiver: config.name,
      timestamp,
      simulated,
      refused_before: state.refusedLately,
    });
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
