// What a desk gets that asks only for pages, on the stream and by polling.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { TailwatchClient } from '../../src/client/index.js';
import { feedOf, simulatedSetup } from '../support/feed.js';
import { scratchFolder } from '../support/scratch.js';
import { configFlags, freePort, startServer, until } from '../support/server.js';

const state = join(scratchFolder(), 'state');
const subscriptions = [];
let setup, port, server, days, first, banks, all, ofLateFaller;

async function start(folder, config = {}) {
  const flags = configFlags({ heartbeat_seconds: 0.1, ...config });
  server = await startServer([...setup.serve, '--state', folder, '--port', port, '--cutoff', 'none', ...flags]);
}

function follow(options) {
  const news = [];
  const client = new TailwatchClient({ url: `http://127.0.0.1:${port}` });
  subscriptions.push(client.pages({ after: first, graceSeconds: 0.2, ...options }).subscribe((one) => news.push(one)));
  return news;
}

const pagesIn = (news) => news.filter(({ type }) => type === 'page');
const poll = (query = '', { epoch, seq } = first) => server.get(`/v1/pages?epoch=${epoch}&after=${seq}${query}`);
const quotes = (day, id, price) =>
  [1, 2].map((second) => ({ type: 'quote', id, time: `${days[day].date}T15:00:0${second}Z`, price }));

async function close(day, factorOf) {
  const ticks = days[day].ticks.map((tick) => (tick.close ? { ...tick, close: tick.close * factorOf(tick.id) } : tick));
  await server.send([...ticks, days[day].seal]);
}

/** The stream has caught up once it has given all that polling gives. */
async function caughtUp(news, query) {
  const { pages, seq } = await poll(query);
  await until(() => pagesIn(news).length >= pages.length, 'the pages');
  expect(pagesIn(news).filter((page) => page.seq <= seq)).toEqual(pages);
  return pages;
}

beforeAll(async () => {
  [setup, port] = await Promise.all([simulatedSetup(), freePort()]);
  days = feedOf(setup.folder, setup.until);
  await start(state);
  const snapshot = await server.get('/v1/banks');
  first = { epoch: snapshot.epoch, seq: snapshot.seq };
  banks = snapshot.banks.filter(({ country }) => country === 'US');
  all = follow();
  ofLateFaller = follow({ banks: [banks.at(-1).id] });
});
afterAll(() => subscriptions.forEach((subscription) => subscription.unsubscribe()));

test('a crash pages once with its sentence, and its confirmation, a withdrawal and an ART move do not', async () => {
  const [crashes, recovers] = banks;
  for (const { id, close: last } of [crashes, recovers]) await server.send(quotes(0, id, last * 0.3));
  const before = await caughtUp(all);
  expect(before.find(({ alert }) => alert === `shock:${crashes.id}`)).toMatchObject({
    severity: 'critical',
    summary: expect.stringContaining(`(${crashes.id}) down 70%`),
  });

  await close(0, (id) => (id === crashes.id ? 0.3 : 1));
  expect(await caughtUp(all)).toEqual(before);
  const unpaged = (await server.events()).filter(({ seq }) => !before.some((page) => page.seq === seq));
  for (const expected of [
    { type: 'shock', bank: crashes.id, status: 'confirmed', page: true },
    { type: 'grade', bank: recovers.id, status: 'withdrawn' },
    { type: 'transition', scheme: 'art', direction: 'downgrade' },
  ]) {
    expect(unpaged).toContainEqual(expect.objectContaining(expected));
  }
});

test('a desk hears of its own bank that falls with the market, after the market has paged', async () => {
  const { close: index } = days[0].ticks.find(({ id }) => id === 'SIM-US');
  await server.send([...quotes(1, 'SIM-US', index * 0.79), ...quotes(1, banks[1].id, banks[1].close * 0.79)]);
  await close(1, (id) => (id === banks[0].id ? 0.3 : banks.some((bank) => bank.id === id) ? 0.79 : 1));

  const markets = (await caughtUp(all)).filter(({ event }) => event.type === 'market');
  expect(markets).toHaveLength(1);
  expect(markets[0].event.banks.map(({ id }) => id)).not.toContain(banks.at(-1).id);
  const own = await caughtUp(ofLateFaller, `&banks=${banks.at(-1).id}`);
  expect(own.map(({ event }) => event)).toContainEqual(expect.objectContaining({ type: 'shock', market_wide: true }));
  expect(own.every(({ event }) => event.bank === banks.at(-1).id)).toBe(true);
});

test('a fault of the feed passes any filter', async () => {
  for (const day of [2, 3, 4]) await server.send(days[day].ticks.filter(({ id }) => id !== banks[2].id));
  await until(() => ofLateFaller.some(({ alert }) => alert === 'feed'), 'the page');
});

test('a dead monitor is critical news, once, and what paged while the desk was away still comes', async () => {
  const heard = all.length;
  await server.kill();
  await until(() => all.at(-1).type === 'lost', 'the loss');
  expect(all.slice(heard).filter(({ type }) => type !== 'page')).toMatchObject([{ severity: 'critical' }]);

  const elsewhere = await startServer(['serve', '--state', state, '--cutoff', 'none']);
  await elsewhere.send([{ type: 'status', id: banks[3].id, time: `${days[5].date}T15:00:00Z`, status: 'halted' }]);
  await elsewhere.stop();
  await start(state);
  expect((await caughtUp(all)).map(({ alert }) => alert)).toContain(`halt:${banks[3].id}`);
  expect(all.slice(heard).filter(({ type }) => type !== 'page')).toMatchObject([{ type: 'lost' }, { type: 'back' }]);
});

test('a name that no bank has is news', async () => {
  const news = follow({ banks: ['NOSUCH'] });
  await until(() => news.some(({ type }) => type === 'unmatched'), 'the warning');
  expect((await server.get('/v1/pages?banks=NOSUCH')).warnings).toEqual([expect.stringContaining('NOSUCH')]);
});

test.each(['after=3', 'banks=', 'bank=JPM'])('polling with %s is refused', async (query) => {
  expect((await server.request('GET', `/v1/pages?${query}`)).status).toBe(400);
});

test('a resume that is not possible is critical news', async () => {
  const missed = [expect.stringContaining('may have been missed')];
  expect((await poll('', { ...first, seq: 1e6 })).warnings).toEqual(missed);
  await server.stop();
  await start(state, { retention: { events: 5 } });
  await server.send([days[4].seal]);
  expect(await until(async () => (await poll()).warnings[0], 'retention')).toEqual(missed[0]);

  await server.stop();
  await start(join(scratchFolder(), 'state'));
  expect(await until(() => all.find(({ type }) => type === 'missed'), 'the news')).toMatchObject({
    severity: 'critical',
  });
  expect(await poll()).toMatchObject({ warnings: missed, pages: [] });
});
