import {
  exhaustMap,
  filter,
  firstValueFrom,
  interval,
  lastValueFrom,
  merge,
  ReplaySubject,
  share,
  Subject,
  type Observable,
} from 'rxjs';
import type { Bank } from '../core/data.js';
import { UnavailableError } from '../core/errors.js';
import { runSlice, type Pausable } from '../core/pausable.js';
import type { Entry } from '../monitor/alerts/ledger.js';
import type { Message } from '../monitor/intake/messages.js';
import type { SourceReport } from '../monitor/intraday/feed-watch.js';
import type { Monitor } from '../monitor/monitor.js';
import { movedReadings } from '../monitor/views/live.js';
import type { Actor } from '../protocol/audit.js';
import type { LiveReading } from '../protocol/banks.js';
import type { LoggedEvent } from '../protocol/logged.js';
import type { Snapshot } from '../protocol/stream.js';
import type { Status } from '../protocol/system.js';
import type { IngestReply } from '../protocol/ticks.js';
import type { HistoryStore, StateStore } from '../store/contracts.js';
import type { BankChanges } from './bank-changes.js';
import type { DailyCutoff } from './cutoff.js';
import { DurableMonitor } from './durable-monitor.js';
import type { Publisher } from './publisher.js';
import type { Work } from './inbox.js';
import { liveStream } from './live-stream.js';
import { readOlderAlerts } from './older-alerts.js';
import { Stages, type Commit, type StageOptions } from './stages.js';
import { bankSummaries, statusOf } from './status.js';

export interface LiveMonitorOptions extends StageOptions {
  dailyCutoff?: DailyCutoff | undefined;
}

/** The ledger as of one event in the log. A change makes a new one. */
export interface LedgerView {
  seq: number;
  entries: readonly Entry[];
  banks: ReadonlyMap<string, Bank>;
}

const READINGS_EVERY_MS = 200;

/** The running monitor, as the server sees it: it passes ticks and reads to the live stream, and publishes each commit. */
export class LiveMonitor implements Publisher {
  readonly events$ = new Subject<readonly LoggedEvent[]>();
  readonly changes$ = new Subject<void>();
  readonly readings$: Observable<LiveReading[]>;
  readonly log: StateStore;
  readonly history: HistoryStore;
  ledger!: LedgerView;

  private readonly stages: Stages;
  private readonly work$ = new Subject<Work>();
  private readonly hurry$ = new Subject<void>();
  private readonly stop$ = new ReplaySubject<void>(1);
  private readonly ended: Promise<unknown>;
  private readonly sources = new Map<string, SourceReport>();
  private published!: Status;
  private banks: Snapshot['banks'] | undefined;
  private phase: 'open' | 'closing' | 'closed' = 'open';

  private constructor(
    private readonly options: LiveMonitorOptions,
    durable: DurableMonitor,
  ) {
    const { stores, scheduler, dailyCutoff } = options;
    this.log = stores.state;
    this.history = stores.history;
    this.readings$ = interval(READINGS_EVERY_MS, scheduler).pipe(
      exhaustMap(() => this.read(movedReadings).catch(() => [])),
      filter((readings) => readings.length > 0),
      share(),
    );
    this.stages = new Stages(options, durable, (look) => this.look(look));
    this.publish({ durable, events: [], lastTick: undefined });
    this.stages.commits$.subscribe((commit) => this.publish(commit));
    const { work$, hurry$, stop$ } = this;
    const sources = (): SourceReport[] => [...this.sources.values()];
    const stream$ = liveStream(this.stages, { work$, hurry$, stop$, sources, dailyCutoff, scheduler });
    // Every failure that can be foreseen is answered inside. Any other is left unhandled, and ends the process.
    this.ended = lastValueFrom(stream$, { defaultValue: undefined });
  }

  /** The store must hold a state. */
  static async open(options: LiveMonitorOptions): Promise<LiveMonitor> {
    const durable = await DurableMonitor.load(options);
    const told = durable.monitor.inherited && (await readOlderAlerts(options.stores.state));
    const live = new LiveMonitor(options, durable);
    try {
      if (told) await live.ingest([{ type: 'open', told }]);
      // A crash may have come between a write and the rebuild or the checkpoint that should have followed it.
      await live.read(() => undefined);
      await live.corrected();
      return live;
    } catch (error) {
      live.stop$.next();
      throw error;
    }
  }

