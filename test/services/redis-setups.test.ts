// Redis as a bank runs it: with replicas, sentinels, TLS, ACLs and idle timeouts.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect as connectTcp } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { createServer } from 'node:tls';
import { afterEach, beforeAll, expect, it } from 'vitest';
import { redisAddress } from '../../src/store/redis/address.js';
import { RedisSession } from '../../src/store/redis/session.js';
import { makeCertificate } from '../support/certificate.js';
import { tailwatch } from '../support/cli.js';
import { startRedis, startSentinel, startSentinels } from '../support/redis.js';
import { freePort, startServer, until } from '../support/server.js';
import { eventually, ready, repeatableSetup, waitingFor, withoutTimes } from './stack.js';

let setup;
const servers = [];
beforeAll(async () => void (setup = await repeatableSetup()));
afterEach(() => Promise.all(servers.splice(0).map((server) => server.kill())));

async function start(...args) {
  const server = await startServer(args);
  servers.push(server);
  return server;
}
const startEngine = (url) => start(...setup.serve, '--redis', url);
const startGateway = (url) => start('serve', '--role', 'gateway', '--redis', url);
const dates = (from, to) => setup.days.slice(from, to).flatMap(({ ticks, seal }) => [...ticks, seal]);
const statusOf = (server) => eventually(() => server.get('/v1/status'), 'the status');

async function startPair() {
  const [primary, replica] = await Promise.all([startRedis(), startRedis()]);
  await replica.follow(primary);
  return [primary, replica];
}

const caughtUp = async (primary, replica) => {
  const entry = await primary.client.hget('tailwatch:log', 'entry');
  await until(async () => (await replica.client.hget('tailwatch:log', 'entry')) === entry, 'the replica');
};

it('begins a new epoch on a lagging replica that was restarted as a primary', async () => {
  const [primary, replica] = await startPair();
  const engine = await startEngine(primary.url);
  await engine.send(dates(0, 3));
  await caughtUp(primary, replica);
  await until(async () => /aof_rewrite_in_progress:0/.test(await replica.client.info('persistence')));
  await replica.kill();
  await engine.send(dates(3, 20));
  const before = await statusOf(engine);
  await Promise.all([engine.kill(), primary.kill()]);

  await replica.start();
  const successor = await start('serve', '--redis', replica.url);
  const after = await statusOf(successor);
  expect(after.seq).toBeLessThan(before.seq);
  expect(after.epoch).not.toBe(before.epoch);
  expect(successor.output.stderr).toMatch('the log has a new epoch');
});

it('lets go of a primary that FAILOVER has demoted, and comes back with it', async () => {
  const [primary, replica] = await startPair();
  const [engine, gateway] = await Promise.all([startEngine(primary.url), startGateway(primary.url)]);
  await ready(gateway);
  const { epoch } = await statusOf(gateway);
  await primary.client.call('FAILOVER');
  await Promise.all([engine, gateway].map((server) => waitingFor(server, 'is a replica')));
  await eventually(() => replica.client.call('FAILOVER'), 'the way back');
  await eventually(() => gateway.get('/v1/model'), 'the gateway to serve');
  expect((await statusOf(gateway)).epoch).toBe(epoch);
});

it('keeps its connections through an idle timeout', async () => {
  const redis = await startRedis({ timeout: 3 });
  const session = await RedisSession.open(redisAddress(redis.url));
  await session.connect();
  const idle = connectTcp(redis.port, '127.0.0.1').resume();
  await once(idle, 'close');
  await setTimeout(500);
  expect(await session.call((client) => client.ping())).toBe('PONG');
  session.end('the test is over');
});

it('follows the sentinels through a switch and a death of the primary, under one epoch', async () => {
  const [first, second] = await startPair();
  const { sentinels, url } = await startSentinels(first);
  const [unbroken, engine, gateway] = await Promise.all([start(...setup.serve), startEngine(url), startGateway(url)]);
  await ready(gateway);
  const { epoch } = await statusOf(gateway);
  async function playOn(primary, from, to) {
    const runId = /run_id:(\w+)/.exec(await primary.client.info())[1];
    await eventually(async () => (await primary.client.hget('tailwatch:log', 'server')) === runId, 'the engine');
    await unbroken.send(dates(from, to));
    await primary.feed().add(dates(from, to));
    const { date } = await statusOf(unbroken);
    await eventually(async () => (await gateway.get('/v1/status')).date === date, 'the gateway');
  }

  await playOn(first, 0, 5);
  await caughtUp(first, second);
  await eventually(() => sentinels[0].client.call('SENTINEL', 'FAILOVER', 'risk'), 'the switch');
  await playOn(second, 5, 10);

  // The sentinels would do this themselves, some ten seconds later.
  await first.follow(second);
  await caughtUp(second, first);
  sentinels[0].child.kill('SIGSTOP');
  await second.kill();
  await playOn(first, 10, 15);
  expect((await statusOf(gateway)).epoch).toBe(epoch);
  expect(withoutTimes(await gateway.events())).toEqual(withoutTimes(await unbroken.events()));
  expect(engine.output.stderr).toMatch('The log is whole');
});

