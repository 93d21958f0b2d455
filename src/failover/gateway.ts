import type { Redis } from 'ioredis';
import { Observable, share, Subject } from 'rxjs';
import { messageOf } from '../core/errors.js';
import type { LiveReading } from '../protocol/banks.js';
import type { MonitorEvent } from '../protocol/events.js';
import type { Snapshot } from '../protocol/stream.js';
import type { Status } from '../protocol/system.js';
import type { Publisher } from '../runtime/publisher.js';
import type { EventLog, HistoryReader } from '../store/contracts.js';
import { RedisEventLog } from '../store/redis/event-log.js';
import type { RedisSession } from '../store/redis/session.js';
import { UPDATE_EVERY_MS, CHANNELS, type EngineUpdate } from './messages.js';
import { Relay, relayedHistory } from './relay.js';

const SILENCE_WORTH_NOTING_MS = 3000;

/**
 * Follows the active engine through Redis, across failovers, for one epoch. It ends its session when the epoch changes,
 * and when no engine has spoken for long: heartbeats from a gateway alone would tell subscribers that all is well.
 */
export class Gateway implements Publisher {
  readonly events$ = new Subject<readonly MonitorEvent[]>();
  readonly changes$ = new Subject<void>();
  readonly readings$: Observable<readonly LiveReading[]>;
  readonly log: EventLog;
  readonly history: HistoryReader;
  readonly relay: Relay;

  private readonly wholeLog: EventLog;
  private turn: Promise<void> = Promise.resolve();
  private silentMs = 0;
  private asking: { revision: string; snapshot: Promise<Snapshot> } | undefined;
  private lastSnapshot: Snapshot | undefined;

  private constructor(
    private readonly session: RedisSession,
    private readonly listener: Redis,
    private latest: EngineUpdate,
  ) {
    this.relay = new Relay(session);
    this.history = relayedHistory(this.relay, () => this.remarks());
    this.readings$ = this.liveReadings();
    this.wholeLog = new RedisEventLog(session, () => this.latest.status.epoch);
    this.log = {
      head: () => this.wholeLog.head(),
      // Reads stop at the last update's `seq`: a later event could still be lost with Redis, and no engine would know.
      readEvents: (query) =>
        this.wholeLog.readEvents({ ...query, before: Math.min(query.before ?? Infinity, this.status().seq + 1) }),
    };
  }

  /** Resolves once an engine has been heard, and rejects if the session ends first. */
  static async follow(session: RedisSession, silenceLimitMs: number): Promise<Gateway> {
    const listener = await session.connect();
    const updates = session.address.channel(CHANNELS.updates);
    const gateway = await new Promise<Gateway>((resolve, reject) => {
      let following: Gateway | undefined;
      let silentMs = 0;
      const timer = setInterval(() => {
        if ((silentMs += UPDATE_EVERY_MS) > silenceLimitMs) session.end('no engine is active');
        if (following) following.silentMs = silentMs;
      }, UPDATE_EVERY_MS);
      void session.ended.then((reason) => (clearInterval(timer), reject(reason)));

      listener.on('message', (channel: string, text: string) => {
        try {
          if (channel === following?.relay.channel) following.relay.take(text);
          if (channel !== updates) return;
          silentMs = 0;
          const update = JSON.parse(text) as EngineUpdate;
          if (following) following.enqueue(update);
          else resolve((following = new Gateway(session, listener, update)));
        } catch (error) {
          session.end(`a message on ${channel} cannot be read: ${messageOf(error)}`);
        }
      });
      session.call(() => listener.subscribe(updates)).catch(reject);
    });
    await session.call(() => listener.subscribe(gateway.relay.channel));
    return gateway;
  }

  status(): Status {
    return this.latest.status;
  }

  problems(): string[] {
    return this.session.signal.aborted ? [messageOf(this.session.signal.reason)] : [];
  }

  /** The engine is asked once for each change, and only if somebody wants to know. */
  async snapshot(): Promise<Snapshot> {
    const { revision } = this.latest;
    if (this.asking?.revision !== revision) this.asking = { revision, snapshot: this.relay.get('/v1/banks') };
    const { asking } = this;
    let snapshot: Snapshot;
    try {
      snapshot = this.lastSnapshot = await asking.snapshot;
    } catch (error) {
      if (this.asking === asking) this.asking = undefined;
      // During a failover the last snapshot will do, as long as no event has followed it.
      if (this.lastSnapshot?.seq !== this.status().seq) throw error;
      snapshot = this.lastSnapshot;
    }
    // Finish applying the updates that led up to the snapshot, which arrived before it on the same connection.
    await this.turn;
    this.session.signal.throwIfAborted();
    // Quotes change the status without changing the revision, so take the latest status.
    return this.latest.revision === revision ? { ...snapshot, ...this.status() } : snapshot;
  }

  private remarks(): string[] {
    if (this.silentMs >= SILENCE_WORTH_NOTING_MS) return [`no engine has been heard for ${this.silentMs / 1000} s`];
    return this.latest.problems.map((problem) => `the engine reports: ${problem}`);
  }

  private enqueue(update: EngineUpdate): void {
    this.turn = this.turn.then(() => this.take(update)).catch((error: unknown) => this.session.end(messageOf(error)));
  }

  private async take(update: EngineUpdate): Promise<void> {
    this.session.signal.throwIfAborted();
    const { status, revision } = this.latest;
    const due = update.status.seq - status.seq;
    if (update.status.epoch !== status.epoch || due < 0) throw new Error('the log has a new epoch');
    const events =
      update.events.length === due ? update.events : await this.wholeLog.readEvents({ after: status.seq, limit: due });
    this.latest = update;
    if (events.length > 0) this.events$.next(events);
    if (update.revision !== revision) this.changes$.next();
  }

  private liveReadings(): Observable<readonly LiveReading[]> {
    const { listener } = this;
    const channel = this.session.address.channel(CHANNELS.readings);
    return new Observable<readonly LiveReading[]>((subscriber) => {
      const take = (from: string, text: string): void => {
        if (from === channel) subscriber.next(JSON.parse(text) as LiveReading[]);
      };
      listener.on('message', take);
      // Subscribing and unsubscribing fail only with the connection, which ends the session anyway.
      listener.subscribe(channel).catch(() => undefined);
      return () =>
        void listener
          .off('message', take)
          .unsubscribe(channel)
          .catch(() => undefined);
    }).pipe(share());
  }
}
