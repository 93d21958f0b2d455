import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { beforeAll, expect, it } from 'vitest';
import { alertListSchema } from '../../src/protocol/alerts.js';
import { noticeSchema } from '../../src/protocol/notices.js';
import { output } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { apiOf, until } from '../support/server.js';
import { ODD_NAME, startReceiver, startScene } from '../notify/scene.js';

const secrets = [1, 2].map(() => `whsec_${randomBytes(32).toString('base64')}`);
const [READ, WRITE] = ['read', 'write'].map((scope) => `a-token-that-may-${scope}`);
let scene, config, steady, flaky, slack;

const webhook = (name, { url }, more = {}) => ({
  ...{ name, type: 'webhook', url: `${url}/private-path`, secret: secrets, routes: [{ schemes: ['cluster'] }] },
  ...{ group_seconds: 0, retry_seconds: 0.01, ...more },
});
const problems = async () => (await scene.server.get('/healthz')).problems.join();
const receiverNamed = async (name) =>
  (await scene.server.get('/v1/receivers')).receivers.find((each) => each.name === name);
const allSent = () =>
  until(async () => {
    await scene.server.get('/v1/alerts');
    return (await scene.server.get('/v1/receivers')).receivers.every(({ backlog }) => backlog === 0);
  }, 'every backlog to clear');

beforeAll(async () => {
  [steady, flaky, slack] = await Promise.all([1, 2, 3].map(startReceiver));
  const receivers = [
    webhook('steady', { url: steady.url.replace('//', '//user:p%40ss@') }),
    webhook('flaky', flaky, { timeout_seconds: 2 }),
    { name: 'chat', type: 'slack', url: slack.url, group_seconds: 0 },
  ];
  const tokens = [
    { token: READ, scope: 'read' },
    { token: WRITE, scope: 'write' },
  ];
  config = { notify: { receivers }, tokens, retention: { events: 1 } };
  scene = await startScene(config, { token: WRITE });
});

it('lists the banks that the warm-up left in trouble, and pages nobody for them', async () => {
  const { alerts } = alertListSchema.parse(await scene.server.get('/v1/alerts'));
  expect(alerts[0]).toMatchObject({ severity: 'critical', level: 1 });
  expect(new Set(alerts.map(({ cause }) => cause))).toEqual(new Set(['warm_up']));
  await allSent();
  expect([...steady.requests, ...slack.requests]).toEqual([]);
});

it('signs a notice with each secret, and keeps an odd name as text', async () => {
  const [bank] = await scene.calmBanks(1);
  await scene.server.send([{ type: 'bank', id: bank, name: ODD_NAME }]);
  await scene.crash(bank);
  await allSent();

  const [{ body, headers }] = steady.requests;
  for (const secret of secrets) {
    const notice = noticeSchema.parse(new Webhook(secret).verify(body, headers));
    expect(notice).toMatchObject({ id: headers['webhook-id'], severity: 'critical', simulated: true, worst: [bank] });
    expect(notice.items[0].event).toMatchObject({ name: ODD_NAME, status: 'provisional', to: 1 });
  }
  expect(() => new Webhook(secrets[0]).verify(body.replace('critical', 'warning'), headers)).toThrow();
  expect(headers.authorization).toBe(`Basic ${btoa('user:p@ss')}`);
  expect(slack.requests[0].json).toMatchObject({
    mrkdwn: false,
    text: expect.stringContaining('&lt;!channel&gt; &amp; =1+1'),
  });
  expect(slack.requests[0].body).not.toMatch(/[<>]/);
  expect((await scene.alertOn(bank)).name).toBe(ODD_NAME);

  await scene.seal();
  await steady.hears(bank, 'withdrawn');
  expect(await scene.alertOn(bank)).toBeUndefined();
});

it('keeps alerts, acknowledgements and silences through kill -9, and raises nothing twice', async () => {
  const [loud, hushed] = await scene.calmBanks(2);
  const silence = await scene.server.post('/v1/silences', { banks: [hushed], minutes: 60, comment: ODD_NAME });
  await allSent();
  const before = steady.reasons(hushed);
  await scene.crash(loud);
  await scene.crash(hushed);
  const acknowledged = await scene.server.post(`/v1/alerts/cluster:${loud}/ack`, { by: 'night desk' });
  await allSent();

  await scene.server.kill();
  await scene.start();
  await scene.crash(loud, 20);
  expect(await scene.alertOn(loud)).toEqual(acknowledged);
  expect(await scene.alertOn(hushed)).toMatchObject({ silenced: true });
  expect(await scene.server.get('/v1/silences')).toEqual({ silences: [silence] });
  await scene.seal(loud, hushed);
  await allSent();
  expect(steady.reasons(loud)).toEqual(['raised', 'confirmed']);
  expect(steady.reasons(hushed)).toEqual(before);
  expect(await scene.alertOn(loud)).toMatchObject({ provisional: false, acknowledged: { by: 'night desk' } });

  expect((await scene.server.request('DELETE', `/v1/silences/${silence.id}`)).status).toBe(204);
  await steady.hears(hushed, 'unsilenced');
  await scene.server.send([{ type: 'bank', id: loud, until: (await scene.server.get('/v1/status')).date }]);
  await scene.seal(hushed);
  expect(await steady.hears(loud, 'resolved')).toMatchObject({ event: null });
});

