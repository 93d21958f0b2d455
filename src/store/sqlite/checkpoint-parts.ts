import { setImmediate } from 'node:timers/promises';
import type Database from 'better-sqlite3';
import { slicesOf } from '../records.js';
import { statementCache, withoutSync } from './database.js';

/** The parts of a checkpoint after its first. They are a draft until the checkpoint's own row names their entry. */
export class CheckpointParts {
  private readonly sql: (text: string) => Database.Statement;

  constructor(private readonly database: Database.Database) {
    this.sql = statementCache(database);
  }

  *read(entry: number): Generator<Uint8Array> {
    yield this.sql('SELECT bytes FROM checkpoint').pluck().get() as Buffer;
    // A read-only caller does not migrate, and so may find a database from before this table existed.
    if (!this.sql("SELECT 1 FROM sqlite_schema WHERE name = 'checkpoint_parts'").get()) return;
    const select = this.sql('SELECT bytes FROM checkpoint_parts WHERE entry = ? AND part = ?').pluck();
    for (let part = 1, bytes: unknown; (bytes = select.get(entry, part)); part++) yield bytes as Buffer;
  }

  /** Writes all parts but the first, which it returns for the checkpoint's own row. */
  async writeDraft(entry: number, parts: Iterable<Uint8Array>): Promise<Uint8Array | undefined> {
    await this.dropUnused();
    const insert = this.sql('INSERT INTO checkpoint_parts VALUES (?, ?, ?)');
    let first: Uint8Array | undefined;
    let part = 0;
    for (const bytes of parts) {
      for (const slice of first ? slicesOf(bytes) : []) {
        await setImmediate();
        withoutSync(this.database, () => insert.run(entry, ++part, slice));
      }
      first ??= bytes;
    }
    return first;
  }

  /** Deletes the parts of earlier checkpoints and of abandoned drafts. */
  async dropUnused(): Promise<void> {
    const unused = this.sql('SELECT rowid FROM checkpoint_parts WHERE entry NOT IN (SELECT entry FROM checkpoint)');
    for (const row of unused.pluck().all()) {
      await setImmediate();
      withoutSync(this.database, () => this.sql('DELETE FROM checkpoint_parts WHERE rowid = ?').run(row));
    }
  }
}
