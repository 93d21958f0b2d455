// As many banks as are listed in the world: sealing a date, a correction, and a restart after kill -9.
import { setTimeout } from 'node:timers/promises';
import { toDay } from '../dist/core/dates.js';
import { tradingDays } from '../dist/core/trading-days.js';
import { readDataFolder } from '../dist/input/data-folder.js';
import { closingTicks } from '../dist/service/player.js';
import { median, megabytes, percentile, report } from './support/measure.js';
import { openSubscriber, simulatedFolder, startMonitor } from './support/monitor.js';

const BANKS = 4400;
const WARM = '2025-10-31';
/** One date short of a checkpoint, which leaves a restart the most to do. */
const DATES = 29;

async function milliseconds(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function datesAfterWarmUp(folder) {
  const dates = [];
  for (const input of tradingDays(await readDataFolder(folder))) {
    if (input.day > toDay(WARM) && input.closes.length > 0) dates.push(closingTicks(input));
  }
  return dates.slice(0, DATES);
}

const spread = (times) => `median ${median(times).toFixed(0)} ms, worst ${percentile(times, 1).toFixed(0)} ms`;

console.log(`${BANKS} simulated banks, ${DATES} dates after a warm-up of 22 months`);
const { folder, model } = simulatedFolder(BANKS, 2);
const dates = await datesAfterWarmUp(folder);
let monitor = await startMonitor([folder, '--model', model, '--until', WARM]);
await monitor.settled();
await openSubscriber(monitor.url, {});

const [closing, sealing, blocked] = [[], [], []];
for (const ticks of dates) {
  const [closes, seal] = [ticks.slice(0, -1), ticks.slice(-1)].map((part) => JSON.stringify(part));
  closing.push(await milliseconds(() => monitor.send(closes)));
  sealing.push(await milliseconds(() => monitor.send(seal)));
  blocked.push(await milliseconds(() => setTimeout(5).then(() => monitor.send('[]'))));
  await monitor.settled();
}
report("taking a date's closes, each judged provisionally", spread(closing));
report('sealing it: events and history on disk, and the reply', spread(sealing));
report('the wait of the next message, behind any checkpoint', spread(blocked));
report('memory', megabytes(await monitor.metric('process_resident_memory_bytes')));

await monitor.stop('SIGKILL');
const restart = await milliseconds(async () => (monitor = await startMonitor([])));
report('restart to ready, after kill -9', `${(restart / 1000).toFixed(1)} s`);

const close = dates.at(-5).find(({ type }) => type === 'close');
const correction = await milliseconds(() => monitor.send(JSON.stringify({ ...close, close: close.close * 1.01 })));
report('a correction of a close five dates back', `${(correction / 1000).toFixed(1)} s`);
await monitor.stop();
