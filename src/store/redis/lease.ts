import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { messageOf } from '../../core/errors.js';
import { newerFormatError } from '../checkpoint-format.js';
import { findPossibleLoss, type LogRecord, type EngineMemory } from './continuity.js';
import { FENCED, fencedScript, script, type Argument, type Script } from './script.js';
import { readServerFacts, type ServerFacts } from './server-facts.js';
import type { RedisSession } from './session.js';

/** The version of the layout of keys and fields in Redis. */
const LAYOUT_VERSION = 2;
const RENEWALS_PER_LEASE = 5;
/** Under `appendfsync everysec`, a write is on disk after this long. */
const SYNC_MS = 2000;
/** After Redis restarts, other engines wait this long for the last holder, which alone can keep the log's epoch. */
const LAST_HOLDER_GRACE_MS = 7000;
// A term starts with a long lease, since loading or first building a state blocks the event loop and so the renewals.
const LOADING_MS = 30_000;
const FIRST_START_MS = 300_000;

/** Takes the lease, unless the fence has changed since the caller read it. A new fence is a count and a random part. */
const ACQUIRE = script(
  ['log', 'lease'],
  `
  local seenFence, isAbandoned, nonce, milliseconds = unpack(ARGV, 1, 4)
  if (redis.call('HGET', log, 'fence') or '') ~= seenFence then return false end
  if isAbandoned == 'false' and redis.call('EXISTS', lease) == 1 then return false end
  -- The count alone could come round again, on a server that has lost writes.
  local fence = redis.call('HINCRBY', log, 'terms', 1) .. '-' .. nonce
  redis.call('HSET', log, 'fence', fence, unpack(ARGV, 5))
  redis.call('HDEL', log, 'released', 'restored')
  redis.call('SET', lease, fence, 'PX', milliseconds)
  return {fence, tonumber(redis.call('HGET', log, 'entry') or 0)}`,
);

/** Also renews a lease that has expired, as long as the fence shows that no other engine took it. */
const RENEW = fencedScript(['lease'], `redis.call('SET', lease, fence, 'PX', ARGV[1])`);

const CONFIRM = fencedScript([], 'return 1');

const RELEASE = fencedScript(
  ['lease'],
  `
  redis.call('HSET', log, 'fence', fence .. '-released', 'released', 'yes')
  redis.call('DEL', lease)`,
);

export interface LeaseRequest {
  memory: EngineMemory;
  leaseMs: number;
  /** Whether the engine has the data to create a first state. */
  canCreate: boolean;
}

/** Whether the holder's connection is gone. That ends its term, so its lease can be taken before it expires. */
async function isAbandoned(session: RedisSession, log: LogRecord, server: ServerFacts): Promise<boolean> {
  if (log.server !== server.runId) return true;
  const listing = session.call((redis) => redis.call('CLIENT', 'LIST', 'ID', log.client ?? 0));
  return (await listing.catch(() => 'unknown')) === '';
}

/**
 * The right to be the only engine that writes. One spell of holding it is a term, and the term's unique token is its
 * fence: Redis refuses a write that carries an older one. The lease and its session end together.
 */
export class Lease {
  private milliseconds: number;
  private unansweredRenewals = 0;
  /** Resolves once a crash of Redis could no longer erase that this term began. No event may be logged before. */
  readonly settled: Promise<void>;

  private constructor(
    readonly session: RedisSession,
    readonly fence: string,
    readonly request: LeaseRequest,
    /** Why the log may have lost its end, in which case this term began a new epoch. */
    readonly possibleLoss: string | undefined,
    /** Whether Redis was restarted or replaced since the last term. */
    readonly isNewServer: boolean,
    { milliseconds, settleMs }: { milliseconds: number; settleMs: number },
  ) {
    this.milliseconds = milliseconds;
    this.settled = setTimeout(settleMs);
    const timer = setInterval(() => this.renew(), request.leaseMs / RENEWALS_PER_LEASE);
    void session.ended.then(() => clearInterval(timer));
  }