it('refuses changes without the write scope, and those that make no sense', async () => {
  const reader = apiOf(scene.server.url, READ);
  const [{ id }] = (await reader.get('/v1/alerts')).alerts;
  const replies = await Promise.all([
    reader.request('POST', `/v1/alerts/${id}/ack`),
    reader.request('POST', '/v1/silences', { all: true, minutes: 1 }),
    reader.request('DELETE', '/v1/silences/any'),
    scene.server.request('POST', '/v1/alerts/__proto__/ack'),
    scene.server.request('DELETE', '/v1/silences/any'),
    scene.server.request('POST', '/v1/silences', { minutes: 1 }),
    scene.server.request('POST', '/v1/silences', { banks: ['TYPO'], minutes: 1 }),
  ]);
  expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 404, 404, 400, 400]);
});

it('waits as Retry-After says, follows no redirect, and outlasts a receiver that hangs', async () => {
  await allSent();
  const seen = flaky.requests.length;
  const answers = [[429, { 'retry-after': '1' }], [307, { location: `${steady.url}/elsewhere` }], []];
  flaky.answer = () => answers.shift() ?? [200];
  await scene.crash(...(await scene.calmBanks(1)));
  await allSent();
  const attempts = flaky.requests.slice(seen);
  expect(attempts.map(({ status }) => status)).toEqual([429, 307, undefined, 200]);
  expect(new Set(attempts.map(({ body }) => body)).size).toBe(1);
  expect(attempts[1].time - attempts[0].time).toBeGreaterThanOrEqual(1000);
  expect(steady.requests.map(({ path }) => path)).not.toContain('/elsewhere');
});

it('gives up a notice that is always refused, says so, and goes on', async () => {
  const [bank] = await scene.calmBanks(2);
  flaky.answer = ({ json }) => [json.worst.includes(bank) ? 400 : 200];
  await scene.crash(bank);
  await allSent();
  const { id } = flaky.requests.at(-1).json;
  expect((await receiverNamed('flaky')).refused).toMatchObject([
    { id, problem: 'it answers 400', events: { length: 1 } },
  ]);
  expect(await problems()).toContain('receiver flaky');
  await until(() => scene.server.output.stderr.includes(id));

  await scene.seal();
  await flaky.hears(bank, 'withdrawn');
  expect(flaky.taken().at(-1).json.refused_before).toBe(1);
  await until(async () => (await problems()) === '');
});

it('gives a receiver that was down everything, in order, across kill -9 and retention, and delays no other', async () => {
  await allSent();
  const marks = [steady, flaky].map((receiver) => receiver.taken().length);
  const [first, second] = await scene.calmBanks(2);
  flaky.answer = () => [503];
  await scene.crash(first);
  await until(() => flaky.requests.at(-1).status === 503);
  const inFlight = flaky.requests.at(-1).body;
  await flaky.down();
  await scene.crash(second);
  for (let date = 0; date < 22; date++) await scene.seal();
  await until(async () => (await problems()).includes('receiver flaky: no connection (ECONNREFUSED)'));
  await until(async () => (await receiverNamed('steady')).backlog === 0);
  const metrics = await scene.server.get('/metrics');
  for (const name of ['backlog', 'failed_total', 'failing']) {
    expect(metrics).toMatch(new RegExp(`tailwatch_notify_${name}{receiver="flaky"} [1-9]`));
  }
  const shown = [metrics, await problems(), JSON.stringify(await receiverNamed('flaky')), scene.server.output.stderr];
  for (const secret of ['private-path', flaky.url, 'p%40ss', ...secrets]) expect(shown.join()).not.toContain(secret);
  expect((await scene.server.get('/v1/events?limit=1')).oldest_seq).toBeGreaterThan(1);

  await scene.server.kill();
  await scene.start();
  flaky.answer = () => [200];
  await flaky.up();
  await allSent();
  const [expected, got] = [steady, flaky].map((receiver, at) => {
    const notices = new Map(
      receiver
        .taken()
        .slice(marks[at])
        .map(({ json }) => [json.id, json.items]),
    );
    return [...notices.values()].flat();
  });
  expect(expected.length).toBeGreaterThanOrEqual(4);
  expect(got).toEqual(expected);
  expect(flaky.taken()[marks[1]].body).toBe(inFlight);
});

it('stops at a 410, keeps the backlog through a backup and restore, and starts a new receiver from now', async () => {
  const [bank] = await scene.calmBanks(1);
  flaky.answer = () => [410];
  await scene.crash(bank);
  await until(async () => (await problems()).includes('410'));
  await scene.seal();
  expect(await scene.server.stop()).toBe(0);
  expect(flaky.requests.filter(({ status }) => status === 410)).toHaveLength(1);

  const folder = scratchFolder();
  await output('backup', scene.state, '--out', join(folder, 'backup.db'));
  await output('restore', join(folder, 'backup.db'), '--state', (scene.state = join(folder, 'state')));
  const newcomer = await startReceiver();
  flaky.answer = () => [200];
  await scene.start({ ...config, notify: { receivers: [...config.notify.receivers, webhook('new', newcomer)] } });
  await allSent();
  expect(flaky.reasons(bank).slice(-2)).toEqual(['raised', 'withdrawn']);
  expect(newcomer.requests).toEqual([]);
});

it('groups a sector that falls quote by quote, after the first critical alert', async () => {
  const room = await startReceiver();
  await scene.server.stop();
  await scene.start({
    ...config,
    notify: { receivers: [webhook('room', room, { group_seconds: 600, max_items: 3 })] },
  });
  const [first, ...others] = await scene.calmBanks(4);
  await scene.crash(first);
  await room.hears(first, 'raised');
  for (const bank of others) await scene.crash(bank);
  await allSent();
  expect(room.requests.map(({ json }) => json.worst.toSorted())).toEqual([[first], others.toSorted()]);
});
