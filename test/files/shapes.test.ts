import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { readDataFolder } from '../../src/files/data-folder.js';
import { importIntoFolder } from '../../src/files/import/into-folder.js';
import { tailwatch } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { fileWith, imported, lines, workbook } from './files.js';

const rowsOf = async (content, options?) => (await imported(content, options)).rows;
const PRICES = lines('Date,Close', '2021-02-04,8.5', '2021-02-05,8.6');
const closes = (id) => [`2021-02-04,${id},8.5`, `2021-02-05,${id},8.6`];

describe("the FDIC's exports", () => {
  it('are in thousands and percent, under its own certificate numbers', async () => {
    const content = lines(
      'ASSET,CERT,DEP,EQ,ID,IDT1RWAJR,NETINC,REPDTE',
      '9000000,77,7000000,800000,77_20210930,12.5,-60000,20210930',
    );
    expect(await rowsOf(content)).toEqual(['2021-09-30,77,,9000,800,,,7000,,,,,-60,9,,0.125']);
  });

  it("give a quarter's income, and one bank of several by --id", async () => {
    const content = lines('ID,NETINC,NETINCQ,REPDTE', '77_20210930,9000,2000,20210930', '78_20210930,1,1,20210930');
    expect(await rowsOf(content, { id: '77' })).toEqual(['2021-09-30,77,,,,,,,,,,,2,3']);
  });

  it('yield to a flag', async () => {
    expect(await rowsOf(lines('RISDATE,ASSET', '20210930,9000'), { reportUnit: 'millions' })).toEqual([
      '2021-09-30,ABC,,9000',
    ]);
  });
});

describe("CSMAR's statements", () => {
  const SHEET = lines(
    'Stkcd,Accper,Typrep,A001000000,A003000000',
    '证券代码,会计期间,报表类型,资产总计,所有者权益合计',
    '没有单位,没有单位,没有单位,元,元',
    '000777,2021-01-01,A,8000000000,700000000',
    '000777,2021-03-31,A,9000000000,800000000',
    '000777,2021-03-31,B,8500000000,750000000',
  );

  it("give the group's figures in millions, without the opening balance", async () =>
    expect(await rowsOf(SHEET)).toEqual(['2021-03-31,000777,,9000,800']));

  it("give the parent's with --where", async () =>
    expect(await rowsOf(SHEET, { where: [['Typrep', 'B']] })).toEqual(['2021-03-31,000777,,8500,750']));

  it('give the income of the year so far', async () =>
    expect(await rowsOf(lines('Stkcd,Accper,B002000000', '000777,2021-06-30,5000000'))).toEqual([
      '2021-06-30,000777,,,,,,,,,,,5,6',
    ]));
});

describe('dates across the top', () => {
  const EXPECTED = ['2020-12-31,ABC,,8000,-70', '2021-03-31,ABC,,9000,80'];

  it.each(
    Object.entries({
      'with a column that is no date': lines(
        'name,ttm,03/31/2021,12/31/2020',
        'TotalAssets,1,"9,000.0",8000',
        '\tStockholdersEquity,1,80,-70',
      ),
      'with no corner': lines(
        ',2021-03-31,2020-12-31',
        'Treasury Shares Number,,',
        'Total Assets,9000,8000',
        'Total Equity,80,-70',
      ),
      'with the unit in the corner': lines(
        'Balance Sheets - USD ($) $ in Thousands,"Mar. 31, 2021","Dec. 31, 2020"',
        'Assets,,',
        'Total assets,9000000,8000000',
        'Total equity,80000,(70000)',
        'Total equity,80000,(70000)',
      ),
      'under a title, in German': lines(
        'Konzern in EUR billions;;',
        'Posten;31.03.2021;31.12.2020',
        'Bilanzsumme;9,0;8,0',
        'Eigenkapital;0,08;-0,07',
      ),
      'in crores': lines('Rs. in crore,Dec 2020,Mar 2021', 'Total Assets,800,900', 'Total Equity,-7,8'),
      'in a workbook': workbook({
        Sheet1: [
          ['Note', 'Item', { date: 44_286 }, { date: 44_196 }],
          [4, 'Total assets', 9000, 8000],
          [9, 'Total equity', 80, -70],
        ],
      }),
    }),
  )('a statement %s', async (_, content) => expect(await rowsOf(content)).toEqual(EXPECTED));

  it('closes', async () =>
    expect(await rowsOf(lines('Ticker,2021-02-04,2021-02-05', 'AAA,8.5,8.6'))).toEqual(closes('AAA')));

  it('are not the span in a title', async () => {
    expect(
      await rowsOf(lines('Span;2021-02-04;2021-02-05', 'Datum;Erster;Schluss', '04.02.2021;1;8,5', '05.02.2021;1;8,6')),
    ).toEqual(closes('ABC'));
  });

  it("never mix two banks' statements", () =>
    expect(
      imported(lines('Bank,Item,2020-12-31,2021-03-31', 'A,Total assets,1,2', 'B,Total assets,3,4')),
    ).rejects.toThrow(/could both be total_assets/));
});

