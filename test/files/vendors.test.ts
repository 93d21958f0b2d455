import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/core/errors.js';
import { idFromFileName } from '../../src/files/import/file-id.js';
import { imported, lines, workbook } from './files.js';

// Made-up figures, in the layouts that vendors use.
const ONE = ['2020-01-14,ABC,1234.5,1500000', '2020-01-15,ABC,1240.25,2000'];
const TWO = ['2020-01-14,AAA,10.5,100', '2020-01-14,BBB,20.5,200', '2020-01-15,AAA,11,110', '2020-01-15,BBB,21,210'];
const TWO_CLOSES = TWO.map((row) => row.replace(/,\d+$/, ''));

describe('a file of one instrument', () => {
  it.each(
    Object.entries({
      Yahoo: lines(
        'Date,Open,High,Low,Close,Adj Close,Volume',
        '2020-01-14,1,1,1,1300,1234.5,1500000',
        '2020-01-15,1,1,1,1300,1240.25,2000',
        '2020-01-16,null,null,null,null,null,null',
      ),
      "Yahoo's page, pasted": lines(
        'Date\tOpen\tClose*\tAdj Close**\tVolume',
        'Jan 15, 2020\t1\t1\t1,240.25\t2,000',
        'Jan 15, 2020\t0.9 Dividend',
        'Jan 14, 2020\t1\t1\t1,234.50\t1,500,000',
      ),
      'yfinance history': lines(
        'Date,Open,Close,Volume,Dividends,Stock Splits',
        '2020-01-14 00:00:00-05:00,1,1234.5,1500000,0.0,0.0',
        '2020-01-15 00:00:00-05:00,1,1240.25,2000,0.0,0.0',
      ),
      'Stooq in Polish': lines(
        'Data,Otwarcie,Najwyzszy,Zamkniecie,Wolumen',
        '2020-01-14,1,1,1234.5,1500000',
        '2020-01-15,1,1,1240.25,2000',
      ),
      'Stooq in bulk': lines(
        '<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>',
        'ABC,D,20200114,000000,1,1234.5,1500000',
        'ABC,D,20200115,000000,1,1240.25,2000',
      ),
      'Investing.com in Spanish': lines(
        '"Fecha","Último","Apertura","Vol.","% var."',
        '"15.01.2020","1.240,25","1,00","2,00K","0,47%"',
        '"14.01.2020","1.234,50","1,00","1,50M","-0,08%"',
      ),
      'Investing.com in Turkish': lines(
        '"Tarih","Şimdi","Açılış","Hac.","Fark %"',
        '"15.01.2020","1.240,25","1,00","2,00K","0,47%"',
        '"14.01.2020","1.234,50","1,00","1,50M","-0,08%"',
      ),
      'Investing.com in Japanese, with a summary': lines(
        '"日付け","終値","始値","出来高"',
        '"2020年01月15日","1,240.25","1","2.00K"',
        '"2020年01月14日","1,234.50","1","1.50M"',
        '',
        '"","高値:1,240.25","安値:1,234.50"',
      ),
      'Chinese, in GBK': iconv.encode(
        lines('日期,开盘价,收盘价,成交量(万股)', '2020/1/14,1,1234.5,150', '2020/1/15,1,1240.25,0.2'),
        'gbk',
      ),
      'Russian, in windows-1251': iconv.encode(
        lines('Дата;Цена;Объём', '14.01.2020;1 234,5;1 500 000', '15.01.2020;1 240,25;2 000'),
        'windows-1251',
      ),
      Ariva: lines(
        'Datum;Erster;Schlusskurs;Stuecke;Volumen',
        '2020-01-15;1;1.240,25;2.000;9.999',
        '2020-01-14;1;1.234,5;1.500.000;9.999',
      ),
      'Alpha Vantage': lines(
        'date,1. open,4. close,5. adjusted close,6. volume',
        '2020-01-15,1,1,1240.25,2000',
        '2020-01-14,1,1,1234.5,1500000',
      ),
      Tiingo: lines(
        'date,close,volume,adjClose,adjVolume,splitFactor',
        '2020-01-14T00:00:00.000Z,2469,750000,1234.5,1500000,1',
        '2020-01-15T00:00:00.000Z,1240.25,2000,1240.25,2000,2',
      ),
      'Google Sheets': lines(
        'Date,Close,Volume',
        '1/14/2020 16:00:00,1234.5,1500000',
        '1/15/2020 16:00:00,1240.25,2000',
      ),
      TradingView: lines('time,open,close,Volume', '1579012200,1,1234.5,1500000', '1579098600,1,1240.25,2000'),
      'two downloads joined': lines(
        'Date,Close,Volume',
        '2020-01-14,1234.5,1500000',
        'Date,Close,Volume',
        '2020-01-15,1240.25,2000',
      ),
      'two long files joined': lines(
        'id,date,close,volume',
        'ABC,2020-01-14,1234.5,1500000',
        'id,date,close,volume',
        'ABC,2020-01-15,1240.25,2000',
      ),
      pandas: lines(',Date,Close,Volume', '0,2020-01-14,1234.5,1500000.0', '1,2020-01-15,1240.25,2000.0'),
      quantmod: lines(
        '"","ABC.Open","ABC.Close","ABC.Volume","ABC.Adjusted"',
        '"2020-01-14",1,1,1500000,1234.5',
        '"2020-01-15",1,1,2000,1240.25',
      ),
      'Bloomberg, with details above': lines(
        'Security,ABC,',
        'Start Date,1/14/2020 0:00,',
        'Period,D,',
        'Currency,USD,',
        ',,',
        'Date,PX_LAST,PX_VOLUME',
        '1/15/2020,1240.25,2000',
        '1/14/2020,1234.5,1500000',
      ),
      'Refinitiv, with statistics above': lines(
        'ABC Corp | Price History',
        'Price,,Volume,',
        'High,1240.25,Max,1500000',
        '',
        'Exchange Date,Close,%Chg,Volume',
        '15-Jan-2020,"1,240.25",+0.47%,"2,000"',
        '14-Jan-2020,"1,234.50",-0.08%,"1,500,000"',
      ),
      'a database with row numbers': lines(
        'id,ticker,date,close,volume',
        '1,ABC,2020-01-14,1234.5,1500000',
        '2,ABC,2020-01-15,1240.25,2000',
        '3,ABC,2020-01-16,,',
      ),
      'xlsx with serial dates as plain numbers': workbook({
        Sheet1: [
          ['Date', 'Close', 'Volume'],
          [43844, 1234.5, 1.5e6],
          [43845, 1240.25, 2000],
          [null, 2474.75, null, 'sum'],
        ],
      }),
    }),
  )('%s', async (_, content) => expect((await imported(content)).rows).toEqual(ONE));
});

