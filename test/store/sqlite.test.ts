import { afterEach } from 'vitest';
import { openStateFolder } from '../../src/store/sqlite/database.js';
import { SqliteHistoryStore } from '../../src/store/sqlite/history-store.js';
import { SqliteStateStore } from '../../src/store/sqlite/state-store.js';
import { scratchFolder } from '../support/scratch.js';
import { describeHistoryStore, describeStateStore } from './contract.js';

let folder;
afterEach(() => folder.close());

const opening = (Store) => () => {
  const path = scratchFolder();
  const open = () => new Store((folder = openStateFolder(path)).database);
  return { store: open(), reopen: () => (folder.close(), open()), settle: () => {} };
};

describeStateStore('SQLite', opening(SqliteStateStore));
describeHistoryStore('SQLite', opening(SqliteHistoryStore));
