import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { formatDay } from '../../src/core/dates.js';
import { CLI, parseCsv, tailwatch } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { freePort, until } from '../support/server.js';
import { ERRORS, mirrorsAt, noonZone, startVendors } from '../support/vendors.js';
import { rowsOf } from '../sources/harness.js';

const dir = join(scratchFolder(), 'banks');
const useEnvironment = (variables) => Object.entries(variables).forEach(([name, value]) => vi.stubEnv(name, value));
const ids = () => rowsOf(dir, 'banks').map(({ id }) => id);
let vendors;

beforeAll(async () => {
  vendors = await startVendors({ timezone: noonZone(), days: 40 });
});
afterAll(() => vi.unstubAllEnvs());

test('offline, init says why it failed and what else to do, and writes nothing', async () => {
  useEnvironment(mirrorsAt(`http://127.0.0.1:${await freePort()}`));
  const { code, stderr } = await tailwatch('init', dir, '--preset', 'us-large');
  expect(stderr).toMatch(/unofficial.*delayed.*personal use/);
  expect(stderr).toMatch(/and 18 more: cannot reach Yahoo at 127.0.0.1.*ECONNREFUSED/);
  expect(stderr).toMatch(/tailwatch import.*tailwatch demo/);
  expect([code, existsSync(dir)]).toEqual([1, false]);
});

test('after it is killed, init fetches only the banks that it had not stored', async () => {
  useEnvironment(vendors.env);
  vendors.lastDay = vendors.today() - 7;
  const args = ['init', dir, '--banks', 'jpm,NOPE,HSBA.L,WAL', '--contact', 'risk@example.com'];
  // What it has is stored once a second has passed.
  vendors.answer(/chart\/HSBA/, () => new Promise((resolve) => setTimeout(resolve, 1100)), 1);
  vendors.answer(/chart\/WAL/, () => new Promise(() => {}), 1);
  const child = spawn(process.execPath, [CLI, ...args], { stdio: 'ignore' });
  await until(() => ids().length > 0, 'the first banks');
  child.kill('SIGKILL');
  await once(child, 'close');
  const stored = ids();

  vendors.mend();
  vendors.requests.length = 0;
  const { code, stdout, stderr } = await tailwatch(...args);
  expect(stderr).toMatch('warning: Yahoo does not list NOPE');
  expect([code, stdout]).toEqual([0, expect.stringMatching(/has 3 banks.*tailwatch serve/)]);
  expect(stored.flatMap((id) => vendors.requestsFor(new RegExp(`chart/${id}`)))).toEqual([]);
  expect(ids().sort()).toEqual(['HSBA.L', 'JPM', 'WAL']);
  expect([rowsOf(dir, 'fx').at(-1), rowsOf(dir, 'fundamentals').at(-1)]).toMatchObject([
    { currency: 'GBP', usd_per_unit: '1.5' },
    { id: 'JPM', total_assets: '1000000' },
  ]);
});

test('update adds the new closes, and fails aloud for a bank that is no longer listed', async () => {
  vendors.lastDay = Infinity;
  vendors.listing('WAL').isDelisted = true;
  const closesOf = (id) => rowsOf(dir, 'prices').filter((row) => row.id === id);
  const before = closesOf('WAL');
  const { code, stderr } = await tailwatch('update', dir);
  expect(stderr).toMatch(/prices.csv: added \d+ rows.*does not list WAL.*tailwatch drop/s);
  expect(code).toBe(1);
  expect(closesOf('WAL')).toEqual(before);
  expect(Number(closesOf('JPM').at(-1).close)).toBe(vendors.lastClose('JPM'));

  expect((await tailwatch('drop', dir, 'wal')).stdout).toMatch(`Dropped WAL after ${before.at(-1).date}`);
  expect(before.at(-1).date < formatDay(vendors.today() - 6)).toBe(true);
});

test('sources check tries each service, and fails if one does', async () => {
  vendors.answer(/eurofxref/, ERRORS.changed);
  const { code, stdout } = await tailwatch('sources', 'check', dir);
  expect(parseCsv(stdout).map(({ source, part, result, detail }) => `${source} ${part} ${result}: ${detail}`)).toEqual([
    expect.stringMatching(/^yahoo history ok: \d+ closes of/),
    expect.stringMatching(/^yahoo live ok: .* its market is open/),
    expect.stringMatching(/^ecb history failed: .*changed its shape/),
    expect.stringMatching(/^sec history ok: 4 reports of JPM/),
  ]);
  expect(code).toBe(1);
});