describe('a file of several instruments', () => {
  it.each(
    Object.entries({
      'yfinance by figure': lines(
        'Price,Close,Close,Open,Open,Volume,Volume',
        'Ticker,AAA,BBB,AAA,BBB,AAA,BBB',
        'Date,,,,,,',
        '2020-01-14,10.5,20.5,1,1,100,200',
        '2020-01-15,11,21,1,1,110,210',
      ),
      'yfinance by ticker': lines(
        'Ticker,AAA,AAA,BBB,BBB',
        'Price,Close,Volume,Close,Volume',
        'Date,,,,',
        '2020-01-14,10.5,100,20.5,200',
        '2020-01-15,11,110,21,210',
      ),
      'flattened headers': lines(
        'Date,Close_AAA,Close_BBB,Open_AAA,Volume_AAA,Volume_BBB',
        '2020-01-14,10.5,20.5,1,100,200',
        '2020-01-15,11,21,1,110,210',
      ),
      tuples: lines(
        `Date,"('Close', 'AAA')","('Close', 'BBB')","('Volume', 'AAA')","('Volume', 'BBB')"`,
        '2020-01-14,10.5,20.5,100,200',
        '2020-01-15,11,21,110,210',
      ),
      'Bloomberg BDH': lines(
        'Start Date,1/14/2020,,,',
        'End Date,,,,',
        ',AAA,,BBB,',
        ',Last Price,Volume,Last Price,Volume',
        'Dates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME',
        '1/14/2020,10.5,100,20.5,200',
        '1/15/2020,11,110,21,210',
      ),
      'blocks with dates of their own': lines(
        'AAA,,,,BBB,,',
        'Date,PX_LAST,PX_VOLUME,,Date,PX_LAST,PX_VOLUME',
        '13/01/2020,#N/A N/A,,,14/01/2020,20.5,200',
        '14/01/2020,10.5,100,,15/01/2020,21,210',
        '15/01/2020,11,110',
      ),
      Datastream: lines(
        'Start,14/01/2020,,,',
        'Frequency,D,,,',
        'Name,A BANK,A BANK - TURNOVER BY VOLUME,B BANK,B BANK - TURNOVER BY VOLUME',
        'Code,AAA(P),AAA(VO),BBB(P),BBB(VO)',
        'CURRENCY,U$,,U$,',
        '14/01/2020,10.5,0.1,20.5,0.2',
        '15/01/2020,11,0.11,21,0.21',
      ),
    }),
  )('%s', async (_, content) => expect((await imported(content)).rows).toEqual(TWO));

  it.each(
    Object.entries({
      wide: lines('Date,BBB,AAA', '2020-01-13,,', '2020-01-14,20.5,10.5', '2020-01-15,21,11'),
      'wide, with no header over the dates': lines(
        'Closing prices',
        ',AAA,BBB',
        '2020-01-14,10.5,20.5',
        '2020-01-15,11,21',
      ),
      'wide, under details that name a field': lines(
        'Field,PX_LAST',
        'Date,AAA,BBB',
        '2020-01-14,10.5,20.5',
        '2020-01-15,11,21',
      ),
      'wide, with dates last and a column of remarks': lines(
        'AAA,BBB,remark,Date',
        '10.5,20.5,fine,2020-01-14',
        '11,21,,2020-01-15',
      ),
    }),
  )('%s', async (_, content) => expect((await imported(content)).rows).toEqual(TWO_CLOSES));

  it('reads the midpoints and the shares of CRSP', async () => {
    const content = lines(
      'PERMNO,date,TICKER,PRC,VOL,RET,SHROUT',
      '10001,20200114,A,-49.75,-99,C,2758',
      '10001,20200115,A,50,300,0.005,2758',
      '10001,20200116,A,51,300,0.02,-99',
    );
    expect((await imported(content)).rows).toEqual([
      '2020-01-14,10001,49.75,,137.2105',
      '2020-01-15,10001,50,300,137.9',
      '2020-01-16,10001,51,300',
    ]);
  });

  it('picks one with --id', async () => {
    const content = lines('Date,AAA,BBB', '2020-01-14,1,2');
    expect((await imported(content, { id: 'BBB' })).rows).toEqual(['2020-01-14,BBB,2']);
    await expect(imported(content, { id: 'CCC' })).rejects.toThrow(/none of them: AAA and BBB/);
  });
});

