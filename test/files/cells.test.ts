import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatDay } from '../../src/core/dates.js';
import { plainDecimal } from '../../src/files/cells/numbers.js';
import { readTable } from '../../src/files/table.js';
import { fileWith, lines } from './files.js';

async function column(declared, cells, options = {}, delimiter = ';') {
  const path = fileWith(lines(`id${delimiter}x`, ...cells.map((cell) => `A${delimiter}"${cell}"`)));
  const rows = await readTable(path, { columns: { id: { type: 'text' }, x: declared } }, options);
  return rows.map((row) => row.x);
}

const numbers = (cells, options?, delimiter?) => column({ type: 'number' }, cells, options, delimiter);
const dates = async (cells, options?) => (await column({ type: 'date' }, cells, options)).map(formatDay);

describe('numbers', () => {
  it.each([
    ['1,234.5', 1234.5],
    ['1.234,5', 1234.5],
    ['1\u00a0234,5', 1234.5],
    ["1'234.5", 1234.5],
    ['431 043,500', 431043.5],
    ['12,34,567.5', 1234567.5],
    ['13.169.865', 13169865],
    ['0,125', 0.125],
    ['$273.36', 273.36],
    ['-$5.10', -5.1],
    ['7,63 €', 7.63],
    ['CHF 12.5', 12.5],
    ['R$ 12,50', 12.5],
    ['(1,234.5)', -1234.5],
    ['12.5-', -12.5],
    ['−3.5', -3.5],
    ['176.05M', 176050000],
    ['1,58 Mrd.', 1580000000],
    ['8.2K', 8200],
    ['1.5万', 15000],
    ['13.3%', 0.133],
    ['1.25E+07', 12500000],
    ['1,25E-02', 0.0125],
    ['１２．５', 12.5],
    ['.5', 0.5],
  ])('reads %s', async (text, value) => expect(await numbers([text])).toEqual([value]));

  it('reads the spellings of missing', async () => {
    const spellings = [
      '',
      ' ',
      'NA',
      'n/a',
      'n.a.',
      'NaN',
      'null',
      'None',
      '-',
      '—',
      '.',
      '..',
      '#N/A N/A',
      '#NV',
      'k.A.',
    ];
    expect(await numbers(spellings)).toEqual(spellings.map(() => NaN));
  });

  it('counts the failed formulas that it reads as missing', async () => {
    const notes = [];
    expect(await numbers(['1', '#DIV/0!'], { note: (text) => notes.push(text) })).toEqual([1, NaN]);
    expect(notes).toEqual([expect.stringMatching(/line 3: read 1 spreadsheet error as missing/)]);
  });

  it.each(['about 12', '12abc', '0x10', 'Infinity', '1e999', '1.2.3', '1,23,4', '--5', '12 5', '#####'])(
    'refuses %s, with its place',
    (text) => expect(numbers(['1', text])).rejects.toThrow(`line 3, column "x": "${text}" is not a number`),
  );

  it('asks about 1,234 unless another cell or the flag settles it', async () => {
    await expect(numbers(['1,234', '2,500'])).rejects.toThrow(/"1,234" is ambiguous.*--decimal comma/);
    await expect(numbers(['1,234'], {}, ',')).rejects.toThrow(/--decimal/);
    await expect(numbers(['1.234'])).rejects.toThrow(/--decimal/);
    expect(await numbers(['1.234'], {}, ',')).toEqual([1.234]);
    expect(await numbers(['1,234', '2,5'])).toEqual([1.234, 2.5]);
    expect(await numbers(['1,234', '2.5'])).toEqual([1234, 2.5]);
    expect(await numbers(['1,234'], { decimal: 'point' })).toEqual([1234]);
  });

  it('waits for a cell that settles it far down the file', async () => {
    const values = await numbers([...Array(20_000).fill('1.234'), '2,5'], {}, ',');
    expect([values[0], values.at(-1)]).toEqual([1234, 2.5]);
  });

  it('refuses two decimal marks in one file', () =>
    expect(numbers(['1.5', '2,5'])).rejects.toThrow(/line 3.*decimal point of line 2/));

  it('puts scales and percentages in the unit of the column', async () => {
    expect(await column({ type: 'number', unit: 'millions' }, ['1.5B', '20', '300K'])).toEqual([1500, 20, 0.3]);
    expect(await column({ type: 'number', unit: 'percent' }, ['12.5%', '13'])).toEqual([12.5, 13]);
    await expect(numbers(['12.5%', '13'])).rejects.toThrow(/line 2 has a % sign and line 3 has none/);
  });

  it('gives the same double as Number on the fast path', () => {
    const digits = fc.stringMatching(/^\d{1,10}(\.\d{1,12})?$/);
    fc.assert(
      fc.property(digits, (text) => plainDecimal(text) === Number(text)),
      { numRuns: 2000, seed: 1 },
    );
  });
});

