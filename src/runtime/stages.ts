import type { Logger } from 'pino';
import { lastValueFrom, repeat, Subject, timer, type SchedulerLike } from 'rxjs';
import { messageOf, UnavailableError } from '../core/errors.js';
import { runSlice } from '../core/pausable.js';
import { takeBatch, type Outcome } from '../monitor/intake/intake.js';
import type { Command } from '../monitor/intake/messages.js';
import type { Sealing } from '../monitor/intake/sealing.js';
import type { Effects, Monitor } from '../monitor/monitor.js';
import type { LoggedEvent } from '../protocol/logged.js';
import { OWN_SOURCES, watchBanks, type BankChanges } from './bank-changes.js';
import { DurableMonitor, eventsAfter, type Loading } from './durable-monitor.js';
import { answer, Inbox, isFromFeed, type Batch } from './inbox.js';
import type { Metrics } from './metrics.js';
import { applyRetention, type Retention } from './retention.js';
import { lastAccepted, type LastTick } from './status.js';

export interface StageOptions extends Loading {
  sealing: Sealing;
  retention: Retention;
  queuedMessages: number;
  scheduler: SchedulerLike;
  logger: Logger;
  metrics: Metrics;
}

/** The batches of one turn that have yet to be answered. */
interface Turn {
  batches: Batch[];
}

interface Applied {
  turn: Turn;
  durable: DurableMonitor;
  outcomes: Outcome[];
  bankChanges: BankChanges[];
  stopTimer: (labels: { kind: string }) => void;
  /** Once committed, where there was anything to write. */
  events?: LoggedEvent[] | undefined;
}

/** A state that is on disk. `events` is undefined where nothing was written for it. */
export interface Commit {
  durable: DurableMonitor;
  events: readonly LoggedEvent[] | undefined;
  lastTick: LastTick | undefined;
}

const TURNS_BETWEEN_SLICES = 4;

/** The steps of the live stream. Nobody sees a state that is not on disk. */
export class Stages {
  readonly inbox: Inbox;
  readonly commits$ = new Subject<Commit>();
  readonly bankChanges$ = new Subject<BankChanges>();
  /** Each gives the oldest event that retention must keep. */
  readonly holds = new Set<() => number>();
  /** Why the store cannot be written; undefined while it can. */
  failure: string | undefined;
  /** How many readers wait for corrections to be applied. */
  waitingReaders = 0;

  /** Undefined from a failed write until the store has been read again. */
  private durable: DurableMonitor | undefined;
  private publishedSeq: number;
  private lastTick: LastTick | undefined;
  private rebuilding: Monitor | undefined;
  private checkpointing: Promise<void> | undefined;

  /** `read` looks at the monitor between two commits, by way of the stream. */
  constructor(
    private readonly options: StageOptions,
    durable: DurableMonitor,
    private readonly read: <Result>(look: (durable: DurableMonitor) => Result) => Promise<Result>,
  ) {
    this.inbox = new Inbox(options.queuedMessages);
    this.durable = durable;
    this.publishedSeq = durable.seq;
  }

  get hasCorrections(): boolean {
    return this.durable?.monitor.corrections !== undefined && this.failure === undefined;
  }

  get isAwaited(): boolean {
    return this.waitingReaders > 0 || this.inbox.isHolding;
  }

  get revisions(): number {
    return this.durable?.monitor.revisions ?? 0;
  }

  get datesSinceCheckpoint(): number {
    return this.durable?.datesSinceCheckpoint ?? 0;
  }

  get isCheckpointOverdue(): boolean {
    return (this.durable?.isCheckpointOverdue ?? false) && !this.hasCorrections;
  }

  beginTurn(): Turn {
    return { batches: this.inbox.takeBatches() };
  }

  /** History that could not be written would pile up in the journal without end, so it too stops the intake. */
  async load({ batches }: Turn): Promise<DurableMonitor> {
    if (batches.length === 0) return this.loaded();
    if (this.durable?.historyFailure) this.durable = undefined;
    const durable = await this.loaded();
    if (durable.historyFailure) throw this.fail(durable.historyFailure);
    // A feed that catches up faster than checkpoints are written would leave ever more for a restart to do.
    if (durable.isFarPastCheckpoint && !batches.every((batch) => batch.isOnlyQuotes)) await this.checkpointing;
    return durable;
  }

