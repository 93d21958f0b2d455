// What a caller of each version is given, and how a filter or a body that is wrong is met.
import { beforeAll, expect, test } from 'vitest';
import { eventSchema } from '../../src/protocol/event-schema.js';
import { feedOf, simulatedSetup } from '../support/feed.js';
import { startServer } from '../support/server.js';

let server, subscribers, american;
const typesIn = (events) =>
  [...new Set(events.map(({ type }) => type))]
    .filter((type) => ['transition', 'grade', 'shock', 'market'].includes(type))
    .sort();

beforeAll(async () => {
  const { folder, until, serve } = await simulatedSetup();
  server = await startServer(serve);
  american = (await server.get('/v1/banks')).banks.filter(({ country }) => country === 'US');
  const filters = {
    old: { version: undefined },
    named: { version: undefined, types: ['shock'] },
    new: {},
    one: { banks: [american[1].id.toLowerCase()] },
  };
  subscribers = Object.fromEntries(
    await Promise.all(Object.entries(filters).map(async ([name, each]) => [name, await server.subscribe(each)])),
  );
  const [{ ticks, seal }] = feedOf(folder, until);
  const fall = (id) => (id === american[0].id ? 0.3 : american.some((bank) => bank.id === id) ? 0.79 : 1);
  await server.send([
    ...ticks.map((tick) => (tick.close ? { ...tick, close: tick.close * fall(tick.id) } : tick)),
    seal,
  ]);
});

test('the new types go only to a caller that names them, or asks for version 2', async () => {
  const all = ['grade', 'market', 'shock', 'transition'];
  const streamed = await Promise.all(['old', 'named', 'new'].map((name) => subscribers[name].caughtUp()));
  expect(streamed.map(typesIn)).toEqual([['transition'], ['shock'], all]);
  for (const event of streamed[2]) expect(event).toEqual(eventSchema.parse(event));
  const pages = await Promise.all(['', 'types=shock', 'version=2'].map((query) => server.get(`/v1/events?${query}`)));
  expect(pages.map(({ events }) => typesIn(events))).toEqual([['transition'], ['shock'], all]);

  const schemesAt = async (query) =>
    new Set((await server.get(`/v1/alerts?${query}`)).alerts.map(({ scheme }) => scheme));
  expect(['cluster', 'art', 'watchlist']).toEqual(expect.arrayContaining([...(await schemesAt(''))]));
  expect(await schemesAt('schemes=market')).toEqual(new Set(['market']));
  expect([...(await schemesAt('version=2'))]).toEqual(expect.arrayContaining(['cluster', 'grade', 'shock', 'market']));
});

test("a bank's filter ignores case, and covers its market's event", async () => {
  expect(typesIn(await subscribers.one.caughtUp())).toEqual(expect.arrayContaining(['market', 'shock']));
  const { events } = await server.get(`/v1/events?version=2&bank=${american[1].id.toLowerCase()}`);
  expect(events).toEqual(await subscribers.one.caughtUp());
  expect(subscribers.one.messages.filter(({ type }) => type === 'warning')).toEqual([]);
});

test('a name that no bank has is warned of', async () => {
  const { messages, next } = await server.subscribe({ regions: ['europe', 'Atlantis'] });
  expect((await next(({ type }) => type === 'warning')).message).toMatch(/region Atlantis, so/);
  expect(new Set(messages[0].banks.map(({ region }) => region))).toEqual(new Set(['Europe']));
});

test.each(['x', '{}'])('reading stops early in a body of lines like %s, and few refusals are listed', async (line) => {
  const reply = await server.send(`{"type":"holiday","date":"2025-12-25"}\n${`${line}\n`.repeat(300_000)}`);
  expect(reply).toMatchObject({ accepted: 1, unlisted: 299_000, rejected: { length: 1000 } });
  expect(reply.rejected.at(-1)).toEqual({ index: 300_000, reason: expect.stringMatching(/^not read/) });
});
