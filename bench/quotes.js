// Quotes over the ingest WebSocket at a fixed rate. If the monitor falls behind, the wait for a reply grows.
import { once } from 'node:events';
import { median, percentile, report } from './support/measure.js';
import { openSocket, openSubscriber, simulatedFolder, startMonitor } from './support/monitor.js';
import { QuoteSource, sendOnSchedule } from './support/quote-feed.js';

const SECONDS = 15;

async function run(monitor, source, perSecond, perMessage) {
  const socket = await openSocket(monitor.url, '/v1/ticks?replies=rejected');
  // A quote for no bank is always answered, in its turn, so one in every 10 ms shows the length of the queue.
  const probeEvery = Math.ceil(perSecond / perMessage / 100);
  const [planned, waits] = [[], []];
  socket.on('message', () => waits.push(performance.now() - planned[waits.length]));
  const cpuBefore = await monitor.metric('process_cpu_seconds_total');
  await sendOnSchedule(socket, perSecond / perMessage, SECONDS, (time, sent) => {
    if (sent % probeEvery !== 0) return [source.message(perMessage)];
    planned.push(time);
    return [source.message(perMessage), source.quoteOf({ id: 'probe', price: 1 })];
  });
  while (waits.length < planned.length) await once(socket, 'message');
  socket.close();

  const cores = ((await monitor.metric('process_cpu_seconds_total')) - cpuBefore) / SECONDS;
  const [first, last] = [waits.slice(0, waits.length / 3), waits.slice(-waits.length / 3)].map(median);
  report(
    `${perSecond} a second, ${perMessage} a message`,
    `wait ${first.toFixed(1)} ms in the first third, ${last.toFixed(1)} ms in the last, ` +
      `p99 ${percentile(waits, 0.99).toFixed(0)} ms; ${cores.toFixed(2)} cores`,
  );
}

console.log(`Quotes for 256 simulated banks, for ${SECONDS} s each, with one subscriber to live readings`);
const { folder, model } = simulatedFolder(256, 2);
const monitor = await startMonitor([folder, '--model', model]);
await monitor.settled();
const source = new QuoteSource(await monitor.get('/v1/banks'));
await openSubscriber(monitor.url, { readings: true });
for (const [perSecond, perMessage] of [
  [100_000, 100],
  [100_000, 1],
  [50_000, 1],
]) {
  await run(monitor, source, perSecond, perMessage);
}
process.exit(0);
