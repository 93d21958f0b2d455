import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { bankDetailSchema, bankHistorySchema } from '../../src/protocol/banks.js';
import { contextSchema } from '../../src/protocol/context.js';
import { networkViewSchema } from '../../src/protocol/network.js';
import { snapshotSchema } from '../../src/protocol/stream.js';
import * as system from '../../src/protocol/system.js';
import { whatIfReplySchema } from '../../src/protocol/what-if.js';
import { output, parseCsv, parseJsonLines, tailwatch } from '../support/cli.js';
import { feedOf, sealedEvents, simulatedSetup } from '../support/feed.js';
import { scratchFolder } from '../support/scratch.js';
import { configFlags, connect, startServer, until } from '../support/server.js';

// One monitor lives through this file, so its tests run in order.
const state = join(scratchFolder(), 'state');
const flags = ['--state', state, '--cutoff', 'none', ...configFlags({ heartbeat_seconds: 0.1 })];
let setup, server, days, banks;
let played = 0;

async function playDates(count) {
  for (const { ticks, seal } of days.slice(played, (played += count))) await server.send([...ticks, seal]);
}

const quoteOf = (id, second, price) => ({ type: 'quote', id, time: `${days[played].date}T09:00:0${second}Z`, price });

beforeAll(async () => {
  setup = await simulatedSetup();
  days = feedOf(setup.folder, setup.until);
  server = await startServer([...setup.serve, ...flags]);
  ({ banks } = await server.get('/v1/banks'));
});

describe('after the warm-up', () => {
  test('the log is empty, and the banks are as `rank` prints them', async () => {
    expect(await server.get('/v1/events')).toMatchObject({ seq: 0, events: [] });
    const printed = await output(
      'rank',
      setup.folder,
      '--model',
      setup.model,
      '--date',
      setup.until,
      '--format',
      'json',
    );
    expect(banks).toMatchObject(JSON.parse(printed));
  });

  test('a bank and its history have the values that `indicators` prints, to the last digit', async () => {
    const { id } = banks[0];
    const rows = parseCsv(await output('indicators', setup.folder, '--bank', id, '--to', setup.until));
    const { history } = await server.get(`/v1/banks/${id}/history`);
    const asCells = ({ date, indicators }) => ({
      date,
      id,
      ...Object.fromEntries(Object.entries(indicators).map(([name, value]) => [name, String(value ?? '')])),
    });
    expect(history.map(asCells)).toEqual(rows);
    expect(asCells(await server.get(`/v1/banks/${id}`))).toEqual(rows.at(-1));
    expect(history[0]).toMatchObject({ return: null, score: null, indicators: { VaR: null } });
  });

  test('the network arrives from its worker, and follows each seal as `replay --network` has it', async () => {
    await until(async () => (await server.get('/v1/network/bootstrap')).state === 'done', 'the bootstrap');
    await playDates(1);
    const view = networkViewSchema.parse(await server.get('/v1/network'));
    const range = ['--from', days[0].date, '--to', days[0].date];
    const replayed = parseJsonLines(
      await output('replay', setup.folder, '--model', setup.model, ...range, '--network'),
    );
    const withoutTime = (events) => events.map((event) => ({ ...event, time: undefined }));
    expect(withoutTime(await server.events())).toEqual(withoutTime(replayed));
    expect(replayed).toContainEqual(expect.objectContaining({ type: 'network', action: 'update', index: view.index }));

    const [{ id, net, transmission }] = view.banks.filter((bank) => days[0].ticks.some((tick) => tick.id === bank.id));
    expect((await server.get(`/v1/banks/${id}/history?from=${days[0].date}`)).history).toMatchObject([
      { net, transmission },
    ]);
    expect((await server.get('/v1/system/history')).history.at(-1)).toMatchObject({ network_index: view.index });
  });

  test('every reply has the shape that OpenAPI gives it', async () => {
    const { id, country } = banks[0];
    const shapes = {
      '/v1/status': system.statusSchema,
      '/v1/banks': snapshotSchema,
      [`/v1/banks/${id}`]: bankDetailSchema,
      [`/v1/banks/${id}/history?from=2025-08-01&indicators=VaR,ES`]: bankHistorySchema,
      '/v1/events': system.eventPageSchema,
      '/v1/regions': system.regionsSchema,
      [`/v1/regions/history?kind=country&name=${country}`]: z.object({ history: z.array(system.areaSchema).min(100) }),
      '/v1/system/history': z.object({ history: z.array(system.systemDaySchema).min(100) }),
      '/v1/model/classes': system.classStatisticsSchema.extend({ art: z.looseObject({}) }),
      '/v1/indicators': z.object({ indicators: z.array(system.indicatorInfoSchema).length(72) }),
      '/v1/context': contextSchema,
    };
    const { paths, openapi } = await server.get('/openapi.json');
    expect(openapi).toBe('3.1.0');
    for (const [path, schema] of Object.entries(shapes)) {
      const reply = await server.get(path);
      expect(schema.parse(reply), path).toEqual(reply);
      expect(paths[path.split('?')[0].replace(id, '{id}')].get.responses[200].content, path).toBeDefined();
    }
    expect(whatIfReplySchema.parse(await server.post('/v1/what-if', { shocks: { [id]: -0.5 } })).banks).toHaveLength(1);
    expect(Object.keys(paths)).toEqual(expect.arrayContaining(['/v1/ticks', '/v1/stream', '/v1/model', '/v1/network']));
  });

  test("a region's mean cluster is weighted by assets", async () => {
    const [region] = (await server.get('/v1/regions')).regions;
    const members = await Promise.all(
      banks.filter((bank) => bank.region === region.name).map(({ id }) => server.get(`/v1/banks/${id}`)),
    );
    const total = (weight) => members.reduce((sum, bank) => sum + bank.indicators.TotAst * weight(bank), 0);
    expect(region.mean_cluster).toBeCloseTo(total((bank) => bank.cluster) / total(() => 1), 12);
  });
});

