// Keeps one source's live ticks flowing into the monitor.
import { setMaxListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { defer } from 'rxjs';
import { UnavailableError } from '../../core/errors.js';
import { parseTick, type BadTick, type Tick, type TickOf } from '../../protocol/ticks.js';
import { backOff, MINUTE, SECOND } from '../clock.js';
import type { NamedSource, Sources } from '../config.js';
import type { Batch, Watch } from '../source.js';
import type { Tally, Target } from './target.js';

export interface LiveOptions extends Pick<Watch, 'instruments' | 'lastClose'> {
  sources: Sources;
  target: Target;
  tally: Tally;
  /** Called for each accepted split, which must be written to the folder too. */
  onSplit: (split: TickOf<'split'>) => void;
}

interface Waiting extends Pick<Batch, 'onStored'> {
  ticks: (Tick | BadTick)[];
}

const MOST_WAITING = 100_000;

const isBatch = (item: unknown): item is Batch => Array.isArray((item as Batch | null)?.ticks);

export class LiveSource {
  private readonly stopper = new AbortController();
  private waiting: Waiting[] = [];
  private waitingTicks = 0;
  private pumping: Promise<void> | undefined;
  private readonly running: Promise<void>;

  constructor(
    private readonly named: NamedSource,
    private readonly options: LiveOptions,
  ) {
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.stopper.abort();
    await this.running;
    await this.pumping;
  }

  private report(problem?: unknown): void {
    const { target, sources } = this.options;
    if (!this.stopper.signal.aborted)
      target.reportSource(this.named.name, problem ? sources.masked(problem) : undefined);
  }

  private async run(): Promise<void> {
    const { clock } = this.options.sources.shared;
    const { signal } = this.stopper;
    for (let failures = 0; !signal.aborted;) {
      const began = clock.now();
      this.report(await this.listen());
      failures = clock.now() - began > MINUTE ? 1 : failures + 1;
      await clock.sleep(backOff(failures, SECOND, MINUTE / 2), signal).catch(() => undefined);
    }
  }

  /** Subscribes once, and resolves to the reason why that subscription ended. */
  private async listen(): Promise<unknown> {
    const { instruments, lastClose } = this.options;
    const ender = new AbortController();
    const { signal } = ender;
    setMaxListeners(0, signal);
    // The first tick clears the last subscription's problem, unless the source has reported its own state since.
    let hasReported = false;
    const report = (problem?: string): void => {
      hasReported = true;
      if (!signal.aborted) this.report(problem);
    };
    const watch: Watch = { instruments, lastClose, triggers: () => this.triggers(), report, signal };
    return new Promise((resolve) => {
      const end = (cause: unknown): void => {
        this.stopper.signal.removeEventListener('abort', end);
        resolve(cause);
        ender.abort();
      };
      this.stopper.signal.addEventListener('abort', end);
      const subscription = defer(() => this.named.source.ticks?.(watch) ?? []).subscribe({
        next: (item) => {
          if (!hasReported) report();
          if (!signal.aborted && !this.enqueue(item)) end('it gives ticks faster than the monitor can take them');
        },
        error: (error: unknown) => end(error ?? 'it failed'),
        complete: () => end('its ticks have come to an end'),
      });
      if (signal.aborted) subscription.unsubscribe();
      else signal.addEventListener('abort', () => subscription.unsubscribe());
    });
  }

  private async triggers(): Promise<Map<string, number[]>> {
    const { banks } = await this.options.target.snapshot().catch(() => ({ banks: [] }));
    return new Map(
      banks.map((bank) => [
        bank.id,
        [bank.downgrade_price, bank.shock_price].filter((price) => typeof price === 'number'),
      ]),
    );
  }

  /** Queues ticks for the monitor. Returns false if too many are waiting already. */
  private enqueue(item: unknown): boolean {
    if (this.waitingTicks > MOST_WAITING) return false;
    const batch = isBatch(item) ? item : { ticks: [item] };
    this.waiting.push({ ticks: batch.ticks.map(parseTick), onStored: batch.onStored?.bind(batch) });
    this.waitingTicks += batch.ticks.length;
    this.pumping ??= this.pump();
    return true;
  }

  /** Commits the queue, one commit at a time so that the order is kept. Ticks that arrive meanwhile share the next. */
  private async pump(): Promise<void> {
    const { target, sources, tally, onSplit } = this.options;
    await setImmediate();
    while (this.waiting.length > 0 && !this.stopper.signal.aborted) {
      const batches = this.waiting.slice();
      const ticks = batches.flatMap((batch) => batch.ticks);
      try {
        const { accepted, rejected } = ticks.length > 0 ? await target.ingest(ticks) : { accepted: 0, rejected: [] };
        this.waiting.splice(0, batches.length);
        this.waitingTicks -= ticks.length;
        tally(
          this.named.name,
          accepted,
          rejected.map(({ reason }) => sources.masked(reason)),
        );
        const refused = new Set(rejected.map(({ index }) => index));
        ticks.forEach((tick, at) => tick.type === 'split' && !refused.has(at) && onSplit(tick));
        let start = 0;
        for (const { ticks: own, onStored } of batches) {
          const theirs = rejected.filter(({ index }) => index >= start && index < start + own.length);
          onStored?.({
            accepted: own.length - theirs.length,
            rejected: theirs.map(({ index, reason }) => ({ index: index - start, reason })),
          });
          start += own.length;
        }
      } catch (error) {
        // A store that is down shows in the monitor's own health.
        if (!(error instanceof UnavailableError)) this.report(error);
        await sources.shared.clock.sleep(SECOND, this.stopper.signal).catch(() => undefined);
      }
    }
    this.pumping = undefined;
  }
}
