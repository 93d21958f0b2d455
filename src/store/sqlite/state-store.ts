import { randomUUID } from 'node:crypto';
import type Database from 'better-sqlite3';
import type { MonitorEvent } from '../../protocol/events.js';
import type { EventQuery, JournalEntry, LogHead, StateStore, StoredCheckpoint } from '../contracts.js';
import { CheckpointParts } from './checkpoint-parts.js';
import { promised, statementCache } from './database.js';
import { isSqliteError } from './driver.js';

/**
 * SQLite empties its write-ahead log (WAL) within the commit that fills it, which would keep that commit's alert waiting. So
 * it is emptied just after every so many commits, long before it is full.
 */
const COMMITS_PER_WAL = 50;

export class SqliteStateStore implements StateStore {
  private readonly sql: (text: string) => Database.Statement;
  private readonly parts: CheckpointParts;
  private readonly transaction: (work: () => void) => void;

  /** The database belongs to the caller, who closes it. */
  constructor(private readonly database: Database.Database) {
    this.sql = statementCache(database);
    this.parts = new CheckpointParts(database);
    this.transaction = database.transaction((work: () => void) => work());
  }

  head(): Promise<LogHead> {
    const query = 'SELECT epoch, seq, coalesce((SELECT min(seq) FROM events), seq + 1) AS oldestSeq FROM log';
    return promised(() => this.sql(query).get() as LogHead);
  }

  readEvents(asked: EventQuery): Promise<MonitorEvent[]> {
    const { after = 0, before, limit, newestFirst, bank, types, severities, from, to } = asked;
    const conditions = Object.entries({
      'seq > ?': after,
      'seq < ?': before,
      'bank = ?': bank,
      'type IN (SELECT value FROM json_each(?))': types && JSON.stringify(types),
      "json ->> 'severity' IN (SELECT value FROM json_each(?))": severities && JSON.stringify(severities),
      'date >= ?': from,
      'date <= ?': to,
    }).filter(([, value]) => value !== undefined);
    const where = conditions.map(([condition]) => condition).join(' AND ');
    const query = `SELECT json FROM events WHERE ${where} ORDER BY seq ${newestFirst ? 'DESC' : 'ASC'} LIMIT ?`;
    return promised(() =>
      this.sql(query)
        .pluck()
        .all(...conditions.map(([, value]) => value), limit)
        .map((json) => JSON.parse(json as string) as MonitorEvent),
    );
  }

  readCheckpoint(): Promise<StoredCheckpoint | undefined> {
    return promised(() => {
      const row = this.sql('SELECT entry, seq FROM checkpoint').get() as { entry: number; seq: number } | undefined;
      return row && { ...row, parts: { [Symbol.iterator]: () => this.parts.read(row.entry) } };
    });
  }

  async create(checkpoint: Iterable<Uint8Array>): Promise<void> {
    if (this.sql('SELECT 1 FROM log').get()) throw new Error('The store has a log already');
    const first = await this.parts.writeDraft(0, checkpoint);
    await this.atomically(() => {
      this.sql('INSERT INTO log VALUES (?, 0)').run(randomUUID());
      this.sql('INSERT INTO checkpoint VALUES (0, 0, ?)').run(first);
    });
  }

  readJournal(afterEntry: number, limit: number): Promise<JournalEntry[]> {
    const query = 'SELECT entry, text FROM journal WHERE entry > ? ORDER BY entry LIMIT ?';
    return promised(() => this.sql(query).all(afterEntry, limit) as JournalEntry[]);
  }

  commit({ entry, text }: JournalEntry, events: readonly MonitorEvent[]): Promise<void> {
    if (entry % COMMITS_PER_WAL === 0) setImmediate(() => this.emptyWal());
    return this.atomically(() => {
      this.sql('INSERT INTO journal VALUES (?, ?)').run(entry, text);
      const insert = this.sql('INSERT INTO events VALUES (?, ?, ?, ?, ?)');
      for (const event of events) {
        insert.run(event.seq, event.type, ('bank' in event && event.bank) || null, event.date, JSON.stringify(event));
      }
      if (events.length > 0) this.sql('UPDATE log SET seq = ?').run(events[events.length - 1].seq);
    });
  }

  async saveCheckpoint({ entry, seq, parts }: StoredCheckpoint): Promise<void> {
    const first = await this.parts.writeDraft(entry, parts).catch(async (error: unknown) => {
      // On a full disk the journal needs the room.
      if (isSqliteError(error)) await this.parts.dropUnused();
      throw error;
    });
    await this.atomically(() => {
      this.sql('DELETE FROM checkpoint').run();
      this.sql('INSERT INTO checkpoint VALUES (?, ?, ?)').run(entry, seq, first);
      this.sql('DELETE FROM journal WHERE entry <= ?').run(entry);
    });
    await this.parts.dropUnused();
  }

  dropEventsBefore(seq: number): Promise<void> {
    return promised(() => void this.sql('DELETE FROM events WHERE seq < ?').run(seq));
  }

  getDocument(name: string): Promise<string | undefined> {
    return promised(
      () => this.sql('SELECT text FROM documents WHERE name = ?').pluck().get(name) as string | undefined,
    );
  }

  putDocument(name: string, text: string): Promise<void> {
    return promised(() => void this.sql('REPLACE INTO documents VALUES (?, ?)').run(name, text));
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private emptyWal(): void {
    // A failure loses nothing: the WAL keeps its pages, and SQLite tries again by itself.
    promised(() => this.database.pragma('wal_checkpoint(PASSIVE)')).catch(() => undefined);
  }

  private atomically(work: () => void): Promise<void> {
    return promised(() => this.transaction(work));
  }
}
