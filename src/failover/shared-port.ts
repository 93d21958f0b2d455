import { ANY_OTHER_CALL, type Api } from '../server/api.js';
import { HttpError } from '../server/http-error.js';
import { listen } from '../server/listen.js';
import { healthRoutes, readyGauge } from '../server/routes/health.js';
import { wallboardRoutes } from '../server/routes/wallboard.js';
import { createServer } from '../server/server.js';
import type { Metrics } from '../runtime/metrics.js';
import type { StartOptions } from '../server/startup/start.js';

/**
 * The port of a process whose role comes and goes. A server cannot change its routes, so the role's own server takes
 * turns on the port with one that only says why the process is waiting.
 */
export class SharedPort {
  url: string | undefined;
  private current: Api | undefined;
  /** Why the process is waiting. Undefined while the role is served. */
  private reason: string | undefined;

  constructor(
    private options: StartOptions,
    private readonly metrics: Metrics,
  ) {}

  async wait(reason: string): Promise<void> {
    const wasWaiting = this.reason !== undefined;
    if (reason !== this.reason) this.options.logger.info({ reason }, 'waiting');
    this.reason = reason;
    // Registered again each time, since a session's gauges are removed when it ends.
    readyGauge(this.metrics, () => false);
    if (!wasWaiting) await this.changeTo(await this.waitingServer());
  }

  serve(api: Api): Promise<string> {
    this.reason = undefined;
    return this.changeTo(api);
  }

  async close(): Promise<void> {
    const api = this.current;
    this.current = undefined;
    await api?.close();
  }

  private async changeTo(api: Api): Promise<string> {
    await api.ready();
    await this.close();
    this.url = await listen(api, this.options);
    this.current = api;
    // A port that the system picked is kept.
    this.options = { ...this.options, port: Number(this.url.split(':').at(-1)) };
    return this.url;
  }

  private async waitingServer(): Promise<Api> {
    const { config, logger } = this.options;
    const api = await createServer({ config, logger, metrics: this.metrics });
    const why = (): string => this.reason ?? 'it is about to serve';
    healthRoutes(api, { unready: () => [why()], degraded: () => Promise.resolve([]) }, this.metrics);
    // A screen that reloads during an outage still gets the page, which keeps trying by itself.
    wallboardRoutes(api);
    const refuse = (): never => {
      throw new HttpError(503, why());
    };
    api.route({ ...ANY_OTHER_CALL, config: { scope: 'public' }, onRequest: refuse, handler: refuse });
    return api;
  }
}
