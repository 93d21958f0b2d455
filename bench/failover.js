// How long a standby takes to serve, and what the tick stream carries. Needs redis-server.
// Usage: node bench/failover.js [BANKS]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { loadavg } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { report } from './support/measure.js';
import { scratch, simulatedFolder, startMonitor } from './support/monitor.js';

const BANKS = process.argv[2] ?? '100';
const QUOTES = 100_000;
/** Nine dates before the data ends: a standby then has the longest journal to go through. */
const WARM_UNTIL = '2025-12-18';
const LAST_DATE = '2025-12-31';

// Exiting in order ends the children, among them the engine that SIGSTOP froze.
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));

async function until(probe) {
  for (const end = Date.now() + 900_000; !(await probe().catch(() => false)); await setTimeout(100)) {
    if (Date.now() > end) throw new Error('Gave up waiting');
  }
}

async function startRedis() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  const flags = `--bind 127.0.0.1 --port ${port} --appendonly yes --appendfsync always`.split(' ');
  const child = spawn('redis-server', flags, { cwd: scratch, stdio: 'ignore' });
  // Before its folder is removed.
  process.prependListener('exit', () => child.kill('SIGKILL'));
  return `redis://127.0.0.1:${port}`;
}

const startEngine = (state, ...flags) => startMonitor(['--redis', url, ...flags], state);
const cpuSecondsOf = (engine) => engine.metric('process_cpu_seconds_total');

async function takeOver(active, signal) {
  const standby = await startEngine(`after-${signal}`);
  const cpuBefore = await cpuSecondsOf(standby);
  const started = performance.now();
  void active.stop(signal);
  await until(async () => (await standby.get('/readyz')).ready);
  const seconds = (performance.now() - started) / 1000;
  const cpu = (await cpuSecondsOf(standby)) - cpuBefore;
  report(`standby serving after ${signal}`, `${seconds.toFixed(2)} s, ${cpu.toFixed(2)} s of its CPU`);
  return standby;
}

async function streamQuotes(banks, perEntry) {
  const start = Date.parse('2026-01-02T12:00:00Z') + perEntry * QUOTES;
  const quotes = Array.from({ length: QUOTES }, (_, at) => {
    const { id, close } = banks[at % banks.length];
    return { type: 'quote', id, time: new Date(start + at).toISOString(), price: close * (1 + (at % 7) / 1e4) };
  });
  const transaction = redis.multi();
  for (let at = 0; at < QUOTES; at += perEntry) {
    transaction.xadd('tailwatch:ticks', '*', 'data', JSON.stringify(quotes.slice(at, at + perEntry)));
  }
  await transaction.exec();
  const started = performance.now();
  await until(async () => (await redis.xlen('tailwatch:ticks')) <= 1);
  report(
    `backlog of quotes, ${perEntry} to an entry`,
    `${Math.round((QUOTES * 1000) / (performance.now() - started))} a second`,
  );
}

const { folder, model } = simulatedFolder(BANKS, 2);
const url = await startRedis();
const redis = new Redis(url).on('error', () => {});
let active = await startEngine('first', folder, '--model', model, '--until', WARM_UNTIL, '--replay', '--pace', '0.01');
await until(async () => (await active.get('/v1/status')).date === LAST_DATE);
const megabytes = await redis.hget('tailwatch:checkpoint', 'parts');
console.log(`${BANKS} simulated banks, a checkpoint of up to ${megabytes} MB, load average ${loadavg()[0].toFixed(1)}`);

for (const signal of ['SIGKILL', 'SIGSTOP', 'SIGTERM']) active = await takeOver(active, signal);
const banks = (await active.get('/v1/banks')).banks.filter(({ status }) => status === 'rated');
for (const perEntry of [1, 100]) await streamQuotes(banks, perEntry);
report('dead letters', await redis.xlen('tailwatch:dead-letters'));
process.exit(0);
