import { expect, test } from 'vitest';
import { feedOf, simulatedSetup } from '../support/feed.js';
import { configFlags, startServer, until } from '../support/server.js';

const STALLED = 20;
const QUEUE_BYTES = 65_536;
const MEBIBYTE = 2 ** 20;

test('subscribers that stop reading are cut off, while another misses nothing and memory stays bounded', async () => {
  const { folder, until: warm, serve } = await simulatedSetup();
  const limits = { client_queue_bytes: QUEUE_BYTES, client_stall_seconds: 10 };
  const server = await startServer([...serve, ...configFlags({ heartbeat_seconds: 0.2, limits })]);
  const metric = async (name) => Number(new RegExp(`^${name} (.+)$`, 'm').exec(await server.get('/metrics'))?.[1] ?? 0);
  const reader = await server.subscribe();
  const stalled = await Promise.all(Array.from({ length: STALLED }, () => server.subscribe()));
  for (const { socket } of stalled) socket.pause();

  // Each correction is an event. With a long name they soon outgrow what the kernel will buffer for a socket.
  const close = feedOf(folder, '2025-08-27', warm)[0].ticks.find(({ id }) => id === reader.messages[0].banks[0].id);
  await server.send([{ type: 'bank', id: close.id, name: '€'.repeat(200) }]);
  let mostQueued = 0;
  for (let round = 0; round < 20; round++) {
    await server.send(Array.from({ length: 1000 }, (_, at) => ({ ...close, revision: 1 + 1000 * round + at })));
    mostQueued = Math.max(mostQueued, await metric('tailwatch_subscriber_queue_bytes'));
  }

  await until(async () => (await metric('tailwatch_subscribers')) === 1, 'the cut-offs', 200_000);
  expect(await metric('tailwatch_subscribers_cut_off_total\\{cause="slow"\\}')).toBe(STALLED);
  const events = await reader.caughtUp();
  expect(events.map(({ seq }) => seq)).toEqual(Array.from({ length: 20_000 }, (_, at) => at + 1));
  expect(Buffer.byteLength(JSON.stringify(events))).toBeGreaterThan(15 * MEBIBYTE);
  expect(mostQueued).toBeGreaterThan(QUEUE_BYTES);
  expect(mostQueued).toBeLessThan((STALLED + 1) * (QUEUE_BYTES + 4096));
  // Queueing for the stalled ones would have taken 300 MiB on top of the process's own.
  expect(await metric('process_resident_memory_bytes')).toBeLessThan(400 * MEBIBYTE);

  const [{ socket, closed, events: received, messages }] = stalled;
  socket.resume();
  await closed;
  const resumed = await server.subscribe({ after: { epoch: messages[0].epoch, seq: received().at(-1)?.seq ?? 0 } });
  expect([...received(), ...(await resumed.caughtUp())].map(({ id }) => id)).toEqual(events.map(({ id }) => id));
});
