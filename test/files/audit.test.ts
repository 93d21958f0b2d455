import { describe, expect, it } from 'vitest';
import { formatDay, toDay, weekdayOf } from '../../src/core/dates.js';
import { auditDataset } from '../../src/files/audit.js';
import { readDataFolder } from '../../src/files/data-folder.js';
import { parseCsv, tailwatch } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { lines } from './files.js';

const DATES = Array.from({ length: 210 }, (_, at) => toDay('2020-01-06') + at)
  .filter((day) => weekdayOf(day) < 5)
  .map(formatDay);
const calm = (at) => 100 * (1 + 0.006 * Math.sin(at * 2.1));

/** Bank A follows `change`, which gives a row's cells or null; bank B and the index are calm. */
function folder(change, files = {}) {
  const rows = DATES.flatMap((date, at) => {
    const own = change(at, calm(at));
    const { close = calm(at), volume = 1000 + at, cap = '' } = own ?? {};
    return [
      ...(own === null ? [] : [`${date},A,${close},${volume},${cap}`]),
      `${date},B,${calm(at + 1)},,`,
      `${date},IX,${calm(at + 2)},,`,
    ];
  });
  return scratchFolder({
    'banks.csv': lines('id,index', 'A,IX', 'B,IX'),
    'prices.csv': lines('date,id,close,volume,market_cap', ...rows),
    ...files,
  });
}

/** Each instrument's closes by date, with no volume. IX is the index. */
async function findingsOf(series: Record<string, [day: number, close: number][]>) {
  const rows = Object.entries(series).flatMap(([id, closes]) =>
    closes.map(([day, close]) => `${formatDay(day)},${id},${close}`),
  );
  const banks = Object.keys(series)
    .filter((id) => id !== 'IX')
    .map((id) => `${id},${series.IX ? 'IX' : ''}`);
  const dir = scratchFolder({
    'banks.csv': lines('id,index', ...banks),
    'prices.csv': lines('date,id,close', ...rows),
  });
  return auditDataset(await readDataFolder(dir));
}

const kinds = (findings) => findings.map(({ level, kind, id }) => `${level} ${kind} ${id ?? ''}`.trim());
const closesBy = (closeAt, shift = 0) => DATES.map((date, at) => [toDay(date) + shift, closeAt(at)]);

async function audit(change, files?) {
  const findings = auditDataset(await readDataFolder(folder(change, files)));
  return findings.map(({ level, kind, id, from }) =>
    [level, kind, id, from && DATES.indexOf(formatDay(from))].join(' ').trim(),
  );
}

const halved = (at, close) => ({ close: at < 70 ? close : close / 2 });
const split = (ratio) => ({ 'splits.csv': lines('date,id,ratio', `${DATES[70]},A,${ratio}`) });

