// Adds rows to a table of a data folder, and keeps whatever else the table holds.
import { join } from 'node:path';
import { csvLine, type Cell } from '../../core/csv.js';
import { InputError } from '../../core/errors.js';
import { dissectNumber } from '../cells/numbers.js';
import { cleanText } from '../cells/text.js';
import { emptyOnly, EmptyFileError } from '../grid/grid.js';
import type { GridRow } from '../grid/row.js';
import { MissingColumnError } from '../headers.js';
import type { ReadOptions } from '../options.js';
import { priceVocabulary } from '../prices/labels.js';
import { countWhile } from '../../core/search.js';
import { findTable, withTable, type Table, type Value } from '../table.js';
import { cellOf, compareKeys, isAbsent, type Rows } from './rows.js';
import type { Staging } from './staging.js';

export interface MergeResult {
  path: string;
  added: number;
  /** Empty cells of old rows that now have a value. */
  filled: number;
  /** Values of old rows that are now others. */
  replaced: number;
  /** Ids whose closes were replaced from some date on, but not before it. */
  spliced: Set<string>;
  /** Where the old file can still be found, if the new one lacks something of it. */
  oldFile?: string;
}

const PIECE_CHARACTERS = 100_000;
/** Two closes that differ by less than this share are the same one, rounded. */
const ROUNDING = 1e-4;

function hasValues(rows: Rows, column: number): boolean {
  for (let row = 0; row < rows.length; row++) if (!isAbsent(rows.value(row, column))) return true;
  return false;
}

/** Copies a cell of a column that we do not know. A negative number stays a number, with no guard against formulas. */
function carriedOver(cell: GridRow['cells'][number] | undefined): Cell {
  if (typeof cell === 'number') return cell;
  const text = cleanText(cell);
  return text.startsWith('-') && Number.isFinite(Number(text)) && dissectNumber(text) ? Number(text) : text;
}