describe('a wide table of one figure of reports', () => {
  const WIDE = lines('Date,AAA,BBB', 'Q4 2020,-5,', 'Q1 2021,7,9');
  const EQUITY = ['2020-12-31,AAA,,,-5', '2021-03-31,AAA,,,7', '2021-03-31,BBB,,,9'];

  it('is named by --as, or with --as reports by its file', async () => {
    expect(await rowsOf(WIDE, { as: 'total_equity' })).toEqual(EQUITY);
    expect(await rowsOf(WIDE, { as: 'reports', name: 'quarterly_equity.csv' })).toEqual(EQUITY);
    await expect(imported(WIDE, { as: 'reports', name: 'return_on_equity.csv' })).rejects.toThrow(/--as total_assets/);
  });

  it('may be one of the sheets of a workbook, each named after its figure', async () => {
    const sheet = (date, value) => [
      ['Date', 'AAA'],
      [date, value],
    ];
    const book = workbook({
      Prices: sheet('2021-02-05', 8.6),
      Capitalizations: sheet('2021-02-05', 900),
      'Assets (bn)': sheet('Q4 2020', 12),
      Equity: sheet('Q4 2020', 700),
      CDS: sheet('2021-02-05', 55),
    });
    const [dir, notes] = [scratchFolder(), []];
    await importIntoFolder([fileWith(book, 'study.xlsx')], dir, { note: (text) => notes.push(text) });
    const { prices, reports } = await readDataFolder(dir);
    expect([prices.ids, [...prices.close], [...prices.marketCap]]).toEqual([['AAA'], [8.6], [900]]);
    expect(reports).toMatchObject([{ id: 'AAA', figures: { total_assets: 12_000, total_equity: 700 } }]);
    expect(notes.join()).toMatch(/"Equity" as total_equity and "CDS" not at all/);
    expect(await rowsOf(book, { sheet: 'equity' })).toEqual(['2020-12-31,AAA,,,700']);
  });
});

describe('a zip archive', () => {
  it('gives each of its tables, and nothing else in it', async () => {
    const zip = zipSync({
      'daily/AAA.csv': strToU8(PRICES),
      'daily/BBB.csv.gz': gzipSync(PRICES),
      'CCC.xlsx': workbook({
        Sheet1: [
          ['Date', 'Close'],
          ['2021-02-04', 8.5],
          ['2021-02-05', 8.6],
        ],
      }),
      'DDD.csv': strToU8(''),
      'TRD_Dalyr[DES][csv].txt': strToU8('Stkcd [code]'),
      '__MACOSX/daily/._AAA.csv': new Uint8Array([0, 5, 22, 7]),
      'terms.pdf': strToU8('%PDF'),
    });
    const { rows, notes } = await imported(zip, { name: 'all.zip' });
    expect(rows).toEqual(['AAA', 'BBB', 'CCC'].flatMap(closes).sort());
    expect(notes).toMatch(/Skipped: .*all.zip\/DDD.csv is empty/);
  });

  it('names the file of a fault', () =>
    expect(imported(zipSync({ 'AAA.csv': strToU8(`${PRICES}2021-02-08,x\n`) }), { name: 'all.zip' })).rejects.toThrow(
      /all.zip\/AAA.csv line 4/,
    ));

  it('is held to the limit on unpacking as a whole', async () => {
    const files = Object.fromEntries(['A', 'B'].map((id) => [`${id}.csv`, new Uint8Array(9e6)]));
    await expect(imported(zipSync(files))).rejects.toThrow(/unpacks to more than/);
  });
});

