// Ten minutes at full rate, with dates being sealed and subscribers coming, going and stalling. Memory should stay flat.
import { Random } from '../dist/core/random.js';
import { megabytes, median, report } from './support/measure.js';
import { openSocket, openSubscriber, simulatedFolder, startMonitor } from './support/monitor.js';
import { QuoteSource, sendOnSchedule } from './support/quote-feed.js';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 10);
const QUOTES_PER_SECOND = 100_000;
const QUOTES_PER_MESSAGE = 100;
const SECONDS_PER_DATE = 10;
const SUBSCRIBERS = 50;

console.log(`Soak: ${MINUTES} minutes at ${QUOTES_PER_SECOND} quotes a second, 256 simulated banks`);
const { folder, model } = simulatedFolder(256, 2);
const monitor = await startMonitor([folder, '--model', model]);
await monitor.settled();
const source = new QuoteSource(await monitor.get('/v1/banks'));
const feed = await openSocket(monitor.url, '/v1/ticks?replies=rejected');
let refusals = 0;
feed.on('message', () => refusals++);

const random = new Random(1);
const subscribers = [];
let connections = 0;
const churn = setInterval(async () => {
  const socket = await openSubscriber(monitor.url, {
    readings: ++connections % 10 === 0,
    snapshots: connections % 7 === 0,
  });
  if (connections % 20 === 0) socket.pause();
  if (subscribers.push(socket) > SUBSCRIBERS) subscribers.splice(random.below(SUBSCRIBERS), 1)[0].terminate();
}, 200);

function sealDate() {
  const { date } = source;
  for (const bank of source.banks) bank.price *= 1 + 0.015 * random.normal();
  const closes = source.banks.map(({ id, price }) => ({ type: 'close', id, date, close: price }));
  feed.send(JSON.stringify([...closes, { type: 'seal', date }]));
  source.open(date);
}

for (let minute = 1; minute <= MINUTES; minute++) {
  const samples = [];
  for (let second = 0; second < 60; second += SECONDS_PER_DATE) {
    const perSecond = QUOTES_PER_SECOND / QUOTES_PER_MESSAGE;
    await sendOnSchedule(feed, perSecond, SECONDS_PER_DATE, () => [source.message(QUOTES_PER_MESSAGE)]);
    sealDate();
    samples.push(Promise.all(['process_resident_memory_bytes', 'nodejs_heap_size_used_bytes'].map(monitor.metric)));
  }
  const taken = await Promise.all(samples);
  const [resident, heap] = [0, 1].map((at) => megabytes(median(taken.map((sample) => sample[at]))));
  report(`minute ${minute}`, `resident ${resident}, heap ${heap}, unsent ${megabytes(feed.bufferedAmount)}`);
}
clearInterval(churn);
const accepted = await monitor.metric('tailwatch_messages_total{result="accepted"}');
report('in all', `${accepted} messages accepted, ${refusals} refused, ${connections} connections`);
process.exit(0);
