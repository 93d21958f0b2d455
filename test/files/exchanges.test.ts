import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { idFromFileName } from '../../src/files/import/file-id.js';
import { imported, lines } from './files.js';

// Made-up figures, in the layouts of exchanges and of the vendors that serve them.
const rowsOf = async (content, options?) => (await imported(content, options)).rows;
const closesOf = async (content, options?) => (await rowsOf(content, options)).map((row) => Number(row.split(',')[2]));

describe('several rows for one symbol and date', () => {
  const BHAVCOPY = lines(
    'SYMBOL,SERIES,OPEN,CLOSE,LAST,PREVCLOSE,TOTTRDQTY,TOTTRDVAL,TIMESTAMP,ISIN,',
    'KAVERI,BE,1,71,1,70,10,1,05-FEB-2021,INE000A01011,',
    'KAVERI,EQ,1,70.5,1,70,9000,1,05-FEB-2021,INE000A01011,',
    'KAVERI,N5,1,11020,1,11000,3,1,05-FEB-2021,INE000A08011,',
    'NARMADA,BE,1,12.4,1,12,500,1,05-FEB-2021,INE000B01011,',
    'TAPTI,GB,1,4800,1,4790,7,1,05-FEB-2021,IN0020000011,',
  );

  it('give the ordinary share, on its main series, and no bond', async () => {
    const { rows, notes } = await imported(BHAVCOPY);
    expect(rows).toEqual(['2021-02-05,KAVERI,70.5,9000', '2021-02-05,NARMADA,12.4,500']);
    expect(notes).toMatch(/left out N5 and GB/);
    expect(notes).not.toMatch(/conflict/);
    expect(await rowsOf(BHAVCOPY, { where: [['series', 'n5']] })).toEqual(['2021-02-05,KAVERI,11020,3']);
  });

  it("are told apart in NSE's newer layout, and kept where the column holds BSE's groups", async () => {
    const udiff = (...rows) =>
      lines('TradDt,BizDt,FinInstrmId,ISIN,TckrSymb,SctySrs,ClsPric,LastPric,TtlTradgVol', ...rows);
    const row = (series, close) => `2024-10-15,2024-10-15,77,INE1,KAVERI,${series},${close},1,40`;
    expect(await rowsOf(udiff(row('EQ', 70.5), row('T0', 90)))).toEqual(['2024-10-15,KAVERI,70.5,40']);
    expect(await rowsOf(udiff(row('A', 70.5)))).toEqual(['2024-10-15,KAVERI,70.5,40']);
  });

  it("give BSE's equities, on the date in the name of a file that has none", async () => {
    const content = lines(
      'SC_CODE,SC_NAME,SC_TYPE,CLOSE,NO_OF_SHRS',
      '599001,KAVERI,Q,70.5,40',
      '969001,KAVN5,B,1100,3',
    );
    expect(await rowsOf(content, { name: 'EQ050221.CSV' })).toEqual(['2021-02-05,599001,70.5,40']);
    await expect(imported(content, { name: 'bse.csv' })).rejects.toThrow(/no column date/);
  });

  it("give Moscow's main board, from pages joined end to end", async () => {
    const page = (date) => [
      'history',
      '',
      'BOARDID;TRADEDATE;SECID;VALUE;LEGALCLOSEPRICE;CLOSE;VOLUME',
      `TQBR;${date};VOLG;5010;25;25.05;200`,
      `SMAL;${date};VOLG;90;;30;3`,
      '',
      'history.cursor',
      '',
      'INDEX;TOTAL;PAGESIZE',
      '0;2;100',
    ];
    expect(await rowsOf(lines(...page('2021-02-04'), ...page('2021-02-05')))).toEqual([
      '2021-02-04,VOLG,25.05,200',
      '2021-02-05,VOLG,25.05,200',
    ]);
  });

  it('stop the import where we know no rule, naming the column and the flag', async () => {
    const content = lines('Ticker,Date,Venue,Close', 'A,2021-02-05,main,10', 'A,2021-02-05,odd lots,14');
    await expect(imported(content)).rejects.toThrow(
      /lines 2 and 3: A closes at both 10 and 14 on 2021-02-05.*--where "Venue=main"/,
    );
    expect(await closesOf(content, { where: [['Venue', 'main']] })).toEqual([10]);
    await expect(imported(content, { where: [['Place', 'main']] })).rejects.toThrow(/no header "Place"/);
  });

  it('stop it where nothing tells them apart, unless one corrects the other', async () => {
    const twice = (close) => lines('Date,Close', '2021-02-05,10', `2021-02-05,${close}`);
    await expect(imported(twice(14))).rejects.toThrow(/No other column.*--keep-last/);
    expect(await closesOf(twice(14), { keepLast: true })).toEqual([14]);
    expect(await closesOf(twice(10.1))).toEqual([10.1]);
  });
});

