// Runs every SQL query of the dashboards and alert rules as QuestDB's Grafana plugin would: expanded, over the
// PostgreSQL wire, as the read-only user.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import pg from 'pg';
import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
// From the build, where the network's worker threads find their files.
import { readConfig } from '../../dist/server/startup/config.js';
import { startMonitor } from '../../dist/server/startup/start.js';
import { simulatedContext } from '../../dist/runtime/context/simulated.js';
import { toDay } from '../../dist/core/dates.js';
import { readDataFolder } from '../../dist/files/data-folder.js';
import { DASHBOARDS, RULES } from '../grafana/provisioned.js';
import { parseCsv } from '../support/cli.js';
import { feedOf, simulatedSetup } from '../support/feed.js';
import { startQuestDb } from '../support/questdb.js';
import { scratchFolder } from '../support/scratch.js';
import { apiOf, freePort, until } from '../support/server.js';

const BANK = `O'Neil "Trust" \\'); DROP TABLE tailwatch_ratings; --`;
const COUNTRY = "Côte d'Ivoire";
const DAY_MS = 86_400_000;
const SPANS = { 'now-6M': 183 * DAY_MS, 'now-7d': 7 * DAY_MS, 'now-1h': 3_600_000 };
const KINDS = { 16: 'boolean', 20: 'number', 21: 'number', 23: 'number', 701: 'number', 1043: 'text', 1114: 'time' };

let questdb;
let database;
let monitor;
let api;
let lastDate;
let nextDate;

/** Gives the bank that fails, and its country, names that would break careless SQL. */
function renameFailingBank(folder) {
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const [{ id }] = parseCsv(read('failures.csv'));
  const { country } = parseCsv(read('banks.csv')).find((bank) => bank.id === id);
  const names = new Map([
    [id, BANK],
    [country, COUNTRY],
  ]);
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.csv'))) {
    const { data } = Papa.parse<string[]>(read(name), { skipEmptyLines: true });
    writeFileSync(join(folder, name), Papa.unparse(data.map((row) => row.map((cell) => names.get(cell) ?? cell))));
  }
}

async function startOn({ folder, model, until: date }, questdbUrl) {
  const data = await readDataFolder(folder);
  data.settings.network = { ...data.settings.network, replicates: 100, schedule: 'never' };
  // So that the ratings and the watchlist page too, and a dead feed is noticed soon.
  data.settings.alerts = { ...data.settings.alerts, page_on_classes: 'always', stale_quote_seconds: 1 };
  const receivers = [{ name: 'desk', type: 'slack', url: `http://127.0.0.1:${await freePort()}` }];
  const configFile = join(scratchFolder({ 'config.json': JSON.stringify({ notify: { receivers } }) }), 'config.json');
  const seed = { data, model: JSON.parse(readFileSync(model, 'utf8')), until: toDay(date) };
  return startMonitor({
    startingData: { seed: async () => seed, context: async (banks) => simulatedContext(banks, 1, seed.until) },
    config: await readConfig(configFile, {}),
    ...{ stateFolder: scratchFolder(), questdbUrl, host: '127.0.0.1', port: 0, sealing: 'none' },
    logger: pino({ level: 'silent' }),
  });
}

/**
 * With one bank's feed silent for a week, and one message that is refused. It ends with a fall of every market, and of the
 * failing bank by far more, which is then halted.
 */
async function replay({ folder, until: date }) {
  const dates = feedOf(folder, date).filter(({ ticks }) => ticks.some((tick) => tick.id === BANK));
  for (const tick of dates.slice(-2).flatMap(({ ticks }) => ticks)) {
    if (tick.type === 'close') tick.close *= tick.id === BANK ? 0.45 : 0.82;
  }
  nextDate = dates.pop();
  const silent = parseCsv(readFileSync(join(folder, 'banks.csv'), 'utf8')).find(({ id }) => id !== BANK).id;
  for (const [at, { ticks, seal }] of dates.entries()) {
    await api.send([...ticks.filter((tick) => tick.id !== silent || at < 3 || at > 9), seal]);
  }
  await api.send([{ type: 'close', id: 'NOBODY', date, close: 1 }]);
  await api.send([{ type: 'status', id: BANK, time: `${dates.at(-1).date}T23:00:00Z`, status: 'halted' }]);
  return dates.at(-1).date;
}

/** Waits for a sample of the metrics that was taken after the call. */
async function nextSample() {
  const sql = `SELECT ts FROM tailwatch_metrics WHERE ts > '${new Date().toISOString()}' LIMIT 1`;
  await until(async () => (await questdb.query(sql)).length > 0, 'a new sample');
}