describe('bad requests', () => {
  test('a bad line is named by its index, and the others are taken', async () => {
    const good = JSON.stringify(quoteOf(banks[0].id, 0, banks[0].close));
    const lines = [good, '{"type":"close",', '', '7', good.replace(/"price":[\d.]+/, '"price":1e999'), good].join(
      '\r\n',
    );
    const { body } = await server.request('POST', '/v1/ticks', lines, { 'content-type': 'application/x-ndjson' });
    expect(body).toEqual({
      accepted: 2,
      rejected: [
        { index: 1, reason: expect.stringMatching(/not JSON/) },
        { index: 2, reason: 'a message must be a JSON object' },
        { index: 3, reason: 'price: must be a number above 0, not Infinity' },
      ],
    });
  });

  test.each([
    ['POST', '/v1/ticks', '[{"type":"seal"', 400, /not JSON/],
    ['POST', '/v1/what-if', { shocks: { NOPE: -0.1 } }, 400, /"NOPE"/],
    ['POST', '/v1/what-if', { shocks: { A: -30 } }, 400, /-0.3 is a fall of 30%/],
    ['POST', '/v1/what-if', { shocks: { A: null } }, 400, /shocks\/A/],
    ['PUT', '/v1/model', { version: 1 }, 400, /not a Tailwatch model/],
    ['GET', '/v1/banks/NOPE', undefined, 404, /no bank "NOPE"/],
    ['GET', '/v1/banks/NOPE/history', undefined, 404, /no bank "NOPE"/],
    ['GET', '/v1/banks/NOPE/history?indicators=Var', undefined, 400, /none named "Var"/],
    ['GET', '/v1/events?after=x', undefined, 400, /after/],
    ['GET', '/v1/system/history?from=2025-13-01', undefined, 400, /from: must be a real date/],
    ['GET', '/v1/stream', undefined, 426, /WebSocket/],
  ])('%s %s %j', async (method, path, body, status, cause) => {
    expect(await server.request(method, path, body)).toMatchObject({
      status,
      body: { error: expect.stringMatching(cause) },
    });
  });

  test('refusals are counted', async () => {
    expect(await server.get('/metrics')).toMatch(/^tailwatch_messages_total\{result="rejected"\} 3$/m);
  });
});