describe('units', () => {
  it.each(
    Object.entries({
      'a header': lines('Date,Close (GBp),Bid (p),Volume', '2021-02-05,187.3,187.1,900'),
      'a header over the plain close': lines(
        'Date,Close (pence),Adj Close,Bid (p),Volume',
        '2021-02-05,190,187.3,187.1,900',
      ),
      'a row of units': lines('Date,Close,Bid,Volume', ',ZAc,ZAc,', '2021-02-05,187.3,187.1,900'),
      'a title': lines('LSE - Delayed Price. Currency in GBp', 'Date,Close,Bid,Volume', '2021-02-05,187.3,187.1,900'),
      "an export's details": lines('Currency,ILA,,', 'Date,PX_LAST,PX_BID,PX_VOLUME', '2021-02-05,187.3,187.1,900'),
      "Tel Aviv's header": lines('Date,Closing Price (0.01 NIS),Bid (0.01 NIS),Volume', '2021-02-05,187.3,187.1,900'),
      'a column': lines('Date,Close,Bid,Volume,Currency', '2021-02-05,187.3,187.1,900,GBX'),
      'the cells': lines('Date,Close,Bid,Volume', '2021-02-05,187.3p,187.1p,900'),
    }),
  )('hundredths named by %s become whole units', async (_, content) => {
    expect(await rowsOf(content)).toEqual(['2021-02-05,ABC,1.873,900,,1.871']);
  });

  it('converts only the rows and columns that are in hundredths', async () => {
    expect(await closesOf(lines('Date,Close,Ccy', '2021-02-04,187,GBp', '2021-02-05,1.9,GBP'))).toEqual([1.87, 1.9]);
    expect(await rowsOf(lines('Date,AAA (GBX),BBB', '2021-02-05,187,30'))).toEqual([
      '2021-02-05,AAA,1.87',
      '2021-02-05,BBB,30',
    ]);
    expect(await closesOf(lines('Date,GBX,ZAC', '2021-02-05,187,30'))).toEqual([187, 30]);
  });

  it.each([
    ['a Chinese header', lines('日期,收盘,成交量(万手)', '2021-02-05,8,0.025')],
    ['a Taiwanese header', lines('日期,收盤價,成交量(張)', '2021-02-05,8,25')],
    ['Tushare', lines('ts_code,trade_date,close,vol,amount', '600000.SH,20210205,8,250,200')],
    ['Tushare, over a row of units', lines('ts_code,trade_date,close,vol', ',,CNY,', '600000.SH,20210205,8,250')],
    ['Tushare, in words', lines('Ts Code,Trade Date,Close,Vol', '600000.SH,20210205,8,250')],
    ['Tushare, for Hong Kong', lines('ts_code,trade_date,close,pre_close,vol', '00005.HK,20210205,8,8,25000')],
    ['the money traded', lines('日期,开盘,收盘,成交量,成交额', '2021-02-05,8,8,250,201000')],
    ['the money traded, in shares', lines('日期,开盘,收盘,成交量,成交额', '2021-02-05,8,8,25000,201000')],
    ['the flag', lines('Date,Close,Volume (lots)', '2021-02-05,8,2500'), { lotSize: 10 }],
  ])('volume is in shares, by %s', async (_, content, flags?) =>
    expect((await rowsOf(content, flags))[0]).toMatch(/,8,25000$/),
  );

  it('asks how large a lot is', () =>
    expect(imported(lines('Date,Close,Volume (lots)', '2021-02-05,8,25'))).rejects.toThrow(/--lot-size/));
});

