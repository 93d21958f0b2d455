import type { Stores } from '../service/durable-monitor.js';
import { openStateFolder } from '../store/sqlite/database.js';
import { SqliteHistoryStore } from '../store/sqlite/history-store.js';
import { SqliteStateStore } from '../store/sqlite/state-store.js';
import type { Teardown } from './teardown.js';

export function openStores(stateFolder: string, teardown: Teardown): Stores {
  const folder = openStateFolder(stateFolder);
  teardown.add(() => folder.close());
  return { state: new SqliteStateStore(folder.database), history: new SqliteHistoryStore(folder.database) };
}
