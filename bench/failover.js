// How long a standby takes to serve, and what the tick stream carries. Needs redis-server.
// Usage: node bench/failover.js [BANKS]
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const BANKS = process.argv[2] ?? '100';
const QUOTES = 100_000;
/** Nine dates before the data ends: a standby then has the longest journal to go through. */
const WARM_UNTIL = '2025-12-18';
const LAST_DATE = '2025-12-31';

const folder = mkdtempSync(join(tmpdir(), 'tailwatch-bench-'));
const children = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));

const tailwatch = (...args) => execFileSync(process.execPath, [CLI, ...args], { cwd: folder, stdio: 'ignore' });
const show = (label, figure) => console.log(`${label.padEnd(44)}${figure}`);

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
  children.push(spawn('redis-server', flags, { cwd: folder, stdio: 'ignore' }));
  return `redis://127.0.0.1:${port}`;
}

async function startEngine(...flags) {
  const args = [CLI, 'serve', '--redis', url, '--port', '0', '--state', `state-${children.length}`, ...flags];
  const child = spawn(process.execPath, args, { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
  children.push(child);
  const [line] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  const [origin] = /http\S+/.exec(line);
  const cpuSeconds = async () =>
    Number(/^process_cpu_seconds_total (.*)/m.exec(await (await fetch(`${origin}/metrics`)).text())[1]);
  return { child, cpuSeconds, get: async (path) => (await fetch(origin + path)).json() };
}

async function takeOver(active, signal) {
  const standby = await startEngine();
  const cpuBefore = await standby.cpuSeconds();
  const started = performance.now();
  active.child.kill(signal);
  await until(async () => (await standby.get('/readyz')).ready);
  const seconds = (performance.now() - started) / 1000;
  const cpu = (await standby.cpuSeconds()) - cpuBefore;
  show(`standby serving after ${signal}`, `${seconds.toFixed(2)} s, ${cpu.toFixed(2)} s of its CPU`);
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
  show(
    `backlog of quotes, ${perEntry} to an entry`,
    `${Math.round((QUOTES * 1000) / (performance.now() - started))} a second`,
  );
}

tailwatch('simulate', 'few', '--banks', '30', '--years', '2');
tailwatch('fit', 'few', '--out', 'model.json');
tailwatch('simulate', 'data', '--banks', BANKS, '--years', '2');
const url = await startRedis();
const redis = new Redis(url).on('error', () => {});
let active = await startEngine('data', '--model', 'model.json', '--until', WARM_UNTIL, '--replay', '--pace', '0.01');
await until(async () => (await active.get('/v1/status')).date === LAST_DATE);
const megabytes = await redis.hget('tailwatch:checkpoint', 'parts');
console.log(`${BANKS} simulated banks, a checkpoint of up to ${megabytes} MB, load average ${loadavg()[0].toFixed(1)}`);

for (const signal of ['SIGKILL', 'SIGSTOP', 'SIGTERM']) active = await takeOver(active, signal);
const banks = (await active.get('/v1/banks')).banks.filter(({ status }) => status === 'rated');
for (const perEntry of [1, 100]) await streamQuotes(banks, perEntry);
show('dead letters', await redis.xlen('tailwatch:dead-letters'));
process.exit(0);
