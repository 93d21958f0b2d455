// Redis with QuestDB does what the embedded store does.
import { afterEach, beforeAll, expect, it } from 'vitest';
import { QuestDbHistoryStore } from '../../src/store/questdb/history-store.js';
import { describeHistoryStore } from '../store/contract.js';
import { output, parseJsonLines } from '../support/cli.js';
import { feedOf, fitModelFile, sealedEvents } from '../support/feed.js';
import { startQuestDb } from '../support/questdb.js';
import { startRedis } from '../support/redis.js';
import { scratchFolder } from '../support/scratch.js';
import { startServer } from '../support/server.js';
import { describeWithRealData, sharedPath } from '../support/shared-data.js';
import { eventually } from './stack.js';

let questdb, store;
beforeAll(async () => void (questdb = await startQuestDb()));
afterEach(async () => {
  await store?.close();
  store = undefined;
  await questdb.reset();
});

describeHistoryStore('QuestDB', () => {
  // A new folder each time, as on another machine.
  const open = () => (store = new QuestDbHistoryStore({ url: questdb.url, folder: scratchFolder() }));
  return {
    store: open(),
    reopen: async () => (await store.close(), open()),
    settle: () => eventually(async () => (await store.settle()) === undefined, 'QuestDB to have the rows'),
  };
});

describeWithRealData('US banks in the spring of 2023', () => {
  it('give the same events on Redis with QuestDB, on the embedded store and in a replay', async () => {
    const [folder, warm, end] = [sharedPath('data', 'us-2023'), '2023-03-08', '2023-05-31'];
    const model = await fitModelFile(folder, warm);
    const redis = await startRedis();
    const serve = (...flags) => startServer(['serve', folder, '--model', model, '--until', warm, ...flags]);
    const [embedded, stack] = await Promise.all([serve(), serve('--redis', redis.url, '--questdb', questdb.url)]);
    for (const { ticks, seal } of feedOf(folder, warm, end)) {
      await redis.feed().add([...ticks, seal]);
      await embedded.send([...ticks, seal]);
    }
    await redis.feed().drained();

    const replayed = parseJsonLines(
      await output('replay', folder, '--model', model, '--from', '2023-03-09', '--to', end),
    );
    const events = sealedEvents(await stack.events());
    expect(events).toContainEqual(expect.objectContaining({ bank: 'SIVB', date: '2023-03-09', severity: 'critical' }));
    expect(events).toEqual(sealedEvents(await embedded.events()));
    expect(events).toEqual(sealedEvents(replayed));

    // The network's figures depend on when a worker finished.
    const unrelated = { transmission: null, reception: null, net: null };
    const rowsOf = async (server) => {
      const { history } = await eventually(() => server.get('/v1/banks/FRC/history'), 'history');
      return history.map((row) => ({ ...row, ...unrelated }));
    };
    expect(await rowsOf(stack)).toEqual(await rowsOf(embedded));
    await Promise.all([embedded.kill(), stack.kill()]);
  });
});
