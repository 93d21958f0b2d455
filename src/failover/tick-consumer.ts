import { setTimeout } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Counter } from 'prom-client';
import { messageOf } from '../core/errors.js';
import type { IngestReply } from '../protocol/ticks.js';
import type { LiveMonitor } from '../runtime/live-monitor.js';
import type { Metrics } from '../runtime/metrics.js';
import type { Lease } from '../store/redis/lease.js';
import { deadLetter, sizeOf, ticksIn } from './tick-entry.js';
import { ACKNOWLEDGE, READ, type ReadReply, type StreamEntry } from './tick-scripts.js';

export interface ConsumerOptions {
  entryBytes: number;
  logger: Logger;
  metrics: Metrics;
}

const MOST_ENTRIES = 1000;
const BATCH_CHARACTERS = 2 ** 20;
const WAIT_MS = 1000;
const WARN_EVERY_MS = 60_000;
const NO_DEAD_LETTER = ['', '', ''];

/** Gives the monitor the tick stream, in order. An entry is acknowledged only once the monitor has it on disk. */
export class TickConsumer {
  private readonly deadLetters: Counter;
  private readonly lost: Counter;
  private readonly warnedAt = new Map<string, number>();
  private isStopped = false;
  private count = 1;
  private unread = NaN;
  private working: Promise<unknown> = Promise.resolve();

  /** `waiter` is a separate connection, for the blocking read. */
  constructor(
    private readonly lease: Lease,
    private readonly waiter: Redis,
    private readonly live: Pick<LiveMonitor, 'ingest'>,
    private readonly options: ConsumerOptions,
  ) {
    const { metrics } = options;
    this.deadLetters = metrics.counter(
      'stream_dead_letters_total',
      'Entries of the tick stream with a refused message',
    );
    this.lost = metrics.counter('stream_lost_entries_total', 'Entries that were removed from the tick stream unread');
    metrics.gauge('stream_unread_entries', 'Entries that wait in the tick stream', () => this.unread);
    void this.run();
  }

  /** Finishes and acknowledges the batch in hand. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await this.working.catch(() => undefined);
  }

  private get isActive(): boolean {
    return !this.isStopped && !this.lease.session.signal.aborted;
  }

  private async run(): Promise<void> {
    const { session } = this.lease;
    const key = session.address.key('ticks');
    while (this.isActive) {
      try {
        const idleAt = await (this.working = this.takeBatch());
        if (idleAt === undefined) continue;
        // A script cannot block. This read only wakes us, and takes nothing from the group.
        await session.promptly(
          session.call(() => this.waiter.xread('COUNT', 1, 'BLOCK', WAIT_MS, 'STREAMS', key, idleAt)),
        );
      } catch (error) {
        if (this.isActive) this.warnSeldom('the tick stream is held up; its entries are kept', messageOf(error));
        await setTimeout(WAIT_MS);
      }
    }
  }

  /** Ingests and acknowledges the next entries. If there were none, resolves to the id after which to wait. */
  private async takeBatch(): Promise<string | undefined> {
    const [entries, lastId, unread, lost] = await this.lease.run<ReadReply>(READ, [this.count]);
    this.unread = unread;
    if (lost > 0) {
      this.lost.inc(lost);
      this.options.logger.error(
        { lost },
        'entries were trimmed or deleted from the tick stream unread; send them again',
      );
    }
    if (entries.length === 0) return lastId;
    this.fitCountTo(entries);

    const actor = { who: null, from: `the Redis stream ${this.lease.session.address.key('ticks')}` };
    // Calls made in one turn of the event loop share one write. If one fails, so do all after it.
    const outcomes = await Promise.allSettled(
      entries.map(([, fields]) => this.live.ingest(ticksIn(fields, this.options.entryBytes), actor)),
    );
    const receipts = outcomes.flatMap((outcome, at) =>
      outcome.status === 'fulfilled' ? this.receipt(entries[at], outcome.value) : [],
    );
    if (receipts.length > 0) await this.lease.run(ACKNOWLEDGE, receipts);
    if (outcomes[0].status === 'rejected') throw outcomes[0].reason;
    return undefined;
  }

  private receipt([id, fields]: StreamEntry, { rejected }: IngestReply): string[] {
    if (rejected.length === 0) return [id, ...NO_DEAD_LETTER];
    const letter = deadLetter(fields, rejected);
    this.deadLetters.inc();
    this.warnSeldom(`messages were refused; see ${this.lease.session.address.key('deadLetters')}`, letter[0]);
    return [id, ...letter];
  }

  /** Sizes the next read to about `BATCH_CHARACTERS`, since an entry may be one quote or a whole day. */
  private fitCountTo(entries: readonly StreamEntry[]): void {
    const meanSize = entries.reduce((sum, [, fields]) => sum + sizeOf(fields), 1) / entries.length;
    this.count = Math.min(Math.ceil(BATCH_CHARACTERS / meanSize), 4 * this.count, MOST_ENTRIES);
  }

  private warnSeldom(message: string, cause: string): void {
    if (performance.now() - (this.warnedAt.get(message) ?? -Infinity) < WARN_EVERY_MS) return;
    this.warnedAt.set(message, performance.now());
    this.options.logger.warn({ cause }, message);
  }
}