describe('choices that get a note', () => {
  const YAHOO = lines('Date,Close,Adj Close,Volume', '2020-01-14,10,9,500', '2020-01-15,10,9,0');

  it('prefers the adjusted close, and leaves out padding', async () => {
    const { rows, notes } = await imported(YAHOO);
    expect(rows).toEqual(['2020-01-14,ABC,9,500']);
    expect(notes).toMatch(/1 padded row[^]*adjusted close \("Adj Close"\)/);
  });

  it('can be overruled', async () => {
    const { rows } = await imported(YAHOO, { column: [['close', 'Close']], keepPadding: true, id: 'X' });
    expect(rows).toEqual(['2020-01-14,X,10,500', '2020-01-15,X,10,0']);
  });

  it("reads a wide table as market caps where the file's name says so", async () => {
    const { rows, notes } = await imported(lines('Date;AAA', '30.12.99;63.766,28'), { name: 'market_cap.csv' });
    expect([rows, notes]).toEqual([['1999-12-30,AAA,,,63766.28'], expect.stringContaining('read as market caps')]);
  });
});

describe('an ambiguous file names the flag that settles it', () => {
  const every = (days, header, cells) => lines(header, ...days.map((day) => `${day},${cells}`));
  const DAYS = ['2020-01-14', '2020-01-15'];

  it.each([
    [
      'monthly',
      every(['2020-01-31', '2020-02-28', '2020-03-31'], 'Date,Close', '1'),
      /monthly.*--any-frequency/,
      { anyFrequency: true },
    ],
    ['named months', every(['Nov 2021'], 'Date,Dernier', '1'), /monthly.*--any-frequency/, { anyFrequency: true }],
    [
      'weekly',
      every(
        ['03', '10', '17', '24', '31'].map((day) => `2020-01-${day}`),
        'Date,Close',
        '1',
      ),
      /weekly/,
      { anyFrequency: true },
    ],
    ['caps in units', every(DAYS, 'Date,Close,Market Cap', '50,20000000000'), /--cap-unit units/, { capUnit: 'units' }],
    [
      'caps in billions',
      every(DAYS, 'Date,Close,Volume,Market Cap', '50,3000000,20'),
      /--cap-unit billions/,
      { capUnit: 'billions' },
    ],
    [
      'large unnamed values',
      every(DAYS, 'Date,AA,BB,CC', '63000,41000,90000'),
      /--as market-caps/,
      { as: 'market-caps' },
    ],
    [
      'an unknown language',
      every(DAYS, 'Kuupäev,Avamine,Kõrgeim,Madalaim,Sulgemine', '10,11,9.5,10.5'),
      /--column close=/,
      { column: [['close', 'Sulgemine']] },
    ],
    ['no close', every(DAYS, 'Date,Open,High,Mid', '1,2,3'), /--column close=/, { column: [['close', 'Mid']] }],
    ['midnights in UTC', every(['2020-01-12T15:00:00Z'], 'Date,Close', '1'), /--date-zone/, { dateZone: 'Asia/Tokyo' }],
    [
      'a rate with no direction',
      every(DAYS, 'Date,Currency,Rate', 'EUR,1.1'),
      /--column usd_per_unit=/,
      { column: [['usd_per_unit', 'Rate']] },
    ],
    [
      'ratios in percent',
      every(['2020-03-31'], 'period_end,tier1_ratio', '13.5'),
      /--ratio-unit percent/,
      { ratioUnit: 'percent' },
    ],
    [
      'reports in units',
      every(['2020-03-31'], 'period_end,total_assets', '250000000000'),
      /--report-unit/,
      { reportUnit: 'units' },
    ],
  ])('%s', async (_, content, message, flags) => {
    await expect(imported(content)).rejects.toThrow(message);
    expect((await imported(content, flags)).rows).not.toHaveLength(0);
  });

  it('scales by the flag, the header or the cell alike', async () => {
    const expected = ['2020-01-14,ABC,50,,20500'];
    const cap = async (header, cell, flags?) =>
      (await imported(lines(`Date,Close,${header}`, `2020-01-14,50,${cell}`), flags)).rows;
    expect(await cap('Market Cap', '20500000000', { capUnit: 'units' })).toEqual(expected);
    expect(await cap('Market Cap ($bn)', '20.5')).toEqual(expected);
    expect(await cap('Market Cap', '20.5B')).toEqual(expected);
  });

  it.each([
    [
      'intraday bars',
      lines('Date,Close', ...Array.from({ length: 9 }, (_, at) => `2020-01-14 10:0${at},${at + 1}`)),
      /intraday/,
    ],
    ['returns', lines('Date,AAA,BBB', '2020-01-14,-0.01,0.02', '2020-01-15,-0.02,-0.01'), /Are they returns/],
    [
      'a second, different header',
      lines('Date,Close', '2020-01-14,1', 'Date,Close,Volume', '2020-01-15,2,3'),
      /line 4 has 3 cells/,
    ],
    ['no header', lines('2020-01-14,1,2', '2020-01-15,1,2'), /has no header/],
    ['rates under bare currencies', lines('Date,USD,JPY', '2020-01-14,1.11,122.3'), /which way round/],
    ['a header alone', lines('Price,Close,Volume', 'Ticker,ABC,ABC', 'Date,,'), /no prices: perhaps a failed download/],
    ['a faulty first date', lines('Date,Close', 'soon,1', '2020-01-15,2'), /line 2, column "Date"/],
  ])('%s is refused', (_, content, message) => expect(imported(content)).rejects.toThrow(message));
});

