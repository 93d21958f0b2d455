import { cpSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { TailwatchClient } from '../../src/client/index.js';
import { Random } from '../../src/core/random.js';
import { output, parseJsonLines } from '../support/cli.js';
import { feedOf, sealedEvents, simulatedSetup } from '../support/feed.js';
import { scratchFolder } from '../support/scratch.js';
import { freePort, startServer, until } from '../support/server.js';

const KILLS = 50;

test(`after kill -9 at ${KILLS} seeded points, the events are an unbroken run's and a subscriber saw each once`, async () => {
  const { folder, model, until: warm, serve } = await simulatedSetup({ until: '2025-05-30' });
  const days = feedOf(folder, warm);
  const batches = days.flatMap(({ ticks, seal }) => [ticks.slice(0, 12), ticks.slice(12), [seal]]);
  const random = new Random(2008);
  const killAt = new Set(random.shuffle([...batches.keys()]).slice(0, KILLS));

  const [state, unbrokenState] = [scratchFolder(), scratchFolder()];
  const port = await freePort();
  await (await startServer([...serve, '--state', state])).stop();
  cpSync(state, unbrokenState, { recursive: true });
  const restart = () => startServer(['serve', '--state', state, '--port', port]);
  let server = await restart();
  const { epoch } = await server.get('/v1/status');
  const seen = [];
  const subscription = new TailwatchClient({ url: server.url })
    .events({ after: { epoch, seq: 0 } })
    .subscribe((event) => seen.push(event));

  let resent = 0;
  for (const [at, batch] of batches.entries()) {
    const reply = server.send(batch).catch(() => undefined);
    if (killAt.has(at)) {
      // Before the request is read, within its write, or after its reply, when a checkpoint may be under way.
      await Promise.race([setTimeout(random.below(25)), reply]);
      await server.kill();
      server = await restart();
    }
    if (!(await reply)) resent++;
    expect(((await reply) ?? (await server.send(batch))).rejected).toEqual([]);
  }

  const log = await server.events();
  await until(() => seen.length >= log.length, 'the subscriber');
  subscription.unsubscribe();
  expect(resent).toBeGreaterThan(0);
  expect(seen).toEqual(log);
  expect(new Set(log.map(({ id }) => id)).size).toBe(log.length);
  const replayed = parseJsonLines(await output('replay', folder, '--model', model, '--from', days[0].date));
  expect(sealedEvents(log)).toEqual(sealedEvents(replayed));

  const unbroken = await startServer(['serve', '--state', unbrokenState]);
  for (const batch of batches) await unbroken.send(batch);
  expect(sealedEvents(log)).toEqual(sealedEvents(await unbroken.events()));
  // The network's figures depend on when its worker finished.
  const historyOf = async (monitor, id) =>
    (await monitor.get(`/v1/banks/${id}/history?from=${warm}`)).history.map((row) => ({
      ...row,
      net: 0,
      reception: 0,
      transmission: 0,
    }));
  for (const { id } of (await server.get('/v1/banks')).banks) {
    expect(await historyOf(server, id)).toEqual(await historyOf(unbroken, id));
  }
});
