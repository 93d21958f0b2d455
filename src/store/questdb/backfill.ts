// Copies older history into QuestDB: the dates and events that a running monitor will not write again.
import type { Note } from '../../core/errors.js';
import type { HistoryDay } from '../../monitor/views/history-day.js';
import type { MonitorEvent } from '../../protocol/events.js';
import { readNotes } from './catalogue.js';
import type { Connection } from './connection.js';
import { Delivery } from './delivery.js';
import type { SetAside } from './line-writer.js';
import { rowLabel } from './rows.js';

const ROWS_PER_DELIVERY = 10_000;

/** Writes with no spool, and stops at the first failure. A second run goes on from where the first stopped. */
export class Backfill {
  readonly counts = { dates: 0, kept: 0, events: 0, rejected: 0 };
  private readonly delivery: Delivery;

  constructor(
    private readonly connection: Connection,
    note: Note,
  ) {
    const setAside: SetAside = (table, row, reason) => {
      this.counts.rejected++;
      note(`the row ${rowLabel(table, row)} is left out: ${reason}`);
    };
    this.delivery = new Delivery(connection, { fillOnlyThrough: 0, note, setAside });
  }

  /** Without `replace`, dates that QuestDB already has are kept, since the monitor may have corrected them. */
  async addDays(days: Iterable<HistoryDay>, replace: boolean, reached?: (date: string) => void): Promise<void> {
    await this.delivery.prepare();
    const stored = replace ? new Set<string>() : await this.delivery.storedDates();
    let batch: HistoryDay[] = [];
    let rows = 0;
    for (const day of days) {
      reached?.(day.date);
      this.counts[stored.has(day.date) ? 'kept' : 'dates']++;
      if (stored.has(day.date)) continue;
      batch.push(day);
      if ((rows += day.banks.length) < ROWS_PER_DELIVERY) continue;
      await this.send(batch, [], null);
      [batch, rows] = [[], 0];
    }
    await this.send(batch, [], null);
  }

  async addEvents(pages: AsyncIterable<MonitorEvent[]>, epoch: string): Promise<void> {
    for await (const events of pages) {
      await this.send([], events, epoch);
      this.counts.events += events.length;
    }
  }

  /** The epoch of the log whose history QuestDB holds, if any. */
  async epoch(): Promise<string | undefined> {
    await this.delivery.prepare();
    return (await readNotes(this.connection)).epoch;
  }

  summary(): string {
    const { dates, events, rejected } = this.counts;
    const remark = rejected > 0 ? `, less ${rejected} rows that it rejects` : '';
    return `Wrote ${dates} dates and ${events} events to QuestDB at ${this.connection.address}${remark}.`;
  }

  private async send(days: HistoryDay[], events: MonitorEvent[], epoch: string | null): Promise<void> {
    await this.delivery.deliver([{ id: 1, epoch, change: { kind: 'rows', days, events } }]);
  }
}
