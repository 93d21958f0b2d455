// Which columns of a series are read, and in what units.
import type { NumberColumn } from '../cells/reader.js';
import { cleanText, isMissing } from '../cells/text.js';
import type { Grid } from '../grid/grid.js';
import { headerKey } from '../headers.js';
import type { Unit } from '../spec.js';
import { numberColumn } from '../units.js';
import { namesClose, type Layout, type Series } from './layout.js';

export interface SeriesColumns extends Series {
  close?: NumberColumn;
  /** Volume, market cap, bid and ask. */
  others: (NumberColumn | undefined)[];
  /** CRSP's thousands of shares, which give the market cap where no column does. */
  shares?: NumberColumn;
  isAdjusted: boolean;
  /** CRSP writes a minus sign before a price that is the midpoint of bid and ask. */
  isSigned: boolean;
}

/** The adjusted close is preferred, unless its column is empty or `--column` names the close. */
export function columnsOf(grid: Grid, { above, below, start, figures }: Layout, series: Series): SeriesColumns {
  const column = (name: string, unit: Unit): NumberColumn | undefined => {
    const at = series.places.get(name);
    if (at === undefined) return undefined;
    // The row under the header may hold units, unless it holds the id: Macy's is M.
    const units = below.map((row) => cleanText(row.cells[at])).filter((text) => text !== series.id);
    return numberColumn(grid, at, unit, { title: [figures[at], ...units].join(' '), above, flag: 'capUnit' });
  };
  const [adjusted, plain] = [namesClose(grid) ? undefined : column('adj_close', 'price'), column('close', 'price')];
  const hasValues = ({ at }: NumberColumn): boolean =>
    grid.head.slice(start).some((row) => !isMissing(cleanText(row.cells[at])));
  const isAdjusted = adjusted !== undefined && (!plain || hasValues(adjusted) || !hasValues(plain));
  // The unit may stand over the plain close alone.
  if (adjusted && plain?.minor && !adjusted.minor) Object.assign(adjusted, { minor: plain.minor, power: plain.power });
  const [close, marketCap] = [isAdjusted ? adjusted : plain, column('market_cap', 'millions')];
  const volume = (isAdjusted ? column('adj_volume', 'shares') : undefined) ?? column('volume', 'shares');
  const others = [volume, marketCap, column('bid', 'price'), column('ask', 'price')];
  const shares = marketCap || isAdjusted ? undefined : column('shrout', 'amount');
  const isSigned = close !== undefined && /^(dly|mth)?prc$/.test(headerKey(figures[close.at]));
  return { ...series, close, others, shares, isAdjusted, isSigned };
}
