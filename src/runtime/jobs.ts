import { availableParallelism } from 'node:os';
import type { Logger } from 'pino';
import { distinctUntilChanged, map, startWith, type Subscription } from 'rxjs';
import { InputError } from '../core/errors.js';
import { fitInWorker } from '../methods/clusters/fit.js';
import type { Model } from '../methods/clusters/model-file.js';
import { WeeklySample } from '../methods/clusters/sample.js';
import { checkModelFits } from '../monitor/daily/model-swap.js';
import { bootstrapInWorkers, type BootstrapJob } from '../methods/network/bootstrap.js';
import type { RefitRequest } from '../protocol/system.js';
import { BackgroundJob } from './background-job.js';
import type { LiveMonitor } from './live-monitor.js';

/** One core stays with the event loop. */
const BOOTSTRAP_WORKERS = Math.max(1, availableParallelism() - 1);

/** The work that runs in threads. What it finds enters the monitor through the journal, like any message. */
export class Jobs {
  readonly refit: BackgroundJob;
  readonly bootstrap: BackgroundJob;
  private readonly schedule: Subscription;

  constructor(
    private readonly live: LiveMonitor,
    logger: Logger,
  ) {
    this.refit = new BackgroundJob('refit', logger);
    this.bootstrap = new BackgroundJob('bootstrap', logger);
    this.schedule = live.changes$
      .pipe(
        startWith(undefined),
        map(() => live.status().date),
        distinctUntilChanged(),
      )
      // A failure to read is the store's, and the live monitor reports that itself.
      .subscribe(() => void this.bootstrapIfDue().catch(() => undefined));
  }

  /** False where that model is in use already. */
  async swapModel(model: Model): Promise<boolean> {
    const current = await this.live.read(({ settings, state }) => {
      checkModelFits(model, settings.method);
      return state.scorer.model;
    });
    if (JSON.stringify(current) === JSON.stringify(model)) return false;
    await this.live.ingest([{ type: 'model', model }]);
    return true;
  }

  /** Fits on the stored history, and swaps the result in. */
  startRefit({ from, until, seed }: RefitRequest): boolean {
    return this.refit.start(async (signal) => {
      const options = await this.live.read(({ settings, state }) => ({
        settings,
        seed: seed ?? state.scorer.model.seed,
      }));
      const sample = new WeeklySample();
      for await (const rows of this.live.history.readings({ from, to: until })) {
        signal.throwIfAborted();
        for (const { id, day, reading } of rows) sample.add(id, day, reading);
      }
      const model = await fitInWorker(sample.toSample(), options, { signal });
      return (await this.swapModel(model)) ? `Model ${model.id} is in use.` : `The refit gave model ${model.id} again.`;
    });
  }

  async startBootstrap(): Promise<boolean> {
    const job = await this.live.read(({ state }) => state.network?.tracker.bootstrapJob());
    if (!job) throw new InputError('this monitor keeps no network');
    return this.runBootstrap(job);
  }

  private async bootstrapIfDue(): Promise<void> {
    if (this.bootstrap.status.state === 'running') return;
    // After the seal's own replies and events have gone out.
    await new Promise(setImmediate);
    if (await this.live.read(({ state }) => state.network?.tracker.bootstrapDue())) await this.startBootstrap();
  }

  private runBootstrap(job: BootstrapJob): boolean {
    return this.bootstrap.start(async (signal) => {
      const edges = await bootstrapInWorkers(job, { workers: BOOTSTRAP_WORKERS, signal });
      await this.live.ingest([{ type: 'edges', edges }]);
      return `The edges of ${edges.ids.length} banks were tested as of ${edges.date}.`;
    });
  }

  async stop(): Promise<void> {
    this.schedule.unsubscribe();
    await Promise.all([this.refit.stop(), this.bootstrap.stop()]);
  }
}
