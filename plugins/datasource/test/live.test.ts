import { beforeAll, beforeEach, expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { until } from '../../../test/support/server.js';
import { ask, noticesOf, openPage, openPanel, rowsOf } from './support/grafana.js';
import { READ_TOKEN, startMonitor } from './support/monitor.js';
import { startProxy } from './support/proxy.js';

/** So that whatever arrives in a test was pushed. */
const NO_POLLS = { pollSeconds: 3600 };
const FAST_POLLS = { pollSeconds: 1 };
const EVENTS = { queryType: 'events', live: true, limit: 10_000 };

let monitor, proxy, bank;
let minute = 0;

beforeAll(async () => {
  monitor = await startMonitor();
  [bank] = (await monitor.api.get('/v1/banks')).banks;
});

beforeEach(async () => {
  proxy = await startProxy(monitor.api.url, READ_TOKEN);
  return () => proxy.blockSockets();
});

const isPolling = (_rows, response) => noticesOf(response).includes('Polling');
const reaches = (date) => (rows) => rows.at(-1)?.time === Date.parse(date);

/** Sends quotes one by one, each once the panel has drawn the last. */
async function quote(panel, ...prices) {
  for (const price of prices) {
    const time = new Date(Date.parse(`${monitor.openDate()}T09:00:00Z`) + 60_000 * minute++).toISOString();
    await monitor.api.send([{ type: 'quote', id: bank.id, time, price }]);
    await panel.shows((rows) => rows.at(-1)?.price === price);
  }
}

async function expectWholeLog(panel) {
  const log = (await monitor.api.events()).map(({ seq }) => seq).reverse();
  await panel.shows((rows) => rows[0]?.seq === log[0]);
  expect(panel.rows().map(({ seq }) => seq)).toEqual(log);
}

test('a seal reaches every panel over one WebSocket, and the browser never holds the token', async () => {
  const source = openPage(proxy, NO_POLLS);
  const ranking = openPanel(source, { live: true });
  const history = openPanel(source, { queryType: 'history', banks: [bank.id], live: true });
  const events = openPanel(source, EVENTS);
  await history.shows((rows) => rows.length > 0);
  const before = history.rows();

  const date = await monitor.play(5);
  const response = await history.shows(reaches(date));
  expect(response.state).toBe('Streaming');
  expect(history.rows().slice(0, before.length)).toEqual(before);
  await expectWholeLog(events);
  await ranking.shows((rows) => rows[0].date === date);
  expect(ranking.rows()).toEqual(rowsOf((await ask(source, {})).data[0]));

  expect(proxy.upgrades).toHaveLength(1);
  for (const { url, headers } of [...proxy.requests, ...proxy.upgrades]) {
    expect(JSON.stringify([url, headers])).not.toMatch(/bearer|token/i);
  }
});

test('a quiet monitor is asked nothing, while heartbeats keep the range moving', async () => {
  const panel = openPanel(openPage(proxy, FAST_POLLS), [{ queryType: 'system', live: true }, EVENTS]);
  await until(() => panel.responses.length >= 4);
  const [asked, drawn] = [proxy.requests.length, panel.responses.length];
  await until(() => panel.responses.length >= drawn + 4);
  expect(proxy.requests).toHaveLength(asked);
});

test('intraday points outlast a refresh and a reload', async () => {
  const query = { queryType: 'readings', banks: [bank.id], fields: ['price', 'score', 'VaR'], live: true };
  const source = openPage(proxy, NO_POLLS);
  const first = openPanel(source, query);
  await quote(first, 40, 40.1, 40.2);
  const drawn = first.rows();
  const { live } = await monitor.api.get(`/v1/banks/${bank.id}`);
  expect(drawn).toHaveLength(3);
  expect(drawn[2]).toEqual({ time: Date.parse(live.time), price: 40.2, score: live.score, VaR: live.indicators.VaR });

  const sockets = proxy.upgrades.length;
  first.close();
  const refreshed = openPanel(source, query);
  await quote(refreshed, 40.3);
  expect(rowsOf(refreshed.responses[0].data[0]).slice(0, 3)).toEqual(drawn);
  expect(proxy.upgrades).toHaveLength(sockets);

  refreshed.close();
  window.dispatchEvent(new window.Event('pagehide'));
  const reloaded = openPanel(openPage(proxy, NO_POLLS), { ...query, clock: 'wall' }, { from: 'now-5m' });
  await quote(reloaded, 40.4);
  expect(reloaded.rows().map(({ price }) => price)).toEqual([40, 40.1, 40.2, 40.3, 40.4]);
});

test('an indicator that the stream does not carry is live all the same', async () => {
  const query = { queryType: 'readings', banks: [bank.id], fields: ['price', 'VaRHW'], live: true };
  const panel = openPanel(openPage(proxy, NO_POLLS), query);
  await quote(panel, 41, 39);
  const { live } = await monitor.api.get(`/v1/banks/${bank.id}`);
  expect(live.indicators.VaRHW).toBeTypeOf('number');
  expect(panel.rows().at(-1).VaRHW).toBe(live.indicators.VaRHW);
});

test('panels poll while WebSockets are blocked, lose nothing, and go back to the stream', async () => {
  const source = openPage(proxy, FAST_POLLS);
  const events = openPanel(source, EVENTS);
  const prices = openPanel(source, { queryType: 'readings', banks: [bank.id], fields: ['price'], live: true });
  await monitor.play(5);
  await expectWholeLog(events);

  proxy.blockSockets();
  await events.shows(isPolling);
  await monitor.play(5);
  await expectWholeLog(events);
  await quote(prices, 42, 43);

  proxy.passesSockets = true;
  await events.shows((rows, response) => !isPolling(rows, response));
  await monitor.play(5);
  await expectWholeLog(events);
  expect(events.responses.filter(({ errors }) => errors)).toEqual([]);
});

test('with "poll only" no WebSocket is tried', async () => {
  const panel = openPanel(openPage(proxy, { ...FAST_POLLS, pollOnly: true }), { queryType: 'system', live: true });
  await panel.shows((rows) => rows.length > 0);
  expect(noticesOf(await panel.shows(reaches(await monitor.play(1))))).not.toContain('Polling');
  expect(proxy.upgrades).toEqual([]);
});

test('through a crash of the monitor a panel keeps its rows, says so, and then carries on', async () => {
  const source = openPage(proxy, FAST_POLLS);
  const first = openPanel(source, EVENTS);
  await expectWholeLog(first);
  const before = first.rows();

  await monitor.api.kill();
  const { errors, state } = await first.shows((_rows, response) => response.errors);
  expect([state, errors[0].message]).toEqual(['Error', expect.stringContaining('cannot reach the monitor')]);
  expect(first.rows()).toEqual(before);
  const refreshed = openPanel(source, EVENTS);
  await refreshed.shows(() => true);
  expect(refreshed.rows()).toEqual(before);

  await monitor.start();
  await monitor.play(10);
  for (const panel of [first, refreshed]) await expectWholeLog(panel);
  expect(first.rows().length).toBeGreaterThan(before.length);
  expect([first.isOpen(), first.responses.at(-1).state]).toEqual([true, 'Streaming']);
});

test('a monitor that starts a new log replaces the events of the old one', async () => {
  const events = openPanel(openPage(proxy, FAST_POLLS), EVENTS);
  await expectWholeLog(events);
  await monitor.api.kill();
  monitor.state = scratchFolder();
  await monitor.start();
  await events.shows((rows, response) => rows.length === 0 && !response.errors);
  expect(await monitor.api.events()).toEqual([]);
});