  /** Each gives the oldest event that retention must keep. */
  get holds(): Set<() => number> {
    return this.stages.holds;
  }

  /** Changes to banks, once they are on disk. */
  get bankChanges$(): Observable<BankChanges> {
    return this.stages.bankChanges$;
  }

  get queuedMessages(): number {
    return this.stages.inbox.size;
  }

  status(): Status {
    return this.published;
  }

  problems(): string[] {
    return this.phase !== 'open' ? ['the monitor is shutting down'] : this.stages.failure ? [this.stages.failure] : [];
  }

  snapshot(): Promise<Snapshot> {
    return this.look((durable) => ({
      type: 'snapshot',
      ...this.published,
      banks: (this.banks ??= bankSummaries(durable)),
    }));
  }

  /** Looks at the monitor between two commits. */
  read<Result>(look: (monitor: Monitor) => Result): Promise<Result> {
    return this.look((durable) => look(durable.monitor));
  }

  /** A look that takes too long for quotes to wait. The monitor may move on at each of its pauses. */
  async readInSlices<Result>(look: (monitor: Monitor) => Pausable<Result>): Promise<Result> {
    let work: Pausable<Result> | undefined;
    for (;;) {
      const step = await this.read((monitor) => runSlice((work ??= look(monitor))));
      if (step.done) return step.value;
    }
  }

  /** Resolves once the accepted messages, quotes apart, are on disk. Rejects where none can be vouched for. */
  ingest(messages: readonly Message[], actor?: Actor): Promise<IngestReply> {
    return new Promise((resolve, reject) => {
      if (this.phase !== 'open') throw new UnavailableError('the monitor is shutting down');
      this.work$.next({ messages, actor, resolve, reject });
    });
  }

  /** Resolves once the state shows the corrections that have been accepted so far, or the store has failed. */
  async corrected(): Promise<void> {
    const { stages } = this;
    if (!stages.hasCorrections || this.phase === 'closed') return;
    const told = await this.read(({ sealed }) => sealed);
    stages.waitingReaders++;
    try {
      this.hurry$.next();
      // The clock is for a store that fails meanwhile, which commits nothing.
      const news$ = merge(this.changes$, interval(READINGS_EVERY_MS, this.options.scheduler));
      while (stages.hasCorrections && (await this.read(({ sealed }) => sealed)) === told) {
        if (stages.hasCorrections) await firstValueFrom(news$);
      }
    } finally {
      stages.waitingReaders--;
    }
  }

  /** A source's problem shows in the status at once, and pages once it has lasted. Undefined clears it. */
  reportSource(name: string, problem: string | undefined, patienceSeconds?: number): void {
    const known = this.sources.get(name);
    const since = known?.problem === undefined ? this.options.scheduler.now() : known.since;
    this.sources.set(name, { name, problem, since, patienceMs: patienceSeconds && patienceSeconds * 1000 });
  }

  /** Call when what a snapshot shows has changed. */
  noteChange(): void {
    this.banks = undefined;
    this.changes$.next();
  }

  /** Finishes what was taken in, and leaves a checkpoint for a quick start. */
  async close(): Promise<void> {
    this.phase = 'closing';
    try {
      await this.read(() => undefined);
      while (this.stages.hasCorrections) await this.corrected();
      this.stop$.next();
      await this.stages.checkpoint();
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
    } finally {
      this.phase = 'closed';
      this.stop$.next();
      this.work$.complete();
      await this.ended;
      this.events$.complete();
      this.changes$.complete();
    }
  }

  private look<Result>(look: (durable: DurableMonitor) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.phase === 'closed') throw new UnavailableError('the monitor is shutting down');
      this.work$.next({ look, resolve, reject });
    });
  }

  private publish({ durable, events, lastTick }: Commit): void {
    const { seq, monitor } = durable;
    this.published = statusOf(durable, lastTick, this.sources.values());
    if (!events) return;
    if (events.length > 0) this.events$.next(events);
    this.ledger = { seq, entries: monitor.ledger.entries(), banks: monitor.roster.banks };
    this.noteChange();
  }
}
