import { isDeepStrictEqual } from 'node:util';
import type { ReceiverStatus } from '../protocol/notices.js';
import type { AlertList } from './alert-list.js';
import {
  alertmanagerRequest,
  alertsEndpoint,
  identityOf,
  nextPosted,
  type PostedAlert,
} from './channels/alertmanager.js';
import type { Answer } from './channels/channel.js';
import { post } from './channels/post.js';
import type { AlertmanagerConfig } from './config.js';
import { Attempts } from './attempts.js';
import type { Receiver, ReceiverContext } from './receiver.js';
import { nextChange } from './rules/silences.js';
import { Stored } from './stored.js';

// After each `plan` the receiver rests this many times as long, so that thousands of alerts cannot starve the monitor.
const REST_RATIO = 10;
const LONGEST_REST_MS = 2000;

const isSame = (alert: PostedAlert, sent: PostedAlert | undefined): boolean =>
  alert.startedAt === sent?.startedAt &&
  alert.endedAt === sent.endedAt &&
  isDeepStrictEqual(alert.annotations, sent.annotations);

/** Sends a change at once, and everything at intervals, since Alertmanager forgets its alerts when it restarts. */
export class AlertmanagerReceiver implements Receiver {
  private readonly attempts: Attempts;
  private readonly stored: Stored<{ from: number; posted: PostedAlert[] }>;
  private from = 0;
  private posted: PostedAlert[] = [];
  private delivered = new Map<string, PostedAlert>();
  private undelivered: PostedAlert[] = [];
  private planned: { list: AlertList; until: number } | undefined;
  private restUntil = 0;
  private resendAt = 0;

  constructor(
    private readonly config: AlertmanagerConfig,
    private readonly context: ReceiverContext,
  ) {
    this.attempts = new Attempts(config, context);
    this.stored = new Stored(context.log, `alertmanager:${config.name}`);
  }

  async load(): Promise<void> {
    const saved = (await this.stored.read()) ?? { from: this.context.now(), posted: [] };
    this.from = saved.from;
    this.posted = saved.posted;
    await this.stored.write(saved);
  }

  hold(): number {
    return Infinity;
  }

  status(): ReceiverStatus {
    const { name, type } = this.config;
    return { name, type, problem: this.attempts.problem ?? null, backlog: this.undelivered.length, refused: [] };
  }

  async work(): Promise<number> {
    const { now } = this.context;
    const { config, attempts } = this;
    const isReady = now() >= attempts.readyAt;
    const isResend = isReady && (now() >= this.resendAt || attempts.problem !== undefined);
    if (isResend || this.isOutdated()) {
      const restMs = this.restUntil - performance.now();
      if (restMs > 0) return restMs;
      await this.plan();
    }
    if (!isReady) return attempts.readyAt - now();

    const due = isResend ? this.posted : this.undelivered;
    // Even an empty list shows whether a receiver that failed is back.
    if (due.length > 0 || attempts.problem) {
      if (!(await this.send(due))) return 0;
      for (const alert of this.undelivered) this.delivered.set(identityOf(alert), alert);
      for (const alert of due) if (alert.endedAt !== undefined) alert.endDeliveredAt ??= now();
      this.undelivered = [];
    }
    if (isResend) {
      this.resendAt = now() + config.resend_seconds * 1000;
      this.delivered = new Map(this.posted.map((alert) => [identityOf(alert), alert]));
    }
    return this.resendAt - now();
  }

  /** Posts the alerts, in halves if a proxy finds the request too large. True once all are delivered. */
  private async send(alerts: readonly PostedAlert[]): Promise<boolean> {
    const { config, context } = this;
    const endpoint = { ...config, url: alertsEndpoint(config.url) };
    const send = (): Promise<Answer> => post(endpoint, alertmanagerRequest(alerts, context.now()), context);
    const verdict = await this.attempts.make(send, alerts.length > 1);
    if (verdict !== 'too_large') return verdict === 'delivered';
    const middle = alerts.length >> 1;
    return (await this.send(alerts.slice(0, middle))) && this.send(alerts.slice(middle));
  }

  private isOutdated(): boolean {
    const { controls, now } = this.context;
    const { ledger, acknowledgements, silences } = controls.list;
    const planned = this.planned;
    if (!planned || now() >= planned.until || ledger.entries !== planned.list.ledger.entries) return true;
    return acknowledgements !== planned.list.acknowledgements || silences !== planned.list.silences;
  }

  /** Works out what Alertmanager should hold, and stores it before sending, so that no crash leaves an alert firing. */
  private async plan(): Promise<void> {
    const { controls, now, simulated, publicUrl } = this.context;
    const { list } = controls;
    const { from } = this;
    const start = now();
    const began = performance.now();
    this.posted = nextPosted(
      this.posted,
      list.all(start),
      { routes: this.config.routes, from, simulated, publicUrl },
      start,
    );
    this.undelivered = this.posted.filter((alert) => !isSame(alert, this.delivered.get(identityOf(alert))));
    const ended = performance.now();
    this.restUntil = ended + Math.min(REST_RATIO * (ended - began), LONGEST_REST_MS);
    this.planned = undefined;
    await this.stored.write({ from, posted: this.posted });
    this.planned = { list, until: nextChange(list.silences, start) };
  }
}
