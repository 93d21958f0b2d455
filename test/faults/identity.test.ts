// Who may do what, and the trace that it leaves.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { startScene } from '../notify/scene.js';
import { MODEL_FIXTURE } from '../support/fixtures.js';
import { apiOf, connect } from '../support/server.js';

const NAMES = { read: 'wall', ingest: 'price feed', operate: 'night desk', write: undefined, admin: 'quant' };
const tokenOf = (scope) => `a-token-with-the-scope-${scope}`;
const as = (scope) => apiOf(scene.server.url, tokenOf(scope));
const audit = async (query = '') => (await as('read').get(`/v1/audit${query}`)).entries;
let scene;

beforeAll(async () => {
  const tokens = Object.entries(NAMES).map(([scope, name]) => ({ name, scope, token: tokenOf(scope) }));
  scene = await startScene({ tokens, trust_proxy: ['127.0.0.1'] }, { token: tokenOf('admin') });
});

test.each([
  ['GET', '/v1/audit', undefined, 'read operate write admin'],
  ['POST', '/v1/ticks', [], 'ingest write admin'],
  ['GET', '/v1/ticks', undefined, 'ingest write admin'],
  ['POST', '/v1/silences', {}, 'operate write admin'],
  ['DELETE', '/v1/silences/none', undefined, 'operate write admin'],
  ['POST', '/v1/alerts/none/ack', {}, 'operate write admin'],
  ['PUT', '/v1/model', {}, 'admin'],
])('%s %s is open to its scopes alone', async (method, path, body, expected) => {
  const allowed = [];
  for (const scope in NAMES) if ((await as(scope).request(method, path, body)).status !== 403) allowed.push(scope);
  expect(allowed.join(' ')).toBe(expected);
  expect(await audit()).toEqual([]);
});

test.each([
  [{ ends_at: '9999-01-01T00:00:00Z' }, '366 days at most'],
  [{ minutes: 1, by: 'me\u001b[2J' }, 'control characters'],
])('a silence with %j is refused', async (fields, cause) => {
  const { status, body } = await as('operate').request('POST', '/v1/silences', { all: true, ...fields });
  expect([status, body.error]).toEqual([400, expect.stringContaining(cause)]);
});

test('every change is in the audit log, under the name of its token, also after kill -9', async () => {
  const [bank] = await scene.calmBanks(1);
  await scene.crash(bank);
  const alert = `/v1/alerts/shock:${bank}/ack`;
  await as('operate').request('POST', alert, { by: 'Kim', comment: 'on it' }, { 'x-forwarded-for': '192.0.2.9' });
  await as('operate').request('DELETE', alert);
  const { id } = await as('write').post('/v1/silences', { all: true, minutes: 5 });
  await as('operate').request('DELETE', `/v1/silences/${id}`);
  const retire = { type: 'bank', id: bank, until: '2030-01-02' };
  await as('ingest').send([retire, { type: 'bank', id: 'BAD', country: 'US\0' }]);
  await as('ingest').send([{ ...retire, revision: 1 }]);
  const feed = await connect(`${scene.server.url}/v1/ticks`, {
    headers: { authorization: `Bearer ${tokenOf('ingest')}` },
  });
  feed.send({ type: 'bank', id: 'NEW', country: 'US' });
  await feed.next(({ accepted }) => accepted === 1);
  const { body: swap } = await as('admin').request('PUT', '/v1/model', readFileSync(MODEL_FIXTURE, 'utf8'));

  await scene.server.kill();
  await scene.start();
  const entries = (await audit()).reverse();
  expect(entries.map(({ seq, who, action, subject }) => [seq, who, action, subject])).toEqual([
    [1, 'night desk', 'acknowledge', `shock:${bank}`],
    [2, 'night desk', 'unacknowledge', `shock:${bank}`],
    [3, expect.stringMatching(/^write-[0-9a-f]{6}$/), 'silence', id],
    [4, 'night desk', 'end_silence', id],
    [5, 'price feed', 'change_bank', bank],
    [6, 'price feed', 'change_bank', 'NEW'],
    [7, 'quant', 'swap_model', swap.model],
  ]);
  expect(entries[0]).toMatchObject({
    by: 'Kim',
    from: '192.0.2.9',
    summary: expect.stringMatching(/down 70%.*: on it$/),
  });
  expect(entries[2].summary).toMatch(/^silenced everything from .* until /);
  expect(entries[4].summary).toBe(`changed ${bank}: until from none to 2030-01-02`);
  expect((await audit('?limit=2&before=5')).map(({ seq }) => seq)).toEqual([4, 3]);
});

test('after a restart, every metric that the manual says to watch has a value', async () => {
  await scene.server.kill();
  await scene.start();
  const manual = readFileSync(new URL('../../docs/reference/operations.md', import.meta.url), 'utf8');
  const cells = manual
    .slice(manual.indexOf('| Metric'))
    .match(/^\|[^|]*/gm)
    .join();
  const names = [...cells.matchAll(/`(\w+)/g)].map(([, name]) => name);
  const text = await scene.server.get('/metrics');
  expect(names).toContain('last_tick_timestamp_seconds');
  expect(names.filter((name) => !new RegExp(`^tailwatch_${name}(_count)?(\\{.*\\})? \\d`, 'm').test(text))).toEqual([]);
  for (const series of ['messages_total{result="rejected"} 0', 'requests_refused_total{status="401"} 0']) {
    expect(text).toContain(series);
  }
});
