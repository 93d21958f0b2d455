import Papa from 'papaparse';
import { InputError } from '../../core/errors.js';
import { MAX_COLUMNS, MAX_LINES_IN_A_CELL, MAX_ROW_CHARACTERS, rowTooLong } from '../limits.js';
import type { Lines } from './decode.js';
import { headerScore, isBlank, type Batches, type GridRow, type KnowsHeader } from './row.js';

/** Where two fit equally the comma loses, since it is also a decimal mark. */
const DELIMITERS = ['\t', ';', '|', ','];
const LINES_SNIFFED = 60;
const CHARACTERS_SNIFFED = 16_384;
/** A spreadsheet that expects another delimiter takes each row for one cell, and saves it so. */
const ROW_IN_ONE_CELL = /^"((?:[^"]|"")*)"$/;
const EXCEL_HINT = /^"?sep=(.)"?[,;\t]*$/i;
const QUOTED_OR_SPACE_BEFORE_QUOTE = /("[^"]*")| +(?=")/g;

const parsed = (text: string, delimiter: string): Papa.ParseResult<string[]> =>
  new Papa.Parser({ delimiter, newline: '\n' }).parse(text, 0, false) as Papa.ParseResult<string[]>;

/** Of the lines that split at all, how many split into the commonest number of cells. */
function evenness(rows: string[][]): number {
  const widths = rows.map((cells) => cells.length).filter((width) => width > 1);
  return Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length));
}

function sniffDelimiter(lines: string[], knows: KnowsHeader): string {
  const ranked = DELIMITERS.filter((delimiter) => lines.some((line) => line.includes(delimiter))).map((delimiter) => {
    const rows = lines.map((line) => parsed(line.slice(0, CHARACTERS_SNIFFED), delimiter).data[0] ?? []);
    const split = rows.filter((cells) => cells.length > 1);
    return { delimiter, headers: headerScore(split, knows), evenness: evenness(rows) };
  });
  ranked.sort((one, other) => other.headers - one.headers || other.evenness - one.evenness);
  return ranked[0]?.delimiter ?? ',';
}

function unwrapped(line: string): string {
  const inside = line.length < CHARACTERS_SNIFFED ? ROW_IN_ONE_CELL.exec(line)?.[1] : undefined;
  return inside?.replaceAll('""', '"') ?? line;
}

/** Turns lines into rows that know their line. `delimiter` is known once the first batch is out. */
export class DelimitedText {
  delimiter = ',';
  private linesRead = 0;
  private isWrapped = false;
  /** A row whose quoted cell runs on to the next line. */
  private open?: { line: number; text: string };

  constructor(private readonly path: string) {}

  async *rows(batches: Lines, knows: KnowsHeader): Batches {
    for await (const lines of batches) {
      if (this.linesRead === 0) this.sniff(lines, knows);
      const rows = lines.map((text) => this.rowOf(++this.linesRead, this.isWrapped ? unwrapped(text) : text));
      yield rows.filter((row) => !row.cells.every(isBlank));
    }
    if (this.open) throw this.badQuote(this.open.line);
  }

  private sniff(lines: string[], knows: KnowsHeader): void {
    lines[0] = lines[0].replace(/^\uFEFF+/, '');
    const sample = lines.filter((line) => line.trim() !== '').slice(0, LINES_SNIFFED);
    const declared = EXCEL_HINT.exec(lines[0])?.[1];
    if (declared) lines[0] = '';
    this.isWrapped = sample.length > 1 && sample.every((line) => /[,;\t]/.test(line) && unwrapped(line) !== line);
    this.delimiter = declared ?? sniffDelimiter(this.isWrapped ? sample.map(unwrapped) : sample, knows);
  }

  /** Most of the time of reading goes here, so a line with no quotes is spared the parser. */
  private rowOf(line: number, text: string): GridRow {
    if (text.length > MAX_ROW_CHARACTERS) throw rowTooLong(this.path, line);
    const isPlain = !this.open && !text.includes('"');
    const row = isPlain ? { line, cells: text.split(this.delimiter) } : this.quotedRow(line, text);
    if (row.cells.length > MAX_COLUMNS) throw rowTooLong(this.path, line);
    return row;
  }

  /** It has no cells while a quoted one is still open. */
  private quotedRow(lastLine: number, lastText: string): GridRow {
    const line = this.open?.line ?? lastLine;
    const text = this.open ? `${this.open.text}\n${lastText}` : lastText;
    if (text.length > MAX_ROW_CHARACTERS || lastLine - line >= MAX_LINES_IN_A_CELL) throw this.badQuote(line);
    // `a, "b, c"` has a quoted cell, which the parser sees only once the space before it is gone.
    const unspaced = (match: string, inQuotes: string | undefined, at: number): string =>
      inQuotes === undefined && (at === 0 || text[at - 1] === this.delimiter) ? '' : match;
    const tidy = text.includes(' "') ? text.replace(QUOTED_OR_SPACE_BEFORE_QUOTE, unspaced) : text;
    const { data, errors } = parsed(tidy.replace(/" $/, '"'), this.delimiter);
    if (errors.some((error) => error.code === 'InvalidQuotes')) throw this.badQuote(line);
    this.open = errors.length > 0 ? { line, text } : undefined;
    return { line, cells: this.open ? [] : data[0] };
  }

  private badQuote(line: number): InputError {
    return new InputError(
      `${this.path} line ${line}: a quote mark opens a cell and does not close it. Inside a quoted cell, write " as "".`,
    );
  }
}
