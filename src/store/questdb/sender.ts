import { EventEmitter, once } from 'node:events';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../../core/errors.js';
import type { Delivery } from './delivery.js';
import type { Spool } from './spool.js';

const BYTES_PER_DELIVERY = 4 * 2 ** 20;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;

/** Empties the spool in the background, in order, and tries again for as long as it takes. */
export class SpoolSender {
  /** Why the last attempt failed; undefined once one has worked. */
  failure: string | undefined;
  /** The last entry that QuestDB has. */
  private delivered = 0;
  private readonly signals = new EventEmitter().setMaxListeners(0);
  private readonly stopper = new AbortController();
  private readonly running: Promise<void>;

  constructor(
    private readonly spool: Spool,
    private readonly delivery: Delivery,
    private readonly logger?: Logger,
  ) {
    this.running = this.run().catch((error: unknown) => {
      if (!this.stopper.signal.aborted) throw error;
    });
  }

  get isIdle(): boolean {
    return this.delivered >= this.spool.newest;
  }

  wake(): void {
    this.signals.emit('work');
  }

  /** Whether QuestDB has all that was spooled before the call. It gives up as soon as an attempt has failed. */
  async drain(limitMs = Infinity): Promise<boolean> {
    const target = this.spool.newest;
    const signal = Number.isFinite(limitMs) && !this.isIdle ? AbortSignal.timeout(limitMs) : undefined;
    while (this.delivered < target && this.failure === undefined && !signal?.aborted) {
      await once(this.signals, 'attempt', { signal }).catch(() => undefined);
    }
    return this.delivered >= target;
  }

  stop(): Promise<void> {
    this.stopper.abort();
    this.failure ??= 'the history store is closed';
    this.signals.emit('attempt');
    return this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopper;
    for (let retryMs = FIRST_RETRY_MS; ;) {
      if (this.isIdle) await once(this.signals, 'work', { signal });
      // Let the replies to the ticks that caused this write go out first.
      await setImmediate(undefined, { signal });
      await this.attempt();
      this.signals.emit('attempt');
      retryMs = this.failure === undefined ? FIRST_RETRY_MS : Math.min(2 * retryMs, LONGEST_RETRY_MS);
      if (this.failure !== undefined) await sleep(retryMs, undefined, { signal });
    }
  }

  private async attempt(): Promise<void> {
    try {
      const last = await this.delivery.deliver(this.spool.oldest(BYTES_PER_DELIVERY));
      this.spool.removeThrough(last);
      this.delivered = last;
      this.stopper.signal.throwIfAborted();
      if (this.failure !== undefined) this.logger?.info('QuestDB takes history again');
      this.failure = undefined;
    } catch (error) {
      if (this.stopper.signal.aborted) return;
      const failure = messageOf(error);
      if (failure !== this.failure) this.logger?.warn(`${failure}; history waits on disk`);
      this.failure = failure;
    }
  }
}