describe("a file's own evidence", () => {
  // Wednesday to Tuesday, with one new share for two from Monday.
  const DAYS = ['2021-06-02', '2021-06-03', '2021-06-04', '2021-06-07', '2021-06-08'];
  const CLOSES = [30, 31.5, 30, 20.4, 20.91];
  const withColumn = (header, cells, days = DAYS) =>
    lines(`date,close,${header}`, ...days.map((day, at) => `${day},${CLOSES[at]},${cells[at]}`));
  const ADJUSTED = [20, 21, 20, 20.4, 20.91].map((close) => expect.closeTo(close, 4));

  it.each([
    ['preclose', [29, 30, 31.5, 20, 20.4]],
    ['涨跌幅', [1, 5, -4.7619, 2, 2.5]],
    ['Change %', ['1%', '5.00%', '-4.76%', '2.00%', '2.50%']],
    ['RET', ['C', 0.05, -0.047619, 0.02, 0.025]],
    ['adj_factor', [2, 2, 2, 3, 3]],
    ['ajexdi', [1.5, 1.5, 1.5, 1, 1]],
    ['close_qfq', [20, 21, 20, 20.4, 20.91]],
    ['收盘价(前复权)', [20, 21, 20, 20.4, 20.91]],
  ])('%s shows an ex-date', async (header, cells) => {
    expect(await closesOf(withColumn(header, cells))).toEqual(ADJUSTED);
    expect(await closesOf(withColumn(header, cells), { column: [['close', 'close']] })).toEqual(CLOSES);
  });

  it.each([
    ['a change that agrees with it', withColumn('pct_chg', [1, 5, -4.7619, -32, 2.5])],
    ['a return in logarithms', withColumn('return', ['', 0.04879, -0.04879, -0.38566, 0.02469])],
    ['a change of zero, which stands for none', withColumn('pct_chg', [1, 5, -4.7619, 0, 2.5])],
    ['a column that never agrees', withColumn('return', [0.01, -0.02, 0.03, 0.01, -0.04])],
  ])('a real fall stays, beside %s', async (_, content) => expect(await closesOf(content)).toEqual(CLOSES));

  it('a fall on a day that the file lacks stays, with a note', async () => {
    const content = withColumn('preclose', [29, 30, 31.5, 20, 20.4], [...DAYS.slice(0, 3), '2021-06-08', '2021-06-09']);
    expect(await closesOf(content)).toEqual(CLOSES);
    expect((await imported(content)).notes).toMatch(/ABC on 2021-06-08: an ex-date after a holiday, or a missing row/);
  });

  it('closes that cross zero are refused', async () => {
    const content = withColumn('Adj Close', [-0.4, 1.1, 0.2, 3, 4]);
    await expect(imported(content)).rejects.toThrow(/below zero.*--column close=close\./);
    const alone = lines('日期,收盘', ...Array.from({ length: 20 }, (_, at) => `2021-06-${10 + at},${at - 2.5}`));
    await expect(imported(alone)).rejects.toThrow(/below zero.*adjusted by ratio/);
  });

  it('says when the adjusted close ends far from the real one', async () => {
    expect((await imported(withColumn('close_hfq', [60, 63, 60, 61.2, 62.73]))).notes).toMatch(/3 times the real/);
  });
});

describe('a long file under unknown headers is not taken for a wide one', () => {
  it.each([
    ['a code', ['Kode,Date,Penutup', '4410,2021-02-04,5.5', '4410,2021-02-05,5.6']],
    ['a code, in capitals', ['KODE,DATE,PENUTUP', '4410,2021-02-03,5.4', '4410,2021-02-04,5.5', '4410,2021-02-05,5.6']],
    ['a ticker', ['Kode,Date,Penutup', 'BNKA,2021-02-04,5.5', 'BNKA,2021-02-05,5.6']],
    ['dates that repeat', ['Kode,Date,Penutup', '4410,2021-02-05,5.5', '4411,2021-02-05,5.6']],
  ])('%s', async (_, rows) => {
    await expect(imported(lines(...rows))).rejects.toThrow(/--column close=HEADER and --column id=HEADER/);
    const column = Object.entries({ id: 'Kode', close: 'Penutup' });
    expect((await rowsOf(lines(...rows), { column })).at(-1)).toMatch(/^2021-02-05,(441.|BNKA),5.6$/);
  });
});

