// What QuestDB says about our tables: whether they exist, and whether they show all that was written.
import { setTimeout } from 'node:timers/promises';
import { quoted, type Connection } from './connection.js';
import { createStatement, NOTES, SYSTEM, type Table } from './tables.js';

export interface TableState {
  name: string;
  isSuspended: boolean;
  /** Transactions that QuestDB has acknowledged, and those that queries can see. */
  written: number;
  applied: number;
}

/** Facts about the history as a whole, kept in the table `NOTES`. */
export interface Notes {
  /** The epoch of the log that writes this history. */
  epoch?: string;
  /** The last date that no journal can reproduce. History up to here must come from the warm-up or a backfill. */
  warmed_through?: string;
  /** Retention's limit. Only whole years can be dropped, so reads apply the rest of it. */
  kept_from?: string;
  simulated?: string;
}

const CATCH_UP_LIMIT_MS = 30_000;
const LONGEST_PAUSE_MS = 250;

/** Tables that do not exist are left out. */
export async function tableStates(
  connection: Connection,
  tables: readonly Table[],
  limitMs?: number,
): Promise<TableState[]> {
  const sql = 'SELECT name, suspended, sequencerTxn, writerTxn FROM wal_tables()';
  return (await connection.query<[string, boolean, number, number]>(sql, limitMs))
    .filter(([name]) => tables.some((table) => table.name === name))
    .map(([name, isSuspended, written, applied]) => ({ name, isSuspended, written, applied }));
}

export const suspension = ({ name }: TableState): string =>
  `table ${name} is suspended; mend the cause that wal_tables() shows, then run ALTER TABLE ${name} RESUME WAL`;

/** Waits until queries see all that was acknowledged before the call. False where a table does not exist. */
export async function catchUp(
  connection: Connection,
  tables: readonly Table[],
  limitMs = CATCH_UP_LIMIT_MS,
): Promise<boolean> {
  const end = Date.now() + limitMs;
  let targets: Map<string, number> | undefined;
  for (let pause = 5; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    const states = await tableStates(connection, tables, limitMs);
    if (states.length < tables.length) return false;
    const suspended = states.find((state) => state.isSuspended);
    if (suspended) throw connection.failure(suspension(suspended));
    targets ??= new Map(states.map(({ name, written }) => [name, written]));
    const behind = states.find(({ name, applied }) => applied < (targets?.get(name) ?? 0));
    if (!behind) return true;
    if (Date.now() > end) throw connection.failure(`table ${behind.name} has not caught up with its writes`);
    await setTimeout(pause);
  }
}

export async function storedColumns(connection: Connection, { name }: Table): Promise<Set<string>> {
  return new Set((await connection.query<[string]>(`SELECT "column" FROM table_columns('${name}')`)).flat());
}

/** Adds the columns that a table from an older release lacks. Its existing rows get NULL there. */
async function addMissingColumns(connection: Connection, table: Table): Promise<void> {
  const stored = await storedColumns(connection, table);
  for (const [name, type] of table.columns.filter(([column]) => !stored.has(column))) {
    await connection.query(`ALTER TABLE ${table.name} ADD COLUMN IF NOT EXISTS "${name}" ${type}`);
  }
}

/** Creates or extends the tables. One that QuestDB auto-created is refused: without dedup keys it keeps repeats. */
export async function createTables(connection: Connection, tables: readonly Table[]): Promise<void> {
  const existing = new Map(await connection.query<[string, boolean]>('SELECT table_name, dedup FROM tables()'));
  for (const table of tables) {
    const isDeduplicated = existing.get(table.name);
    if (isDeduplicated === undefined) await connection.query(createStatement(table));
    else if (!isDeduplicated) throw connection.failure(`table ${table.name} has no dedup keys; rename or drop it`);
    else await addMissingColumns(connection, table);
  }
}

export async function readNotes(connection: Connection, limitMs?: number): Promise<Notes> {
  const rows = await connection.query<[string, string | null]>(`SELECT name, value FROM ${NOTES.name}`, limitMs);
  return Object.fromEntries(rows.filter(([, value]) => value));
}

export async function hasDate(connection: Connection, date: string, limitMs?: number): Promise<boolean> {
  const sql = `SELECT ts FROM ${SYSTEM.name} WHERE ts = ${quoted(date)} AND NOT superseded`;
  return (await connection.query(sql, limitMs)).length > 0;
}