describe('the stream', () => {
  test('each filter gets exactly its events', async () => {
    const { id, country, region } = banks[0];
    const filters = [
      [{}, () => true],
      [{ banks: [id] }, (event) => event.bank === id],
      [{ countries: [country], types: ['hit'] }, (event) => event.country === country && event.type === 'hit'],
      [{ regions: [region] }, (event) => event.region === region],
      [{ direction: 'downgrade' }, (event) => event.direction === 'downgrade'],
    ];
    const subscribers = await Promise.all(filters.map(([filter]) => server.subscribe(filter)));
    expect(subscribers[1].messages[0].banks).toMatchObject([{ id }]);
    await playDates(40);
    const events = await server.events(subscribers[0].messages[0].seq);
    for (const [at, [, matches]] of filters.entries()) {
      expect(events.filter(matches)).not.toEqual([]);
      expect(await subscribers[at].caughtUp()).toEqual(events.filter(matches));
    }
  });

  test('what is published between a snapshot and a subscription from its position arrives once, with what follows', async () => {
    const { epoch, seq } = await server.get('/v1/banks');
    await playDates(2);
    const [subscriber] = await Promise.all([server.subscribe({ after: { epoch, seq } }), playDates(4)]);
    expect(await subscriber.caughtUp()).toEqual(await server.events(seq));
    expect(subscriber.messages.map(({ type }) => type)).not.toContain('snapshot');
  });

  test.each([
    ['epoch', () => ({ epoch: 'another', seq: 1 })],
    ['ahead', ({ epoch, seq }) => ({ epoch, seq: seq + 1000 })],
  ])('a resume that cannot be had is told so (%s), and gets a snapshot', async (reason, position) => {
    const { messages, next } = await server.subscribe({ after: position(await server.get('/v1/status')) });
    await next(({ type }) => type === 'snapshot');
    expect(messages.slice(0, 2)).toMatchObject([{ type: 'reset', reason }, { type: 'snapshot' }]);
  });

  test('a bad subscription gets its cause, and the connection stays', async () => {
    const client = await connect(`${server.url}/v1/stream`);
    for (const message of ['nonsense', { op: 'subscribe', types: ['downgrade'] }, { op: 'subscribe' }])
      client.send(message);
    await client.next(({ type }) => type === 'snapshot');
    expect(client.messages.slice(0, 2).map(({ message }) => message)).toEqual([
      expect.stringMatching(/not JSON/),
      expect.stringMatching(/types.0/),
    ]);
  });

  test('quotes over the ingest WebSocket are answered in order, and reach only those who asked for readings', async () => {
    const { id, close } = await server.get(`/v1/banks/${banks[1].id}`);
    const [reader, plain] = await Promise.all([server.subscribe({ readings: true, banks: [id] }), server.subscribe()]);
    const feed = await connect(`${server.url}/v1/ticks`);
    feed.send(quoteOf(id, 1, close));
    feed.send([quoteOf('NOPE', 1, 1), quoteOf(id, 2, close * 1.001)]);
    feed.send('[');
    await feed.next(({ message }) => message === 2);
    expect(feed.messages).toMatchObject([
      { message: 0, accepted: 1, rejected: [] },
      { message: 1, accepted: 1, rejected: [{ index: 0 }] },
      { message: 2, accepted: 0, rejected: [{ index: 0, reason: expect.stringMatching(/not JSON/) }] },
    ]);
    const reading = await reader.next(({ price }) => price === close * 1.001);
    expect(reading).not.toHaveProperty('seq');
    expect((await server.get(`/v1/banks/${id}`)).live).toMatchObject(reading);
    expect(plain.messages.map(({ type }) => type)).not.toContain('reading');
  });

  test('a new snapshot follows the events of a seal for those who ask', async () => {
    const { messages, next } = await server.subscribe({ snapshots: true });
    const { date } = days[played];
    await playDates(1);
    const snapshot = await next((message) => message.type === 'snapshot' && message.date === date);
    expect(messages.slice(0, messages.indexOf(snapshot)).findLast((message) => 'id' in message).seq).toBe(snapshot.seq);
  });
});