it('gives its certificate to a Redis that asks for one, and a server name to a front that routes by it', async () => {
  const { cert, key } = makeCertificate();
  const port = await freePort();
  const files = { 'tls-cert-file': cert, 'tls-key-file': key, 'tls-ca-cert-file': cert };
  const redis = await startRedis({ 'tls-port': port, ...files });
  const url = `rediss://127.0.0.1:${port}?ca=${cert}`;
  expect((await tailwatch('serve', '--redis', url)).stderr).toMatch(/^error: .* wants a client certificate/);
  await ready(await startEngine(`${url}&cert=${cert}&key=${key}`));

  const names = [];
  const front = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, (socket) => {
    names.push(socket.servername);
    socket
      .on('error', () => {})
      .pipe(connectTcp(redis.port, '127.0.0.1'))
      .pipe(socket);
  });
  await once(front.listen(0, 'localhost'), 'listening');
  (await RedisSession.open(redisAddress(`rediss://localhost:${front.address().port}?ca=${cert}`))).end('done');
  front.close();
  expect(names).toEqual(['localhost']);
});

it('asks a sentinel over TLS, with a login of its own', async () => {
  const { cert, key } = makeCertificate();
  const [port, sentinelPort] = [await freePort(), await freePort()];
  const files = { 'tls-cert-file': cert, 'tls-key-file': key, 'tls-ca-cert-file': cert };
  await startRedis({ password: 'primary', 'tls-port': port, ...files });
  const settings = Object.entries({ ...files, 'tls-port': sentinelPort, 'tls-replication': 'yes', requirepass: 'own' });
  await startSentinel(
    port,
    settings.map((setting) => setting.join(' ')),
  );
  const url = `rediss+sentinel://:primary@localhost:${sentinelPort}/risk?ca=${cert}&cert=${cert}&key=${key}`;
  const open = (password) => RedisSession.open(redisAddress(`${url}&sentinel_password=${password}`));
  const session = await eventually(() => open('own'), 'the sentinel');
  expect(await session.call((client) => client.config('GET', 'tls-port'))).toEqual(['tls-port', String(port)]);
  session.end('the test is over');
  await expect(open('wrong')).rejects.toThrow(/sentinels.*WRONGPASS/);
});

it("runs under the manual's ACLs, and names at once what a user lacks", async () => {
  const redis = await startRedis();
  const manual = readFileSync(new URL('../../docs/reference/production.md', import.meta.url), 'utf8');
  const [ours, feeds] = [...manual.matchAll(/^ACL SETUSER (.*)$/gm)].map(([, rule]) => rule.split(' '));
  const urlOf = (user) => redis.url.replace('//', `//${user}:PASSWORD@`);
  await redis.client.call('ACL', 'SETUSER', ...ours.filter((word) => !word.startsWith('&')));
  for (const role of ['engine', 'gateway']) {
    const { code, stderr } = await tailwatch(...setup.serve, '--redis', urlOf(ours[0]), '--role', role);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/does not allow .*tailwatch:0:questions.*&tailwatch:\*/)]);
  }
  expect(await redis.client.keys('*')).toEqual([]);

  for (const rule of [ours, feeds]) await redis.client.call('ACL', 'SETUSER', ...rule);
  await redis.client.call('ACL', 'LOG', 'RESET');
  const [engine, gateway] = await Promise.all([startEngine(urlOf(ours[0])), startGateway(urlOf(ours[0]))]);
  const feed = redis.client.duplicate({ username: feeds[0], password: 'PASSWORD', enableReadyCheck: false });
  await feed.xadd('tailwatch:ticks', '*', 'data', JSON.stringify(dates(0, 12))).finally(() => feed.disconnect());
  await redis.feed().drained();
  await eventually(() => gateway.post('/v1/silences', { all: true, minutes: 1 }), 'the gateway');
  expect((await gateway.events()).length).toBeGreaterThan(0);
  expect(await engine.stop()).toBe(0);
  expect(engine.output.stderr).not.toMatch(/"level":[45]0.*Redis/);
  expect(JSON.stringify(await redis.client.call('ACL', 'LOG'))).not.toMatch(`"${ours[0]}"`);
});