  apply(turn: Turn, durable: DurableMonitor, now: number): Applied {
    const { inbox } = this;
    const { monitor } = durable;
    const stopTimer = this.options.metrics.batchSeconds.startTimer();
    const outcomes: Outcome[] = [];
    const bankChanges: BankChanges[] = [];
    const waiting = [...turn.batches];
    let { seq } = durable;
    try {
      for (let batch; (batch = this.nextOf(waiting, turn, monitor));) {
        if (!inbox.isBehindHeld(batch)) {
          const { taken } = batch;
          const rebuild = this.rebuilding === monitor ? 'meanwhile' : 'later';
          const messages = taken === 0 ? batch.messages : batch.messages.slice(taken);
          const changesIn = batch.isOnlyQuotes ? undefined : watchBanks(messages, monitor.roster.banks);
          const outcome = takeBatch(monitor, messages, { now, seq, sealing: this.options.sealing, rebuild });
          if (!monitor.corrections) this.rebuilding = undefined;
          outcomes.push(outcome);
          // Only quotes are merged, so a batch that changes banks is one request, with one actor.
          const changes = changesIn?.(monitor.roster.banks);
          if (changes?.length) bankChanges.push({ actor: batch.requests[0].actor ?? OWN_SOURCES, changes });
          seq += outcome.events.length;
          batch.taken += outcome.taken;
          for (const { index, reason } of outcome.rejected) batch.rejected.push({ index: index + taken, reason });
          if (batch.taken === batch.messages.length) continue;
        }
        inbox.hold(batch);
        turn.batches.splice(turn.batches.indexOf(batch), 1);
      }
    } catch (error) {
      throw this.drop(error);
    }
    return { turn, durable, outcomes, bankChanges, stopTimer };
  }

  /** What was held goes first, as soon as the corrections that it waited for are applied. */
  private nextOf(waiting: Batch[], turn: Turn, monitor: Monitor): Batch | undefined {
    if (this.inbox.isHolding && !monitor.corrections) {
      const held = this.inbox.takeHeld();
      waiting.unshift(...held);
      turn.batches.push(...held);
    }
    return waiting.shift();
  }

  async commit(applied: Applied): Promise<Applied> {
    try {
      applied.events = await applied.durable.commit(applied.outcomes);
      return applied;
    } catch (error) {
      throw this.drop(error);
    }
  }

  publish({ turn, durable, outcomes, bankChanges, events, stopTimer }: Applied): void {
    if (outcomes.length === 0) return;
    const fromFeed = turn.batches.filter(({ messages }) => isFromFeed(messages));
    for (const batch of fromFeed) this.count(batch);
    if (events) this.recover();
    this.tell(durable, events);
    for (const changes of bankChanges) this.bankChanges$.next(changes);
    const hasSealed = outcomes.some(({ dates }) => dates > 0);
    if (events || fromFeed.length > 0) stopTimer({ kind: hasSealed ? 'seal' : events ? 'write' : 'quotes' });
  }

  async writeHistory({ durable, outcomes, events }: Applied): Promise<void> {
    if (events)
      await durable.writeHistory(
        outcomes.flatMap((outcome) => outcome.history),
        events,
      );
    if (durable.historyFailure) this.fail(durable.historyFailure);
  }

  answer({ batches }: Turn): void {
    batches.forEach(answer);
  }

  refuse({ batches }: Turn, error: unknown): void {
    const refusal = new UnavailableError(`nothing was accepted, so send it again: ${messageOf(error)}`);
    for (const { requests, messages } of [...batches, ...this.inbox.takeHeld()]) {
      for (const request of requests) request.reject(refusal);
      if (isFromFeed(messages)) this.options.metrics.messages.inc({ result: 'failed' }, messages.length);
    }
  }

  async answerReads(): Promise<void> {
    for (const read of this.inbox.takeReads()) {
      try {
        read.resolve(read.look(this.durable ?? (await this.loaded())));
      } catch (error) {
        read.reject(error);
      }
    }
  }

