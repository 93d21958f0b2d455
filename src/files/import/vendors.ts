// Vendors' layouts that do not say all that is needed to read them. Each is known by its header, and supplies flags.
import { folded } from '../cells/text.js';
import type { Batches, GridRow } from '../grid/row.js';
import { headerKey, possibleHeaders, titlesOf } from '../headers.js';
import type { ImportGrid, ImportOptions } from './contents.js';

interface Vendor extends ImportOptions {
  name: string;
  /** Tested on the header, a line break and the next rows: in lower case, with commas between cells and _ for spaces. */
  mark: RegExp;
  /** The header for a file that has none. The mark is then tested on its first row. */
  header?: string;
  /** `--column` for those of the headers that the file has. Of several for one name, the first counts. */
  columns?: string;
  /** For a file with no dates in it: finds the day, month and year in its name. */
  dateInName?: RegExp;
}

// Only real volume is read from MetaTrader: its tick volume counts quotes, not shares.
const VENDORS: Vendor[] = [
  { name: 'MetaTrader 5', mark: /^\d{4}\.\d\d\.\d\d(_00:00)?(,[\d.]+){5},[1-9]\d*\n/, header: 'date,,,,close,,volume' },
  { name: 'MetaTrader', mark: /^\d{4}\.\d\d\.\d\d(_00:00)?(,[\d.]+){5},0\n/, header: 'date,,,,close,,none' },
  { name: 'MetaTrader 4', mark: /^\d{4}\.\d\d\.\d\d,\d\d:\d\d(,[\d.]+){5}\n/, header: 'date,,,,,close,ticks' },
  { name: 'MetaTrader', mark: /^\d{4}(\.\d\d\.\d\d|[\d.-]{6}_00:00)(,[\d.]+){5}\n/, header: 'date,,,,close,ticks' },
  // Tushare's shares of Hong Kong and the US have the same headers, and no lots.
  { name: 'Tushare', mark: /^(?=.*\bvol\b).*\bts_code\b.*\n.*\d{6}\.(sh|sz|bj)/, lotSize: 100 },
  { name: 'Tushare', mark: /^(?!.*ts_code).*\b(pre_close\b.*\bvol|p_change\b.*\bv_ma5)\b/, lotSize: 100 },
  { name: 'Tushare', mark: /\bts_code\b.*\btotal_mv\b/, capUnit: 'ten-thousands', columns: 'market_cap=total_mv' },
  { name: 'Eastmoney', mark: /股票代码,开盘,收盘,最高,最低,成交量,成交额/, lotSize: 100 },
  { name: 'NetEase', mark: /股票代码,名称,收盘价,.*前收盘,.*总市值/, capUnit: 'units' },
  { name: 'CSMAR', mark: /\btrddt\b.*\bdsmvtll\b/, capUnit: 'thousands', columns: 'market_cap=dsmvtll' },
  {
    name: 'CSMAR',
    mark: /^(?=.*\baccper\b).*\b(a00[13]000000|b002000000)\b/,
    reportUnit: 'units',
    hasOpeningBalances: true,
    // Type A is the group, and B its parent company alone.
    where: [['typrep', 'A']],
    columns:
      'period_end=accper total_assets=a001000000 total_equity=a003000000 deposits=a0b2103201 net_income=b002000000',
  },
  { name: 'CSMAR', mark: /^(?=.*\baccper\b).*\bb002000000\b/, incomeMonths: 'year so far' },
  { name: 'CSMAR', mark: /\bidxtrd01\b/, columns: 'date=idxtrd01 close=idxtrd05' },
  { name: 'BSE', mark: /^sc_code,sc_name,(?!.*date)/, dateInName: /EQ(\d\d)(\d\d)(\d\d)[^/\\]*$/i, dateOrder: 'dmy' },
  { name: 'the Taiwan Stock Exchange', mark: /日期,成交股數,成交金額,開盤價/, dateOrder: 'roc' },
  { name: 'the ECB', mark: /^date,usd,jpy,(?!.*\beur\b).*\bgbp\b/, base: 'EUR' },
  {
    name: 'the ECB',
    mark: /^(key,)?freq,currency,(time_period|currency_denom.*\n.*,eur,)/,
    base: 'EUR',
    columns: 'id=currency close=obs_value',
  },
  { name: 'the ECB', mark: /^date,.*\(exr\.d\.\w+\.eur\./, as: 'fx' },
  {
    name: 'the FDIC',
    mark: /^(?=.*\b(repdte|risdate)\b).*\b(asset|dep|eq|eqtot|lnlsgr|lnatres|nclnls|netincq?|rwajt?|rbcrwaj|idt1rwajr)\b/,
    reportUnit: 'thousands',
    ratioUnit: 'percent',
    columns:
      'id=ticker id=cert period_end=repdte period_end=risdate total_assets=asset total_equity=eqtot total_equity=eq ' +
      'deposits=dep loans=lnlsgr loan_loss_reserves=lnatres npl=nclnls net_income=netincq net_income=netinc rwa=rwajt ' +
      'rwa=rwaj tier1_ratio=idt1rwajr tier1_ratio=rbc1rwaj total_capital_ratio=rbcrwaj',
  },
  { name: 'the FDIC', mark: /^(?=.*\b(repdte|risdate)\b).*\bnetincq\b/, incomeMonths: 3 },
  { name: 'the FDIC', mark: /^(?=.*\b(repdte|risdate)\b).*\bnetinc\b/, incomeMonths: 'year so far' },
];

const keysOf = (row: GridRow): string[] => titlesOf(row).map((cell) => folded(cell).replace(/ +/g, '_'));

/** Of pairs with the same name, the first counts. */
const firstOfEach = <Pair extends readonly [string, unknown]>(pairs: Pair[]): Pair[] =>
  pairs.filter(([name], at) => pairs.findIndex(([other]) => headerKey(other) === headerKey(name)) === at);

function withDateColumn(grid: ImportGrid, header: GridRow, date: string): ImportGrid {
  const dated = (row: GridRow): GridRow => ({ ...row, cells: [row === header ? 'date' : date, ...row.cells] });
  async function* rest(): Batches {
    for await (const rows of grid.rest) yield rows.map(dated);
  }
  return { ...grid, head: grid.head.map(dated), rest: rest() };
}

/** The grid with its vendor's flags, where the user has given no others. The vendor is added to `found`. */
export function withVendor(original: ImportGrid, found: Set<string>): ImportGrid {
  let [grid, options] = [original, original.options];
  for (const row of new Set([grid.head[0], ...possibleHeaders(original)])) {
    const [titles, ...next] = original.head.slice(original.head.indexOf(row)).slice(0, 4).map(keysOf);
    const text = `${titles.join().replace(/,$/, '')}\n${next.join()}`;
    for (const { name, mark, header, columns = '', where = [], dateInName, ...flags } of VENDORS) {
      if (!mark.test(text)) continue;
      const own = columns.split(' ').map((pair) => pair.split('=') as [string, string]);
      const column = firstOfEach([...(options.column ?? []), ...own.filter(([, title]) => titles.includes(title))]);
      options = { ...flags, ...options, column, where: firstOfEach([...(options.where ?? []), ...where]) };
      if (header) grid = { ...grid, head: [{ line: 0, cells: header.split(',') }, ...grid.head] };
      const date = dateInName?.exec(grid.path)?.slice(1).join('.');
      if (date) grid = withDateColumn(original, row, date);
      found.add(name);
    }
  }
  return { ...grid, options: { as: options.base ? 'fx' : undefined, ...options } };
}
