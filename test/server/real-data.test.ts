import { beforeAll, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { output, parseJsonLines } from '../support/cli.js';
import { feedOf, fitModelFile, sealedEvents } from '../support/feed.js';
import { configFlags, startServer } from '../support/server.js';
import { describeWithRealData, sharedPath } from '../support/shared-data.js';

const WARM = '2023-03-08';
const folder = sharedPath('data', 'us-2023');
const quote = (id, minute, price) => ({ type: 'quote', id, time: `2023-03-09T15:${minute}:00Z`, price });
const clusterMoves = (events) => events.filter((event) => event.type === 'transition' && event.scheme === 'cluster');

describeWithRealData('the monitor on US banks in March 2023', () => {
  let model, replayed, days;
  const serve = (...flags) =>
    startServer(['serve', folder, '--until', WARM, ...configFlags({ heartbeat_seconds: 0.1 }), ...flags]);

  beforeAll(async () => {
    model = await fitModelFile(folder, WARM);
    days = feedOf(folder, WARM, '2023-05-31');
    const range = ['--from', '2023-03-09', '--to', '2023-05-31'];
    replayed = parseJsonLines(await output('replay', folder, '--model', model, ...range));
  });

  test('pushes what replay prints, whatever the order of the closes within a day', async () => {
    const server = await serve();
    const subscriber = await server.subscribe();
    expect(subscriber.messages[0]).toMatchObject({ type: 'snapshot', seq: 0, date: WARM, peers: 34 });

    const random = new Random(7);
    for (const { ticks, seal } of days) {
      const shuffled = random.shuffle([...ticks]);
      const cut = random.below(shuffled.length);
      await server.send(shuffled.slice(0, cut));
      await server.send(shuffled.slice(cut));
      await server.send([seal]);
    }

    const events = await subscriber.caughtUp();
    expect(sealedEvents(events)).toEqual(sealedEvents(replayed));
    expect(events.map((event) => event.seq)).toEqual(events.map((_, at) => at + 1));
    expect(clusterMoves(sealedEvents(events)).filter((event) => event.date === '2023-03-09')).toMatchObject([
      { bank: 'FRC', from: 3, to: 2, severity: 'warning' },
      { bank: 'SIVB', from: 2, to: 1, severity: 'critical' },
      { bank: 'ZION', from: 3, to: 2 },
    ]);
  });

  test('warns of SVB before the close, ignores a bad print, and withdraws a fall that recovers', async () => {
    const [server, unquoted] = await Promise.all([serve('--model', model), serve('--model', model)]);
    const subscriber = await server.subscribe({ types: ['transition'] });

    await server.send([quote('JPM', 10, 137), quote('JPM', 11, 13.7), quote('JPM', 11, 13.7), quote('JPM', 12, 137)]);
    expect(await server.events()).not.toContainEqual(expect.objectContaining({ bank: 'JPM' }));

    for (const [step, price] of [265, 240, 210, 180, 160, 140, 125, 115, 108, 106].entries()) {
      await server.send([quote('SIVB', 10 + step, price)]);
    }
    await server.send([quote('USB', 20, 30), quote('USB', 21, 30.2), quote('USB', 22, 45)]);
    const [svb, usb, ...others] = clusterMoves(await subscriber.caughtUp());
    expect(others).toEqual([]);
    expect(svb).toMatchObject({ bank: 'SIVB', from: 2, to: 1, status: 'provisional', severity: 'critical' });
    expect(svb.drivers[0].factor).toBe('IndivMktRisk');
    expect(svb.drivers[0].indicators[0].after).toBeGreaterThan(svb.drivers[0].indicators[0].before);
    expect(usb).toMatchObject({ bank: 'USB', status: 'provisional', direction: 'downgrade' });

    for (const each of [server, unquoted]) await each.send([...days[0].ticks, days[0].seal]);
    const statuses = (bank) =>
      clusterMoves(subscriber.events())
        .filter((event) => event.bank === bank)
        .map((event) => event.status);
    await subscriber.caughtUp();
    expect(statuses('SIVB')).toEqual(['provisional', 'confirmed']);
    expect(statuses('USB')).toEqual(['provisional', 'withdrawn']);

    expect(sealedEvents(await server.events())).toEqual(sealedEvents(await unquoted.events()));
    for (const { id } of (await server.get('/v1/banks')).banks) {
      expect(await server.get(`/v1/banks/${id}`)).toEqual(await unquoted.get(`/v1/banks/${id}`));
    }
  });
});
