// Plays one simulated date for each fault, striking the production stack while it works on it, and compares the outcome
// with an unbroken run on SQLite. Needs redis-server, java and prlimit.
// Usage: node bench/faults.js [FAULTS] [SEED]
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { formatDay } from '../dist/core/dates.js';
import { Random } from '../dist/core/random.js';
import { tradingDays } from '../dist/core/trading-days.js';
import { readDataFolder } from '../dist/files/data-folder.js';
import { closingTicks } from '../dist/runtime/player.js';
import { report } from './support/measure.js';
import { scratch, simulatedFolder } from './support/monitor.js';
import { startPager, startQuestDb, startRedis, startTailwatch, until } from './support/stack.js';

const [FAULTS = 1000, SEED = 1] = process.argv.slice(2).map(Number);
const BANKS = 12;
const LEASE_SECONDS = 2;
const random = new Random(SEED);

// Exiting in order ends the children, among them any that is paused.
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));

/** The last dates of a folder. On one in four a bank loses 30% for the day, so that there is always a page to lose. */
async function makeFeed() {
  const { folder, model } = simulatedFolder(BANKS, 2 + Math.ceil(FAULTS / 250));
  const file = join(folder, 'tailwatch.json');
  // A bootstrap would enter the log whenever its worker was done.
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), network: { schedule: 'never' } }));
  const data = await readDataFolder(folder);
  const [warm, ...days] = [...tradingDays(data)].filter(({ closes }) => closes.length > 0).slice(-FAULTS - 1);
  const dates = days.map((day) => {
    const fallen = data.banks[random.below(4 * BANKS)]?.id;
    const lower = (tick) => (tick.type === 'close' && tick.id === fallen ? { ...tick, close: tick.close * 0.7 } : tick);
    return { date: formatDay(day.day), body: JSON.stringify(closingTicks(day).map(lower)) };
  });
  return { dates, seed: [folder, '--model', model, '--until', formatDay(warm.day)] };
}

function notifying(name, { url }) {
  const receiver = { name: 'desk', type: 'webhook', url, secret: `whsec_${'A'.repeat(32)}` };
  const file = join(scratch, `${name}.json`);
  writeFileSync(
    file,
    JSON.stringify({ notify: { receivers: [{ ...receiver, group_seconds: 0, retry_seconds: 0.1 }] } }),
  );
  return ['--config', file];
}

const { dates, seed } = await makeFeed();
const [redis, questdb] = await Promise.all([startRedis(), startQuestDb()]);
const [pager, unbrokenPager] = [await startPager(), await startPager()];
const unbroken = await startTailwatch('unbroken', [...seed, ...notifying('unbroken', unbrokenPager)]);
const joining = [
  '--redis',
  redis.url,
  '--questdb',
  questdb.url,
  '--lease',
  LEASE_SECONDS,
  ...notifying('stack', pager),
];
const engines = [await startTailwatch('engine-1', [...seed, ...joining]), await startTailwatch('engine-2', joining)];
const gateway = await startTailwatch('gateway', [...joining, '--role', 'gateway']);

const activeEngine = () =>
  until('an engine', () => Promise.any(engines.map((each) => each.get('/readyz').then(() => each))));

// Each of these strikes, and returns what mends it.
const kill = async (part) => (await part.kill(), () => part.start());
const pause = (part) => (part.signal('SIGSTOP'), () => part.signal('SIGCONT'));

/** A limit on the size of its files makes the kernel fail a process's writes, as a full disk does. Redis dies of it. */
function fillDisk(part) {
  const limit = (bytes) => execFileSync('prlimit', ['--pid', String(part.child.pid), `--fsize=${bytes}:`]);
  limit(1);
  return () => (part.isAlive ? limit('unlimited') : part.start());
}

/** Its weight in the draw, its name, and the fault. */
const KINDS = [
  [4, 'engine killed', ({ engine }) => kill(engine)],
  [3, 'engine paused', ({ engine }) => pause(engine)],
  [2, "engine's disk full", ({ engine }) => fillDisk(engine)],
  [1, 'gateway killed', () => kill(gateway)],
  [2, "Redis's primary killed", ({ primary }) => kill(primary)],
  [1, "Redis's primary paused", ({ primary }) => pause(primary)],
  [1, "Redis's disk full", ({ primary }) => fillDisk(primary)],
  [1, 'QuestDB killed', () => kill(questdb)],
  [2, 'QuestDB paused', () => pause(questdb)],
  [3, 'receiver down', () => kill(pager)],
].flatMap(([weight, name, strike]) => Array(weight).fill({ name, strike }));

