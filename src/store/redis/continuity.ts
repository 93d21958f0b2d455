// Decides whether a log keeps its epoch. If Redis has lost events that a subscriber saw, their numbers will be used
// again for others, so the epoch stays only where it is certain that nothing was lost.
import type { ServerFacts } from './server-facts.js';

/** The fields of the `log` hash that tell who wrote last, and on what. */
export interface LogRecord {
  format?: string;
  epoch?: string;
  entry?: string;
  fence?: string;
  holder?: string;
  /** The holder's connection, by its number on the server. */
  client?: string;
  server?: string;
  durability?: string;
  /** Set by an engine that shut down in order, as its last write. */
  released?: string;
  /** Set by hand, after a backup was put back. */
  restored?: string;
}

/** What one engine process remembers from term to term. */
export interface Witness {
  readonly id: string;
  epoch?: string;
  /** The last journal entry that Redis confirmed to it. No event of a later one has been shown to anybody. */
  entry: number;
}

/** Why the log may have lost its end; undefined where it is known to be whole. */
export function doubtAbout(log: LogRecord, server: ServerFacts, witness: Witness): string | undefined {
  if (log.epoch === undefined) return undefined;
  if (log.restored !== undefined) return 'the state was restored from a backup';
  const knowsLog = witness.epoch === log.epoch;
  if (knowsLog && Number(log.entry) < witness.entry) {
    return `Redis has lost the journal entries ${Number(log.entry) + 1} to ${witness.entry}`;
  }
  if (log.server === server.runId) return undefined;
  if (server.wasPromoted) return 'a replica has taken the place of the Redis primary';
  if (log.durability === 'none' || server.durability === 'none')
    return 'Redis restarted with no synced append-only file';
  if (log.durability === 'always' || log.released !== undefined) return undefined;
  if (knowsLog && log.holder === witness.id) return undefined;
  return 'Redis restarted under appendfsync everysec, and the engine that wrote last is not there to vouch for the log';
}