it('the money traded is not taken for a close whose header we do not know', async () => {
  const content = lines('Date,High,Low,Settled,Value,Volume', '2021-02-05,9,8,8.5,2550,300');
  await expect(imported(content)).rejects.toThrow(/no column close/);
  expect(await closesOf(lines('Date,High,Low,Value', '2021-02-05,9,8,8.5'))).toEqual([8.5]);
});

it('a total that adds up the dates too is no instrument, but the ticker TOTAL is', async () => {
  const content = (last) => lines('code,date,close', 'A,20210204,5', 'A,20210205,6', last);
  expect(await closesOf(content('Total,40420409,11'))).toEqual([5, 6]);
  expect(await closesOf(content('TOTAL,20210205,11'))).toEqual([5, 6, 11]);
});

describe('layouts', () => {
  it.each([
    [
      'CSMAR',
      lines(
        'Stkcd,Trddt,Clsprc,Dnshrtrd,Dsmvtll,Dretwd',
        '证券代码,交易日期,日收盘价,日个股交易股数,日个股总市值,回报率',
        '没有单位,没有单位,元/股,股,千元,没有单位',
        '000777,2021-02-05,8.5,300,4200000,-.01',
      ),
      '2021-02-05,000777,8.5,300,4200',
    ],
    [
      'NetEase',
      iconv.encode(
        lines('日期,股票代码,名称,收盘价,前收盘,成交量,总市值', "2021-02-05,'000777,某银行,8.5,8.4,300,4.2e+9"),
        'gbk',
      ),
      '2021-02-05,000777,8.5,300,4200',
    ],
    [
      "Tushare's market caps",
      lines('ts_code,trade_date,close,total_mv', '000777.SZ,20210205,8.5,420000'),
      '2021-02-05,000777.SZ,8.5,,4200',
    ],
    ['MetaTrader 5', lines('2021.02.05,8.1,8.6,8.0,8.5,77,300'), '2021-02-05,ABC,8.5,300'],
    ['MetaTrader with no real volume', lines('2021.02.05,8.1,8.6,8.0,8.5,77,0'), '2021-02-05,ABC,8.5'],
    ['MetaTrader with one volume', lines('2021-02-05 00:00,8.1,8.6,8.0,8.5,77'), '2021-02-05,ABC,8.5'],
    [
      "CSMAR's indexes",
      lines('Indexcd,Idxtrd01,Idxtrd02,Idxtrd05', '000777,2021-02-05,8.1,8.5'),
      '2021-02-05,000777,8.5',
    ],
    ['MetaTrader 4', lines('2021.02.05,00:00,8.1,8.6,8.0,8.5,77'), '2021-02-05,ABC,8.5'],
    [
      'Taiwan, in 2010',
      iconv.encode(
        lines(
          '"99年02月 2999 某金 各日成交資訊"',
          '"日期","成交股數","成交金額","開盤價","收盤價","漲跌價差",',
          '" 99/02/05","1,300","11,050","8.40","8.50","X0.00",',
          '"說明:"',
          '"符號說明:+/-/X表示漲/跌/不比價"',
        ),
        'big5',
      ),
      '2010-02-05,2999,8.5,1300',
    ],
  ])('%s', async (_, content, row) => expect(await rowsOf(content)).toEqual([row]));

  it.each([
    ['Taiwanese years', ['99/12/31', '100/01/03'], ['2010-12-31', '2011-01-03']],
    ['Taiwanese years in words', ['民國110年2月4日', '110年02月05日'], ['2021-02-04', '2021-02-05']],
    ['Thai years', ['25/02/2564', '26/02/2564'], ['2021-02-25', '2021-02-26']],
    ['seconds around 1970', [-86_400, 0, 86_400], ['1969-12-31', '1970-01-01', '1970-01-02']],
    ['seconds that look like a serial number', [-34_200, 52_200], ['1969-12-31', '1970-01-01']],
    ['seconds that look like a date', [18_887_400, 19_146_600], ['1970-08-07', '1970-08-10']],
    ['seconds of 1962', [-252_322_200], ['1962-01-02']],
    ['milliseconds of 1962', [-252_322_200_000], ['1962-01-02']],
  ])('%s', async (_, cells, days) => {
    expect(await rowsOf(lines('time,close', ...cells.map((cell) => `${cell},5`)))).toEqual(
      days.map((day) => `${day},ABC,5`),
    );
  });

  it('one long number does not make Unix times of the dates above it', async () =>
    expect(await rowsOf(lines('date,close', '20210204,5', '1612535400,6'))).toEqual([
      '2021-02-04,ABC,5',
      '2021-02-05,ABC,6',
    ]));

  it('a date that does not exist is not taken for a Unix time', () =>
    expect(imported(lines('date,close', '20210204,5', '20210500,5'))).rejects.toThrow(/not a date that exists/));
});

