// Decides whether a log keeps its epoch. If Redis has lost events that a subscriber saw, their numbers will be used
// again for others, so the epoch stays only where it is certain that nothing was lost.

/** The fields of the `log` hash that say which engine wrote last, and to which Redis server. */
export interface LogRecord {
  format?: string;
  epoch?: string;
  entry?: string;
  fence?: string;
  holder?: string;
  /** The CLIENT ID of the holder's connection. */
  client?: string;
  server?: string;
  /** Set by an engine that shut down in order, as its last write. */
  released?: string;
  /** Set by hand, after a backup was put back. */
  restored?: string;
}

/** What an engine process remembers between its terms (see `Lease`), by which it can tell if Redis has lost writes. */
export interface EngineMemory {
  readonly id: string;
  epoch?: string;
  /** The fence of this engine's last term. Cleared once another engine is known to have held the lease since. */
  fence?: string | undefined;
  /** The last journal entry that Redis confirmed to this engine. No later event has been shown to anybody. */
  entry: number;
}

/** Why the log may have lost its end; undefined where it is known to be whole. */
export function findPossibleLoss(log: LogRecord, runId: string, memory: EngineMemory): string | undefined {
  if (log.epoch === undefined) return undefined;
  if (log.restored !== undefined) return 'the state was restored from a backup';
  const knowsLog = memory.epoch === log.epoch;
  if (knowsLog && Number(log.entry) < memory.entry) {
    return `Redis has lost the journal entries ${Number(log.entry) + 1} to ${memory.entry}`;
  }
  if (log.server === runId) return undefined;
  // A new server may be a lagging replica or an old copy, so only the engine that wrote last can vouch for its log.
  if (knowsLog && memory.fence !== undefined && log.fence?.startsWith(memory.fence)) return undefined;
  return 'Redis was restarted or replaced, and the engine that wrote last is not there to vouch for the log';
}
