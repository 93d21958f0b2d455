import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { tailwatch } from '../support/cli.js';
import { feedOf, simulatedSetup } from '../support/feed.js';
import { startQuestDb } from '../support/questdb.js';
import { scratchFolder } from '../support/scratch.js';
import { startServer, until } from '../support/server.js';

const PASSWORD = 'sesame';
const sqliteState = scratchFolder();
let questdb;
let setup;
let ticks;
let expected;

async function historyOf(server) {
  const [{ id, country }] = (await server.get('/v1/banks')).banks;
  const paths = [`/v1/banks/${id}/history`, '/v1/system/history', `/v1/regions/history?kind=country&name=${country}`];
  await until(async () => (await server.request('GET', paths[1])).status === 200, 'history', 200_000);
  return { routes: await Promise.all(paths.map(server.get)), events: await server.events() };
}

async function storedEvents() {
  const tables = ['transitions', 'hits', 'events'].map((name) => `SELECT seq, json FROM tailwatch_${name}`);
  return (await questdb.query(`${tables.join(' UNION ALL ')} ORDER BY seq`)).map(({ json }) => JSON.parse(json));
}

beforeAll(async () => {
  [questdb, setup] = await Promise.all([startQuestDb({ user: 'tailwatch', password: PASSWORD }), simulatedSetup()]);
  // The network's figures depend on when its worker ends, so this stops before there is enough data for one.
  setup.until = '2025-03-31';
  setup.serve = ['serve', setup.folder, '--model', setup.model, '--until', setup.until];
  const dates = feedOf(setup.folder, setup.until).slice(0, 25);
  const corrected = dates.at(-3).ticks.find(({ type, volume }) => type === 'close' && volume);
  ticks = [...dates.flatMap((date) => [...date.ticks, date.seal]), { ...corrected, close: corrected.close * 0.8 }];
  const server = await startServer([...setup.serve, '--state', sqliteState]);
  await server.send(ticks);
  expected = await historyOf(server);
  await server.stop();
});

beforeEach(() => questdb.reset());

describe('serve --questdb', () => {
  it("starts while QuestDB is down, outlives a kill, and then has SQLite's history", async () => {
    const state = scratchFolder();
    const start = () =>
      startServer([...setup.serve, '--state', state], { env: { TAILWATCH_QUESTDB_URL: questdb.url } });
    await questdb.kill();
    const first = await start();
    expect((await first.send(ticks)).rejected).toEqual([]);
    expect((await first.get('/readyz')).ready).toBe(true);
    expect((await first.request('GET', '/v1/system/history')).status).toBe(503);
    const health = JSON.stringify(await first.get('/healthz'));
    expect(health).toMatch(/degraded.*cannot be reached.*waits on disk/);
    expect(await first.get('/metrics')).toMatch(/^tailwatch_history_backlog_writes [1-9]/m);
    await first.kill();

    const [second] = await Promise.all([start(), questdb.start()]);
    const { routes, events } = await historyOf(second);
    expect(routes).toEqual(expected.routes);
    expect(await storedEvents()).toEqual(events);
    expect((await second.get('/healthz')).status).toBe('ok');
    expect(await second.stop()).toBe(0);
    expect(health + first.output.stderr + second.output.stderr).not.toContain(PASSWORD);
  });

  it('refuses a URL that is not HTTP without repeating it', async () => {
    const { code, stderr } = await tailwatch(...setup.serve, '--questdb', `postgres://admin:${PASSWORD}@127.0.0.1:1`);
    expect([code, stderr]).toEqual([1, expect.stringContaining("must name QuestDB's HTTP port")]);
    expect(stderr).not.toContain(PASSWORD);
  });
});

describe('backfill', () => {
  it('brings in the history and events of a SQLite state, which a monitor misses until then', async () => {
    const server = await startServer(['serve', '--state', sqliteState, '--questdb', questdb.url]);
    await until(async () => /tailwatch backfill/.test((await server.get('/healthz')).problems.join()), 'the warning');

    expect((await tailwatch('backfill', sqliteState, '--questdb', questdb.url)).code).toBe(0);
    expect(await historyOf(server)).toEqual(expected);
    expect(expected.events.length).toBeGreaterThan(0);
    expect(await storedEvents()).toEqual(expected.events);
    expect((await server.get('/healthz')).problems).toEqual([]);
    await server.stop();
    expect((await tailwatch('backfill', sqliteState, '--questdb', questdb.url)).stderr).toContain('Wrote 0 dates');
  });

  it('computes the dates of a data folder', async () => {
    await tailwatch('backfill', ...setup.serve.slice(1), '--questdb', questdb.url);
    const [{ id, history }] = expected.routes;
    const rows = await questdb.query(`SELECT score FROM tailwatch_ratings WHERE bank = '${id}'`);
    expect(rows).toEqual(history.filter(({ date }) => date <= setup.until).map(({ score }) => ({ score })));
  });

  it('names what is wrong', async () => {
    const refused = await tailwatch('backfill', sqliteState, '--questdb', questdb.url.replace(PASSWORD, 'wrong'));
    expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('refused the user name or password')]);
    expect((await tailwatch('backfill', setup.folder, '--questdb', questdb.url)).stderr).toContain('needs --model');
  });
});