describe('the audit', () => {
  it('is quiet on calm data', async () => expect(await audit(() => ({}))).toEqual([]));

  it('finds a spike that reverses, also when it lasts two closes', async () => {
    expect(await audit((at, close) => ({ close: at === 70 ? close * 1.3 : close }))).toEqual(['suspect spike A 70']);
    expect(await audit((at, close) => ({ close: at === 70 || at === 71 ? close / 100 : close }))).toEqual([
      'suspect spike A 70',
    ]);
  });

  it('finds a hundredfold rise on heavy volume, and a fall to a two-thousandth on a busy day', async () => {
    const step = (by, volume) => (at, close) => ({
      close: at < 70 ? close : close * by,
      volume: at === 70 ? volume : 1000,
    });
    expect(await audit(step(100, 5000))).toEqual(['suspect units A 70']);
    expect(await audit(step(1 / 1936.27, 5000))).toEqual(['suspect units A 70']);
    expect(await audit(step(1 / 1936.27, 50_000))).toEqual(['info large move A 70']);
  });

  it('finds an undeclared split, and accepts a declared one', async () => {
    expect(await audit(halved)).toEqual(['suspect split A 70']);
    expect(await audit((at, close) => ({ close: at < 70 ? close : close * 10 }))).toEqual(['suspect split A 70']);
    expect(await audit(halved, split(2))).toEqual([]);
  });

  it('finds a split declared upside down, or on adjusted closes', async () => {
    expect(await audit(halved, split(0.5))).toEqual(['suspect split A 70']);
    expect(await audit(() => ({}), split(2))).toEqual(['suspect split A 70']);
  });

  it('takes a halving for real on heavy trading, before turmoil, or as the last close', async () => {
    expect(await audit((at, close) => ({ ...halved(at, close), volume: at === 70 ? 40_000 : 1000 }))).toEqual([
      'info large move A 70',
    ]);
    expect(await audit((at, close) => ({ close: at < 70 ? close : close / (at % 2 ? 2.3 : 2) }))).toEqual([
      'info large move A 70',
    ]);
    expect(await audit((at, close) => ({ close: at < 149 ? close : close / 2 }))).toEqual(['info large move A 149']);
  });

  it('finds a halt and a feed that stops, but not a bank that has its until', async () => {
    expect(await audit((at) => (at >= 70 && at < 75 ? null : {}))).toEqual(['warning gap A 70']);
    const stopped = (at) => (at >= 140 ? null : {});
    expect(await audit(stopped)).toEqual(['warning stops A 139']);
    expect(await audit(stopped, { 'banks.csv': lines('id,index,until', `A,IX,${DATES[139]}`, 'B,IX,') })).toEqual([]);
  });

  it('finds padded rows', async () => {
    expect(await audit((at) => (at === 70 ? { close: calm(69), volume: 0 } : {}))).toEqual(['warning padded A 70']);
    expect(await audit((at) => ({ volume: '', close: calm(at >= 70 && at < 76 ? 69 : at) }))).toEqual([
      'warning padded A 70',
    ]);
  });

  it('finds a rate that is upside down', async () => {
    expect(await audit(() => ({}), { 'fx.csv': lines('date,currency,usd_per_unit', `${DATES[1]},JPY,109.5`) })).toEqual(
      ['suspect units JPY 1'],
    );
  });

  it('finds money in two units', async () => {
    expect(await audit((at, close) => ({ cap: close * (at < 140 ? 1 : 1000) }))).toEqual(['suspect units A 140']);
    const reports = { 'fundamentals.csv': lines('period_end,id,total_equity', '2019-12-31,A,100000') };
    expect(await audit((_, close) => ({ cap: close }), reports)).toEqual(['suspect units A']);
  });
});

describe('a step that is a fault', () => {
  const LAST = DATES.length - 1;

  it.each([
    ['pence to pounds on a day of -8%', 70, 0.92 / 100, 'units', /pence to pounds, on a day of -\d/],
    ['pounds to pence on a day of +7%', 70, 107, 'units', /pounds to pence, on a day of \+\d/],
    ['pence to pounds in the last row', LAST, 0.97 / 100, 'units', /pence to pounds/],
    ['three noughts struck off', 70, 1.05 / 1000, 'units', /unit by 1000/],
    ['1-for-10 on a day of -9%', 70, 9.1, 'split', /1-for-10 split, on a day of -\d.*ratio 0.1\./],
    ['1-for-5 in the last row', LAST, 5.3, 'split', /1-for-5/],
    ['1-for-2 in the last row', LAST, 2, 'split', /1-for-2/],
    ['litas to euros', 70, 1 / 3.4528, 'units', /redenomination.*about 3\.4/],
    ['Cypriot pounds to euros', 70, 1 / 0.585274, 'units', /redenomination.*about 1\.7/],
  ])('%s', async (_, from, factor, kind, detail) => {
    const findings = auditDataset(
      await readDataFolder(folder((at, close) => ({ close: at < from ? close : close * factor }))),
    );
    expect(findings).toMatchObject([
      { level: 'suspect', kind, from: toDay(DATES[from]), detail: expect.stringMatching(detail) },
    ]);
  });

  it('is still one on a busy day, if calm follows', async () => {
    const flipped = (at, close) => ({ close: at < 70 ? close : close / 100, volume: at === 70 ? 5000 : 1000 });
    expect(await audit(flipped)).toEqual(['suspect units A 70']);
  });

  it('is still one when it hits every bank at once', async () => {
    const converted = closesBy((at) => calm(at) / (at < 70 ? 1 : 239.64));
    expect(kinds(await findingsOf({ A: converted, B: converted, C: converted }))).toEqual(
      ['A', 'B', 'C'].map((id) => `suspect units ${id}`),
    );
  });

  it.each([70, LAST])('is no loss of 99 percent on heavy trading, in row %i', async (from) => {
    const collapse = (at, close) => (at < from ? {} : { close: close / 100, volume: 30_000 });
    expect(await audit(collapse)).toEqual([`info large move A ${from}`]);
  });
});