  /** The lease, or why it cannot be had now. */
  static async tryAcquire(session: RedisSession, request: LeaseRequest): Promise<Lease | string> {
    const { memory, leaseMs, canCreate } = request;
    const log: LogRecord = await session.call((redis) => redis.hgetall(session.address.key('log')));
    if (Number(log.format) > LAYOUT_VERSION) {
      throw newerFormatError('The state in Redis', Number(log.format), LAYOUT_VERSION);
    }
    const hasState = log.epoch !== undefined;
    if (!hasState && !canCreate) return 'Redis holds no state yet, and this engine has no data folder to make one from';
    const server = await readServerFacts(session);
    const mayComeBack = hasState && log.released === undefined && log.holder !== memory.id;
    const isNewServer = hasState && log.server !== server.runId;
    if (isNewServer && mayComeBack) await setTimeout(LAST_HOLDER_GRACE_MS);
    if (log.holder !== memory.id) memory.fence = undefined;

    const possibleLoss = findPossibleLoss(log, server.runId, memory);
    const epoch = possibleLoss ? randomUUID() : log.epoch;
    const record: LogRecord = {
      format: String(LAYOUT_VERSION),
      holder: memory.id,
      client: String(await session.call((redis) => redis.client('ID')).catch(() => 'unknown')),
      server: server.runId,
      ...(possibleLoss && { epoch }),
    };
    const milliseconds = Math.max(leaseMs, hasState ? LOADING_MS : FIRST_START_MS);
    const taken = await session.run<[fence: string, entry: number] | null>(ACQUIRE, [
      ...[log.fence ?? '', String(await isAbandoned(session, log, server)), randomUUID(), milliseconds],
      ...(Object.entries(record).flat() as string[]),
    ]);
    if (!taken) return 'another engine holds the lease';
    Object.assign(memory, { epoch, fence: taken[0], entry: taken[1] });
    // Wait for the replicas: on one that missed this term, the previous holder could wrongly vouch for the log.
    if (server.replicas > 0) await session.call((redis) => redis.wait(server.replicas, SYNC_MS)).catch(() => 0);
    const settleMs = hasState && server.durability === 'everysec' ? SYNC_MS : 0;
    return new Lease(session, taken[0], request, possibleLoss, isNewServer, { milliseconds, settleMs });
  }

  /** Runs a `fencedScript` with this term's fence, and ends the session if Redis refuses the fence. */
  async run<Reply>(fenced: Script, args: readonly Argument[] = []): Promise<Reply> {
    try {
      return await this.session.run<Reply>(fenced, [this.fence, ...args]);
    } catch (error) {
      const cause = messageOf(error).split(`${FENCED} `).at(1);
      if (cause) {
        this.request.memory.fence = undefined;
        this.session.end(cause);
      }
      this.session.signal.throwIfAborted();
      throw error;
    }
  }

  /** Asks Redis, since a process that was paused cannot trust its own timers. */
  async isHeld(): Promise<boolean> {
    return (await this.run(CONFIRM).catch(() => 0)) === 1;
  }

  /** Goes over from the long lease of a start to the usual one. */
  async shorten(): Promise<void> {
    this.milliseconds = this.request.leaseMs;
    this.unansweredRenewals = 0;
    await this.run(RENEW, [this.milliseconds]);
  }

  /** Hands over at once. Where Redis cannot be told, the lease goes with the connection. */
  async release(): Promise<void> {
    await this.run(RELEASE).catch(() => undefined);
    this.session.end('the lease was given up');
  }

  /**
   * An engine that is cut off from Redis gives up one renewal before a standby could start. It counts unanswered
   * renewals rather than time, so that after a stall of its own it asks Redis instead of giving up.
   */
  private renew(): void {
    const renewalsInLease = (this.milliseconds / this.request.leaseMs) * RENEWALS_PER_LEASE;
    if (++this.unansweredRenewals >= renewalsInLease - 1) return this.session.end('the lease could not be renewed');
    this.run(RENEW, [this.milliseconds]).then(
      () => (this.unansweredRenewals = 0),
      () => undefined,
    );
  }
}
