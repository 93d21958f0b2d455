import { truncateSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { toDay } from '../../src/core/dates.js';
import { findTable, readTable } from '../../src/files/table.js';
import { scratchFolder } from '../support/scratch.js';
import { fileWith, lines, workbook } from './files.js';

const SPEC = {
  columns: {
    date: { type: 'date', required: true },
    id: { type: 'text', required: true, aliases: ['ticker'] },
    name: { type: 'text' },
    total_assets: { type: 'number', unit: 'millions' },
  },
} as const;

const HEADER = 'date,id,name,total_assets';
const ROWS = ['2020-01-14,NA,Société €,1234.5', '2020-01-15,0005,Zürich,'];
const CLEAN = lines(HEADER, ...ROWS);
const EXPECTED = [
  [toDay('2020-01-14'), 'NA', 'Société €', 1234.5],
  [toDay('2020-01-15'), '0005', 'Zürich', NaN],
];

const read = (content, options = {}) => readTable(fileWith(content), SPEC, options);
const values = async (content, options?) =>
  (await read(content, options)).map((row) => [row.date, row.id, row.name, row.total_assets]);
const eachLine = (change) => lines(...[HEADER, ...ROWS].map((line) => change(line.split(','))));
const SHEET = [
  HEADER.split(','),
  [{ date: 43844 }, 'NA', 'Société €', 1234.5],
  [{ date: 43845.5 }, { inline: '0005' }, 'Zürich'],
];

describe('one table, saved in many ways', () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      'byte-order mark': `\uFEFF${CLEAN}`,
      'UTF-16 with tabs': iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true }),
      'big-endian UTF-16 with no mark': iconv.encode(CLEAN, 'utf-16be'),
      'windows-1252': iconv.encode(CLEAN, 'windows-1252'),
      'decomposed accents': CLEAN.normalize('NFD'),
      gzip: gzipSync(CLEAN),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      'CR alone': CLEAN.replaceAll('\n', '\r'),
      'mixed line ends, and none at the end': CLEAN.replace('\n', '\r\n').trim(),
      'blank and bare rows': lines(HEADER, '  ', ROWS[0], ',,,', ROWS[1], ',,,', ''),
      'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replace('1234.5', '1.234,5'),
      pipes: CLEAN.replaceAll(',', '|'),
      'sep= line': `sep=;\n${CLEAN.replaceAll(',', ';')}`,
      'quotes after spaces': eachLine((cells) => cells.map((cell) => `"${cell}"`).join(', ')),
      'each row in one quoted cell': eachLine((cells) => `"${cells.join(',')}"`),
      'reversed and unknown columns': eachLine((cells) => [...cells, 'x'].reverse().join(',')),
      'a delimiter after each row of data': lines(HEADER, ...ROWS.map((row) => `${row},`)),
      'headers as words': lines('DATE , Ticker,Name,Total Assets (USD m)', ...ROWS),
      'a title and details above': `Banks, by size\nDate:,2020-02-01\n\n${CLEAN}`,
      'a row of units': lines(HEADER, 'yyyy-mm-dd,,,EUR bn', ROWS[0].replace('1234.5', '1.2345'), ROWS[1]),
      'a row of dashes for units': lines(HEADER, ',,,-', ...ROWS),
      'units in the title': lines(
        'All figures in EUR thousands',
        HEADER,
        ROWS[0].replace('1234.5', '1234500'),
        ROWS[1],
      ),
      'a total and a source below': `${CLEAN}Total,,,1234.5\nSource: our own\n`,
      'a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      'two files joined': lines(HEADER, ROWS[0], HEADER, ROWS[1]),
      'text kept from Excel': CLEAN.replace('0005', '="0005"'),
      xlsx: workbook({ Data: SHEET }),
      'xlsx with a sheet of notes and a title': workbook({ About: [['Some words']], Data: [['Banks'], [], ...SHEET] }),
    }),
  )('%s', async (_, content) => expect(await values(content)).toEqual(EXPECTED));
});

describe('rows', () => {
  it('know their line, past blank lines and line breaks in cells', async () => {
    const rows = await read(lines(HEADER, '', '2020-01-14,A,"two\nlines, ""quoted""",1', '2020-01-15,B,,2'));
    expect(rows.map((row) => [row.line, row.name])).toEqual([
      [3, 'two lines, "quoted"'],
      [5, undefined],
    ]);
  });

  it('survive the cuts between chunks', async () => {
    const rows = await read(`${HEADER}\r\n${'2020-01-14,A,"é\r\n€",12.5\r\n'.repeat(30_000)}`);
    expect(new Set(rows.map((row) => row.name + row.total_assets))).toEqual(new Set(['é €12.5']));
    expect(rows.at(-1).line).toBe(60_000);
  });

  it('have the other columns of an open-ended table, without those of words', async () => {
    const path = fileWith(lines('Country,Return on Assets,Source,__proto__', 'NA,1.5,IMF,2', 'DE,n/a,ECB,3'));
    const rows = await readTable(path, { columns: { country: { type: 'text', required: true } }, others: {} });
    expect(rows.map((row) => [row.country, ...row.others])).toEqual([
      ['NA', ['return_on_assets', 1.5], ['__proto__', 2]],
      ['DE', ['return_on_assets', NaN], ['__proto__', 3]],
    ]);
  });

  it('skip a row of units in a table with no dates', async () => {
    const path = fileWith(lines('country,latitude', ',degrees', 'DE,51.2'));
    const rows = await readTable(path, { columns: { country: { type: 'text', required: true } }, others: {} });
    expect(rows.map((row) => row.country)).toEqual(['DE']);
  });

  it('take --column over any guess', async () => {
    const content = lines('date,id,Kennung', '2020-01-14,1,DBK');
    expect((await read(content, { column: [['id', 'kennung']] }))[0].id).toBe('DBK');
  });
});

