// Sends alerts to people. Each receiver reads the event log at its own pace, so a slow one holds up no other.
import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import {
  interval,
  lastValueFrom,
  merge,
  ReplaySubject,
  startWith,
  Subject,
  switchMap,
  takeUntil,
  tap,
  timer,
  EMPTY,
  type SchedulerLike,
  type Subscription,
} from 'rxjs';
import { oneAtATime } from '../core/streams.js';
import { unknownNames } from '../protocol/filter.js';
import type { ReceiverStatus } from '../protocol/notices.js';
import type { LiveMonitor } from '../runtime/live-monitor.js';
import type { Metrics } from '../runtime/metrics.js';
import { AlertmanagerReceiver } from './alertmanager-receiver.js';
import type { NotifyConfig } from './config.js';
import type { AttemptOptions } from './attempts.js';
import { AlertControls } from './alert-controls.js';
import { sendHeartbeats } from './heartbeat.js';
import { notifyMetrics } from './metrics.js';
import { NoticeReceiver } from './notice-receiver.js';
import type { Receiver } from './receiver.js';

export interface NotifierOptions extends Pick<AttemptOptions, 'mayWrite'> {
  config: NotifyConfig;
  /** Where people reach the wallboard. */
  publicUrl?: string | undefined;
  scheduler: SchedulerLike;
  logger: Logger;
  metrics: Metrics;
}

/** Receivers also work on a timer, since no event marks the end of a silence or the time for a reminder. */
const REVIEW_EVERY_MS = 1000;
const GRACE_MS = 2000;

export class Notifier {
  readonly controls: AlertControls;
  private readonly receivers: Receiver[];
  private readonly wake$ = new Subject<void>();
  private readonly stop$ = new ReplaySubject<void>(1);
  private readonly stopper = new AbortController();
  private running: Promise<unknown>[] = [];
  private heartbeats: Subscription | undefined;
  private heartbeatProblem: string | undefined;
  /** The receivers whose last `work` threw, which means that the store failed. */
  private readonly stuck = new Set<string>();

  private constructor(
    private readonly live: LiveMonitor,
    private readonly options: NotifierOptions,
  ) {
    const { config, publicUrl, logger, metrics, mayWrite, scheduler } = options;
    const { signal } = this.stopper;
    setMaxListeners(0, signal);
    const now = (): number => scheduler.now();
    const controls = (this.controls = new AlertControls(live, now));
    const count = notifyMetrics(metrics, config, controls, () => this.statuses());
    const { simulated } = live.status();
    const context = { log: live.log, controls, simulated, publicUrl, now, logger, count, signal, mayWrite };
    this.receivers = config.receivers.map((each) =>
      each.type === 'alertmanager' ? new AlertmanagerReceiver(each, context) : new NoticeReceiver(each, context),
    );
  }

  /** Call it before the monitor takes ticks, so that a new receiver misses none of their events. */
  static async start(live: LiveMonitor, options: NotifierOptions): Promise<Notifier> {
    const notifier = new Notifier(live, options);
    await notifier.open();
    return notifier;
  }

  statuses(): ReceiverStatus[] {
    return this.receivers.map((receiver) => receiver.status());
  }

  problems(): string[] {
    return [
      ...this.statuses().flatMap(({ name, problem }) => (problem ? `receiver ${name}: ${problem}` : [])),
      ...Array.from(this.stuck, (name) => `receiver ${name}: the store cannot be read or written`),
      ...(this.heartbeatProblem ? [`the heartbeat's address: ${this.heartbeatProblem}`] : []),
    ];
  }

  /** Call it after a change to a silence or an acknowledgement, which is no event. */
  wakeReceivers(): void {
    this.wake$.next();
  }

  /** A request under way gets a moment to finish. What is unsent goes out after the next start. */
  async close(): Promise<void> {
    this.heartbeats?.unsubscribe();
    this.stop$.next();
    const grace = timer(GRACE_MS, this.options.scheduler).subscribe(() => this.stopper.abort());
    await Promise.all(this.running);
    grace.unsubscribe();
  }

  private async open(): Promise<void> {
    const { live, controls, receivers, options } = this;
    // Keeps retention from dropping unread events. Never removed, since the monitor applies retention as it closes.
    live.holds.add(() => Math.min(...receivers.map((receiver) => receiver.hold())));
    await controls.load();
    for (const receiver of receivers) await receiver.load();
    this.running = receivers.map((receiver) => this.run(receiver));
    const banks = [...live.ledger.banks.values()];
    for (const { name, routes } of options.config.receivers) {
      const unknown = routes.flatMap((route) => unknownNames(route, banks));
      if (unknown.length > 0) options.logger.warn({ receiver: name, unknown }, 'a route names what no bank has');
    }
    const { heartbeat } = options.config;
    // With every receiver failing, a page would reach nobody.
    const canPage = (): boolean =>
      live.problems().length === 0 &&
      this.stuck.size === 0 &&
      (receivers.length === 0 || this.statuses().some(({ problem }) => !problem));
    if (heartbeat)
      this.heartbeats = sendHeartbeats(heartbeat, canPage, options, (problem) => (this.heartbeatProblem = problem));
  }

  /** Calls a receiver's `work` on each new event, after the delay that it asked for, and every second. */
  private run(receiver: Receiver): Promise<unknown> {
    const { scheduler } = this.options;
    const idleMs$ = new Subject<number>();
    const due$ = idleMs$.pipe(
      switchMap((idleMs) => (idleMs < REVIEW_EVERY_MS ? timer(Math.max(0, idleMs), scheduler) : EMPTY)),
    );
    const work$ = merge(this.live.events$, this.wake$, due$, interval(REVIEW_EVERY_MS, scheduler)).pipe(
      startWith(0),
      takeUntil(this.stop$),
      oneAtATime(() => this.work(receiver), scheduler),
      tap((idleMs) => idleMs$.next(idleMs)),
    );
    return lastValueFrom(work$, { defaultValue: undefined });
  }

  private async work(receiver: Receiver): Promise<number> {
    const { name } = receiver.status();
    try {
      const idleMs = await receiver.work();
      this.stuck.delete(name);
      return idleMs;
    } catch (error) {
      if (!this.stuck.has(name))
        this.options.logger.error({ err: error }, `receiver ${name} is held up, and keeps trying`);
      this.stuck.add(name);
      return Infinity;
    }
  }
}