describe('an .xls workbook', () => {
  function xls(bookType, date1904 = false) {
    const date = (serial) => ({ t: 'n', v: serial - (date1904 ? 1462 : 0), z: 'dd/mm/yyyy' });
    const book = utils.book_new();
    utils.book_append_sheet(book, utils.aoa_to_sheet([['About']]), 'Cover');
    utils.book_append_sheet(
      book,
      utils.aoa_to_sheet([[], ['Date', null, 'Close'], [date(44_231), null, 8.5], [date(44_232), null, 8.6]]),
      'Data',
    );
    book.Workbook = { WBProps: { date1904 } };
    return write(book, { bookType, type: 'buffer' });
  }

  it.each([
    ['of Excel 97', xls('biff8')],
    ['of Excel 95', xls('biff5')],
    ['that counts from 1904', xls('biff8', true)],
    [
      'that is a web page',
      '<html><body><table><tr><th>Date</th><th>Close</th></tr><tr><td>04.02.2021</td><td>8,5</td></tr><tr><td>05.02.2021</td><td>8,6</td></tr></table></body></html>',
    ],
  ])('%s is read', async (_, content) => expect(await rowsOf(content, { name: 'ABC.xls' })).toEqual(closes('ABC')));

  it('that is cut off is refused', () => expect(imported(xls('biff8').subarray(0, 900))).rejects.toThrow(/damaged/));
});

describe('importing into a folder', () => {
  const text = (dir, name) => readFileSync(join(dir, name), 'utf8');

  it('divides the prices of banks in pence, and not their caps, index or rates', async () => {
    const files = scratchFolder({
      'AAA.csv': lines('Date,Close,Market Cap', '2021-02-05,187.3,900'),
      'BBB.csv': lines('Date,Close (GBX)', '2021-02-05,50'),
      'UKX.csv': lines('Date,Close', '2021-02-05,6500'),
      'GBPUSD.csv': lines('Date,Close', '2021-02-05,1.37'),
    });
    const dir = scratchFolder();
    expect((await tailwatch('import', files, '--into', dir, '--currency', 'GBp', '--index', 'UKX')).code).toBe(0);
    const { banks, prices, fx } = await readDataFolder(dir);
    expect(banks.map((bank) => bank.currency)).toEqual(['GBP', 'GBP']);
    expect([[...prices.close], prices.marketCap[0], fx[0].usdPerUnit]).toEqual([[1.873, 0.5, 6500], 900, 1.37]);
  });

  it('takes the currency from a file in hundredths, and refuses a flag against it', async () => {
    const [file, dir] = [fileWith(lines('Date,Close (ZAc)', '2021-02-05,50')), scratchFolder()];
    await expect(importIntoFolder([file], dir, { currency: 'USD' })).rejects.toThrow(/currency is ZAR, not USD/);
    await importIntoFolder([file], dir);
    expect(text(dir, 'banks.csv')).toBe(lines('id,currency', 'ABC,ZAR'));
  });

  it("takes names from the files and from --names, and a vendor's never replaces the user's", async () => {
    const long = fileWith(
      lines('Date,Ticker,Name,Close', '2021-02-05,A,New A,1', '2021-02-04,A,Old A,1', '2021-02-05,B,Bee,2'),
    );
    const dir = scratchFolder();
    await importIntoFolder([long], dir);
    expect(text(dir, 'banks.csv')).toBe(lines('id,name', 'A,New A', 'B,Bee'));
    const names = fileWith(lines('Symbol,Company Name', 'B,"Bee, Inc."', 'Y,', 'Z,Other'));
    expect((await tailwatch('import', '--names', names, '--into', dir)).code).toBe(0);
    await importIntoFolder([long], dir);
    expect(text(dir, 'banks.csv')).toBe(lines('id,name', 'A,New A', 'B,"Bee, Inc."'));
    await expect(importIntoFolder([], dir, { names: fileWith(lines('id,name', 'A.N,x')) })).rejects.toThrow(
      /names none of the banks/,
    );
  });

  it("keeps an id that was made of an earlier download's whole name", async () => {
    const dir = scratchFolder({ 'banks.csv': lines('id', 'ABC_2020-01-01_2020-12-31') });
    await importIntoFolder([fileWith(PRICES, 'ABC_2021-02-04_2021-02-05.csv')], dir);
    expect((await readDataFolder(dir)).banks).toHaveLength(1);
  });

  it('writes nothing that could not be read back', async () => {
    const dir = scratchFolder();
    await importIntoFolder([fileWith(PRICES)], dir);
    const reports = fileWith(lines('period_end,total_assets', '2020-12-31,90000000000'));
    await expect(importIntoFolder([reports], dir, { reportUnit: 'thousands' })).rejects.toThrow(
      /^Nothing was written.*\/fundamentals.csv line 2/,
    );
    expect(existsSync(join(dir, 'fundamentals.csv'))).toBe(false);
  });
});