describe('a faulty file is refused with its cause', () => {
  it.each([
    ['an empty file', '', /is empty/],
    [
      'a missing column',
      lines('date,name', '2020-01-14,A'),
      /no column id: line 1 has "date" and "name".*--column id=HEADER/,
    ],
    ['a column given twice', lines('date,id,ID', '2020-01-14,A,B'), /could both be id/],
    ['a short row', lines(HEADER, ROWS[0], '2020-01-15,B'), /line 3 has 2 cells, but the header has 4/],
    ['a last row cut off in its date', `${CLEAN}2020-01`, /line 4 has 1 cell/],
    ['an unquoted comma', lines(HEADER, '2020-01-14,A,Bank, Inc,', ROWS[1]), /line 2 has 5 cells/],
    ['an open quote', lines(HEADER, '2020-01-14,A,"Bank,1', ROWS[1]), /line 2: a quote mark/],
    ['a row with no id', lines(HEADER, '2020-01-14,,A,1'), /line 2, column "id": the cell has no id/],
    ['a last row with no date', `${CLEAN},B,Bank,1\n`, /line 4, column "date"/],
    ['a first row with no date', lines(HEADER, ',B,Bank,1', ...ROWS), /line 2, column "date"/],
    ['a total amid the data', lines(HEADER, ROWS[0], 'Total,,,1', ROWS[1]), /line 3, column "date"/],
    ['a web page', '<!DOCTYPE html><html>', /HTML/],
    ['an answer in JSON', '{\n "Note": "rate limit" }', /JSON.*rate limit/],
    ['a cut-off old workbook', Buffer.from([0xd0, 0xcf, 0x11, 0xe0, 0]), /damaged or password-protected/],
    ['a zip of no table', zipSync({ 'a.pdf': Buffer.from(CLEAN) }), /no CSV, TSV or Excel table/],
    ['a cut-off gzip', gzipSync(CLEAN).subarray(0, 40), /damaged gzip/],
    ['a cut-off workbook', workbook({ Data: SHEET }).subarray(0, 300), /damaged workbook/],
    ['two sheets of data', workbook({ One: SHEET, Two: SHEET }), /"One" and "Two".*--sheet/],
    [
      'a stray byte in UTF-8',
      Buffer.concat([Buffer.from(CLEAN), Buffer.from('2020-01-16,C,\xe9,1', 'latin1')]),
      /line 4 is not UTF-8/,
    ],
  ])('%s', (_, content, message) => expect(read(content)).rejects.toThrow(message));
});

describe('code pages', () => {
  it.each([
    ['windows-1251', 'Сбербанк'],
    ['gbk', '工商银行'],
    ['cp932', '三井住友銀行'],
    ['cp949', '신한은행'],
  ])('%s needs --encoding', async (encoding, name) => {
    const content = iconv.encode(lines(HEADER, `2020-01-14,A,${name},1`), encoding);
    await expect(read(content)).rejects.toThrow(/line 2 is not UTF-8.*--encoding/);
    expect((await read(content, { encoding }))[0].name).toBe(name);
  });

  it('says when it takes a file for Western', async () => {
    const notes = [];
    await read(iconv.encode(CLEAN, 'windows-1252'), { note: (text) => notes.push(text) });
    expect(notes).toEqual([expect.stringMatching(/windows-1252.*Société.*--encoding/)]);
  });
});

describe('workbooks', () => {
  it('give the sheet that is asked for, and count from 1904 where they say so', async () => {
    const content = workbook({ One: SHEET, Two: [SHEET[0], [{ date: 42382 }, 7203, null, 1.234]] }, { date1904: true });
    expect(await values(content, { sheet: 'two' })).toEqual([[toDay('2020-01-14'), '7203', undefined, 1.234]]);
  });

  it('give a cell shown as 13.5% in the unit of its column', async () => {
    const path = fileWith(
      workbook({
        Data: [
          ['a', 'b (%)'],
          [{ percent: 0.135 }, { percent: 0.135 }],
        ],
      }),
    );
    const [row] = await readTable(path, {
      columns: { a: { type: 'number', unit: 'percent' }, b: { type: 'number', unit: 'fraction' } },
    });
    expect([row.a, row.b]).toEqual([13.5, 0.135]);
  });
});

describe('limits', () => {
  it('refuse a file over 2 GiB unread', async () => {
    const path = fileWith(CLEAN);
    truncateSync(path, 2 ** 31 + 1);
    await expect(readTable(path, SPEC)).rejects.toThrow(/limit of 2 GiB/);
  });

  it('refuse an endless row', () =>
    expect(read(`${CLEAN}${'x'.repeat(6e6)}`)).rejects.toThrow(/line 4 is longer than the limit/));

  it('refuse what unpacks out of all proportion', async () => {
    await expect(read(gzipSync(CLEAN + `${' '.repeat(9999)}\n`.repeat(2000)))).rejects.toThrow(/unpacks to more than/);
    await expect(read(zipSync({ 'xl/workbook.xml': new Uint8Array(17e6) }))).rejects.toThrow(/unpacks to more than/);
  });
});

it('finds a table in any form and case, CSV first', () => {
  const dir = scratchFolder({ 'Banks.XLSX': '', 'fx.xlsx': '', 'fx.csv': '' });
  expect(['banks', 'fx'].map((name) => basename(findTable(dir, name)))).toEqual(['Banks.XLSX', 'fx.csv']);
  expect(findTable(dir, 'prices')).toBeUndefined();
});
