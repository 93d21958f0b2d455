// A file can be well formed and still not be what we take it for. These refuse it, and name the flag that overrules them.
import type { PriceTable } from '../../core/data.js';
import { InputError } from '../../core/errors.js';
import { median } from '../../core/numbers.js';
import type { CellReader } from '../cells/reader.js';
import type { Grid } from '../grid/grid.js';
import type { SortedRows } from './rows.js';

const MAX_SAMPLE = 10_000;

/** The median of an even sample of the rows, leaving out those that give no positive number. */
export function typicalValue(count: number, valueAt: (row: number) => number): number {
  const sample: number[] = [];
  // An uneven step keeps the sample from falling on the same instrument every day.
  const step = count > MAX_SAMPLE ? count / MAX_SAMPLE + Math.SQRT1_2 : 1;
  for (let at = 0; at < count; at += step) sample.push(valueAt(Math.floor(at)));
  return median(sample.filter((value) => value > 0 && value < Infinity));
}

export function refuseMisreadings({ path }: Grid, cells: CellReader, sorted: SortedRows, negatives: number): void {
  const rows = sorted.prices.day.length;
  if (negatives > 2 && negatives > rows / 4) {
    throw new InputError(
      `${path}: many closes are negative. Are they returns, or adjusted by subtracting dividends? Give prices, or name their column with --column close=HEADER.`,
    );
  }
  if (sorted.conflicts.count > 5 && sorted.conflicts.count >= 2 * rows) {
    throw new InputError(
      `${path} has several closes for each date. If it is intraday data, download daily closes; if it has several ` +
        'instruments, name the column of their ids with --column id=HEADER.',
    );
  }
  if (!cells.firstUtcSunday) return;
  const advice = "Name the exchange's time zone, as in --date-zone Asia/Tokyo.";
  throw cells.fault(cells.firstUtcSunday, `is a Sunday in UTC, and perhaps Monday at the exchange. ${advice}`);
}

/** The days between two daily closes, over a long weekend. */
const LONGEST_DAILY_STEP = 4;
const SHORTEST_MONTH = 26;

/** How often the closes come, unless that is daily. */
function rarityOf(prices: PriceTable): string | undefined {
  const steps = prices.ids.map(() => ({ lastDay: NaN, all: 0, daily: 0, monthly: 0 }));
  for (let row = 0; row < prices.day.length; row++) {
    if (!(prices.close[row] > 0)) continue;
    const own = steps[prices.instrument[row]];
    const step = prices.day[row] - own.lastDay;
    own.lastDay = prices.day[row];
    if (step > 0) own.all++;
    if (step <= LONGEST_DAILY_STEP) own.daily++;
    if (step >= SHORTEST_MONTH) own.monthly++;
  }
  const judged = steps.filter(({ all }) => all >= 2);
  const sparse = judged.filter(({ all, daily, monthly }) => monthly === all || (all >= 4 && daily < all / 5));
  if (sparse.length <= judged.length / 2) return undefined;
  return sparse[0].monthly > sparse[0].all / 2 ? 'monthly or rarer' : 'weekly';
}

/** `periodLine` is the first whose date is a whole month or quarter. */
export function refuseUnlessDaily({ path, options }: Grid, prices: PriceTable, periodLine?: number): void {
  if (options.anyFrequency || !prices.close.some((close) => close > 0)) return;
  const frequency = periodLine ? `monthly or rarer (line ${periodLine} names no day)` : rarityOf(prices);
  if (!frequency || options.accepts?.('frequency')) return;
  throw new InputError(
    `${path}: the closes are ${frequency}, and the indicators need daily ones. Download daily data, or give ` +
      '--any-frequency to read it all the same. If they are figures of reports, import them as such: --as total_assets.',
  );
}

/** Hardly any bank has more shares than this. A market cap in units, read as millions, nearly always implies more. */
const MOST_SHARES = 2e12;
/** In millions of won or yen the largest banks reach a third of this. */
const LARGEST_CAP = 1e8;

export function refuseUnlikelyCaps({ path, options }: Grid, { marketCap, close, volume }: PriceTable): void {
  const shares = (row: number): number => (marketCap[row] * 1e6) / close[row];
  const typicalCap = typicalValue(close.length, (row) => marketCap[row]);
  const typicalShares = typicalValue(close.length, shares);
  const isTooLarge = Number.isNaN(typicalShares) ? typicalCap > LARGEST_CAP : typicalShares > MOST_SHARES;
  const isTooSmall = typicalValue(close.length, (row) => volume[row] / shares(row)) > 1 && typicalCap < 1000;
  if (!(isTooLarge || isTooSmall) || options.accepts?.('market_caps')) return;
  const doubt = isTooLarge ? 'too large to be' : 'less than a day of trading if they are';
  throw new InputError(
    `${path}: market caps such as ${Number(typicalCap.toPrecision(6))} are ${doubt} in millions. Say what they are in ` +
      `with --cap-unit ${isTooLarge ? 'units, thousands' : 'billions'} or millions.`,
  );
}
