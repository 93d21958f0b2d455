import { formatDay } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { counted, listed, quoted } from '../../core/text.js';
import { bodyRows } from '../body.js';
import { CellReader } from '../cells/reader.js';
import type { Grid } from '../grid/grid.js';
import { titlesOf } from '../headers.js';
import { bodyOf, type Layout } from './layout.js';
import { refuseUnlessDaily, refuseUnlikelyCaps } from './plausibility.js';
import type { Conflicts, ReadPrices } from './rows.js';
import { Harvest, SeriesReader, type Wanted } from './series-reader.js';

export interface PriceFile {
  prices: ReadPrices;
  /** The ids that `lastDays` lacks. */
  unwanted: Set<string>;
  conflicts: Conflicts;
  /** The header of the adjusted close, where that was read. */
  adjustedHeader?: string;
  /** The closes below zero, which were skipped. */
  negatives: number[];
  isVolumeUnitStated: boolean;
}

export function describeConflicts({ tally, first }: Conflicts): string {
  const example = first ? ` (first ${[first.id, formatDay(first.day)].filter(Boolean).join(' on ')})` : '';
  return `${counted(tally.count, 'conflicting duplicate')}${example}. The last row for a date and id wins.`;
}

export function describeAdjusted(headers: Iterable<string>): string {
  return `read the adjusted close (${listed([...new Set(headers)].map(quoted))}), which allows for splits and dividends. For another column, give --column close=HEADER.`;
}

function refuseMisreadings({ path }: Grid, cells: CellReader, file: PriceFile): void {
  const rows = file.prices.day.length;
  if (file.negatives.length > 2 && file.negatives.length > rows / 4) {
    throw new InputError(
      `${path}: many closes are negative. Are they returns, or adjusted by subtracting dividends? Give prices, or name their column with --column close=HEADER.`,
    );
  }
  if (file.conflicts.tally.count > 5 && file.conflicts.tally.count >= 2 * rows) {
    throw new InputError(
      `${path} has several closes for each date. If it is intraday data, download daily closes; if it has several ` +
        'instruments, name the column of their ids with --column id=HEADER.',
    );
  }
  if (cells.firstUtcSunday) {
    throw cells.fault(
      cells.firstUtcSunday,
      "is a Sunday in UTC, and perhaps Monday at the exchange. Name the exchange's time zone, as in --date-zone Asia/Tokyo.",
    );
  }
}

/** With `lastDays`, the table has just its ids, in that order; otherwise all that the file has, sorted. */
export async function readPrices(grid: Grid, layout: Layout, wanted: Wanted): Promise<PriceFile> {
  const cells = new CellReader(grid, titlesOf(layout.frame.header));
  const harvest = new Harvest();
  const readers = layout.series.map((series) => new SeriesReader(grid, layout, series, cells, harvest, wanted));
  const numberColumns = readers.flatMap((reader) => reader.numberColumns);
  for await (const rows of bodyRows(grid, bodyOf(layout, numberColumns), cells)) {
    for (const row of rows) for (const reader of readers) reader.read(row);
  }
  const { prices, conflicts } = harvest.rows.finish(wanted.lastDays && [...wanted.lastDays.keys()]);
  const adjusted = readers.find((reader) => reader.isAdjusted)?.close;
  const { unwanted, negatives } = harvest;
  const isVolumeUnitStated = readers.some(({ volume }) => volume?.isUnitStated);
  const adjustedHeader = adjusted && layout.figures[adjusted.at];
  const file = { prices, conflicts, unwanted, negatives, adjustedHeader, isVolumeUnitStated };
  refuseMisreadings(grid, cells, file);
  refuseUnlessDaily(grid, prices, cells.periodLine);
  const isDoubted = readers.some(({ marketCap }) => marketCap && !marketCap.isUnitStated && !marketCap.hasUnitInCells);
  if (isDoubted) refuseUnlikelyCaps(grid, prices);
  harvest.withoutClose.tell(grid, (count) => `skipped ${counted(count, 'missing close')}.`);
  harvest.notPositive.tell(grid, (count) => `skipped ${counted(count, 'close')} of zero or less.`);
  conflicts.tally.tell(grid, () => describeConflicts(conflicts));
  return file;
}