describe('rates for a euro', () => {
  const EXPECTED = ['2021-02-05,EUR,1.2', '2021-02-05,GBP,1.5', '2021-02-05,JPY,0.008'];
  const series = (code, rate) => `EXR.D.${code}.EUR.SP00.A,D,${code},EUR,2021-02-05,${rate}`;

  it.each([
    ["the ECB's history", lines('Date,USD,JPY,SIT,GBP,', '2021-02-05,1.2,150,N/A,0.8,')],
    ["the ECB's day", lines('Date, USD, JPY, GBP, ', '5 February 2021, 1.2, 150, 0.8, ')],
    [
      "the ECB's series",
      lines(
        'KEY,FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE',
        series('GBP', 0.8),
        series('JPY', 150),
        series('USD', 1.2),
      ),
    ],
    ['any table, with --base', lines('Date,GBP,EUR,JPY,USD', '2021-02-05,0.8,1,150,1.2'), { base: 'EUR' }],
  ])('%s', async (_, content, flags?) => expect(await rowsOf(content, flags)).toEqual(EXPECTED));

  it("the ECB's portal", async () => {
    const content = lines(
      '"DATE","TIME PERIOD","US dollar/Euro (EXR.D.USD.EUR.SP00.A)"',
      '"2021-02-05","05 Feb 2021","1.2000"',
    );
    expect(await rowsOf(content)).toEqual([EXPECTED[0]]);
  });

  it('need the dollar', () =>
    expect(imported(lines('Date,GBP,JPY', '2021-02-05,0.8,150'), { base: 'EUR' })).rejects.toThrow(/Import EURUSD/));
});

it.each([
  ['Quote-Equity-M&M-FIN-EQ-01-02-2021-to-05-02-2021.csv', 'M&M-FIN'],
  ['01-02-2021-TO-05-02-2021-KAVERI-ALL-N.csv', 'KAVERI'],
  ['01-02-2021-TO-05-02-2021KAVERIEQN.csv', 'KAVERI'],
  ['NIFTY BANK-01-02-2021-to-05-02-2021.csv', 'NIFTY BANK'],
  ['NYSE_DLY_JPM, 1D_3fa9c.csv', 'JPM'],
  ['HKEX_1988, 1D.csv', '1988'],
  ['JPMDaily.csv', 'JPM'],
  ['JPM_Daily_202102010000_202102050000.csv', 'JPM'],
  ['JPM_2021-02-01_2021-02-05.csv', 'JPM'],
  ['jpm-20210205.xls', 'JPM'],
  ['2021-02-05 JPM - Copy.csv', 'JPM'],
  ['VOLG_210201_210205.txt', 'VOLG'],
  ['JPM_2015-2021.csv', 'JPM'],
  ['JPM_2021.csv', 'JPM'],
  ['JPM_5y_1d.csv', 'JPM'],
  ['STOCK_DAY_2881_202102.csv', '2881'],
  ['STOCK_DAY_2016.csv', '2016'],
  ['000001_daily_qfq.csv', '000001'],
  ['JPM_quarterly_balance-sheet.csv', 'JPM'],
  ['Russell 2000 Historical Data.csv', 'Russell 2000'],
  ['2016.HK.csv', '2016.HK'],
  ['HK_2016.csv', 'HK_2016'],
])('the id of %s is %s, whatever the dates', (name, id) => expect(idFromFileName(name)).toBe(id));
