// Writes test/fixtures/services-NAME: what a release stores in Redis, in QuestDB and in its spool, from simulated data,
// with what that release answers. A fixture that has been released is never made again.
// Usage: node scripts/make-service-fixture.js BUILT_CHECKOUT NAME REDIS_URL QUESTDB_URL, with both servers empty.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Redis } from 'ioredis';
import Papa from 'papaparse';
import { scratch, startProcess } from '../bench/support/monitor.js';
import { journalTicks } from './fixture-ticks.js';

const WARM = '2025-01-31';
const [checkout, name, redisUrl, questdbUrl] = process.argv.slice(2);
const cli = resolve(checkout, 'dist/cli/main.js');
const target = fileURLToPath(new URL(`../test/fixtures/services-${name}`, import.meta.url));
if (existsSync(target)) throw new Error(`${target} exists already`);

const at = (file) => join(scratch, file);
const run = (...args) => execFileSync(process.execPath, [cli, ...args.map(String)]);
const sql = async (text) => (await fetch(`${questdbUrl}/exec?query=${encodeURIComponent(text)}`)).json();
const files = {};

async function serve(state, ...args) {
  const flags = ['--port', 0, '--state', at(state), '--cutoff', 'none', '--log-level', 'error'];
  const { url, stop } = await startProcess(cli, ['serve', ...args, ...flags]);
  async function call(method, path, body) {
    const headers = { 'content-type': 'application/json' };
    const reply = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    if (!reply.ok) throw new Error(`${path}: ${await reply.text()}`);
    return reply.json();
  }
  const get = (path) => call('GET', path);
  const answers = async (paths) => Object.fromEntries(await Promise.all(paths.map(async (p) => [p, await get(p)])));
  return { stop, call, get, answers, send: (ticks) => call('POST', '/v1/ticks', ticks) };
}

/** For each date after the warm-up, its rates, its closes and its seal. */
function datesOf(folder) {
  const ticksIn = (file, type) =>
    Papa.parse(readFileSync(join(folder, file), 'utf8'), { header: true, skipEmptyLines: true, dynamicTyping: true })
      .data.filter(({ date }) => date > WARM)
      .map((row) => ({ type, ...Object.fromEntries(Object.entries(row).filter(([, cell]) => cell !== null)) }));
  const [rates, closes] = [ticksIn('fx.csv', 'fx'), ticksIn('prices.csv', 'close')];
  const dates = [...new Set(closes.map(({ date }) => date))].sort();
  return dates.map((date) => [...[...rates, ...closes].filter((tick) => tick.date === date), { type: 'seal', date }]);
}

async function dumpRedis(redis) {
  const keys = await redis.keys('tailwatch:*');
  const dumps = await Promise.all(keys.map((key) => redis.dumpBuffer(key)));
  return Object.fromEntries(keys.map((key, index) => [key, dumps[index].toString('base64')]));
}

async function dumpQuestDb() {
  const tables = {};
  for (const [table] of (await sql('SELECT table_name FROM tables()')).dataset) {
    const { columns, dataset } = await sql(table === 'tailwatch_metrics' ? `${table} LIMIT 0` : table);
    const described = (await sql(`SELECT "column", type, upsertKey FROM table_columns('${table}')`)).dataset;
    const [[partitionBy]] = (await sql(`SELECT partitionBy FROM tables() WHERE table_name = '${table}'`)).dataset;
    const keys = described.filter(([, , isKey]) => isKey).map(([column]) => column);
    tables[table] = { columns: columns.map(({ name, type }) => [name, type]), keys, partitionBy, rows: dataset };
  }
  return tables;
}

/** The history of a first start that found QuestDB down, and what it gives once delivered. */
async function recordSpool() {
  run('simulate', at('few'), '--banks', 3, '--years', 1);
  const args = [at('few'), '--model', at('model.json'), '--until', '2025-03-31', '--questdb'];
  // No QuestDB answers under this path.
  await (await serve('spooled', ...args, `${questdbUrl}/down`)).stop();
  for (const file of ['tailwatch.db', 'questdb-spool.db']) files[file] = readFileSync(at(`spooled/${file}`));
  const monitor = await serve('spooled', '--questdb', questdbUrl);
  const { banks } = await monitor.get('/v1/banks');
  const answers = await monitor.answers([`/v1/banks/${banks[0].id}/history`, '/v1/system/history']);
  await monitor.stop();
  await sql('DROP ALL TABLES');
  return answers;
}

run('simulate', at('data'), '--banks', 10, '--years', 3);
run('fit', at('data'), '--until', WARM, '--out', at('model.json'));
const spooled = await recordSpool();

const settings = JSON.parse(readFileSync(at('data/tailwatch.json'), 'utf8'));
writeFileSync(at('data/tailwatch.json'), JSON.stringify({ ...settings, network: { schedule: 'never' } }));
writeFileSync(at('config.json'), JSON.stringify({ retention: { history_days: 30 } }));
const services = ['--redis', redisUrl, '--questdb', questdbUrl, '--config', at('config.json')];
const monitor = await serve('engine', at('data'), '--model', at('model.json'), '--until', WARM, ...services);
const redis = new Redis(redisUrl);
const dates = datesOf(at('data'));

// A checkpoint, and after it a journal with a correction, a new bank and quotes that raise an alert.
for (const ticks of dates.slice(0, 11)) await redis.xadd('tailwatch:ticks', '*', 'data', JSON.stringify(ticks));
await redis.xadd('tailwatch:ticks', '*', 'data', '{"type":"nonsense"}');
while ((await redis.xlen('tailwatch:dead-letters')) === 0) await setTimeout(100);
await monitor.send(dates[11]);
const { safest, changes, crash } = journalTicks((await monitor.get('/v1/banks')).banks, dates[10], dates[12]);
await monitor.send(changes);
await monitor.send(crash);
await monitor.call('POST', '/v1/silences', { banks: ['NEW'], starts_at: '2999-01-01T00:00:00Z', minutes: 60 });
await monitor.call('POST', `/v1/alerts/${encodeURIComponent(`cluster:${safest.id}`)}/ack`, {});

const stored = await monitor.answers([
  ...['/v1/banks', '/v1/events', '/v1/silences', '/v1/alerts', '/v1/system/history'],
  ...[`/v1/banks/${safest.id}/history`, `/v1/regions/history?kind=country&name=${safest.country}`],
]);
const { epoch, seq, date, banks } = stored['/v1/banks'];
stored['/v1/banks'] = { epoch, seq, date, banks };
files['redis.json'] = JSON.stringify(await dumpRedis(redis));
files['questdb.json'] = JSON.stringify(await dumpQuestDb());

const ticks = dates.slice(12, 15).flat();
await monitor.send(ticks);
const next = { ticks, answers: await monitor.answers([`/v1/banks/${safest.id}/history`, '/v1/system/history']) };
files['expected.json'] = JSON.stringify({ stored, next, spooled });
await monitor.stop();
redis.disconnect();

mkdirSync(target);
for (const [file, bytes] of Object.entries(files))
  writeFileSync(join(target, `${file}.gz`), gzipSync(bytes, { level: 9 }));