  /** Runs the corrected dates again and writes their history. Resolves to the command that puts the result in place. */
  async rebuild(): Promise<Command> {
    const durable = await this.read((each) => ((this.rebuilding = each.monitor), each));
    const { monitor } = durable;
    const effects: Effects & { history: Outcome['history'] } = { now: 0, announce: undefined, history: [], dates: 0 };
    const replaces = monitor.sealed;
    try {
      const work = monitor.rebuild(effects);
      for (;;) {
        const step = runSlice(work);
        // After the last step too, or a quote would wait for both that and the swap.
        await this.letOthersIn();
        await this.writeRebuilt(durable, effects.history.splice(0));
        if (step.done) return { type: 'rebuilt', replaces, sealed: step.value, dates: effects.dates };
      }
    } catch (error) {
      throw this.durable === durable ? this.drop(error) : error;
    }
  }

  /** A request takes several turns of the event loop to be read, judged and answered, and must not meet a slice in each. */
  private async letOthersIn(): Promise<void> {
    await lastValueFrom(timer(0, this.options.scheduler).pipe(repeat(TURNS_BETWEEN_SLICES)));
  }

  private async writeRebuilt(durable: DurableMonitor, days: Outcome['history']): Promise<void> {
    if (this.durable !== durable) throw new Error('The monitor was loaded again');
    if (days.length === 0) return;
    await durable.writeHistory(days, []);
    await this.letOthersIn();
  }

  /** A checkpoint is written while the monitor goes on. A failure loses nothing, since the journal holds it all. */
  async checkpoint(): Promise<void> {
    const { stores, retention, logger } = this.options;
    const write = async (durable: DurableMonitor): Promise<void> => {
      if (await durable.checkpoint()) await applyRetention(stores, durable, retention, this.holds);
    };
    try {
      await this.checkpointing;
      // Asked first, so that no state is copied in vain while history is behind.
      if (!(await stores.history.isSafe())) return;
      const { written } = await this.read((durable) => {
        const written = durable.canCheckpoint ? write(durable) : undefined;
        this.checkpointing = written?.catch(() => undefined);
        return { written };
      });
      await written;
    } catch (error) {
      logger.warn({ err: error }, 'checkpoint failed; the journal still holds everything');
    }
  }

  async probe(): Promise<void> {
    const { stores, scheduler } = this.options;
    await stores.state.putDocument('write-probe', new Date(scheduler.now()).toISOString()).catch((error: unknown) => {
      throw this.fail(error);
    });
    await this.read((durable) => void (durable.historyFailure && (this.durable = undefined)));
    const failure = await this.read((durable) => durable.historyFailure);
    if (failure) throw this.fail(failure);
    this.recover();
  }

  private async loaded(): Promise<DurableMonitor> {
    if (this.durable) return this.durable;
    try {
      await this.checkpointing;
      const durable = await DurableMonitor.load(this.options);
      // A write that was reported as failed may have gone through after all.
      const missed: LoggedEvent[] = [];
      for await (const events of eventsAfter(this.options.stores.state, this.publishedSeq)) missed.push(...events);
      this.durable = durable;
      this.tell(durable, missed);
      return durable;
    } catch (error) {
      throw this.fail(error);
    }
  }

  private tell(durable: DurableMonitor, events: readonly LoggedEvent[] | undefined): void {
    this.publishedSeq = durable.seq;
    this.commits$.next({ durable, events, lastTick: this.lastTick });
    for (const { type } of events ?? []) this.options.metrics.events.inc({ type });
  }

  private count({ messages, rejected }: Batch): void {
    const { metrics, scheduler } = this.options;
    if (rejected.length > 0) metrics.messages.inc({ result: 'rejected' }, rejected.length);
    if (rejected.length === messages.length) return;
    metrics.messages.inc({ result: 'accepted' }, messages.length - rejected.length);
    this.lastTick = { time: new Date(scheduler.now()), type: lastAccepted(messages, rejected).type };
  }

  /** The monitor in memory is ahead of its store, and so of no further use. */
  private drop(error: unknown): UnavailableError {
    this.durable = undefined;
    return this.fail(error);
  }

  private fail(error: unknown): UnavailableError {
    const failure = `the store failed: ${messageOf(error)}`;
    if (failure !== this.failure) this.options.logger.error({ err: error }, 'the store failed; ticks are refused');
    this.failure = failure;
    this.options.metrics.storeFailures.inc();
    return new UnavailableError(failure);
  }

  private recover(): void {
    if (this.failure) this.options.logger.info('the store works again');
    this.failure = undefined;
  }
}
