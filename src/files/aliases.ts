// What vendors call our columns, in their languages, best first. Case, accents, spaces and punctuation do not count.

export function names(...lines: string[]): string[] {
  return lines.flatMap((line) => line.split(', '));
}

export const DATE_NAMES = names(
  'dates, trade date, trading date, trading day, exchange date, price date, index date, observation date, as of date, as of',
  'effective date, datadate, dlycaldt, mthcaldt, caldt, dtyyyymmdd, trddt, traddt, date1, ch timestamp, datetime, timestamp, time period, day',
  'datum, handelstag, fecha, data, dato, tarih, tanggal, tarikh, päivämäärä, pvm, ngày, séance, jour, ημερομηνία',
  'дата, tradedate, 日付, 日付け, 年月日, 日期, 交易日期, 날짜, 일자, تاريخ, التاريخ, תאריך, วันที่, time, month',
);

export const ID_NAMES = names(
  'permno, ticker, ticker symbol, symbol, tic, ric, bank id, ts code, secid, stkcd, indexcd, kode saham, tckrsymb, ch symbol, sc code, stock code, code, instrument, security',
  'identifier, isin, wkn, cusip, sedol, gvkey, kürzel, símbolo, symbole, simbolo, тикер, 代码, 股票代码, 证券代码, 證券代號, 股票代號',
  '證券代碼, 銘柄コード, コード, 종목코드, stock id, security code, scrip code, trading code, stock, bank',
);

export const CLOSE_NAMES = names(
  'px last, closing price, close price, price close, close last, closing, official close, clsprc, clsindex, penutupan, clspric, ch closing price, dlyclose, prc, dlyprc',
  'closep, closing index value, mthprc, prccd, schlusskurs, schluss, clôture, cours de clôture, cierre, precio de cierre, fechamento, chiusura',
  'slotkoers, slot, stängningskurs, slutkurs, sluttkurs, lukkekurs, päätöskurs, zamknięcie, kurs zamknięcia, kapanış',
  'закрытие, цена закрытия, 終値, 收盘, 收盘价, 收盤, 收盤價, 收市, 종가, last price, last, trdprc 1, zuletzt, letzter',
  'dernier, último, laatste, senaste, siste, sidste, viimeisin, ostatnio, şimdi, terakhir, lần cuối, τελευταία',
  'اخر سعر, ล่าสุด, שער נעילה, שער, price, share price, kurs, cours, precio, preço, prezzo, koers, fiyat, цена, index level, value',
);

export const ADJUSTED_CLOSE_NAMES = names(
  'adjusted close, close adj, close adjusted, adjusted closing price, adjusted close price, adj close price',
  'adjusted price, adj price, adjusted, tot return index gross dvds, total return index, bereinigter schlusskurs',
  'adj schluss, clôture ajustée, cours de clôture ajusté, cierre ajustado, fechamento ajustado, chiusura aggiustata',
  'close qfq, qfq close, close hfq, hfq close, adjprcwd, adjprcnd, adjustment close, adj closing price, adj last',
  '調整後終値, 終値調整値, 수정종가, 前复权收盘价, 收盘价 前复权, 收盘 前复权, 前复权价, 后复权收盘价, 收盘价 后复权, 收盘 后复权',
  '后复权价, 复权收盘价, 复权价, 還原收盤價, 調整後收盤價, giá điều chỉnh, düzeltilmiş kapanış, שער נעילה מתואם',
);

// Ariva's "Volumen" is money, and stands beside "Stuecke"; elsewhere the word means shares.
export const VOLUME_NAMES = names(
  'px volume, stuecke, stücke, stück, umsatz stück, umsatz st, total volume, share volume, trading volume',
  'volume traded, shares traded, number of shares, no of shares, total traded quantity, tottrdqty, acvol uns, dlyvol',
  'ttl trd qnty, ttltradgvol, ch tot traded qty, no of shrs, dnshrtrd, real volume',
  'cshtrd, turnover by volume, vol, volumen, volumi, volym, volum, wolumen, hacim, hac, kl, объём, 出来高, 成交量',
  '交易量, 成交股數, 거래량, الحجم',
);

export const MARKET_CAP_NAMES = names(
  'cur mkt cap, current market cap, company market cap, market capitalization, market capitalisation, mkt cap, mcap',
  'market value, mv, marktkapitalisierung, marktwert, börsenwert, capitalisation, capitalisation boursière',
  'capitalización, capitalización bursátil, capitalizzazione, valor de mercado, капитализация, 時価総額, 总市值, 시가총액',
);

export const BID_NAMES = names('px bid, bid price, closing bid, dlybid, geld, geldkurs');
export const ASK_NAMES = names('px ask, ask price, closing ask, dlyask, offer, brief, briefkurs');

/** Headers that show a file to be about one instrument, though we read none of them. */
export const OTHER_QUOTE_NAMES = names(
  'open, high, low, px open, px high, px low, change, change pct, return, ret, settle, vwap, erster, eröffnung, hoch',
  'tief, ouverture, plus haut, plus bas, apertura, máximo, mínimo, massimo, abertura, otwarcie, 始値, 高値, 开盘, 시가',
  'open price, high price, low price, opnprc, hiprc, loprc, 开盘价, 開盤價, 最高, 最低, 最高价, 最低价',
);

/** Columns that are not imported, but say something of those that are. */
export const CLUE_NAMES = {
  series: names('sctysrs, ch series, sc type, board, board id, board code'),
  currency: names('currency code, ccy, crncy, curcdd, price currency, quote currency'),
  name: names(
    'company, company name, bank name, security name, stock name, short name, comnam, conm, fininstrmnm, sc name',
    'stknme, 名称, 股票名称, 证券名称, 证券简称, 股票简称, 證券名稱, 銘柄名, 종목명',
  ),
  previous: names(
    'prev close, previous close, pre close, pre close price, prev close price, previous closing price, prvsclsgpric',
    'ch previous cls price, ldcp, ycp, base price, sebelumnya, reference price, 前收盘, 前收盘价, 昨收, 昨收盘, 昨收价, 前日終値, 기준가',
  ),
  change: names(
    'pct chg, chg pct, pct change, change pct, percent change, change percent, p change, change ratio, var pct, pct var',
    'ret, dlyret, dretwd, return, daily return, 涨跌幅, 漲跌幅, 등락률',
  ),
  /** The close times a `factor`, or over a `divisor`, is the adjusted close. */
  factor: names('adj factor, hfq factor, 复权因子'),
  divisor: names('ajexdi, cfacpr, qfq factor'),
  turnover: names('amount, money, value, turnover value, value traded, 成交额, 成交金额'),
};
