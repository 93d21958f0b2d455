// Reads a vendor's price file for `import`, with checks and corrections that a data folder's own prices do not get.
import type { PriceTable } from '../../core/data.js';
import { formatDay } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { median } from '../../core/numbers.js';
import { counted, listed, quoted } from '../../core/text.js';
import { timesPowerOfTen } from '../cells/numbers.js';
import { isCurrencyCode } from '../cells/text.js';
import { EmptyFileError, type Grid } from '../grid/grid.js';
import { titlesOf } from '../headers.js';
import { isNumberCell } from '../prices/frame.js';
import { priceVocabulary } from '../prices/labels.js';
import { findLayout, hintedFigure, sampleOf, type WideFigure } from '../prices/layout.js';
import { typicalValue } from '../prices/plausibility.js';
import { PriceFile } from '../prices/read.js';
import { rowsByInstrument, type SortedRows } from '../prices/rows.js';
import { Clues } from './clues.js';
import type { ImportGrid } from './contents.js';

/** Two closes for one day that differ by less than this share are a close and its correction. */
const LARGEST_CORRECTION = 0.05;
/** Few shares cost this much, but in millions most listed banks are worth more. */
const DEAR_SHARE = 10_000;

/** Whether the columns of what was taken for a wide table are ids and figures, under headers that we do not know. */
function looksLong({ grid, layout, series }: PriceFile, { prices, conflicts }: SortedRows): boolean {
  const columns = rowsByInstrument(prices).map((rows) => Array.from(rows.subarray(0, 100), (row) => prices.close[row]));
  const covers = (high: number[], other: number[]): boolean =>
    other.length === high.length && other.every((value, at) => value <= high[at] && value > 0.75 * high[at]);
  const isTickers = prices.ids.every(
    (id) => /^[\^.]?[A-Z\d]/.test(id) && !/\p{Ll}{2}/u.test(id.replace(/ (Equity|Index)$/, '')),
  );
  const isHigh = (high: number[]): boolean =>
    high.length > 0 && columns.filter((other) => covers(high, other)).length >= 3;
  // Open, high, low and close stay close together, with one always on top.
  if (!isTickers && columns.length <= 12 && columns.some(isHigh)) return true;
  const isFixed = (values: number[]): boolean => values.length > 1 && values.every((value) => value === values[0]);
  // A ticker may stand still at a round price, so among tickers only the first column can be a code.
  const codes = isTickers
    ? [columns[prices.ids.indexOf(series[0].id ?? '')]].filter((own) => own?.length > 2)
    : columns;
  if (codes.some((own) => isFixed(own) && Number.isInteger(own[0])) && !columns.every(isFixed)) return true;
  const sample = sampleOf(grid, layout).map(titlesOf);
  const isTicker = (text = ''): boolean => /^(?!NA$)(\d+\.)?[A-Z][A-Z\d.&-]*$/.test(text) && !isCurrencyCode(text);
  const hasTickers = [0, 1, 2].some(
    (at) => !layout.dateColumns.includes(at) && sample.every((cells) => isTicker(cells[at])),
  );
  return hasTickers || conflicts.count * series.length > prices.day.length / 2;
}

/** Refuses a table with a column for each id, where the numbers may be something else than closes. */
function refuseDoubtfulWide(file: PriceFile, sorted: SortedRows): void {
  const [{ path }, { prices }] = [file.grid, sorted];
  if (prices.ids.length > 0 && prices.ids.filter(isCurrencyCode).length > Math.max(prices.ids.length / 2, 1)) {
    throw new InputError(
      `${path}: the headers ${listed(prices.ids)} do not say which way round the rates are. Name each as a pair: ` +
        'EURUSD for dollars to a euro, USDJPY for yen to a dollar. If each is units for one euro, give --base EUR.',
    );
  }
  if (looksLong(file, sorted)) {
    throw new InputError(
      `${path}: ${listed(prices.ids)} look like the figures of an instrument. Name its columns with --column close=HEADER ` +
        'and --column id=HEADER, or give --as prices if each column is an instrument.',
    );
  }
  const typical = typicalValue(prices.day.length, (row) => prices.close[row]);
  if (prices.ids.length > 2 && typical > DEAR_SHARE && !hintedFigure(file.grid, file.layout)) {
    throw new InputError(
      `${path}: values such as ${typical} could be prices, market caps or volumes. Say which with --as prices, ` +
        '--as market-caps or --as volumes.',
    );
  }
}