beforeAll(async () => {
  let setup;
  [questdb, setup] = await Promise.all([startQuestDb(), simulatedSetup()]);
  renameFailingBank(setup.folder);
  monitor = await startOn(setup, questdb.url);
  api = apiOf(monitor.url);
  const samples = (condition) => questdb.query(`SELECT ts FROM tailwatch_metrics WHERE ${condition}`).catch(() => []);
  await until(async () => (await samples('true')).length > 0, 'the first sample');
  await api.post('/v1/network/bootstrap');
  await until(async () => (await api.get('/v1/network/bootstrap')).state === 'done', 'the edges', 200_000);
  lastDate = await replay(setup);
  await until(async () => (await api.request('GET', '/v1/system/history')).status === 200, 'history', 200_000);
  await nextSample();
  await questdb.caughtUp();
  database = new pg.Client(questdb.postgres);
  // The server is killed at the end.
  database.on('error', () => {});
  await database.connect();
});

afterAll(() => Promise.all([database?.end(), monitor?.close()]));

/** Variables as Grafana's `sqlstring` format gives them, and then the plugin's macros. */
function expand(sql, { from, to, variables = {} }) {
  const time = (ms) => `cast(${ms * 1000} as timestamp)`;
  const literal = (text) => `'${text.replaceAll("'", "''").replaceAll('"', '\\"')}'`;
  const withMacros = sql
    .replace(/\$__timeFilter\((\w+)\)/g, `$1 >= ${time(from)} AND $1 <= ${time(to)}`)
    .replaceAll('$__toTime', time(to))
    .replaceAll('$__sampleByInterval', '10s');
  const variable = /\$\{(\w+):sqlstring\}/g;
  expect(withMacros.replace(variable, ''), 'an unknown macro, or a variable that is not escaped').not.toContain('$');
  return withMacros.replace(variable, (_, name) => literal(variables[name]));
}

async function run(sql, scope) {
  const { fields, rows } = await database.query({ text: expand(sql, scope), rowMode: 'array' });
  const kinds = fields.map((field) => KINDS[field.dataTypeID] ?? `type ${field.dataTypeID}`);
  return { names: fields.map((field) => field.name), kinds, shape: kinds.join(' '), rows };
}

/** The time range and the variables of a dashboard that has just been opened. */
async function opened({ time, templating }, now = Date.now()) {
  const scope = { from: now - SPANS[time.from], to: now, variables: {}, options: {} };
  for (const { name, query } of templating.list ?? []) {
    const { rows, shape } = await run(query, scope);
    expect(shape).toMatch(/^text( text)?$/);
    scope.options[name] = rows.map(([value]) => value);
    scope.variables[name] = { bank: BANK, country: COUNTRY }[name] ?? rows[0][0];
  }
  return scope;
}

function scopeOf(panel, scope) {
  const shift = panel.timeShift === '$lag' ? Number(/^(\d+)d$/.exec(scope.variables.lag)[1]) * DAY_MS : 0;
  return { ...scope, from: scope.from - shift, to: scope.to - shift };
}

const runPanel = (panel, scope) => run(panel.targets[0].rawSql, scopeOf(panel, scope));
const sqlPanels = (dashboard) => dashboard.panels.filter((panel) => panel.datasource?.uid === 'questdb');
const dashboardOf = (name) => DASHBOARDS.find(({ uid }) => uid === `tailwatch-${name}`);

async function shown(name, title, variables = {}) {
  const scope = await opened(dashboardOf(name));
  const panel = dashboardOf(name).panels.find((each) => each.title === title);
  const { names, rows } = await runPanel(panel, { ...scope, variables: { ...scope.variables, ...variables } });
  return rows.map((row) => Object.fromEntries(names.map((column, at) => [column, row[at]])));
}

const later = (sql, unit, count) => sql.replaceAll('now()', `dateadd('${unit}', ${count}, now())`);

const SHAPES = {
  timeseries: /^time( number)+$|^time text number$/,
  'state-timeline': /^time( number)+$/,
  bargauge: /^text number$/,
  stat: /^(text|number)( text| number)*$/,
  table: /^(text|number)( text| number| boolean)+$/,
};

