// Passes on the rows of data under a header, without the comments, totals and repeated headers among them.
import { InputError } from '../core/errors.js';
import { counted, quoted } from '../core/text.js';
import { dissectDate } from './cells/dates.js';
import { dissectNumber } from './cells/numbers.js';
import type { CellReader } from './cells/reader.js';
import { cleanText, folded, isMissing } from './cells/text.js';
import type { Grid } from './grid/grid.js';
import { isBlank, type Batches, type GridRow, type RawCell } from './grid/row.js';
import { placeOfTitle } from './headers.js';

/** Where the data of a file lies. */
export interface Body {
  header: GridRow;
  /** The place in the grid's head of the first row of data. */
  start: number;
  numberColumns: readonly number[];
  dateColumns: readonly number[];
  /** A date or year that every row of data has. */
  keyColumn?: number;
  idColumn?: number;
  /** Set where series of different lengths stand side by side, so that rows may stop short. */
  isRagged?: boolean;
  /** Set once a line has been met that is neither header nor data, such as a title or a total. */
  hasAsides?: boolean;
}

/** Rows wait for a later one to settle how numbers and dates are written, but only so many. */
const MAX_CELLS_HELD = 2_000_000;
const MAX_FOOTER_ROWS = 50;
const SUMMARY = /^((grand |sub)?totals?|sum|summe|gesamt|totale|totaal|average|mean|итого|合计|合計)\s*:?$/;
/** Yahoo's page has these between its prices. */
const CORPORATE_ACTION = /^[\d.,:/]+ (dividend|stock splits?)$/i;
/** The Moscow Exchange ends a download with a table about its pages. */
const END_OF_PAGE = 'history.cursor';
const FENCE_OR_COMMENT = /^(```|~~~|# )/;

const startsWithDigit = (cell: RawCell = ''): boolean =>
  typeof cell === 'number' || (cell.charCodeAt(0) >= 48 && cell.charCodeAt(0) <= 57);

/** A row that would be a total, a source or a disclaimer if nothing but more of its kind came after it. */
function couldBeFooter(row: GridRow, body: Body): boolean {
  const key = body.keyColumn === undefined ? undefined : row.cells[body.keyColumn];
  // A spreadsheet's total adds up dates that are written as numbers, too. In capitals, TOTAL is a ticker.
  if (startsWithDigit(key)) return row.cells[0] === 'Total' && /^\d+$/.test(String(key));
  const filled = row.cells.map(cleanText).filter(Boolean);
  if (filled.length === 0 || SUMMARY.test(folded(filled[0]))) return true;
  if (body.keyColumn === undefined)
    return filled.length === 1 && /: |\S+ \S+ \S+ \S+/.test(filled[0]) && body.header.cells.length > 1;
  const keyText = cleanText(key);
  if (dissectDate(keyText) || dissectNumber(keyText)) return false;
  if (!body.numberColumns.some((at) => dissectNumber(cleanText(row.cells[at])))) {
    return filled.some((text) => !isMissing(text));
  }
  // Numbers under a word such as "Highest", or under nothing, are sums; beside an id they are data without its date.
  return !/\d/.test(keyText) && (body.idColumn === undefined || isBlank(row.cells[body.idColumn]));
}

class RowSieve {
  private footer: GridRow[] = [];
  private isBetweenPages = false;
  private readonly width: number;
  /** The first row of data shows whether each ends with a delimiter that the header lacks. */
  private first?: GridRow;

  constructor(
    private readonly grid: Grid,
    private readonly body: Body,
  ) {
    this.width = body.header.cells.findLastIndex((cell) => !isBlank(cell)) + 1;
  }

  sift(rows: GridRow[]): GridRow[] {
    const kept: GridRow[] = [];
    for (const row of rows) {
      if (row.cells.length === 1) this.isBetweenPages ||= row.cells[0] === END_OF_PAGE;
      else if (row.cells.length >= this.width) this.isBetweenPages = false;
      if (this.isBetweenPages || this.isAside(row)) this.body.hasAsides = true;
      else if (this.footer.length < MAX_FOOTER_ROWS && couldBeFooter(row, this.body)) this.footer.push(row);
      else {
        if (this.footer.length > 0) kept.push(...this.footer.splice(0).map((held) => this.checked(held)));
        kept.push(this.checked(row));
      }
    }
    return kept;
  }

  finish(): void {
    const told = this.footer.filter((row) => row.cells.some((cell) => cleanText(cell) !== ''));
    if (told.length === 0) return;
    this.body.hasAsides = true;
    const text = quoted(told[0].cells.map(cleanText).find(Boolean) ?? '');
    this.grid.options.note?.(
      `${this.grid.path} line ${told[0].line}: skipped ${counted(told.length, 'row')} below the data (${text}).`,
    );
  }

  private isAside({ cells }: GridRow): boolean {
    const [first] = cells;
    if (cells.length === 2 && this.width > 2 && CORPORATE_ACTION.test(cleanText(cells[1]))) return true;
    if (typeof first !== 'string' || startsWithDigit(first)) return false;
    if (cells.length < Math.max(this.width, 2) && FENCE_OR_COMMENT.test(first)) return true;
    // Files joined end to end repeat their header.
    const titles = this.body.header.cells;
    return first.endsWith(String(titles[0])) && titles.every((title, at) => cleanText(title) === cleanText(cells[at]));
  }

  private checked(row: GridRow): GridRow {
    if (this.grid.delimiter === undefined || this.body.isRagged) return row;
    const full = this.body.header.cells.length;
    const first = (this.first ??= row);
    if (row.cells.length === full && first.cells.length === full) return row;
    if (row.cells.length < this.width) throw this.wrongWidth(row, 'Is the row cut short, or a delimiter missing?');
    const isLong = row.cells.length > full;
    const advice = `Put a value that contains ${JSON.stringify(this.grid.delimiter)} in quotes.`;
    if ((isLong && !row.cells.slice(this.width).every(isBlank)) || isLong !== first.cells.length > full)
      throw this.wrongWidth(isLong ? row : first, advice);
    return row;
  }

  private wrongWidth(row: GridRow, advice: string): InputError {
    return new InputError(
      `${this.grid.path} line ${row.line} has ${counted(row.cells.length, 'cell')}, but the header has ${this.width}: ` +
        `${quoted(row.cells.join(this.grid.delimiter))}. ${advice}`,
    );
  }
}

function survey(rows: GridRow[], body: Body, { decimals, dates }: CellReader): void {
  for (const at of body.dateColumns) for (const row of rows) dates.observe(row, at);
  for (const row of rows) {
    if (decimals.mark) return;
    for (const at of body.numberColumns) decimals.observe(row, at, true);
  }
  // A column such as "Change %" may settle what the prices leave open.
  const isUnread = (at: number): boolean => !body.dateColumns.includes(at) && !body.numberColumns.includes(at);
  const unread = decimals.doubt ? [...body.header.cells.keys()].filter(isUnread) : [];
  for (const at of unread) for (const row of rows) decimals.observe(row, at, false);
}

/** The test of `--where`. It passes over a header that the table lacks, since the flag serves all files. */
function rowFilter({ options: { where = [] } }: Grid, { header }: Body): (row: GridRow) => boolean {
  const tests = where.map(([title, value]) => [placeOfTitle(header, title), value] as const).filter(([at]) => at >= 0);
  return ({ cells }) => tests.every(([at, value]) => cleanText(cells[at]).toUpperCase() === value.toUpperCase());
}

export async function* batchesFrom(grid: Grid, start: number): Batches {
  yield grid.head.slice(start);
  yield* grid.rest;
}

/** The rows of data. By the time that a row is given out, `reader` knows how to read it. */
export async function* bodyRows(grid: Grid, body: Body, reader: CellReader): Batches {
  const [sieve, isWanted] = [new RowSieve(grid, body), rowFilter(grid, body)];
  const held: GridRow[][] = [];
  let cellsHeld = 0;
  for await (const batch of batchesFrom(grid, body.start)) {
    const rows = sieve.sift(batch);
    survey(rows, body, reader);
    held.push(rows.filter(isWanted));
    cellsHeld += rows.length * body.header.cells.length;
    if (cellsHeld > MAX_CELLS_HELD) reader.conclude();
    if (reader.decimals.doubt || reader.dates.doubt) continue;
    yield* held.splice(0);
    cellsHeld = 0;
  }
  reader.conclude();
  yield* held;
  sieve.finish();
  reader.failedFormulas.tell(grid, 'spreadsheet error', (some) => `read ${some} as missing.`);
}
