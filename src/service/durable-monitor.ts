import { takeJournal, type JournalItem } from '../monitor/intake.js';
import { Monitor } from '../monitor/monitor.js';
import { logged } from '../monitor/replay.js';
import { dateOrNull } from '../monitor/views/banks.js';
import type { YearlyContext } from '../monitor/views/yearly-context.js';
import type { Announcement, MonitorEvent } from '../protocol/events.js';
import { decodeCheckpoint, encodeCheckpoint } from '../store/checkpoint-format.js';
import type { EventLog, HistoryStore, StateStore } from '../store/contracts.js';

export interface Stores {
  state: StateStore;
  history: HistoryStore;
}

// These bound the work of a restart.
const DATES_PER_CHECKPOINT = 10;
const ENTRIES_PER_CHECKPOINT = 20_000;
const PAGE = 1000;

export async function* eventsAfter(log: EventLog, seq: number): AsyncGenerator<MonitorEvent[]> {
  for (let after = seq; ;) {
    const events = await log.readEvents({ after, limit: PAGE });
    if (events.length === 0) return;
    yield events;
    after = events[events.length - 1].seq;
  }
}

/**
 * A monitor that equals what its store holds. A batch is applied first and then committed with its events in one write,
 * so the log and the journal cannot disagree. If that write fails the monitor is ahead: drop it, and load another.
 */
export class DurableMonitor {
  private datesSinceCheckpoint = 0;
  private checkpointEntry: number;
  /** Set where rows were not written. The journal keeps them until a later load writes them. */
  historyFailure: unknown;

  private constructor(
    private readonly stores: Stores,
    readonly monitor: Monitor,
    readonly epoch: string,
    public seq: number,
    private entry: number,
    /** The events after this one are written to history again by a load, so they must be kept. */
    public checkpointSeq: number,
  ) {
    this.checkpointEntry = entry;
  }

  static async load(stores: Stores, context: YearlyContext): Promise<DurableMonitor> {
    const stored = await stores.state.readCheckpoint();
    if (!stored) throw new Error('The store has lost its checkpoint');
    const monitor = stored.monitor ?? new Monitor(decodeCheckpoint(stored.bytes));
    monitor.context = context;
    const { epoch, seq } = await stores.state.head();
    const durable = new DurableMonitor(stores, monitor, epoch, seq, stored.entry, stored.seq);
    const date = dateOrNull(monitor.state.day);
    await stores.history.follow?.({ epoch, seq: stored.seq, date, simulated: monitor.settings.simulated });
    await durable.replayJournal();
    for await (const events of eventsAfter(stores.state, stored.seq)) await durable.writeHistory([], events);
    return durable;
  }

  private async replayJournal(): Promise<void> {
    for (;;) {
      const entries = await this.stores.state.readJournal(this.entry, PAGE);
      if (entries.length === 0) return;
      for (const { entry, text } of entries) {
        if (entry !== ++this.entry) throw new Error(`The journal lacks entry ${this.entry}`);
        await this.writeHistory(takeJournal(this.monitor, JSON.parse(text) as JournalItem[]), []);
      }
    }
  }

  async commit(
    journal: readonly JournalItem[],
    announcements: readonly Announcement[],
    now: Date,
  ): Promise<MonitorEvent[]> {
    const events = logged(announcements, this.seq, now.toISOString());
    await this.stores.state.commit({ entry: this.entry + 1, text: JSON.stringify(journal) }, events);
    this.entry++;
    this.seq += events.length;
    return events;
  }

  async writeHistory(...[days, events]: Parameters<HistoryStore['write']>): Promise<void> {
    this.datesSinceCheckpoint += days.length;
    if (days.length + events.length === 0) return;
    await this.stores.history.write(days, events).catch((error: unknown) => (this.historyFailure = error));
  }

  get isCheckpointDue(): boolean {
    return (
      this.datesSinceCheckpoint >= DATES_PER_CHECKPOINT || this.entry - this.checkpointEntry >= ENTRIES_PER_CHECKPOINT
    );
  }

  /** False where it was not needed, or must wait for history to catch up. */
  async checkpoint(): Promise<boolean> {
    const { entry, seq, stores } = this;
    if (entry === this.checkpointEntry || this.historyFailure || !(await stores.history.isSafe())) return false;
    await stores.state.saveCheckpoint({ entry, seq, bytes: encodeCheckpoint(this.monitor.checkpoint()) });
    this.checkpointEntry = entry;
    this.checkpointSeq = seq;
    this.datesSinceCheckpoint = 0;
    return true;
  }
}
