// Where the header, the dates and the first row of data lie in a price file.
import { InputError } from '../../core/errors.js';
import { dissectDate } from '../cells/dates.js';
import { dissectNumber } from '../cells/numbers.js';
import { cleanText } from '../cells/text.js';
import type { Grid } from '../grid/grid.js';
import { isBlank, type GridRow, type RawCell } from '../grid/row.js';
import { headerKey, missingColumn, possibleHeaders, titlesOf, type Vocabulary } from '../headers.js';
import { isMainFigure, namesMainFigure } from './labels.js';

export interface Frame {
  header: GridRow;
  titles: string[];
  /** Whether the header names figures (Close, Volume) and not instruments. */
  namesFigures: boolean;
  /** The other rows above the data: titles over the header, and units or tickers under it. */
  above: GridRow[];
  below: GridRow[];
  /** The place in the grid's head of the first row of data. */
  start: number;
  /** Several where series stand side by side, each with dates of its own. */
  dateColumns: number[];
}

const MAX_ROWS_UNDER_HEADER = 4;
const ROWS_TRIED_FOR_DATES = 5;

export const isNumberCell = (cell: RawCell | undefined): boolean =>
  typeof cell === 'number' || dissectNumber(cleanText(cell)) !== undefined;

const isDateCell = (cell: RawCell | undefined): boolean => dissectDate(cleanText(cell)) !== undefined;
const isWrittenDate = (cell: RawCell): boolean => isDateCell(cell) && !isNumberCell(cell);
const filledCount = (row: GridRow): number => row.cells.filter((cell) => !isBlank(cell)).length;

/** Where no header says so, dates come first, or after a row number or an id. */
function unnamedDateColumn(row: GridRow): number {
  const written = row.cells.slice(0, 3).findIndex(isWrittenDate);
  const first = row.cells.findIndex((cell) => !isBlank(cell));
  return written < 0 && isDateCell(row.cells[first]) ? first : written;
}

/** The columns under the best header for a date. Of "Date" and "Time", only the first. */
function namedDateColumns(titles: string[], vocabulary: Vocabulary): number[] {
  const ranks = titles
    .map((title) => vocabulary.match(title))
    .map((found) => (found?.name === 'date' ? found.rank : Infinity));
  const best = Math.min(...ranks);
  return best === Infinity ? [] : [...titles.keys()].filter((at) => ranks[at] === best);
}

/** A row with a faulty date still counts as data, so that it is reported and not passed over. */
function isData(row: GridRow, dateColumns: number[], vocabulary: Vocabulary): boolean {
  if (dateColumns.length === 0 && unnamedDateColumn(row) >= 0) return true;
  if (dateColumns.some((at) => /[1-9]/.test(cleanText(row.cells[at])))) return true;
  const isLabelled = vocabulary.matchExactly(cleanText(row.cells[0]))?.name === 'id';
  return !isLabelled && row.cells.some((cell) => isNumberCell(cell) && /[1-9]/.test(String(cell)));
}

function frameAt(grid: Grid, header: GridRow, vocabulary: Vocabulary): Frame | undefined {
  const [headerAt, titles] = [grid.head.indexOf(header), titlesOf(header)];
  const named = namedDateColumns(titles, vocabulary);
  let start = headerAt + 1;
  const last = Math.min(grid.head.length, start + MAX_ROWS_UNDER_HEADER);
  while (start < last && !isData(grid.head[start], named, vocabulary)) start++;
  const below = grid.head.slice(headerAt + 1, start);
  // "Field, PX_LAST" among the details of an export is not the header of the wider table under it.
  const isLikelierHeader = (row: GridRow): boolean =>
    filledCount(row) > filledCount(header) + (namedDateColumns(titlesOf(row), vocabulary).length > 0 ? 0 : 1);
  if (below.some(isLikelierHeader)) return undefined;
  const unnamed = grid.head.slice(start, start + ROWS_TRIED_FOR_DATES).map(unnamedDateColumn);
  const found = unnamed.length === 0 ? [0] : unnamed.filter((at) => at >= 0).slice(0, 1);
  const dateColumns = named.length > 0 ? named : found;
  const namesFigures = titles.some((title, at) => !dateColumns.includes(at) && namesMainFigure(vocabulary, title));
  return { header, titles, namesFigures, above: grid.head.slice(0, headerAt), below, start, dateColumns };
}

/** The header is the row with most names of figures, or failing that the first that names a date. */
function frameByHeader(grid: Grid, vocabulary: Vocabulary): Frame | undefined {
  const rows = possibleHeaders(grid);
  const byFigures = rows
    .filter((row) => [...vocabulary.namesIn(row)].some(isMainFigure) && !row.cells.some(isNumberCell))
    .reverse()
    .sort((one, other) => vocabulary.namesIn(other).size - vocabulary.namesIn(one).size);
  // "Date, 2020-01-31" is a detail of the export.
  const byDate = rows.filter(
    (row) => vocabulary.namesIn(row).has('date') && filledCount(row) > (row.cells.some(isWrittenDate) ? 2 : 1),
  );
  const framesOf = (headers: GridRow[]): Frame[] => headers.flatMap((row) => frameAt(grid, row, vocabulary) ?? []);
  return framesOf(byFigures).find((frame) => frame.namesFigures) ?? framesOf(byDate)[0];
}

/** With no header that we know, the data begins with the first run of dated rows. */
function frameByDates(grid: Grid): Frame | undefined {
  const dateAt = (row: GridRow | undefined): number => {
    const at = row ? unnamedDateColumn(row) : -1;
    return row?.cells.slice(0, Math.max(at, 0)).every((cell) => isBlank(cell) || isNumberCell(cell)) ? at : -1;
  };
  const start = grid.head.findIndex(
    (row, at) => dateAt(row) >= 0 && (filledCount(row) > 1 || dateAt(grid.head[at + 1]) >= 0),
  );
  if (start < 0) return undefined;
  if (start === 0) {
    throw new InputError(`${grid.path} has no header: line ${grid.head[0].line} is data. Add one, such as date,close.`);
  }
  const labels = grid.head
    .slice(0, start)
    .filter((row) => !/^(currency|units?)$/.test(headerKey(cleanText(row.cells[0]))));
  const header = labels.reduce((best, row) => (filledCount(row) >= filledCount(best) ? row : best), grid.head[0]);
  const [headerAt, dateColumns] = [grid.head.indexOf(header), [dateAt(grid.head[start])]];
  const [above, below] = [grid.head.slice(0, headerAt), grid.head.slice(headerAt + 1, start)];
  return { header, titles: titlesOf(header), namesFigures: false, above, below, start, dateColumns };
}

export function findFrame(grid: Grid, vocabulary: Vocabulary): Frame {
  const frame = frameByHeader(grid, vocabulary) ?? frameByDates(grid);
  if (frame && frame.dateColumns.length > 0) return frame;
  const header = frame?.header ?? grid.head[0];
  if (header.cells.slice(1).filter(isDateCell).length > 2) {
    throw new InputError(
      `${grid.path} has its dates across line ${header.line}. Transpose it, or give it to "tailwatch import".`,
    );
  }
  throw missingColumn(grid.path, 'date', header);
}