const epochs = new Set();

/** As the manual asks of a feed. True once the replica has the date too, so that no change of primary can lose it. */
async function send({ body }) {
  const [added, copied] = await redis.feed.pipeline().xadd('tailwatch:ticks', '*', 'data', body).wait(1, 1000).exec();
  return added[0] === null && copied[1] >= 1;
}

async function awaitSeal({ date }) {
  await until(`the seal of ${date}`, async () => {
    const status = await gateway.get('/v1/status');
    epochs.add(status.epoch);
    return status.date === date;
  });
}

const struck = new Map();
const started = performance.now();
for (const [at, date] of dates.entries()) {
  const { name, strike } = KINDS[random.below(KINDS.length)];
  // From just before the ticks arrive until after their notice has gone; for less than a lease, or for more.
  const [delayMs, lastingMs] = [
    random.below(60),
    random.below(2) ? 100 + random.below(400) : 1500 + random.below(3000),
  ];
  await fetch(`${unbroken.url}/v1/ticks`, { method: 'POST', body: date.body }).then((reply) => reply.text());
  const targets = { engine: await activeEngine(), primary: await redis.primary() };
  const sending = setTimeout(10).then(() => send(date));
  await setTimeout(delayMs);
  const mend = await strike(targets);
  await setTimeout(lastingMs);
  await mend();
  if (!(await sending)) await until(`a copy of ${date.date} on the replica`, () => send(date));
  await awaitSeal(date);
  await redis.whole();
  struck.set(name, (struck.get(name) ?? 0) + 1);
  if ((at + 1) % 50 === 0) console.error(`  ${at + 1} faults`);
}
await awaitSeal(dates.at(-1));
const minutes = (performance.now() - started) / 60_000;

/** Without what depends on the wall clock. */
async function sealedEvents(monitor) {
  const events = [];
  for (let page; page?.length !== 0; events.push(...page)) {
    const path = `/v1/events?version=2&limit=10000&after=${events.at(-1)?.seq ?? 0}`;
    ({ events: page } = await until('events', () => monitor.get(path)));
  }
  return events.filter(({ type }) => type !== 'feed').map((event) => ({ ...event, seq: 0, time: '' }));
}

async function historyOf(monitor) {
  const { banks } = await until('banks', () => monitor.get('/v1/banks'));
  const paths = ['/v1/system/history', ...banks.map(({ id }) => `/v1/banks/${id}/history`)];
  const rows = [];
  for (const path of paths) rows.push(...(await until(path, () => monitor.get(path))).history);
  return rows;
}

for (const monitor of [unbroken, gateway]) {
  await until('the last notice', async () => (await monitor.get('/v1/receivers')).receivers[0].backlog === 0);
}
const idsOf = (items) => new Set(items.flatMap(({ event }) => (event && event.type !== 'feed' ? event.id : [])));
const [pages, told] = [idsOf(unbrokenPager.items.filter(({ page }) => page)), idsOf(pager.items)];
const delivered = [...pages].filter((id) => told.has(id)).length;

console.log(`${FAULTS} faults from seed ${SEED}, on ${BANKS} simulated banks, in ${minutes.toFixed(1)} minutes`);
for (const [name, count] of [...struck].sort()) report(name, count);
report('new epochs', epochs.size - 1);
report('pages delivered', `${delivered} of ${pages.size}`);
let isSound = delivered === pages.size;
for (const [name, read] of [
  ['sealed events', sealedEvents],
  ['rows of history', historyOf],
]) {
  const [expected, found] = [await read(unbroken), await read(gateway)];
  const isEqual = isDeepStrictEqual(found, expected);
  report(name, `${found.length}, ${isEqual ? 'equal to' : 'NOT EQUAL to'} the unbroken run's ${expected.length}`);
  const first = expected.findIndex((each, at) => !isDeepStrictEqual(each, found[at]));
  if (!isEqual) console.error('The first that differs:', found[first], 'in place of', expected[first]);
  isSound &&= isEqual;
}
process.exit(isSound ? 0 : 1);
