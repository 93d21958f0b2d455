import type { Logger } from 'pino';
import type { Stores } from '../../runtime/durable-monitor.js';
import type { Metrics } from '../../runtime/metrics.js';
import type { StateStore } from '../../store/contracts.js';
import { openStateFolder } from '../../store/sqlite/database.js';
import { SqliteHistoryStore } from '../../store/sqlite/history-store.js';
import { SqliteStateStore } from '../../store/sqlite/state-store.js';
import { openQuestDbStore } from './questdb.js';
import type { Teardown } from './teardown.js';

export interface StoreOptions {
  stateFolder: string;
  /** May hold a password. */
  questdbUrl?: string | undefined;
  logger: Logger;
}

/** What an engine on Redis has while it holds the lease. */
export interface LeaseTerm {
  /** The state in Redis, used in place of the state folder's. */
  state: StateStore;
  /** Whether the lease is still held. Asked before writing to QuestDB or a receiver, which cannot check it. */
  isCurrent: () => Promise<boolean>;
  ended: Promise<unknown>;
}

export async function openStores(
  options: StoreOptions,
  metrics: Metrics,
  teardown: Teardown,
  term?: LeaseTerm,
): Promise<Stores> {
  const { stateFolder, questdbUrl: url, logger } = options;
  const folder = openStateFolder(stateFolder);
  teardown.add(() => folder.close());
  const history = url
    ? await openQuestDbStore({ url, folder: stateFolder, logger, mayWrite: term?.isCurrent }, metrics, teardown)
    : new SqliteHistoryStore(folder.database);
  return { state: term?.state ?? new SqliteStateStore(folder.database), history, isOneDatabase: !term && !url };
}
