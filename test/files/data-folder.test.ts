import { describe, expect, it } from 'vitest';
import { formatDay, toDay } from '../../src/core/dates.js';
import { readDataFolder } from '../../src/files/data-folder.js';
import { scratchFolder } from '../support/scratch.js';
import { lines } from './files.js';

const FILES = {
  'banks.csv': lines('id,index', 'A,IX', '__proto__,IX'),
  'prices.csv': lines(
    'date,id,close,volume',
    '2020-01-15,A,2,',
    '2020-01-14,IX,9,',
    '2020-01-14,__proto__,5,0',
    '2020-01-14,A,1,10',
  ),
};
const CLOSES = ['2020-01-14 A 1', '2020-01-14 __proto__ 5', '2020-01-14 IX 9', '2020-01-15 A 2'];

async function read(files = {}, options = {}) {
  const notes: string[] = [];
  const data = await readDataFolder(scratchFolder({ ...FILES, ...files }), {
    ...options,
    note: (text) => notes.push(text),
  });
  const { day, ids, instrument, close } = data.prices;
  return {
    ...data,
    notes,
    closes: Array.from(day, (date, row) => `${formatDay(date)} ${ids[instrument[row]]} ${close[row]}`),
  };
}

const morePrices = (...rows) => ({ 'prices.csv': FILES['prices.csv'] + lines(...rows) });

