import type { Api } from '../server/api.js';
import { HttpError } from '../server/http-error.js';
import { healthRoutes, readyGauge } from '../server/routes/health.js';
import { createServer } from '../server/server.js';
import type { Metrics } from '../service/metrics.js';
import { listen, type StartOptions } from './start.js';

/**
 * The port of a process whose role comes and goes. A server cannot change its routes, so the role's own server takes
 * turns on the port with one that only says why the process is waiting.
 */
export class Door {
  url: string | undefined;
  private waiting: Api | undefined;
  private reason = '';

  constructor(
    private options: StartOptions,
    private readonly metrics: Metrics,
  ) {}

  /** The server that was let in before must have closed. */
  async wait(reason: string): Promise<void> {
    const { config, logger } = this.options;
    if (reason !== this.reason) logger.info({ reason }, 'waiting');
    this.reason = reason;
    // Set anew, since the gauges of a session go with it.
    readyGauge(this.metrics, () => false);
    if (this.waiting) return;
    const api = await createServer({ config, logger, metrics: this.metrics });
    healthRoutes(api, { unready: () => [this.reason], degraded: () => Promise.resolve([]) }, this.metrics);
    const refuse = (): never => {
      throw new HttpError(503, this.reason);
    };
    for (const url of ['/', '/v1/*']) {
      const method = ['GET', 'POST', 'PUT', 'DELETE'];
      api.route({
        method,
        url,
        schema: { hide: true },
        config: { scope: 'public' },
        onRequest: refuse,
        handler: refuse,
      });
    }
    await this.bind(api);
    this.waiting = api;
  }

  async letIn(api: Api): Promise<string> {
    await api.ready();
    await this.close();
    this.reason = '';
    return this.bind(api);
  }

  async close(): Promise<void> {
    const api = this.waiting;
    this.waiting = undefined;
    if (api) await closeNow(api);
  }

  /** A port that the system picked is kept. */
  private async bind(api: Api): Promise<string> {
    this.url = await listen(api, this.options);
    this.options = { ...this.options, port: Number(this.url.split(':').at(-1)) };
    return this.url;
  }
}

const SWEEP_MS = 100;

/** A caller that has connected and sends nothing would otherwise hold up a change of role. */
export async function closeNow(api: Api): Promise<void> {
  const sweeper = setInterval(() => api.server.closeAllConnections(), SWEEP_MS);
  await api.close().finally(() => clearInterval(sweeper));
}