it.each([
  ['JPM (1).csv', 'JPM'],
  ['^GSPC.csv', '^GSPC'],
  ['DBK.DE.csv.gz', 'DBK.DE'],
  ['jpm_us_d.csv', 'JPM.US'],
  ['FTSE 100 Historical Data.csv', 'FTSE 100'],
  ['CAC 40 - Données Historiques.csv', 'CAC 40'],
  ['PLTR_HistoricalData.xlsx', 'PLTR'],
  ['daily_adjusted_BRK-B.csv', 'BRK-B'],
  ['HistoricalData_1690000000000.csv', undefined],
  ['prices.csv', undefined],
])('takes the id of %s to be %s', (name, id) => expect(idFromFileName(name)).toBe(id));

it('answers any damage to a file with rows or an InputError, never a crash', async () => {
  const whole = lines(
    'Ticker,AAA,AAA,BBB',
    'Price,Close,Volume,Close',
    'Date,,,',
    '14/01/2020,10.5,"1,000",20.5',
    '15/01/2020,11,110,21',
  );
  const scrap = fc.constantFrom(
    '',
    ',',
    ';',
    '"',
    '\n',
    '\r',
    '-',
    '%',
    'é',
    '\0',
    'Date',
    'id',
    'currency',
    '1e999',
    '99999999',
  );
  const edits = fc.array(fc.tuple(fc.nat(whole.length), fc.nat(12), scrap), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(edits, async (cuts) => {
    const content = cuts.reduce((text, [at, length, put]) => text.slice(0, at) + put + text.slice(at + length), whole);
    const outcome = await imported(content).catch((error) => error);
    expect(outcome.rows?.length > 0 || outcome instanceof InputError, outcome.stack).toBe(true);
  });
  await fc.assert(property, { numRuns: 80, seed: 1 });
});