describe.each(DASHBOARDS.filter((dashboard) => sqlPanels(dashboard).length > 0))('$title', (dashboard) => {
  it.each(sqlPanels(dashboard))('$type $title', async (panel) => {
    const { names, shape, rows } = await runPanel(panel, await opened(dashboard));
    const isSeries = shape.startsWith('time');
    expect(shape).toMatch(SHAPES[panel.type]);
    expect(panel.targets.map((target) => target.format)).toEqual([isSeries ? 0 : 1]);
    expect(rows.length).toBeGreaterThan(0);
    if (panel.type === 'stat') expect(rows).toHaveLength(1);
    if (isSeries) expect(rows.map(([time]) => +time)).toEqual(rows.map(([time]) => +time).sort((a, b) => a - b));
    if (shape === 'time text number') expect(rows.map((row) => row[1])).not.toContain(null);
    expect(names[1] === 'series').toBe(panel.fieldConfig?.defaults.displayName !== undefined);
    expect(names.filter((name, at) => name !== 'Error' && rows.every((row) => row[at] === null))).toEqual([]);
    expect(names).toEqual(
      expect.arrayContaining((panel.fieldConfig?.overrides ?? []).map((each) => each.matcher.options)),
    );
  });

  it.each(dashboard.annotations.list ?? [])('annotation $name', async ({ target }) => {
    const { names, shape, rows } = await run(target.rawSql, await opened(dashboard));
    expect([names, shape]).toEqual([['time', 'text'], 'time text']);
    expect(rows[0][1]).toMatch(
      /^(Downgrade: (cluster|art) \d to \d|Grade [A-E] to [A-E]|Shock: (day|slide)|Trading halted)$/,
    );
  });
});

describe('the dashboards', () => {
  it('show what the monitor says', async () => {
    const { history } = await api.get(`/v1/system/history?from=${lastDate}`);
    const daysOld = String(Math.floor((Date.now() - Date.parse(lastDate)) / DAY_MS));
    expect(await shown('ratings', 'As of')).toEqual([
      { 'Last seal': lastDate, 'Days old': daysOld, Data: 'Simulated' },
    ]);
    const [A, B, C, D, E] = history[0].grades;
    expect(D + E).toBeGreaterThan(0);
    expect(Object.values((await shown('ratings', 'Banks by grade')).at(-1)).slice(1)).toEqual([E, D, C, B, A]);
    expect((await shown('ratings', 'Banks'))[0]['At D or E']).toBeCloseTo((D + E) / (A + B + C + D + E), 12);
    expect(await shown('network', 'The network')).toEqual([
      { Index: history[0].network_index, Density: history[0].network_density },
    ]);
    const { banks } = await api.get('/v1/banks');
    const listed = (await shown('ratings', 'Riskiest banks')).map((row) => [
      row.Bank,
      row.Grade,
      row.Rating,
      row.Score,
    ]);
    banks.sort((one, other) => other.probability - one.probability);
    expect(listed).toEqual(banks.map((bank) => [bank.id, bank.grade, bank.rating, bank.score]));

    const { indicators } = await api.get(`/v1/banks/${encodeURIComponent(BANK)}`);
    const { VaR, ES } = (await shown('bank', 'Factor: own market risk')).at(-1);
    expect({ VaR, ES }).toEqual({ VaR: indicators.VaR, ES: indicators.ES });
  });

  it('tell an upgrade from bad news, whatever its severity', async () => {
    const events = (await api.events()).reverse();
    const newsOf = ({ direction, severity }) => (direction === 'upgrade' ? direction : severity);
    const tally = (rows) => rows.map((row) => row.News).sort();
    const transitions = events.filter(({ type, cause }) => type === 'transition' && cause !== 'refit').slice(0, 100);
    expect(transitions.map(newsOf)).toEqual(expect.arrayContaining(['upgrade', 'critical']));
    expect(tally(await shown('ratings', 'Rating changes'))).toEqual(transitions.map(newsOf).sort());
    const moves = events.filter(({ type }) => ['grade', 'shock', 'halt', 'market'].includes(type));
    expect(moves.map(newsOf)).toEqual(expect.arrayContaining(['upgrade', 'critical']));
    expect(tally(await shown('ratings', 'Grades, shocks and halts'))).toEqual(moves.map(newsOf).sort());
  });

  it("show a healthy monitor's figures, and none for one that has gone silent", async () => {
    expect((await shown('health', 'Now'))[0]).toMatchObject({ 'Engine ready': 1, 'Feed faults': 0 });
    const { rawSql } = dashboardOf('health').panels[0].targets[0];
    const [[sampleAge, ready, faults]] = (await run(later(rawSql, 'm', 5), {})).rows;
    expect([Number(sampleAge) >= 300, ready, faults]).toEqual([true, null, null]);
  });

  it('offer every name as it is, and take none for SQL', async () => {
    expect((await opened(dashboardOf('bank'))).options.bank).toContain(BANK);
    expect((await opened(dashboardOf('regions'))).options.country).toContain(COUNTRY);
    for (const bank of ["x' OR '1'='1", "x') OR ('1'='1", "x\\' OR true --", 'x" OR true --']) {
      expect(await shown('bank', 'Close', { bank })).toEqual([]);
    }
  });

  it.each([0.5, 3, 400, 5000])('end their charts on the last seal, %d days after it', async (days) => {
    const now = Date.parse(lastDate) + days * DAY_MS;
    const scope = await opened(dashboardOf('ratings'), now);
    const panel = dashboardOf('ratings').panels.find((each) => each.timeShift);
    expect(scope.variables.lag).toBe(`${days > 7 ? days : 0}d`);
    expect((await runPanel(panel, scope)).rows.length).toBeGreaterThan(100);
  });

  it('open without an error on a time range that holds no data', async () => {
    const scope = { from: 0, to: DAY_MS, variables: { bank: BANK, country: COUNTRY, lag: '0d' } };
    expect((await opened(dashboardOf('ratings'), DAY_MS * 400)).variables.lag).toBe('0d');
    for (const panel of DASHBOARDS.flatMap(sqlPanels)) await expect(runPanel(panel, scope)).resolves.toBeDefined();
  });
});

