// The whole production stack on loopback, in parts that can each be killed and started again.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { questDbCommand } from '../../scripts/questdb-command.js';
import { CLI, scratch } from './monitor.js';

const HOST = '127.0.0.1';
const PATIENCE_MS = 180_000;
const parts = [];
// Before their folders are removed.
process.prependListener('exit', () => parts.forEach((part) => part.signal('SIGKILL')));

/** The first truthy value of `probe`, whose failures count as "not yet". */
export async function until(what, probe) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await setTimeout(100)) {
    const value = await Promise.resolve()
      .then(probe)
      .catch(() => false);
    if (value) return value;
  }
  const logs = parts.map(({ name, log }) => `--- ${name}\n${log}`);
  throw new Error(`Gave up waiting for ${what}\n${logs.join('\n')}`);
}

let nextPort = 20_000 + (process.pid % 100) * 50;

/** Below the range that the system gives to outgoing connections, one of which could take a dead part's port. */
async function freePort() {
  for (;;) {
    const port = nextPort++;
    const listener = createServer().listen(port, HOST);
    if (await once(listener, 'listening').catch(() => false)) return once(listener.close(), 'close').then(() => port);
  }
}

class Part {
  /** The end of what it has printed. */
  log = '';

  constructor(name, program, args, isUp, env = process.env) {
    Object.assign(this, { name, program, args: args.map(String), isUp, env, folder: join(scratch, name) });
    mkdirSync(this.folder, { recursive: true });
    parts.push(this);
  }

  async start() {
    const child = (this.child = spawn(this.program, this.args, { cwd: this.folder, env: this.env }));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (data) => (this.log = (this.log + data).slice(-2500)));
    }
    this.exited = once(child, 'close');
    await until(`${this.name} to start`, this.isUp);
    return this;
  }

  get isAlive() {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  signal(name) {
    this.child?.kill(name);
  }

  kill() {
    this.signal('SIGKILL');
    return this.exited;
  }
}

const clientOf = (options) =>
  new Redis({ host: HOST, commandTimeout: 2000, retryStrategy: () => 100, ...options }).on('error', () => {});

/** Its settings are in a file, which the sentinels have it rewrite, so it comes back in the role that it had. */
async function startRedisPart(name, settings, ...flags) {
  const port = await freePort();
  const client = clientOf({ port });
  const part = new Part(name, 'redis-server', [join(scratch, name, 'redis.conf'), ...flags], () => client.ping());
  writeFileSync(part.args[0], [`port ${port}`, `bind ${HOST}`, ...settings].join('\n'));
  return Object.assign(await part.start(), { port, client });
}

/** A primary, a replica and three sentinels. */
export async function startRedis() {
  const settings = ['appendonly yes', 'appendfsync always', 'save ""', 'repl-diskless-sync-delay 0'];
  const first = await startRedisPart('redis-1', settings);
  const servers = [first, await startRedisPart('redis-2', [...settings, `replicaof ${HOST} ${first.port}`])];
  const isLinked = async ({ client }) => /master_link_status:up/.test(await client.info('replication'));
  await until('the replica', () => isLinked(servers[1]));
  const watching = [
    `monitor risk ${HOST} ${first.port} 2`,
    'down-after-milliseconds risk 1000',
    'failover-timeout risk 3000',
  ];
  const sentinels = [];
  for (const number of [1, 2, 3]) {
    sentinels.push(
      await startRedisPart(
        `sentinel-${number}`,
        watching.map((line) => `sentinel ${line}`),
        '--sentinel',
      ),
    );
  }
  const addresses = sentinels.map(({ port }) => ({ host: HOST, port }));
  const ask = ({ client }, question) => client.call('SENTINEL', question, 'risk');
  async function primary() {
    const [, port] = await ask(sentinels[0], 'GET-MASTER-ADDR-BY-NAME');
    return servers.find((server) => server.port === Number(port));
  }
  const whole = () =>
    until('Redis to be whole', async () => {
      // A server may still have been dying of a full disk when its room was given back.
      for (const server of servers) if (!server.isAlive) await server.start();
      const current = await primary();
      await Promise.all(sentinels.map((sentinel) => ask(sentinel, 'CKQUORUM')));
      return isLinked(servers.find((server) => server !== current));
    });
  await whole();
  return {
    url: `redis+sentinel://${addresses.map(({ port }) => `${HOST}:${port}`)}/risk`,
    // A WAIT that is sent again on a new connection would vouch for a write that this server never got.
    feed: clientOf({
      sentinels: addresses,
      name: 'risk',
      failoverDetector: true,
      autoResendUnfulfilledCommands: false,
    }),
    primary,
    whole,
  };
}

export async function startQuestDb() {
  const ports = { port: await freePort(), pgPort: await freePort(), linePort: await freePort() };
  const url = `http://${HOST}:${ports.port}`;
  const { args, env } = questDbCommand(join(scratch, 'questdb'), ports);
  const isUp = async () => (await fetch(`${url}/exec?query=SELECT+1`)).ok;
  return Object.assign(await new Part('questdb', 'java', args, isUp, env).start(), { url });
}

export async function startTailwatch(name, flags) {
  const port = await freePort();
  const url = `http://${HOST}:${port}`;
  async function get(path) {
    const reply = await fetch(url + path, { signal: AbortSignal.timeout(20_000) });
    if (!reply.ok) throw new Error(`${path} answers ${reply.status}`);
    return reply.json();
  }
  const args = [CLI, 'serve', ...flags, '--port', port, '--state', 'state', '--cutoff', 'none'];
  return Object.assign(await new Part(name, process.execPath, args, () => get('/healthz')).start(), { url, get });
}

/** A webhook that keeps the items of the notices that it takes. */
export async function startPager() {
  const port = await freePort();
  const items = [];
  const listener = createServer((request, reply) =>
    json(request).then(
      (notice) => (items.push(...notice.items), reply.end()),
      () => reply.destroy(),
    ),
  );
  const start = () => once(listener.listen(port, HOST), 'listening');
  await start();
  const kill = () => new Promise((resolve) => listener.close(resolve).closeAllConnections());
  return { url: `http://${HOST}:${port}`, items, start, kill };
}
