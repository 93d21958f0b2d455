// Needs Debian's prometheus-alertmanager, or an `alertmanager` named by ALERTMANAGER.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { alertmanagerRequest } from '../../src/notify/channels/alertmanager.js';
import { ODD_NAME, startReceiver, startScene } from '../notify/scene.js';
import { output } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { configFlags, freePort, until } from '../support/server.js';

let scene, pager, address, child;

async function startAlertmanager() {
  const config = {
    route: { receiver: 'pager', group_by: ['...'], group_wait: '0s', group_interval: '1s' },
    receivers: [{ name: 'pager', webhook_configs: [{ url: pager.url, send_resolved: true }] }],
  };
  const folder = scratchFolder({ 'config.yml': JSON.stringify(config) });
  const flags = [`--config.file=${join(folder, 'config.yml')}`, `--storage.path=${folder}`];
  const network = [`--web.listen-address=${address}`, '--cluster.listen-address='];
  child = spawn(process.env.ALERTMANAGER ?? 'prometheus-alertmanager', [...flags, ...network], { stdio: 'ignore' });
  await once(child, 'spawn');
  await until(
    () =>
      fetch(`http://${address}/-/ready`).then(
        ({ ok }) => ok,
        () => false,
      ),
    'Alertmanager',
  );
}

async function stopAlertmanager() {
  if (child?.kill('SIGKILL')) await once(child, 'close');
}

const active = async () => (await fetch(`http://${address}/api/v2/alerts`)).json();
const activeOn = async (bank) => (await active()).filter(({ labels }) => labels.bank === bank);
const shows = (bank, severities) =>
  until(
    async () => (await activeOn(bank)).map(({ labels }) => labels.severity).join() === severities,
    `"${severities}"`,
  );
const paged = (bank) =>
  pager.requests
    .flatMap(({ json }) => json.alerts)
    .filter(({ labels }) => labels.bank === bank)
    .map(({ labels, status }) => `${labels.severity} ${status}`);
const pages = (bank, page) => until(() => paged(bank).includes(page), page);

beforeAll(async () => {
  pager = await startReceiver();
  address = `127.0.0.1:${await freePort()}`;
  await startAlertmanager();
  const receiver = { name: 'am', type: 'alertmanager', url: `http://${address}`, routes: [{ schemes: ['cluster'] }] };
  scene = await startScene({ notify: { receivers: [{ ...receiver, resend_seconds: 1, retry_seconds: 0.05 }] } });
});
afterAll(stopAlertmanager);

it('shows an alert fire and resolve, by the wall clock, and none from the warm-up', async () => {
  const [bank] = await scene.calmBanks(1);
  const before = Date.now();
  await scene.server.send([{ type: 'bank', id: bank, name: ODD_NAME }]);
  await scene.crash(bank);
  await pages(bank, 'critical firing');
  const [alert, ...others] = await active();
  expect(others).toEqual([]);
  expect((await scene.server.get('/v1/alerts')).alerts.map(({ cause }) => cause)).toContain('warm_up');
  expect(alert.annotations).toMatchObject({ name: ODD_NAME, status: 'provisional', description: expect.any(String) });
  expect(Date.parse(alert.startsAt)).toBeGreaterThanOrEqual(before);
  await until(async () => (await activeOn(bank))[0].endsAt > alert.endsAt, 'the alert to be sent again');

  await scene.seal();
  await shows(bank, '');
  await pages(bank, 'critical resolved');
});

it('ends the warning when the alert turns critical, and pages once through a restart and the confirmation', async () => {
  const shocks = Array.from({ length: 40 }, (_, step) => -0.01 * (step + 1));
  const [bank] = (await scene.server.get('/v1/banks')).banks.filter(({ rating }) => rating === 3).map(({ id }) => id);
  for (const shock of shocks) {
    const [{ cluster }] = (await scene.server.post('/v1/what-if', { shocks: { [bank]: shock } })).banks;
    if (cluster !== 2) continue;
    await scene.crash(bank, 10, shock - 0.005);
    break;
  }
  await pages(bank, 'warning firing');
  await scene.crash(bank, 20);
  await shows(bank, 'critical');
  await pages(bank, 'warning resolved');
  const [{ startsAt }] = await activeOn(bank);

  await scene.server.kill();
  await scene.start();
  await scene.seal(bank);
  await until(async () => (await activeOn(bank))[0].annotations.status === 'confirmed', 'the confirmation');
  expect(await activeOn(bank)).toMatchObject([{ startsAt }]);
  expect(paged(bank).sort()).toEqual(['critical firing', 'warning firing', 'warning resolved']);
});

it('sends an alert when the silence over it runs out', async () => {
  const [bank] = await scene.calmBanks(2);
  const silence = await scene.server.post('/v1/silences', { banks: [bank], minutes: 0.04 });
  await scene.crash(bank);
  await shows(bank, 'critical');
  expect(Date.parse((await activeOn(bank))[0].startsAt)).toBeGreaterThanOrEqual(Date.parse(silence.ends_at));
});

it('resolves an alert although our clock is ahead', async () => {
  const ourTime = () => Date.now() + 30_000;
  const post = (alert) =>
    fetch(`http://${address}/api/v2/alerts`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: alertmanagerRequest([alert], ourTime()).body,
    });
  const labels = { alertname: 'TailwatchBankRisk', bank: 'AHEAD', severity: 'critical' };
  const alert = { labels, annotations: {}, startedAt: ourTime() };
  await post(alert);
  await pages('AHEAD', 'critical firing');
  await post({ ...alert, endedAt: ourTime() });
  expect(await activeOn('AHEAD')).toEqual([]);
  await pages('AHEAD', 'critical resolved');
});

it('gives an Alertmanager that was down, and has forgotten all, every alert that fires', async () => {
  const earlier = (await active()).map(({ labels }) => labels.bank);
  await stopAlertmanager();
  const [bank] = await scene.calmBanks(1);
  await scene.crash(bank);
  await until(async () => (await scene.server.get('/healthz')).status === 'degraded');
  await startAlertmanager();
  await shows(bank, 'critical');
  expect((await active()).map(({ labels }) => labels.bank).sort()).toEqual([...earlier, bank].sort());
  await until(async () => (await scene.server.get('/healthz')).status === 'ok');
});

it('pages for a test alert, and not for one that it first hears of as resolved', async () => {
  const over = { labels: { alertname: 'TailwatchBankRisk', bank: 'OVER' }, annotations: {}, startedAt: Date.now() };
  const { body } = alertmanagerRequest([{ ...over, endedAt: Date.now() }], Date.now());
  const headers = { 'content-type': 'application/json' };
  expect((await fetch(`http://${address}/api/v2/alerts`, { method: 'POST', headers, body })).ok).toBe(true);
  const receivers = [{ name: 'am', type: 'alertmanager', url: `http://${address}` }];
  await output('notify', 'test', ...configFlags({ notify: { receivers } }));
  await until(() => pager.requests.some(({ json }) => json.commonLabels.test === 'true'), 'the test page');
  expect(paged('OVER')).toEqual([]);
});
