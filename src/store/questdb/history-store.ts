import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { UnavailableError } from '../../core/errors.js';
import type { HistoryDay } from '../../monitor/views/history-day.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { DateRange, HistoryStore, LogStart } from '../contracts.js';
import { promised } from '../sqlite/database.js';
import { Delivery, type DeliveryOptions } from './delivery.js';
import { QuestDbHistoryReader, READ_WAIT_MS } from './history-reader.js';
import { rowLabel } from './rows.js';
import { SpoolSender } from './sender.js';
import { Spool, SPOOL_FILE, type Backlog, type Change } from './spool.js';
import type { Table } from './tables.js';

export interface QuestDbOptions {
  url: string;
  /** Holds the spool. No other process may be using it. */
  folder: string;
  logger?: Logger;
  /** For engines that take turns: whether this one still has the lease. */
  mayWrite?: DeliveryOptions['mayWrite'];
  /** How long `problems` waits for QuestDB before it gives what was found last. By default it waits for the answer. */
  probeWaitMs?: number;
}

/** `isSafe` holds up ticks, so it waits only this long, and after a timeout not at all for `SAFE_PAUSE_MS`. */
const SAFE_WAIT_MS = 1000;
const SAFE_PAUSE_MS = 5000;
const CLOSE_WAIT_MS = 3000;
const LATE_AFTER_SECONDS = 30;
const SET_ASIDE_SHOWN_MS = 24 * 3_600_000;

/** History in QuestDB. A write goes to a spool on disk and returns, so that no seal waits for the database. */
export class QuestDbHistoryStore extends QuestDbHistoryReader implements HistoryStore {
  private readonly spool: Spool;
  private readonly sender: SpoolSender;
  private epoch: string | null = null;
  private noWaitingUntil = 0;
  private readonly probeWaitMs: number | undefined;
  private lastFound: string[] = [];

  constructor({ url, folder, logger, mayWrite, probeWaitMs }: QuestDbOptions) {
    super(url);
    this.probeWaitMs = probeWaitMs;
    this.spool = new Spool(folder);
    const delivery = new Delivery(this.connection, {
      mayWrite,
      // With several engines, another may since have corrected the dates that an earlier run left in this spool.
      fillOnlyThrough: mayWrite ? this.spool.newest : 0,
      note: (message) => logger?.warn(message),
      setAside: (table, row, reason) => {
        const label = rowLabel(table, row);
        this.spool.setAside(label, row, reason);
        logger?.error({ row: label, reason }, 'QuestDB rejects a row, which is set aside');
      },
    });
    this.sender = new SpoolSender(this.spool, delivery, logger);
  }

  write(days: readonly HistoryDay[], events: readonly MonitorEvent[]): Promise<void> {
    return days.length + events.length === 0 ? Promise.resolve() : this.add({ kind: 'rows', days, events });
  }

  follow(start: LogStart): Promise<void> {
    this.epoch = start.epoch;
    return this.add({ kind: 'log', start });
  }

  dropBefore(date: string): Promise<void> {
    return this.add({ kind: 'drop', before: date });
  }

  async isSafe(): Promise<boolean> {
    if (this.sender.isIdle || Date.now() < this.noWaitingUntil) return this.sender.isIdle;
    if (await this.sender.drain(SAFE_WAIT_MS)) return true;
    if (this.sender.failure === undefined) this.noWaitingUntil = Date.now() + SAFE_PAUSE_MS;
    return false;
  }

  /** Waits for as long as QuestDB keeps taking rows. Gives the reason where some are left. */
  async settle(): Promise<string | undefined> {
    return (await this.sender.drain()) ? undefined : this.sender.failure;
  }

  backlog(): Backlog {
    return this.spool.backlog();
  }

  rowsSetAside(): number {
    return this.spool.setAsideRows().count;
  }

  override async problems(): Promise<string[]> {
    const probe = super.problems().then((problems) => (this.lastFound = problems));
    await (this.probeWaitMs === undefined ? probe : Promise.race([probe, setTimeout(this.probeWaitMs)]));
    const found = [...this.lastFound, ...this.recentRejections()];
    const { failure } = this.sender;
    const { writes, seconds } = this.backlog();
    if (writes === 0 || (failure === undefined && seconds < LATE_AFTER_SECONDS)) return found;
    const waiting = `history waits on disk for QuestDB: ${writes} writes, the oldest for ${Math.round(seconds)} s`;
    return [...new Set([...found, ...(failure === undefined ? [] : [failure]), waiting])];
  }

  override async close(): Promise<void> {
    await this.sender.drain(CLOSE_WAIT_MS);
    await Promise.all([this.sender.stop(), super.close()]);
    this.spool.close();
  }

  /** A read shows every earlier write, or fails. */
  protected override async readable(range: DateRange, ...tables: Table[]): Promise<string | undefined> {
    if (await this.sender.drain(READ_WAIT_MS)) return super.readable(range, ...tables);
    throw new UnavailableError(this.sender.failure ?? 'history is still on its way to QuestDB');
  }

  private recentRejections(): string[] {
    const { count, latest, key } = this.spool.setAsideRows();
    if (latest === null || Date.now() - latest > SET_ASIDE_SHOWN_MS) return [];
    return [
      `QuestDB has rejected ${count} rows of history, which are set aside in ${SPOOL_FILE}; the last is of ${key?.split(' ', 2).join(' on ')}`,
    ];
  }

  private add(change: Change): Promise<void> {
    return promised(() => {
      this.spool.add(change, this.epoch);
      this.sender.wake();
    });
  }
}
