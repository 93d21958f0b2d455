// Moves a monitor from its state folder to Redis and QuestDB. A move that fails half way can be made again.
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type Database from 'better-sqlite3';
import { InputError, type Progress } from '../core/errors.js';
import { decodeCheckpointHead } from './checkpoint-format.js';
import type { JournalEntry, LogHead, WholeState } from './contracts.js';
import { eventPages } from './event-pages.js';
import type { Backfill } from './questdb/backfill.js';
import { Lease } from './redis/lease.js';
import type { RedisSession } from './redis/session.js';
import { RedisStateStore } from './redis/state-store.js';
import { DATABASE_FILE, openStateFolder } from './sqlite/database.js';
import { sqliteDays } from './sqlite/history-store.js';
import { SqliteStateStore } from './sqlite/state-store.js';

const LEASE_MS = 5000;

/** Copies a state folder's history, and its events where it has a log. The monitor may be running. */
export async function copyHistory(
  database: Database.Database,
  backfill: Backfill,
  replace: boolean,
  progress: Progress,
): Promise<void> {
  const state = new SqliteStateStore(database);
  const checkpoint = await state.readCheckpoint();
  const banks = checkpoint ? decodeCheckpointHead(checkpoint.parts).banks : [];
  const total = database.prepare('SELECT count(*) FROM days').pluck().get() as number;
  let done = 0;
  await backfill.addDays(sqliteDays(database, banks), replace, () => progress(done++, total));
  if (checkpoint) await backfill.addEvents(eventPages(state), (await state.head()).epoch);
}

async function wholeStateOf(database: Database.Database, folder: string): Promise<WholeState> {
  const state = new SqliteStateStore(database);
  const checkpoint = await state.readCheckpoint();
  if (!checkpoint)
    throw new InputError(`${folder} holds no monitor's state: its warm-up was cut short, or it is in Redis.`);
  return {
    head: await state.head(),
    checkpoint,
    journal: database.prepare<[], JournalEntry>('SELECT entry, text FROM journal ORDER BY entry').all(),
    events: eventPages(state),
    documents: database.prepare<[], [string, string]>('SELECT name, text FROM documents').raw().all(),
  };
}

async function move(
  database: Database.Database,
  whole: WholeState,
  { session, backfill, progress }: Destination,
): Promise<void> {
  const historyEpoch = await backfill.epoch();
  if (historyEpoch !== undefined && historyEpoch !== whole.head.epoch) {
    throw new InputError("QuestDB holds another monitor's history. Give each monitor a QuestDB of its own.");
  }
  // Holding the lease stops an engine from creating a state of its own in Redis during the move.
  const lease = await Lease.tryAcquire(session, {
    memory: { id: randomUUID(), entry: 0 },
    leaseMs: LEASE_MS,
    canCreate: true,
  });
  if (typeof lease === 'string') throw new InputError(`Redis cannot take the state, as ${lease}.`);
  try {
    // Where the monitor has been writing to this QuestDB, its rows there are newer than those in the folder.
    await copyHistory(database, backfill, historyEpoch === undefined, progress);
    await new RedisStateStore(lease).copy(whole);
  } finally {
    await lease.release();
  }
}

export interface Destination {
  session: RedisSession;
  backfill: Backfill;
  progress: Progress;
}

/** Resolves to the head of the log that Redis now has. */
export async function migrate(folder: string, destination: Destination): Promise<LogHead> {
  if (!existsSync(join(folder, DATABASE_FILE))) {
    throw new InputError(`${folder} is not a state folder: it has no ${DATABASE_FILE}.`);
  }
  const opened = openStateFolder(folder);
  try {
    const { session } = destination;
    const whole = await wholeStateOf(opened.database, folder);
    const there = await session.call((redis) => redis.hmget(session.address.key('log'), 'epoch', 'seq'));
    if (there[0] === null) await move(opened.database, whole, destination);
    else if (there.join() !== `${whole.head.epoch},${whole.head.seq}`) {
      throw new InputError(
        `Redis at ${session.address.label} holds a monitor's state already. Give another --redis-prefix.`,
      );
    }
    // The folder stays usable, as a way back, but two logs must never go on under one epoch.
    opened.database.prepare('UPDATE log SET epoch = ?').run(randomUUID());
    return whole.head;
  } finally {
    opened.close();
  }
}