describe('dates', () => {
  it.each([
    '2020/3/17',
    '20200317',
    '17/03/2020',
    '3/17/2020',
    '17.03.2020',
    '17.03.20',
    '3/17/20',
    '17-Mar-20',
    '17MAR2020',
    'Mar 17, 2020',
    'Tuesday, March 17th, 2020',
    '17. März 2020',
    'mar. 17 mars 2020',
    '17 de marzo de 2020',
    '17 марта 2020 г.',
    '2020年3月17日',
    '2020년 03월 17일',
    '2020. 3. 17.',
    '43907',
    '43907.6875',
    '1584403200',
    '2020-03-17 00:00:00',
    '2020-03-17T23:30:00-05:00',
    '2020-03-17T00:00:00.000Z',
    '3/17/2020 4:00:00 PM',
    '2020-03-17 16:00:00 EST',
  ])('reads %s', async (text) => {
    const options = text === '17.03.20' ? { dateOrder: 'dmy' } : {};
    expect(await dates([text], options)).toEqual(['2020-03-17']);
  });

  it('reads a month or a quarter as its last day', async () => {
    expect(await dates(['Feb 2020', '2020-02', 'Août 2021', '2020Q1', 'Q4 2020'])).toEqual([
      '2020-02-29',
      '2020-02-29',
      '2021-08-31',
      '2020-03-31',
      '2020-12-31',
    ]);
  });

  it('asks about 01/02/2020 unless a later date or the flag settles it', async () => {
    await expect(dates(['01/02/2020', '01/03/2020'])).rejects.toThrow(
      /"01\/02\/2020" is ambiguous.*--date-order dmy.*--date-order mdy/,
    );
    expect(await dates(['01/02/2020', '13/02/2020'])).toEqual(['2020-02-01', '2020-02-13']);
    expect(await dates(['01/02/2020', '01/13/2020'])).toEqual(['2020-01-02', '2020-01-13']);
    expect(await dates(['01/02/2020'], { dateOrder: 'mdy' })).toEqual(['2020-01-02']);
    expect(await dates(['01.02.2020'])).toEqual(['2020-02-01']);
  });

  it('does not take a short year that comes first for a day', async () => {
    await expect(dates(['20/01/14', '20/01/15'])).rejects.toThrow(/--date-order ymd/);
    expect(await dates(['14/01/20', '15/01/20'])).toEqual(['2020-01-14', '2020-01-15']);
  });

  it('refuses dates that do not exist, and two orders in one file', async () => {
    await expect(dates(['2021-02-29'])).rejects.toThrow('"2021-02-29" is not a date that exists');
    await expect(dates(['soon'])).rejects.toThrow('"soon" is not a date');
    await expect(dates(['13/01/2020', '01/14/2020'])).rejects.toThrow(/line 3.*day first \(as on line 2\)/);
  });

  it('takes the date of a timestamp in the zone that is asked for', async () => {
    expect(await dates(['2020-03-16T15:00:00Z'], { dateZone: 'Asia/Tokyo' })).toEqual(['2020-03-17']);
    const afternoon = ['2020-03-16 04:00 PM -05:00', '2020-03-17 12:30 a.m. -05:00', '2020-03-18 12:30 PM -05:00'];
    expect(await dates(afternoon, { dateZone: 'Asia/Tokyo' })).toEqual(['2020-03-17', '2020-03-17', '2020-03-19']);
  });

  it('does so whether the day or the month comes first', async () => {
    const options = { dateZone: 'Asia/Tokyo' };
    expect(await dates(['16/03/2020 15:00:00 UTC', '18/03/2020 14:59 +0000'], options)).toEqual([
      '2020-03-17',
      '2020-03-18',
    ]);
    expect(await dates(['3/16/2020 4:00 PM -05:00', '3/18/2020 4:00 PM'], options)).toEqual([
      '2020-03-17',
      '2020-03-18',
    ]);
  });
});
