// Writes test/fixtures/format-N: a state folder and a model file from simulated data, with what they should give.
// Run it once for each new format version. A fixture that has been released is never made again.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { openDatabase } from '../dist/store/sqlite/driver.js';
import { CLI, scratch, startMonitor } from '../bench/support/monitor.js';
import { toDay } from '../dist/core/dates.js';
import { tradingDays } from '../dist/core/trading-days.js';
import { readDataFolder } from '../dist/files/data-folder.js';
import { closingTicks } from '../dist/runtime/player.js';
import { STATE_VERSION } from '../dist/store/checkpoint-format.js';
import { journalTicks } from './fixture-ticks.js';

const WARM = '2025-09-30';
const target = fileURLToPath(new URL(`../test/fixtures/format-${STATE_VERSION}`, import.meta.url));
if (existsSync(join(target, 'model.json'))) throw new Error(`${target} exists already`);
mkdirSync(target, { recursive: true });

const [folder, model, config] = [join(scratch, 'data'), join(target, 'model.json'), join(scratch, 'config.json')];
const run = (...args) => execFileSync(process.execPath, [CLI, ...args.map(String)]);
run('simulate', folder, '--banks', 10, '--years', 2);
run('fit', folder, '--until', WARM, '--out', model);
run('fit', folder, '--until', WARM, '--shape', '2,2', '--out', join(scratch, 'other.json'));
writeFileSync(config, JSON.stringify({ retention: { history_days: 30 } }));
const dates = [...tradingDays(await readDataFolder(folder))]
  .filter(({ day, closes }) => day > toDay(WARM) && closes.length > 0)
  .map(closingTicks);

const monitor = await startMonitor([folder, '--model', model, '--until', WARM, '--config', config]);
const send = (ticks) => monitor.send(JSON.stringify(ticks));
const call = (method, path, body) =>
  fetch(monitor.url + path, { method, body, headers: { 'content-type': 'application/json' } });
await monitor.settled();

// A checkpoint, and after it a journal with every kind of entry.
for (const ticks of dates.slice(0, 12)) await send(ticks);
await call('PUT', '/v1/model', readFileSync(join(scratch, 'other.json')));
await call('POST', '/v1/network/bootstrap', '{}');
await monitor.settled();
const { safest, changes, crash } = journalTicks((await monitor.get('/v1/banks')).banks, dates[10], dates[12]);
await send(changes);
await send([
  { type: 'report', id: 'NEW', period_end: WARM, total_assets: 100 },
  { type: 'split', id: 'NEW', date: dates[12].at(-1).date, ratio: 2 },
]);
await send(crash);
await call('POST', '/v1/silences', JSON.stringify({ banks: ['NEW'], starts_at: '2999-01-01T00:00:00Z', minutes: 60 }));
await call('POST', `/v1/alerts/${encodeURIComponent(`cluster:${safest.id}`)}/ack`, '{}');

async function answers() {
  const paths = [
    '/v1/banks',
    '/v1/events',
    '/v1/network',
    '/v1/silences',
    '/v1/alerts?version=2',
    `/v1/banks/${safest.id}/history`,
  ];
  const replies = Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await monitor.get(path)])));
  const { epoch, seq, date, banks } = replies['/v1/banks'];
  return { ...replies, '/v1/banks': { epoch, seq, date, banks } };
}

const stored = await answers();
openDatabase(join(scratch, 'state', 'tailwatch.db'), { readonly: true })
  .prepare('VACUUM INTO ?')
  .run(join(scratch, 'copy.db'));
const nextTicks = dates.slice(12, 15).flat();
await send(nextTicks);
const { banks } = await monitor.get('/v1/banks');
const { indicators } = await monitor.get(`/v1/banks/${safest.id}`);
const next = {
  ticks: nextTicks,
  banks,
  bank: { id: safest.id, indicators },
  events: (await monitor.get('/v1/events?version=2')).events.map(({ id }) => id),
};
writeFileSync(join(target, 'tailwatch.db.gz'), gzipSync(readFileSync(join(scratch, 'copy.db')), { level: 9 }));
writeFileSync(join(target, 'expected.json.gz'), gzipSync(JSON.stringify({ stored, next })));
await monitor.stop();
