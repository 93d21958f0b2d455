// Brings history that a running monitor will not write again into QuestDB.
import type Database from 'better-sqlite3';
import type { Bank } from '../../core/data.js';
import type { Note } from '../../core/errors.js';
import type { BankRow, HistoryDay } from '../../monitor/views/history-day.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { Connection } from './connection.js';
import { Delivery } from './delivery.js';

const ROWS_PER_DELIVERY = 10_000;

type StoredRow = Omit<BankRow, 'watchlist' | 'hits' | 'reading'> & {
  bank: string;
  watchlist: number;
  hits: string;
  reading: Buffer;
};

/** SQLite keeps no names with its rows, so each bank gets those that it has now. */
export function* sqliteDays(database: Database.Database, banks: readonly Bank[]): Generator<HistoryDay> {
  const byId = new Map(banks.map((bank) => [bank.id, bank]));
  const rowsOn = database.prepare<[string], StoredRow>('SELECT * FROM bank_days WHERE date = ?');
  const days = database.prepare<[], Record<'date' | 'system' | 'areas', string>>('SELECT * FROM days ORDER BY date');
  for (const { date, system, areas } of days.all()) {
    const rows = rowsOn.all(date).map(({ bank: id, watchlist, hits, reading, ...figures }): BankRow => {
      const { name = id, country = null, region = null } = byId.get(id) ?? {};
      const flags = { watchlist: watchlist === 1, hits: hits.split(',').filter(Boolean) };
      return {
        ...figures,
        ...flags,
        id,
        name,
        country,
        region,
        reading: new Float64Array(Uint8Array.from(reading).buffer),
      };
    });
    yield {
      date,
      banks: rows,
      system: JSON.parse(system) as HistoryDay['system'],
      areas: JSON.parse(areas) as HistoryDay['areas'],
    };
  }
}

/** It writes straight to QuestDB and stops at the first failure. Run again, it goes on from where it stopped. */
export class Backfill {
  readonly counts = { dates: 0, kept: 0, events: 0 };
  private readonly delivery: Delivery;

  constructor(connection: Connection, note: Note) {
    this.delivery = new Delivery(connection, { fillOnlyThrough: 0, note });
  }

  /** Unless told to replace them it keeps the dates that QuestDB has, since the monitor may have corrected those. */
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

  private async send(days: HistoryDay[], events: MonitorEvent[], epoch: string | null): Promise<void> {
    await this.delivery.deliver([{ id: 1, epoch, change: { kind: 'rows', days, events } }]);
  }
}