describe('alert rules', () => {
  const sqlOf = (name) => RULES.find(({ uid }) => uid === `tailwatch-${name}`).data[0].model.rawSql;
  const firing = async (sql) => (await run(sql, {})).rows.filter((row) => Number(row.at(-1)) > 0);
  const subjects = async (sql) => [...new Set((await firing(sql)).map(([subject]) => subject))].sort();

  it.each(RULES)('$title gives labels and one number', async ({ data: [{ model }], annotations }) => {
    const { names, shape, rows } = await run(model.rawSql, {});
    expect(shape).toMatch(/^(text )*number$/);
    expect(new Set(rows.map((row) => JSON.stringify(row.slice(0, -1)))).size).toBe(rows.length);
    for (const [, label] of annotations.summary.matchAll(/\.Labels\.(\w+)/g)) expect(names).toContain(label);
  });

  it.each([
    ['grade-e', /^critical grade$/],
    ['grade-d', / grade$/],
    ['crash', /^critical shock$/],
    ['shock', / shock$/],
    ['market', / market$/],
    ['halt-in-trouble', /^critical halt$/],
    ['halt', / halt$/],
    ['critical-downgrade', /^critical cluster$/],
    ['downgrade', / (cluster|art)$/],
    ['watchlist', / watchlist$/],
  ])('%s fires for what the monitor has paged, also once the monitor is silent', async (name, covered) => {
    const { alerts } = await api.get('/v1/alerts?version=2');
    const paged = alerts.filter(({ page, severity, scheme }) => page && covered.test(`${severity} ${scheme}`));
    const expected = [...new Set(paged.map(({ bank, name }) => bank ?? name))].sort();
    expect(expected).not.toEqual([]);
    expect(await subjects(sqlOf(name))).toEqual(expected);
    expect(await subjects(later(sqlOf(name), 'd', 1))).toEqual(expected);
  });

  it('on the monitor fire for its faults alone', async () => {
    const hasDrifted = (await api.get('/v1/status')).model.drift !== null;
    const fired = [];
    for (const { uid, labels, data } of RULES) {
      if (labels.topic === 'monitor' && (await firing(data[0].model.rawSql)).length > 0) fired.push(uid);
    }
    const faults = ['failing-receiver', 'rejected-messages', ...(hasDrifted ? ['model-drift'] : [])];
    expect(fired).toEqual(faults.map((name) => `tailwatch-${name}`));
  });

  it('keep the labels that a route made for the first release may match', async () => {
    const { names, rows } = await run(sqlOf('downgrade'), {});
    expect(names).toEqual(['bank', 'scheme', 'level', 'alerts']);
    expect(['cluster 2', 'art top']).toEqual(expect.arrayContaining(rows.map((row) => `${row[1]} ${row[2]}`)));
    expect((await run(sqlOf('critical-downgrade'), {})).rows[0].slice(1, 3)).toEqual(['cluster', '1']);
  });

  it('notice a monitor that has sent nothing', async () => {
    expect(await firing(later(sqlOf('not-serving'), 'm', 2))).toEqual([[1]]);
  });

  it('end when a halt does', async () => {
    await api.send([{ type: 'status', id: BANK, time: `${lastDate}T23:30:00Z`, status: 'resumed' }]);
    await nextSample();
    expect(await subjects(sqlOf('halt'))).not.toContain(BANK);
  });

  it('tell of a dead feed for as long as it is dead, and no longer', async () => {
    const { ticks, date, seal } = nextDate;
    const closes = ticks.filter(({ type }) => type === 'close');
    await api.send(closes.map(({ id, close }) => ({ type: 'quote', id, time: `${date}T14:45:00Z`, price: close })));
    const hasFault = async () => (await api.get('/v1/status')).feed_problems.length > 0;
    await until(hasFault, 'the quotes to be overdue');
    await nextSample();
    expect(await firing(later(sqlOf('stale-feed'), 'h', 5))).toHaveLength(1);
    expect((await shown('health', 'Now'))[0]['Feed faults']).toBeGreaterThan(0);

    await api.send([...ticks, seal]);
    await until(async () => !(await hasFault()), 'the feed to recover');
    await nextSample();
    expect(await firing(sqlOf('stale-feed'))).toEqual([]);
  });
});
