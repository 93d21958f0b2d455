import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import pg from 'pg';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { tailwatch } from '../support/cli.js';
import { feedOf, simulatedSetup } from '../support/feed.js';
import { startQuestDb } from '../support/questdb.js';
import { startRedis } from '../support/redis.js';
import { scratchFolder } from '../support/scratch.js';
import { configFlags, startServer, until } from '../support/server.js';
import { startReceiver } from '../notify/scene.js';
import { eventually, ready } from './stack.js';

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
    const health = await until(async () => {
      const text = JSON.stringify(await first.get('/healthz'));
      return /degraded.*cannot be reached.*waits on disk/.test(text) && text;
    });
    expect(await first.get('/metrics')).toMatch(/^tailwatch_history_backlog_writes [1-9]/m);
    await first.kill();

    const [second] = await Promise.all([start(), questdb.start()]);
    const { routes, events } = await historyOf(second);
    expect(routes).toEqual(expected.routes);
    expect(await storedEvents()).toEqual(events);
    await until(async () => (await second.get('/healthz')).status === 'ok', 'health');
    expect(await second.stop()).toBe(0);
    expect(health + first.output.stderr + second.output.stderr).not.toContain(PASSWORD);
  });

  it('answers /healthz without waiting for a QuestDB that hangs, and then says so', async () => {
    const server = await startServer([...setup.serve, '--questdb', questdb.url]);
    await historyOf(server);
    await until(async () => (await server.get('/healthz')).status === 'ok', 'health');
    questdb.signal('SIGSTOP');
    try {
      // Had it waited, it would know already.
      expect((await server.get('/healthz')).problems).toEqual([]);
      await until(async () => /no answer/.test((await server.get('/healthz')).problems.join()), 'the warning');
    } finally {
      questdb.signal('SIGCONT');
      await server.kill();
    }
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
    await until(async () => (await server.get('/healthz')).problems.length === 0, 'health');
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

describe('migrate', () => {
  const SECRET = `whsec_${'A'.repeat(32)}`;

  it('moves a pilot with its log, epoch, silences, history and unsent notices, and leaves a way back', async () => {
    const [redis, pager, state] = [await startRedis(), await startReceiver(), scratchFolder()];
    const receiver = { name: 'desk', type: 'webhook', url: pager.url, secret: SECRET, routes: [{ severity: 'info' }] };
    const config = (group_seconds) => configFlags({ notify: { receivers: [{ ...receiver, group_seconds }] } });
    const pilot = await startServer([...setup.serve, '--state', state, ...config(600)]);
    await pilot.send(ticks.slice(0, -1));
    await pilot.post('/v1/silences', { banks: [expected.routes[0].id], minutes: 60 });
    const services = ['--redis', redis.url, '--questdb', questdb.url];
    expect((await tailwatch('migrate', state, ...services)).stderr).toMatch('in use by another');
    // A kill leaves a journal behind the checkpoint.
    await pilot.send(ticks.slice(-1));
    const paths = [
      '/v1/silences',
      '/v1/alerts',
      '/v1/audit',
      '/v1/context',
      `/v1/events?bank=${expected.routes[0].id}`,
    ];
    const seenOn = async (server) => {
      const { epoch, seq, banks } = await server.get('/v1/banks');
      return { epoch, seq, banks, answers: await Promise.all(paths.map(server.get)), ...(await historyOf(server)) };
    };
    const before = await seenOn(pilot);
    await pilot.kill();

    const failed = await tailwatch('migrate', state, ...services.with(3, questdb.url.replace(PASSWORD, 'wrong')));
    expect([failed.code, failed.stderr]).toEqual([1, expect.stringContaining('run this again')]);
    expect(await tailwatch('migrate', state, ...services)).toMatchObject({ code: 0 });
    const moved = await startServer(['serve', ...services, ...config(0)]);
    await ready(moved);
    expect(await seenOn(moved)).toEqual(before);
    expect(await storedEvents()).toEqual(before.events);
    await eventually(async () => (await moved.get('/healthz')).status === 'ok', 'health');
    await eventually(() => pager.taken().length > 0, 'the unsent notice');
    const subscriber = await moved.subscribe({ after: { epoch: before.epoch, seq: before.seq - 1 } });
    expect(await subscriber.next(({ id }) => id)).toEqual(before.events.at(-1));

    expect((await tailwatch('migrate', state, ...services)).stderr).toMatch("holds a monitor's state already");
    expect((await tailwatch('migrate', state, ...services, '--redis-prefix', 'b')).stderr).toMatch("another monitor's");
    const back = await startServer(['serve', '--state', state]);
    expect((await back.get('/v1/status')).epoch).not.toBe(before.epoch);
    expect(await historyOf(back)).toEqual({ routes: before.routes, events: before.events });
    await Promise.all([moved.kill(), back.kill()]);
  });
});

describe("the manual's QuestDB", () => {
  const manual = readFileSync(new URL('../../docs/reference/questdb.md', import.meta.url), 'utf8');
  const block = (word) =>
    manual
      .match(/```sh\n.*?```/gs)
      .find((text) => text.includes(word))
      .slice(6, -3);
  const settings = Object.fromEntries(
    [...block('QDB_HTTP_USER').matchAll(/(QDB_\w+)=(\S+)/g)].map(([, name, value]) => [
      name,
      value.startsWith('$') ? PASSWORD : value,
    ]),
  );
  const defaults = Object.fromEntries(
    Object.keys(settings)
      .filter((name) => !name.includes('HTTP_'))
      .map((name) => [name, undefined]),
  );

  /** What a stranger can do, on this test's own server. */
  async function openDoors() {
    const line = connect(questdb.linePort, '127.0.0.1');
    const admin = new pg.Client({ ...questdb.postgres, user: 'admin', password: 'quest' });
    const tries = await Promise.allSettled([once(line, 'connect'), admin.connect()]);
    line.destroy();
    await admin.end();
    return tries.map(({ status }) => status === 'fulfilled');
  }

  it('is closed to strangers, and is backed up and restored while the monitor runs', async () => {
    await questdb.kill();
    await questdb.start(defaults);
    expect(await openDoors()).toEqual([true, true]);
    const services = ['--questdb', questdb.url, '--redis', (await startRedis()).url];
    const server = await startServer([...setup.serve, ...services]);
    await until(() => /ILP\/TCP.*admin password.*power cut/s.test(server.output.stderr), 'the warnings');
    const seals = ticks.flatMap(({ type }, at) => (type === 'seal' ? at + 1 : []));
    await server.send(ticks.slice(0, seals[9]));
    const backedUp = await historyOf(server);

    const env = { ...process.env, QUESTDB_URL: questdb.url, QUESTDB_ROOT: questdb.root };
    const cwd = scratchFolder();
    execFileSync('sh', ['-ec', block('CHECKPOINT')], { cwd, env });
    await server.send(ticks.slice(seals[9], seals[14]));
    await historyOf(server);
    await questdb.kill();
    rmSync(questdb.root, { recursive: true });
    execFileSync('sh', ['-ec', block('_restore')], { cwd, env });
    await questdb.start({ ...defaults, ...settings });
    expect(await openDoors()).toEqual([false, false]);
    expect((await historyOf(server)).routes).toEqual(backedUp.routes);

    await server.send(ticks.slice(seals[14]));
    const lastLost = ticks[seals[14] - 1].date;
    const problems = async () => (await server.get('/healthz')).problems.join();
    await until(async () => (await problems()).includes(`lacks the history up to ${lastLost}`), 'the warning');
    const filled = await tailwatch('backfill', ...setup.serve.slice(1, -1), lastLost, ...services);
    expect(filled.stderr).toMatch(/^Wrote 5 dates/);
    await until(async () => (await problems()) === '', 'health');
    const scores = ({ routes }) => routes[0].history.map(({ date, score }) => [date, score]);
    expect(scores(await historyOf(server))).toEqual(scores(expected));
    expect(await storedEvents()).toEqual(await server.events());
    await server.kill();
  });
});
