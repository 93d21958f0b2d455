// The life of a process on Redis: connect, serve for as long as the session lasts, wait, and begin again.
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { InputError, messageOf, UnavailableError } from '../core/errors.js';
import { checkExposure } from '../server/listen.js';
import { Metrics } from '../runtime/metrics.js';
import { checkPermissions } from '../store/redis/permissions.js';
import { RedisSession } from '../store/redis/session.js';
import { SharedPort } from './shared-port.js';
import { engineRole } from './engine-role.js';
import { gatewayRole } from './gateway-role.js';
import type { RedisOptions, Role } from './role.js';
import type { RunningMonitor, StartOptions } from '../server/startup/start.js';
import { Teardown } from '../server/startup/teardown.js';

const RECONNECT_MS = 250;
/** The wait after a start that failed for a cause other than Redis, which gives another standby time to try. */
const BACK_OFF_MS = 5000;
/** How long a new process waits for a Redis that is starting beside it. */
const FIRST_CONTACT_MS = 10_000;

class RoleKeeper {
  private readonly metrics = new Metrics();
  private readonly port: SharedPort;
  private readonly role: Role;
  private readonly stopper = new AbortController();
  private readonly stopped = once(this.stopper.signal, 'abort');
  private readonly contactDeadline = performance.now() + FIRST_CONTACT_MS;
  private lastWarned: string | undefined;
  private announce: (url: string) => void = () => {};
  /** Resolves once the port is open, for the role or for waiting. */
  readonly listening = new Promise<string>((resolve) => (this.announce = resolve));

  constructor(
    private readonly options: StartOptions,
    private readonly redis: RedisOptions,
  ) {
    this.port = new SharedPort(options, this.metrics);
    this.role = redis.role === 'gateway' ? gatewayRole(options, redis) : engineRole(options, redis);
  }

  /** Rejects where the first start fails. Later failures are waited out. */
  async run(): Promise<void> {
    const { signal } = this.stopper;
    while (!signal.aborted) {
      const cause = await this.serveOneSession();
      if (signal.aborted) break;
      const isPassing = cause instanceof UnavailableError;
      if (this.port.url !== undefined) {
        if (!isPassing) this.options.logger.error({ err: cause }, 'cannot start; trying again');
        else if (cause.message !== this.lastWarned) this.options.logger.warn({ cause: cause.message }, 'not serving');
        this.lastWarned = messageOf(cause);
        await this.wait(messageOf(cause));
      } else if (!isPassing) throw cause;
      else if (performance.now() > this.contactDeadline) throw new InputError(messageOf(cause));
      await setTimeout(isPassing ? RECONNECT_MS : BACK_OFF_MS, undefined, { signal }).catch(() => undefined);
    }
    await this.port.close();
  }

  stop(): void {
    this.stopper.abort();
  }

  private async wait(reason: string): Promise<void> {
    await this.port.wait(`${this.role.waitingAs}: ${reason}`);
    if (this.port.url) this.announce(this.port.url);
  }

  /** Serves the role for one session with Redis, and resolves to the error that ended the session, if any. */
  private async serveOneSession(): Promise<unknown> {
    const { logger } = this.options;
    const { metrics, port } = this;
    const teardown = new Teardown();
    teardown.add(forgettingNewMetrics(metrics));
    try {
      const session = await RedisSession.open(this.redis.address);
      teardown.add(() => session.end('the session is over'));
      await checkPermissions(session, this.role.permissions);
      const wait = async (reason: string): Promise<void> => {
        await this.wait(reason);
        this.stopper.signal.throwIfAborted();
      };
      this.announce(await this.role.start({ session, teardown, metrics, port, wait }));
      this.lastWarned = undefined;
      await Promise.race([session.ended, this.stopped]);
      if (!session.signal.aborted) return undefined;
      const cause = await session.ended;
      // Callers are told first, since the parts may take seconds to close.
      await this.wait(cause.message);
      return cause;
    } catch (error) {
      return error;
    } finally {
      await teardown.run().catch((error: unknown) => logger.warn({ err: error }, 'a part did not close cleanly'));
    }
  }
}

/** Returns a function that removes the metrics added after this call, which would keep an ended role in memory. */
function forgettingNewMetrics({ registry }: Metrics): () => void {
  const names = (): string[] => registry.getMetricsAsArray().map(({ name }) => name);
  const lasting = new Set(names());
  return () => {
    for (const name of names()) if (!lasting.has(name)) registry.removeSingleMetric(name);
  };
}

/** Resolves once it serves, or once it is clear that it has to wait, as a standby does. */
export async function startOnRedis(options: StartOptions, redis: RedisOptions): Promise<RunningMonitor> {
  checkExposure(options.host, options.config);
  const keeper = new RoleKeeper(options, redis);
  const running = keeper.run();
  const url = await Promise.race([keeper.listening, running.then(() => keeper.listening)]);
  // A process that has lost its port must not live on unseen: this rejection is left unhandled, and ends it.
  void running.then();
  const close = (): Promise<void> => {
    keeper.stop();
    return running;
  };
  return { url, close };
}