describe('a fall that is undone at once', () => {
  const dip = (depth) => closesBy((at) => calm(at) * (at === 70 ? 1 - depth : 1));

  it('is real when the index fell, or the peers did', async () => {
    expect(await findingsOf({ A: dip(0.25), IX: dip(0.08) })).toEqual([]);
    expect(await findingsOf({ A: dip(0.25), B: dip(0.07), C: dip(0.1), IX: dip(0) })).toEqual([]);
  });

  it('is real on heavy trading, also when the days before were heavy too', async () => {
    const run = (at, close) => ({
      close: at === 70 ? close * 0.7 : close,
      volume: at >= 62 && at < 75 ? 20_000 : 1000,
    });
    expect(await audit(run)).toEqual([]);
  });

  it('is suspect when the market rose, and even then is not to be removed unseen', async () => {
    const findings = await findingsOf({ A: dip(0.25), IX: dip(-0.08) });
    expect(kinds(findings)).toEqual(['suspect spike A']);
    expect(findings[0].detail).toMatch(/another source, and keep it unless/);
  });
});

describe('dates', () => {
  let seed = 1;
  let level = 100;
  const WALK = DATES.map(() => (level *= 0.99 + (0.02 * (seed = (seed * 16_807) % 2_147_483_647)) / 2_147_483_647));
  const walk = (shift = 0) => closesBy((at) => WALK[at], shift);

  it('show a ticker that was reused, and no return across the gap', async () => {
    const findings = await findingsOf({
      A: [...closesBy(calm, -7 * 200), ...closesBy((at) => 20 * calm(at))],
      B: walk(),
    });
    expect(kinds(findings)).toEqual(['suspect relisting A', 'warning gap']);
    expect(findings[0].from).toBe(toDay(DATES[0]));
  });

  it.each([
    [-1, 'early'],
    [1, 'late'],
  ])("are %i off the index's", async (shift, word) => {
    const findings = await findingsOf({ A: walk(shift), B: walk(), IX: walk() });
    expect(findings).toMatchObject([
      { level: 'suspect', kind: 'dates', id: 'A', detail: expect.stringContaining(`a day ${word}`) },
    ]);
  });

  it('are a row off, on the right days of the week', async () => {
    expect(kinds(await findingsOf({ A: closesBy((at) => WALK[at + 1] ?? level), IX: walk() }))).toEqual([
      'warning dates A',
    ]);
  });

  it('are right in a market that trades from Sunday, against an index that does not', async () => {
    const closeOn = new Map(walk());
    const own = walk(-1).map(([day]) => [day, closeOn.get(day) ?? closeOn.get(day - 2) * 1.001]);
    expect(await findingsOf({ A: own.slice(1), IX: walk() })).toEqual([]);
  });

  it('make an unchanged Sunday padding only where Sundays do not trade', async () => {
    expect(await findingsOf({ A: closesBy((at) => calm(at === 70 ? 69 : at), -1) })).toEqual([]);
    const padded = [...closesBy(calm), [toDay(DATES[70]) - 1, calm(69)]];
    expect(kinds(await findingsOf({ A: padded }))).toEqual(['warning padded A']);
  });
});

describe('the commands', () => {
  it('check prints the findings and the factors, and fails only with --strict', async () => {
    const dir = folder(halved);
    const [plain, strict] = await Promise.all([tailwatch('check', dir), tailwatch('check', dir, '--strict')]);
    expect([plain.code, strict.code]).toEqual([0, 1]);
    const rows = parseCsv(plain.stdout);
    expect(rows[0]).toMatchObject({
      level: 'suspect',
      id: 'A',
      from: DATES[70],
      detail: expect.stringContaining('2-for-1'),
    });
    expect(rows.filter((row) => row.kind === 'factor')).toHaveLength(10);
    expect(rows.find((row) => row.id === 'CreditMkt').detail).toMatch(
      /^Missing.*market_cap in prices.csv; total_debt in fundamentals.csv/,
    );
  });

  it('the others mention a likely fault in one line', async () => {
    const { stderr } = await tailwatch('indicators', folder(halved), '--date', DATES[149]);
    expect(stderr).toMatch(/^1 likely fault in the closes: split in A on 2020-04-13\. See "tailwatch check .*\n$/);
  });
});
