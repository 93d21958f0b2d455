// From the planned time of the deciding quote to the alert's arrival, in a second process, beside two relays.
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { median, percentile, report } from './support/measure.js';
import { openSocket, openSubscriber, scratch, simulatedFolder, startMonitor, startProcess } from './support/monitor.js';
import { QuoteSource, sendOnSchedule } from './support/quote-feed.js';

const QUOTES_PER_SECOND = 10_000;
/** Each bank falls past these in turn, and each is a new page. */
const LOSSES = [0.3, 0.45, 0.65, 0.85];
const QUIET_SECONDS = 2;
const PING_FRAME = Buffer.of(0x89, 0);

async function run(label, url, board, subscribers) {
  const source = new QuoteSource(board);
  const falls = LOSSES.flatMap((loss) => source.banks.map((bank) => ({ bank, loss })));
  // Far enough apart for one alert to have reached everyone before the next.
  const quotesBetweenAlerts = Math.max(400, subscribers);
  const [plannedFor, delays] = [new Map(), []];
  const sockets = [];
  for (let opened = 0; opened < subscribers; opened++) {
    const socket = await openSubscriber(url, { types: ['shock'] });
    // The bytes are read as they are. Unframing for a thousand subscribers in one process would be most of what we measured.
    socket.connection.removeAllListeners('data').on('data', (data) => {
      // The monitor drops a subscriber that answers no ping.
      if (data.includes(PING_FRAME)) socket.pong();
      const bank = /"shock:(\w+):/.exec(data.latin1Slice())?.[1];
      if (plannedFor.has(bank)) delays.push(performance.now() - plannedFor.get(bank));
    });
    sockets.push(socket);
  }

  const feed = await openSocket(url, '/v1/ticks?replies=rejected');
  await sendOnSchedule(feed, QUOTES_PER_SECOND, QUIET_SECONDS, () => [source.next()]);
  const seconds = (falls.length * quotesBetweenAlerts) / QUOTES_PER_SECOND;
  await sendOnSchedule(feed, QUOTES_PER_SECOND, seconds, (time, sent) => {
    if (sent % quotesBetweenAlerts !== 0) return [source.next()];
    const { bank, loss } = falls[sent / quotesBetweenAlerts];
    bank.price = bank.close * (1 - loss);
    plannedFor.set(bank.id, time);
    return [source.quoteOf(bank), source.quoteOf(bank).replace('}', ',"decides":true}')];
  });
  await setTimeout(1000);
  for (const socket of [feed, ...sockets]) socket.terminate();

  const figures = [median(delays), percentile(delays, 0.99), percentile(delays, 1)].map((ms) => ms.toFixed(1));
  report(
    `${label}, ${subscribers} subscribers, ${delays.length / subscribers} alerts`,
    `median ${figures[0]} ms, p99 ${figures[1]} ms, worst ${figures[2]} ms`,
  );
}

console.log(`Alerts at ${QUOTES_PER_SECOND} quotes a second, one a message, for 256 simulated banks`);
const { folder, model } = simulatedFolder(256, 2);
for (const subscribers of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100, 1000]) {
  const monitor = await startMonitor([folder, '--model', model, '--until', '2025-08-29'], `state-${subscribers}`);
  await monitor.settled();
  const board = await monitor.get('/v1/banks');
  await run('Tailwatch', monitor.url, board, subscribers);
  await monitor.stop();
  for (const [label, ...args] of [['Bare relay'], ['Relay that syncs', join(scratch, 'relay.log')]]) {
    const relay = await startProcess(fileURLToPath(new URL('support/relay.js', import.meta.url)), args);
    await run(label, relay.url, board, subscribers);
    await relay.stop();
  }
}
