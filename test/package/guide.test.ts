// Follows the guide from page to page, on the package as npm installs it from git. Each example is taken from its page.
// Vendors and receivers are mocks on loopback.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { parseEnv, promisify } from 'node:util';
import { Webhook } from 'standardwebhooks';
import { beforeAll, expect, test } from 'vitest';
import { startReceiver } from '../notify/scene.js';
import { parseCsv } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { apiOf, cleanUpAfterFile, freePort, until } from '../support/server.js';
import { noonZone, startVendors } from '../support/vendors.js';
import { checkout, installFromGit } from './install.js';

const folder = scratchFolder();
const guide = join(checkout, 'docs', 'guide');
/** By page, the examples that have not been run yet. A `text` block is output, which notices.test.ts checks. */
const examples = readdirSync(guide)
  .sort()
  .map((page) => [...readFileSync(join(guide, page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)])
  .map((blocks) => blocks.filter(([, language]) => language !== 'text').map(([, , code]) => code));
let env, port, monitor, project, receiver;

const next = (page) => examples[page - 1].shift().replaceAll('127.0.0.1:8080', `127.0.0.1:${port}`);
const save = (name, text) => writeFileSync(join(folder, name), text);
const sentTo = (path) => receiver.taken().filter((request) => request.path === path);

/** A refusal must fail the example, and no proxy of the user's may come between. */
async function run(script) {
  const prelude = `curl() { command curl --fail --silent --show-error --noproxy '*' "$@"; }\n`;
  return (await promisify(execFile)('bash', ['-ec', prelude + script], { cwd: folder, env })).stdout;
}

/** Runs a block whose last line goes on until it is stopped. */
async function start(script, moreEnv = {}) {
  // The install has done what `npm link` does.
  const lines = script
    .trim()
    .split('\n')
    .filter((line) => !line.startsWith('npm link'));
  const last = lines.pop();
  await run(lines.join('\n'));
  const child = spawn('bash', ['-c', `exec ${last}`], { cwd: folder, env: { ...env, ...moreEnv } });
  const closed = once(child, 'close');
  cleanUpAfterFile(() => child.kill('SIGKILL'));
  let [printed, complaints] = ['', ''];
  child.stdout.on('data', (data) => (printed += data));
  child.stderr.on('data', (data) => (complaints += data));
  const prints = (pattern) =>
    until(
      () => {
        if (child.exitCode !== null) throw new Error(`${last} exited with ${child.exitCode}: ${complaints}`);
        return pattern.test(printed) && printed;
      },
      `${last} to print ${pattern}`,
      180_000,
    );
  return { prints, stop: () => (child.kill(), closed) };
}

/** Stops the monitor that runs, and starts this one in its place. */
async function startMonitor(script, moreEnv) {
  await monitor?.stop();
  const started = await start(`${script.trim()} --port ${port}`, moreEnv);
  await started.prints(/listening/);
  monitor = { ...apiOf(`http://127.0.0.1:${port}`), stop: started.stop };
}

const startDemo = (pace = 0.3) => startMonitor(`tailwatch demo --pace ${pace}`);

beforeAll(async () => {
  const [installed, vendors] = await Promise.all([installFromGit(), startVendors({ timezone: noonZone() })]);
  [project, port, receiver] = [installed.project, await freePort(), await startReceiver()];
  symlinkSync(join(project, 'node_modules'), join(folder, 'node_modules'));
  env = {
    ...process.env,
    ...vendors.env,
    PATH: dirname(installed.script) + delimiter + process.env.PATH,
    no_proxy: '127.0.0.1',
    SLACK_WEBHOOK_URL: `${receiver.url}/slack`,
    DESK_URL: `${receiver.url}/desk`,
    HEARTBEAT_URL: `${receiver.url}/heartbeat`,
  };
}, 900_000);

test('the first ten minutes', async () => {
  expect(next(1)).toBe('npm start\n');
  const { scripts } = JSON.parse(readFileSync(join(project, 'node_modules/tailwatch/package.json'), 'utf8'));
  expect(scripts.start).toMatch(/main\.js demo$/);
  await startDemo();
  expect(await monitor.get('/')).toMatch(/<title>Tailwatch/);
  const watcher = await start(next(1));
  await watcher.prints(/simulated banks are ranked[^]*\d{4}-\d\d-\d\d {2}(info|warning|critical)/);
  await watcher.stop();

  const realBanks = next(1);
  expect(readFileSync(join(checkout, 'README.md'), 'utf8')).toContain(realBanks);
  await startMonitor(realBanks);
  expect((await monitor.get('/v1/banks')).banks.filter(({ grade }) => grade)).toHaveLength(26);

  save('config.json', next(1));
  await startMonitor(next(1));
  expect(sentTo('/slack')[0].json.text).toContain('TEST');
  expect((await monitor.get('/v1/receivers')).receivers).toMatchObject([{ name: 'risk-room', problem: null }]);
});

test('you were paged', async () => {
  await startDemo();
  const alert = async () => (await monitor.get('/v1/alerts?version=2')).alerts.find(({ id }) => id === 'grade:WALGA');
  await until(async () => (await alert())?.grade === 'E', 'grade E', 180_000);
  await run(next(3));
  expect(await alert()).toMatchObject({ acknowledged: { by: 'night desk' }, silenced: true });
});

test('every day', async () => {
  await startMonitor(next(4));
  expect(await run(next(4))).toMatch(/^{"status":"ok".*yahoo/s);
  await run(next(4));
  expect(parseCsv(readFileSync(join(folder, 'ranks.csv'), 'utf8'))).toHaveLength(26);

  await run(next(4));
  await until(async () => (await monitor.get('/v1/banks')).banks.find(({ id }) => id === 'HSBA.L')?.grade, 'the bank');
  await until(
    async () => (await monitor.get('/v1/audit')).entries.some(({ subject }) => subject === 'WAL'),
    'the retirement',
  );

  const tests = sentTo('/slack').length;
  await run(next(4));
  expect(readdirSync(folder)).toContainEqual(expect.stringMatching(/^backup-.*\.db$/));
  expect(sentTo('/slack').length).toBeGreaterThan(tests);
});

test("a desk's subscription", async () => {
  await monitor.stop();
  save('desk.mjs', next(5));
  const javascript = await start(next(5));
  save('desk.py', next(5));
  const desks = [javascript, await start(next(5))];
  const allPrint = (pattern) => Promise.all(desks.map((desk) => desk.prints(pattern)));
  await allPrint(/^\[critical\] No contact with the monitor/);

  await startDemo(2);
  for (const printed of await allPrint(/The monitor is back[^]*\[(warning|critical)\] .+ \(\w+\) down \d+%/)) {
    expect(printed).not.toMatch(/withdrawn|from ART class/);
  }
  await startDemo(2);
  await allPrint(/\[critical\] cannot resume.*may have been missed/);
  await Promise.all(desks.map((desk) => desk.stop()));
});

test('going to production', async () => {
  save('production.json', next(6));
  await run(next(6));
  const unit = parseEnv(next(6).replace(/^\[.*/gm, ''));
  const secrets = parseEnv(readFileSync(unit.EnvironmentFile.replace(unit.WorkingDirectory, folder), 'utf8'));
  const [{ body, headers }] = sentTo('/desk');
  expect(new Webhook(secrets.DESK_SECRET).verify(body, headers)).toMatchObject({ test: true });

  await startMonitor(unit.ExecStart, secrets);
  const silence = ['POST', '/v1/silences', { all: true, minutes: 1 }];
  const statusWith = async (token) => (await apiOf(monitor.url, token).request(...silence)).status;
  const statuses = [undefined, secrets.WALL_TOKEN, secrets.OFFICER_TOKEN].map(statusWith);
  expect(await Promise.all(statuses)).toEqual([401, 403, 201]);
  await until(() => sentTo('/heartbeat')[0], 'the heartbeat', 120_000);
});

test('no example was left out', () => expect(examples.flat()).toEqual([]));