/** Joins lines, since one write for each would be slow. */
function* inPieces(lines: Iterable<string>): Generator<string> {
  let piece = '';
  for (const line of lines) {
    if ((piece += line).length < PIECE_CHARACTERS) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

/** Streams the old table twice: once to see which of the new rows it has, and once to write it out with the rest. */
class Merge {
  readonly counts = { added: 0, filled: 0, replaced: 0, spliced: new Set<string>() };
  private readonly idsWithOlderRows = new Set<Value>();
  private readonly isInOld: Uint8Array;
  /** For each column of the output, its place among the new rows' columns; -1 for one that we do not know. */
  private newColumns: number[] = [];
  private nextNew = 0;

  constructor(private readonly rows: Rows) {
    this.isInOld = new Uint8Array(rows.length);
  }

  private find(old: Table, row: GridRow): { place: number; isSame: boolean } {
    const key = this.rows.columns.slice(0, this.rows.keyCount).map((name) => old.value(row, name));
    const order = (place: number): number => compareKeys(key.length, (column) => this.rows.value(place, column), key);
    const place = countWhile(this.rows.length, (at) => order(at) < 0);
    return { place, isSame: place < this.rows.length && order(place) === 0 };
  }

  async survey(old: Table): Promise<void> {
    if (this.rows.name === 'prices' && hasVendorColumns(old)) throw notMergeable(old.grid.path);
    for await (const batch of old.batches()) {
      for (const row of batch) {
        const { place, isSame } = this.find(old, row);
        if (isSame) this.isInOld[place] = 1;
      }
    }
  }

  private header(old: Table | undefined): string[] {
    const { columns, spec } = this.rows;
    const names = new Map([...(old?.places ?? [])].map(([name, at]) => [at, name]));
    const titles = (old?.titles ?? []).map((title, at) => names.get(at) ?? title);
    this.newColumns = titles.map((_, at) => columns.indexOf(names.get(at) ?? ''));
    for (const [column, name] of columns.entries()) {
      if (old?.places.has(name) || !(spec.columns[name].required || hasValues(this.rows, column))) continue;
      titles.push(name);
      this.newColumns.push(column);
    }
    return titles;
  }

  private *newLinesUpTo(end: number): Generator<string> {
    for (; this.nextNew < end; this.nextNew++) {
      if (this.isInOld[this.nextNew]) continue;
      this.counts.added++;
      yield csvLine(
        this.newColumns.map((column) =>
          column < 0 ? '' : cellOf(this.rows, column, this.rows.value(this.nextNew, column)),
        ),
      );
    }
  }

  private updated(old: Table, row: GridRow, newRow: number | undefined): string {
    const cells = this.newColumns.map((column, at) => {
      if (column < 0) return carriedOver(row.cells[at]);
      const before = old.value(row, this.rows.columns[column]);
      const after = newRow === undefined ? undefined : this.rows.value(newRow, column);
      if (isAbsent(after)) return cellOf(this.rows, column, before);
      if (isAbsent(before)) this.counts.filled++;
      else if (String(before) !== String(after)) this.counts.replaced++;
      return cellOf(this.rows, column, after);
    });
    if (this.rows.name === 'prices') this.watchForSplice(old, row, newRow);
    return csvLine(cells);
  }

  /** A vendor rescales every adjusted close at each dividend or split, so two downloads may not join up. */
  private watchForSplice(old: Table, row: GridRow, newRow: number | undefined): void {
    const id = old.value(row, 'id');
    if (newRow === undefined) this.idsWithOlderRows.add(id);
    else if (this.idsWithOlderRows.has(id)) {
      const change =
        Number(this.rows.value(newRow, this.rows.columns.indexOf('close'))) / Number(old.value(row, 'close'));
      if (Math.abs(change - 1) > ROUNDING) this.counts.spliced.add(String(id));
    }
  }

  private *mergedLines(old: Table, batch: GridRow[]): Generator<string> {
    for (const row of batch) {
      const { place, isSame } = this.find(old, row);
      // New rows go in by date, so that a table in order stays so. New banks go last.
      if (this.rows.name !== 'banks') yield* this.newLinesUpTo(place);
      yield this.updated(old, row, isSame ? place : undefined);
    }
  }

  /** The text of the new table. */
  async *pieces(old?: Table): AsyncGenerator<string> {
    yield csvLine(this.header(old));
    if (old) for await (const batch of old.batches()) yield* inPieces(this.mergedLines(old, batch));
    yield* inPieces(this.newLinesUpTo(this.rows.length));
  }
}

/** A column that the reader would prefer to ours would hide the new rows' values, or be taken for ours. */
function hasVendorColumns(old: Table): boolean {
  const names = [...priceVocabulary({}).namesIn(old.body.header)];
  return names.some((name) => name !== 'adj_volume' && !old.places.has(name));
}

function notMergeable(path: string): InputError {
  return new InputError(
    `${path} is not laid out as date,id,close, so rows cannot be added to it. Import it, with the new files, into a new folder.`,
  );
}

/** Stages the table with the rows added. The old table's other rows and columns, known or not, stay as they are. */
export async function mergeTable(staging: Staging, rows: Rows, options: ReadOptions): Promise<MergeResult> {
  const oldPath = findTable(staging.dir, rows.name);
  const path = oldPath?.toLowerCase().endsWith('.csv') ? oldPath : join(staging.dir, `${rows.name}.csv`);
  const merge = new Merge(rows);
  const survey = (file: string): Promise<unknown> =>
    withTable(file, rows.spec, options, (old) => merge.survey(old)).catch((error: unknown) =>
      emptyOnly(error instanceof MissingColumnError && rows.name === 'prices' ? notMergeable(file) : error),
    );
  if (oldPath === undefined || (await survey(oldPath)) instanceof EmptyFileError) {
    await staging.write(path, merge.pieces());
    return { path, ...merge.counts };
  }
  const { hasAsides } = await withTable(oldPath, rows.spec, { ...options, note: undefined }, async (old) => {
    await staging.write(path, merge.pieces(old));
    return old.body;
  });
  const { added, filled, replaced } = merge.counts;
  if (added + filled + replaced === 0) {
    await staging.discard(path);
    return { path: oldPath, ...merge.counts };
  }
  if (oldPath !== path) return { path, ...merge.counts, oldFile: oldPath };
  return { path, ...merge.counts, oldFile: hasAsides || replaced > 0 ? staging.keepOld(path) : undefined };
}
