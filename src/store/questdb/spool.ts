import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type Database from 'better-sqlite3';
import { READING_NAMES } from '../../methods/indicators/catalogue.js';
import type { HistoryDay } from '../../monitor/views/history-day.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { LogStart } from '../contracts.js';
import { statementCache } from '../sqlite/database.js';
import { openDatabase } from '../sqlite/driver.js';
import { readerOf } from '../stored-readings.js';

export const SPOOL_FILE = 'questdb-spool.db';

export type Change =
  | { kind: 'rows'; days: readonly HistoryDay[]; events: readonly MonitorEvent[] }
  | { kind: 'log'; start: LogStart }
  | { kind: 'drop'; before: string };

export interface SpoolEntry {
  id: number;
  /** The epoch of the log whose journal can reproduce this change. Null for the warm-up, which precedes the log. */
  epoch: string | null;
  change: Change;
}

export interface Backlog {
  writes: number;
  bytes: number;
  /** How long the oldest write has waited. */
  seconds: number;
}

export interface SetAsideRows {
  count: number;
  /** When the last one was set aside, and which it is. */
  latest: number | null;
  key: string | null;
}

/** A warm-up's rows outlive an upgrade, so they carry the names of their readings. The first release's do not. */
type StoredChange = Change & { names?: readonly string[] };

function encode(change: Change): Buffer {
  return serialize(change.kind === 'rows' ? { ...change, names: READING_NAMES } : change);
}

function decode(bytes: Buffer): Change {
  const change = deserialize(bytes) as StoredChange;
  const read = readerOf(change.names);
  for (const day of change.kind === 'rows' ? change.days : []) {
    for (const bank of day.banks) bank.reading = read(bank.reading);
  }
  return change;
}

/** The changes that QuestDB does not have yet, in order and on disk. */
export class Spool {
  /** The highest id given out so far. */
  newest: number;
  private readonly database: Database.Database;
  private readonly sql: (text: string) => Database.Statement;

  constructor(folder: string) {
    mkdirSync(folder, { recursive: true });
    this.database = openDatabase(join(folder, SPOOL_FILE));
    // The file shrinks again after an outage.
    this.database.pragma('auto_vacuum = FULL');
    this.database.pragma('journal_mode = WAL');
    this.database.pragma('synchronous = FULL');
    this.database.pragma(`journal_size_limit = ${16 * 2 ** 20}`);
    this.database.exec(`CREATE TABLE IF NOT EXISTS spool
      (id INTEGER PRIMARY KEY, epoch TEXT, added INTEGER NOT NULL, change BLOB NOT NULL)`);
    this.database.exec(`CREATE TABLE IF NOT EXISTS set_aside
      (key TEXT PRIMARY KEY, added INTEGER NOT NULL, reason TEXT NOT NULL, row TEXT NOT NULL)`);
    // Drop the entries that the journal will reproduce: another engine may have corrected their dates since.
    this.database.exec('DELETE FROM spool WHERE epoch IS NOT NULL');
    this.sql = statementCache(this.database);
    this.newest = this.sql('SELECT coalesce(max(id), 0) FROM spool').pluck().get() as number;
  }

  add(change: Change, epoch: string | null): void {
    this.sql('INSERT INTO spool VALUES (?, ?, ?, ?)').run(this.newest + 1, epoch, Date.now(), encode(change));
    this.newest++;
  }

  /** The oldest entries, up to about `byteLimit`, and at least one if there is any. */
  oldest(byteLimit: number): SpoolEntry[] {
    const entries: SpoolEntry[] = [];
    let bytes = 0;
    for (const stored of this.sql('SELECT id, epoch, change FROM spool ORDER BY id').iterate()) {
      const { id, epoch, change } = stored as Omit<SpoolEntry, 'change'> & { change: Buffer };
      entries.push({ id, epoch, change: decode(change) });
      if ((bytes += change.length) >= byteLimit) break;
    }
    return entries;
  }

  removeThrough(id: number): void {
    this.sql('DELETE FROM spool WHERE id <= ?').run(id);
  }

  /** Keeps a row that QuestDB rejects. A row that comes again under its key counts once. */
  setAside(key: string, row: object, reason: string): void {
    this.sql('REPLACE INTO set_aside VALUES (?, ?, ?, ?)').run(key, Date.now(), reason, JSON.stringify(row));
  }

  setAsideRows(): SetAsideRows {
    // With max(), SQLite takes the other columns from the row that has it.
    return this.sql('SELECT count(*) AS count, max(added) AS latest, key FROM set_aside').get() as SetAsideRows;
  }

  backlog(): Backlog {
    const query = 'SELECT count(*) AS writes, total(length(change)) AS bytes, min(added) AS since FROM spool';
    const { writes, bytes, since } = this.sql(query).get() as Omit<Backlog, 'seconds'> & { since: number | null };
    return { writes, bytes, seconds: since === null ? 0 : (Date.now() - since) / 1000 };
  }

  close(): void {
    this.database.close();
  }
}
