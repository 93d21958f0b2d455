import type { ReceiverStatus } from '../protocol/notices.js';
import { alertmanagerLetter, alertsEndpoint, nextPosted, type Posted } from './channels/alertmanager.js';
import type { AlertmanagerConfig } from './config.js';
import { Courier } from './courier.js';
import type { Receiver, Surroundings } from './receiver.js';
import { Stored } from './stored.js';

const contentOf = ({ labels, annotations, startedAt, endedAt }: Posted): string =>
  JSON.stringify([labels, annotations, startedAt, endedAt]);

/** Sends a change at once, and everything at intervals, since Alertmanager forgets its alerts when it restarts. */
export class AlertmanagerReceiver implements Receiver {
  private readonly courier: Courier;
  private readonly stored: Stored<{ from: number; posted: Posted[] }>;
  private from = 0;
  private posted: Posted[] = [];
  private delivered = new Set<string>();
  private resendAt = 0;

  constructor(
    private readonly config: AlertmanagerConfig,
    private readonly surroundings: Surroundings,
  ) {
    this.courier = new Courier({ ...config, url: alertsEndpoint(config.url) }, surroundings);
    this.stored = new Stored(surroundings.log, `alertmanager:${config.name}`);
  }

  async load(): Promise<void> {
    const saved = (await this.stored.read()) ?? { from: this.surroundings.now(), posted: [] };
    this.from = saved.from;
    this.posted = saved.posted;
    await this.stored.write(saved);
  }

  hold(): number {
    return Infinity;
  }

  status(): ReceiverStatus {
    const { name, type } = this.config;
    return { name, type, problem: this.courier.problem ?? null, backlog: this.undelivered().length, refused: [] };
  }

  async work(): Promise<number> {
    const { desk, now, simulated } = this.surroundings;
    const { config, courier, from } = this;
    this.posted = nextPosted(this.posted, desk.alerts(), { routes: config.routes, from, simulated }, now());
    // Stored first, or a crash could leave an alert there that we no longer know to resolve.
    await this.stored.write({ from, posted: this.posted });
    if (courier.readyAt > now()) return courier.readyAt - now();

    const isResend = now() >= this.resendAt || courier.problem !== undefined;
    const due = isResend ? this.posted : this.undelivered();
    if (due.length === 0 && !courier.problem) return Infinity;
    if ((await courier.post(alertmanagerLetter(due, now()))) !== 'delivered') return 0;
    if (isResend) this.resendAt = now() + config.resend_seconds * 1000;
    this.delivered = new Set(this.posted.map(contentOf));
    for (const alert of due) if (alert.endedAt !== undefined) alert.endDeliveredAt ??= now();
    return this.resendAt - now();
  }

  private undelivered(): Posted[] {
    return this.posted.filter((alert) => !this.delivered.has(contentOf(alert)));
  }
}
