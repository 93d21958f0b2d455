// An engine on Redis: a standby until it has the lease, and then the monitor, with the tick stream and the gateways.
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { Broadcaster } from './broadcaster.js';
import type { Answer, Request } from './messages.js';
import { enginePermissions } from './permissions.js';
import { TickConsumer } from './tick-consumer.js';
import { InputError } from '../core/errors.js';
import { headersFor, type Caller } from '../server/access.js';
import type { Api } from '../server/api.js';
import type { LiveMonitor } from '../runtime/live-monitor.js';
import { CheckpointReader } from '../store/redis/checkpoint-reader.js';
import { Lease, type LeaseRequest } from '../store/redis/lease.js';
import { readServerFacts, warningsAbout } from '../store/redis/server-facts.js';
import { RedisStateStore } from '../store/redis/state-store.js';
import { openStateFolder } from '../store/sqlite/database.js';
import type { RedisOptions, Role, RoleContext } from './role.js';
import { startEngine, type StartOptions } from '../server/startup/start.js';

const TRY_LEASE_EVERY_MS = 250;
/** The most of its time that a standby spends preparing monitors: a fast replay could otherwise take all of it. */
const PREPARING_SHARE = 0.1;

/** A standby must learn now, and not at a failover, that it cannot use its folder. */
function checkStateFolder(path: string): void {
  const folder = openStateFolder(path);
  const hasLog = folder.database.prepare('SELECT 1 FROM log').get() !== undefined;
  folder.close();
  if (!hasLog) return;
  throw new InputError(
    `${path} holds the state of a monitor that ran without Redis. ` +
      'Move it with "tailwatch migrate" and give --state a new folder, or leave out --redis.',
  );
}

async function waitForLease(
  { session, wait }: RoleContext,
  request: LeaseRequest,
  checkpoints: CheckpointReader,
): Promise<Lease> {
  for (let prepareAt = 0; ; await setTimeout(TRY_LEASE_EVERY_MS)) {
    const outcome = await session.promptly(Lease.tryAcquire(session, request));
    if (outcome instanceof Lease) return outcome;
    const started = performance.now();
    if (started >= prepareAt) {
      await checkpoints.prepare(session);
      prepareAt = started + (performance.now() - started) / PREPARING_SHARE;
    }
    await wait(outcome);
  }
}

const GATEWAY_ITSELF: Caller = { name: 'gateway', scope: 'read', address: 'gateway' };

/** Runs a relayed request through the engine's own routes, as the caller whose token the gateway has checked. */
async function answerWith(api: Api, { method, url, body, caller = GATEWAY_ITSELF }: Request): Promise<Answer> {
  const headers = { ...headersFor(caller), ...(body !== undefined && { 'content-type': 'application/json' }) };
  const reply = await api.inject({ method: method as 'GET', url, headers, payload: body });
  return { status: reply.statusCode, body: reply.body };
}

function announce(lease: Lease, logger: Logger): void {
  logger.info({ redis: lease.session.address.label, term: parseInt(lease.fence) }, 'this engine holds the lease');
  const advice = 'have the feed send its last messages again';
  if (lease.possibleLoss) {
    const { epoch } = lease.request.memory;
    logger.warn(
      { cause: lease.possibleLoss, epoch },
      `the log has a new epoch, as it may have lost its end; ${advice}`,
    );
  } else if (lease.isNewServer) {
    logger.warn(`Redis was restarted or replaced. The log is whole, but unread ticks may be lost; ${advice}`);
  }
}

export function engineRole(options: StartOptions, { address, leaseSeconds }: RedisOptions): Role {
  checkStateFolder(options.stateFolder);
  const { logger, startingData, config } = options;
  const request: LeaseRequest = {
    memory: { id: randomUUID(), entry: 0 },
    leaseMs: Math.round(leaseSeconds * 1000),
    canCreate: !startingData.isEmpty,
  };
  const warned = new Set<string>();
  const warnOnce = (warning: string): void => {
    if (!warned.has(warning)) logger.warn(warning);
    warned.add(warning);
  };

  async function start(context: RoleContext): Promise<string> {
    const { session, teardown, metrics, port } = context;
    warningsAbout(await session.promptly(readServerFacts(session))).forEach(warnOnce);
    if (!options.questdbUrl) warnOnce("with no --questdb, history stays in each engine's own state folder");
    const checkpoints = new CheckpointReader();
    const knewLog = request.memory.epoch !== undefined;
    const lease = await waitForLease(context, request, checkpoints);
    teardown.add(() => lease.release());
    announce(lease, logger);
    if (knewLog && request.memory.epoch === undefined) logger.error('Redis has lost the state; starting afresh');

    const open = async (api: Api, live: LiveMonitor): Promise<string> => {
      await lease.shorten();
      const url = await port.serve(api);
      await new Broadcaster(lease, live).start((relayed) => answerWith(api, relayed));
      const entryBytes = config.limits.body_bytes;
      const consumer = new TickConsumer(lease, await session.connect(), live, { entryBytes, logger, metrics });
      teardown.add(() => consumer.stop());
      metrics.gauge('lease_term', 'Rises by one whenever an engine takes the lease', () => parseInt(lease.fence));
      return url;
    };
    const term = {
      state: new RedisStateStore(lease, checkpoints),
      isCurrent: () => lease.isHeld(),
      ended: session.ended,
    };
    return startEngine(options, teardown, { metrics, term, open });
  }
  return { waitingAs: 'this engine is a standby', permissions: enginePermissions(address), start };
}