/** Where rows disagree by more than a correction would, the last is as likely a bond or a block trade as the share. */
function refuseConflicts({ grid: { path, head }, layout }: PriceFile, { worst }: SortedRows): void {
  if (!worst || worst.share <= LARGEST_CORRECTION) return;
  const { titles, start, dateColumns, series } = layout;
  const both = head.filter((row) => worst.lines.includes(row.line));
  // Rows far down the file are gone by now, so the first ones stand in for them.
  const rows = (both.length === 2 ? both : head.slice(start)).map(titlesOf);
  const read = new Set([...dateColumns, ...series.flatMap(({ places }) => [...places.values()])]);
  const valuesAt = (at: number): string[] => [...new Set(rows.map((cells) => cells[at]))];
  const isLabel = (text: string): boolean => !isNumberCell(text) || /^\d{1,2}$/.test(text);
  const tellsApart = (at: number): boolean => !read.has(at) && valuesAt(at).length > 1 && valuesAt(at).every(isLabel);
  const at = titles.findIndex((title, place) => title && tellsApart(place));
  const choice = `${quoted(titles[at])} has ${listed(valuesAt(at))}: choose with --where "${titles[at]}=${valuesAt(at)[0]}"`;
  const advice = at < 0 ? 'No other column tells them apart: remove the wrong row' : choice;
  const what = `${worst.id || 'it'} closes at both ${worst.closes.join(' and ')} on ${formatDay(worst.day)}`;
  throw new InputError(`${path} lines ${listed(worst.lines)}: ${what}. ${advice}, or give --keep-last.`);
}

/** A close at or below zero is no price, and those just above it make returns of hundreds of percent. */
function refuseCrossingZero({ grid: { path }, layout, negatives, adjustedHeader }: PriceFile): void {
  // A value such as -99 is a vendor's mark for a missing close.
  if (new Set(negatives).size <= 2 && !(adjustedHeader && !negatives.every(Number.isInteger))) return;
  const plain = adjustedHeader && layout.figures[layout.series[0].places.get('close') ?? -1];
  const advice = plain
    ? `Give --column close=${/^\S+$/.test(plain) ? plain : quoted(plain)}`
    : 'Get them adjusted by ratio';
  throw new InputError(`${path}: the closes go below zero, as when dividends are subtracted from them. ${advice}.`);
}

/** Vendors fill a day without trading with the last close. Kept, it would be a return of zero that never was. */
function paddedRows(grid: Grid, prices: PriceTable): Set<number> {
  const { close, volume } = prices;
  const traded = rowsByInstrument(prices).filter((rows) => rows.some((row) => volume[row] > 0));
  const isPadded = (row: number, at: number, rows: number[]): boolean =>
    volume[row] === 0 && close[row] === close[rows[at - 1]];
  const padded = new Set(traded.flatMap((rows) => [...rows].filter(isPadded)));
  const rows = `${counted(padded.size, 'padded row')} (no volume, and the close of the day before)`;
  if (padded.size > 0) grid.options.note?.(`${grid.path}: left out ${rows}. --keep-padding keeps them.`);
  return padded;
}

type VendorPrices = Pick<SortedRows, 'prices'> &
  Pick<Clues, 'latest'> & { adjustedHeader?: string; padded?: Set<number> };

export async function readVendorPrices(grid: ImportGrid, figure: WideFigure | undefined): Promise<VendorPrices> {
  const { path, options } = grid;
  const note = (text: string): void => options.note?.(`${path}: ${text}`);
  const layout = findLayout(grid, priceVocabulary(options), figure);
  const clues = new Clues(grid, layout);
  const file = new PriceFile(grid, layout, { clues });
  const sorted = await file.read();
  const { prices } = sorted;
  if (prices.day.length === 0) {
    const cause = options.where?.length ? 'none fits --where' : 'perhaps a failed download, or a delisted ticker';
    throw new EmptyFileError(`${path} has a header but no prices: ${cause}`);
  }
  if (layout.wideFigure && !figure) {
    if (layout.wideFigure === 'close') refuseDoubtfulWide(file, sorted);
    const what = `read as ${layout.wideFigure.replace('_', ' ')}s, a column each for ${listed(prices.ids)}`;
    if (prices.ids.length > 1 || layout.wideFigure !== 'close') note(`${what}. If they are something else, give --as.`);
    else if (options.id === undefined) note(`took the header ${prices.ids[0]} for the id. For another, give --id.`);
  }
  refuseCrossingZero(file);
  if (!options.keepLast) refuseConflicts(file, sorted);
  const { leftOut, latest } = clues;
  // From the closes times their factor of adjustment to the changes between them, which show the ex-dates.
  for (const rows of clues.hasFactor ? rowsByInstrument(prices) : [])
    for (let at = rows.length - 1; at >= 0; at--)
      prices.change[rows[at]] = prices.change[rows[at]] / prices.change[rows[at - 1]] - 1;
  if (leftOut.size > 0) note(`read the ordinary shares, and left out ${listed(leftOut)}. For those, give --where.`);
  // The latest rows, since adjustment has scaled their closes least.
  const lot = median(Array.from(latest.values(), (row) => row.lot));
  if (!file.series.some(({ others: [volume] }) => volume?.isUnitStated) && lot > 50 && lot < 500) {
    prices.volume = prices.volume.map((lots) => timesPowerOfTen(lots, 2));
    note('the money traded shows that the volume is in lots of 100. If not, give --lot-size 1.');
  }
  const scale = [...latest.values()].find((row) => row.scale > 1.05)?.scale.toPrecision(3);
  if (scale)
    note(`the adjusted close ends at ${Number(scale)} times the real one, so a live price will look like a fall.`);
  // A long table is the user's own, and is taken as it is.
  const isFromVendor = layout.series.every(({ idAt }) => idAt === undefined);
  const padded = isFromVendor && !options.keepPadding ? paddedRows(grid, prices) : undefined;
  return { prices, adjustedHeader: file.adjustedHeader, latest, padded };
}
