import { statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { afterEach, expect, test } from 'vitest';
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

test('the write-ahead log is emptied between commits, long before a commit would have to do it', async () => {
  const { store } = opening(SqliteStateStore)();
  for (let entry = 1; entry <= 400; entry++) {
    await store.commit({ entry, text: 'x'.repeat(8000) }, []);
    await setImmediate();
  }
  const { database } = folder;
  const [pages, pageSize] = ['wal_autocheckpoint', 'page_size'].map((name) => database.pragma(name, { simple: true }));
  expect(statSync(`${database.name}-wal`).size).toBeLessThan((pages * pageSize) / 2);
  expect(await store.readJournal(0, 1000)).toHaveLength(400);
});