describe('over its life', () => {
  test('the log has the events of a replay', async () => {
    const range = ['--from', days[0].date, '--to', days[played - 1].date];
    const replayed = parseJsonLines(await output('replay', setup.folder, '--model', setup.model, ...range));
    expect(sealedEvents(await server.events())).toEqual(sealedEvents(replayed));
  });

  test('a refit in a worker gives the model that `fit` gives, and marks the changes that it causes', async () => {
    const { seq, date } = await server.get('/v1/status');
    expect((await server.request('POST', '/v1/model/refit')).status).toBe(202);
    const file = join(scratchFolder(), 'model.json');
    const summary = await output('fit', setup.folder, '--until', date, '--out', file);
    await until(async () => (await server.get('/v1/model/refit')).state !== 'running', 'the refit');

    expect(summary).toContain(`Model ${(await server.get('/v1/model')).id}`);
    const [swap, ...changes] = await server.events(seq);
    expect(swap).toMatchObject({ type: 'model', action: 'swap' });
    expect(changes.map(({ cause }) => cause)).toEqual(changes.map(() => 'model'));
  });

  test('a second process on the state folder is refused', async () => {
    expect(await tailwatch('serve', '--state', state, '--port', 0)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/in use by another/),
    });
  });

  test('a backup of the running monitor restores whole, under a new epoch', async () => {
    const [file, restored] = ['backup.db', 'restored'].map((name) => join(scratchFolder(), name));
    await output('backup', state, '--out', file);
    await output('restore', file, '--state', restored);
    expect((await tailwatch('restore', file, '--state', restored)).stderr).toMatch(/holds a state already/);

    const copy = await startServer(['serve', '--state', restored]);
    const [original, second] = await Promise.all([server.get('/v1/banks'), copy.get('/v1/banks')]);
    expect(second.banks).toEqual(original.banks);
    expect(second.epoch).not.toBe(original.epoch);
    expect(await copy.events()).toEqual(await server.events());
    await copy.stop();
  });

  test('a shutdown tells subscribers, and the state with its model then wins over the folder', async () => {
    const before = await server.get('/v1/banks');
    const subscriber = await server.subscribe();
    expect(await server.stop()).toBe(0);
    expect((await subscriber.closed).code).toBe(1001);
    const logLines = server.output.stderr.split('\n').filter((line) => line.startsWith('{'));
    expect(logLines.map((line) => JSON.parse(line))).toContainEqual(expect.objectContaining({ msg: 'ready', seq: 0 }));

    server = await startServer([...setup.serve, ...flags]);
    expect(await server.get('/v1/banks')).toEqual({ ...before, last_tick: null, last_tick_type: null });
    expect(server.output.stderr).toMatch(/resuming from the stored state/);
  });

  test('--replay plays the rest of the folder, and old events and history go by retention', async () => {
    const { epoch } = await server.get('/v1/status');
    await server.stop();
    const retention = configFlags({ retention: { events: 20, history_days: 30 } });
    server = await startServer([...setup.serve, '--state', state, '--replay', '--pace', 0.001, ...retention]);
    await until(() => server.output.stderr.includes('reached the end'), 'the end of the replay');

    expect(await server.get('/v1/status')).toMatchObject({ epoch, date: days.at(-1).date });
    expect((await server.get('/v1/events')).oldest_seq).toBeGreaterThan(100);
    expect((await server.get('/v1/system/history')).history.length).toBeLessThan(35);
    expect((await server.subscribe({ after: { epoch, seq: 5 } })).messages[0]).toMatchObject({
      type: 'reset',
      reason: 'too_old',
    });
  });
});