describe('a data folder', () => {
  it('is read in order of date, and quietly', async () => {
    const { closes, notes, prices, banks } = await read();
    expect([closes, notes]).toEqual([CLOSES, []]);
    expect([...prices.volume, prices.bid[0]]).toEqual([10, 0, NaN, NaN, NaN]);
    expect(banks[0]).toEqual({ id: 'A', name: 'A', currency: 'USD', index: 'IX', timezone: 'UTC' });
  });

  it('may have its prices wide', async () => {
    const wide = lines('Date;IX;A;__proto__', '15.01.2020;;2,0;', '14.01.2020;9;1;5');
    expect(await read({ 'prices.csv': wide })).toMatchObject({ closes: CLOSES, notes: [] });
  });

  it('skips unknown ids with one note', async () => {
    const { closes, notes } = await read({
      ...morePrices('2020-01-14,X,1,', '2020-01-15,X,1,'),
      'splits.csv': lines('date,id,ratio', '2020-01-15,Y,2'),
    });
    expect([closes, notes]).toEqual([CLOSES, [expect.stringMatching(/2 ids.*: X and Y/)]]);
  });

  it('says which id a near miss may be', async () => {
    expect((await read(morePrices('2020-01-16,ix.,1,'))).notes).toEqual([
      expect.stringContaining('ix. (meant as IX?)'),
    ]);
  });

  it('takes a zero, negative or missing close for no observation', async () => {
    const { closes, notes } = await read(
      morePrices('2020-01-16,A,0,', '2020-01-17,A,-1,', '2020-01-20,A,null,', '2020-01-15,A,,'),
    );
    expect(closes).toEqual(CLOSES);
    expect(notes).toEqual([
      expect.stringMatching(/prices.csv lines 8, 9: skipped 2 missing closes/),
      expect.stringMatching(/lines 6, 7: skipped 2 closes of zero or less/),
    ]);
  });

  it('lets the last duplicate win, with a note only where they conflict', async () => {
    expect(await read(morePrices('2020-01-14,IX,9,'))).toMatchObject({ closes: CLOSES, notes: [] });
    const { closes, notes } = await read(morePrices('2020-01-15,A,3,'));
    expect([closes.at(-1), notes]).toEqual([
      '2020-01-15 A 3',
      [expect.stringMatching(/line 6: 1 conflicting duplicate \(first A on 2020-01-15\)/)],
    ]);
  });

  it("ignores rows after a bank's until", async () => {
    const { closes, notes } = await read({ 'banks.csv': lines('id,index,until', 'A,IX,2020-01-14', '__proto__,,') });
    expect([closes, notes]).toEqual([CLOSES.slice(0, 3), []]);
  });

  it('notes a currency with no rates, and an index or a bank with no closes', async () => {
    const { notes } = await read({ 'banks.csv': lines('id,index,currency', 'A,IX,eur', '__proto__,DAX,', 'B,,') });
    expect(notes.join('\n')).toMatch(/the bank B\.\n.*the index DAX.*\nNo rates in fx.csv for EUR.*for A\./);
  });

  it('opens a folder whose currency an earlier import wrote as ZAC', async () =>
    expect((await read({ 'banks.csv': lines('id,currency', 'A,ZAC') })).banks[0].currency).toBe('ZAC'));

  it('lets no control character into a bank', async () => {
    const { banks } = await read({ 'banks.csv': lines('id,name', 'A,"First \n\x1bBank"') });
    expect(banks[0].name).toBe('First Bank');
    await expect(read({ 'banks.csv': lines('id,region', 'A,As\x01ia') })).rejects.toThrow(
      /line 2, column "region".*control/,
    );
    await expect(read(morePrices('2020-01-16,"A\tB",1,'))).rejects.toThrow(/line 6, column "id".*control/);
  });

  it('makes labels that were typed differently group together', async () => {
    const { banks } = await read({
      'banks.csv': lines('Ticker,Country,Region,Index,G-SIB', 'A,na,EUROPE,n/a,Yes', '__proto__,NA,europe.,IX,0'),
    });
    expect(banks.map(({ country, region, index, gsib }) => [country, region, index, gsib])).toEqual([
      ['NA', 'Europe', undefined, true],
      ['NA', 'Europe', 'IX', false],
    ]);
  });

  it('dates reports by available_on or the delay, and keeps their order', async () => {
    const { reports } = await read({
      'tailwatch.json': '\uFEFF{ "method": { "report_delay_days": 10 } }',
      'fundamentals.csv': lines(
        'period_end,id,available_on,total_assets,Tier 1 Ratio (%)',
        '2019-12-31,A,,100,13.5',
        '2019-09-30,A,2019-10-20,,',
      ),
    });
    expect(reports.map(({ day, figures }) => [day, figures.total_assets, figures.tier1_ratio])).toEqual([
      [toDay('2020-01-10'), 100, 0.135],
      [toDay('2019-10-20'), NaN, NaN],
    ]);
  });

  it('reads rates, and splits however they are written', async () => {
    const { fx, splits } = await read({
      'fx.csv': lines('date,currency,usd_per_unit', '2020-01-14,eur,1.125', '2020-01-15,EUR,.'),
      'splits.csv': lines('date;id;ratio', '2020-01-14;A;1,5', '2020-01-15;A;1:10', '2020-01-16;A;2-for-1'),
    });
    expect(fx).toEqual([{ currency: 'EUR', day: toDay('2020-01-14'), usdPerUnit: 1.125 }]);
    expect(splits.map((split) => split.ratio)).toEqual([1.5, 0.1, 2]);
  });

  it.each([
    [morePrices('2020-01-16,A,1O,'), /prices.csv line 6, column "close": "1O" is not a number/],
    [morePrices('2020-02-30,A,1,'), /line 6, column "date": "2020-02-30" is not a date that exists/],
    [morePrices('2020-01-16,A'), /line 6 has 2 cells/],
    [{ 'prices.csv': lines('date,close', '2020-01-14,1') }, /no column id/],
    [{ 'prices.csv': lines('date,id,close', '2020-01-14,A.N,1') }, /no close of any bank: its ids are A.N/],
    [{ 'banks.csv': lines('id,timezone', 'A,Zurich') }, /line 2, column "timezone".*IANA/],
    [{ 'banks.csv': lines('id,currency', 'A,GBp') }, /means pence. Give GBP/],
    [{ 'prices.csv': lines('date,id,close') }, /prices.csv has a header but no rows/],
    [{ 'splits.csv': lines('date,id,ratio', '2020-01-14,A,0') }, /"0" is not a ratio/],
    [
      { 'fundamentals.csv': lines('period_end,id,available_on', '2019-12-31,A,2019-01-31') },
      /before the end of the period/,
    ],
    [{ 'tailwatch.json': '{\n"indexes": {},\n}' }, /tailwatch.json line 3 is not JSON/],
    [{ 'tailwatch.json': '{ "method": { "windw": 5 } }' }, /method.*windw/],
  ])('refuses fault %#', (files, message) => expect(read(files)).rejects.toThrow(message));

  it.each([
    [{ method: { window: '252' } }, 'method.window: must be a number, not text'],
    [{ method: { window: 2.5 } }, 'method.window: must be a whole number, not 2.5'],
    [{ method: { alpha: 5 } }, 'method.alpha: must be below 1, not 5'],
    [{ art: { folds: 1 } }, 'art.folds: must be at least 2, not 1'],
    [{ simulated: 1 }, 'simulated: must be true or false, not 1'],
    [{ clustering: { shape: [] } }, 'clustering.shape: must be a list of at least 1, not 0'],
    [{ network: { returns: 'log' } }, 'network.returns: must be "two-day" or "plain", not "log"'],
    [{ network: { block_length: true } }, 'network.block_length: must be a number or "politis-white", not true'],
    [{ indexes: { world: 'X' } }, 'indexes: there is no "world" here, only global, sector'],
    [{ indexes: [] }, 'indexes: must be an object in { }, not a list'],
  ])('says in plain words what is wrong with the settings %j', (settings, message) =>
    expect(read({ 'tailwatch.json': JSON.stringify(settings) })).rejects.toThrow(`tailwatch.json: ${message}`),
  );

  it('refuses a --column that would be passed over', async () => {
    await expect(read({}, { column: [['clse', 'volume']] })).rejects.toThrow(/our name comes first/);
    await expect(read({}, { column: [['close', 'Last']] })).rejects.toThrow(/no header "Last"/);
  });

  it('says how to make one', () =>
    expect(readDataFolder(scratchFolder())).rejects.toThrow(/no banks.csv.*tailwatch import/));
});
