// Reads a table whose columns are declared in a spec. Prices, which come in many layouts, have their own reader.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../core/errors.js';
import { quoted } from '../core/text.js';
import { bodyRows, type Body } from './body.js';
import { dissectDate } from './cells/dates.js';
import { dissectNumber } from './cells/numbers.js';
import { CellReader, type NumberColumn } from './cells/reader.js';
import { cleanText, isMissing } from './cells/text.js';
import { withGrid, type Grid } from './grid/grid.js';
import type { Batches, GridRow } from './grid/row.js';
import { missingColumn, possibleHeaders, titlesOf, Vocabulary, wordsOf } from './headers.js';
import type { ReadOptions } from './options.js';
import type { Column, Row, TableSpec } from './spec.js';
import { numberColumn } from './units.js';

export type { ReadOptions } from './options.js';

export type Value = string | number | boolean | undefined;

/** CSMAR has two rows under its header: the columns' names in Chinese, and their units. */
const MAX_UNIT_ROWS = 2;
const TABLE_ENDINGS = ['.csv', '.tsv', '.csv.gz', '.tsv.gz', '.xlsx', '.txt'];

/** The file that holds the table `name`, in any case of letters. Where there are several, CSV goes first. */
export function findTable(dir: string, name: string): string | undefined {
  const files = existsSync(`${dir}/.`) ? readdirSync(dir) : [];
  for (const wanted of TABLE_ENDINGS.map((ending) => name + ending)) {
    const file = files.includes(wanted) ? wanted : files.find((other) => other.toLowerCase() === wanted);
    if (file) return join(dir, file);
  }
  return undefined;
}

export function vocabularyOf(spec: TableSpec, options: ReadOptions): Vocabulary {
  const aliases = Object.entries(spec.columns).map(([name, column]) => [name, column.aliases ?? []] as const);
  return new Vocabulary(aliases, options.column);
}

/** The first row that has most of our headers. */
function findHeader(grid: Grid, vocabulary: Vocabulary): GridRow {
  const ranked = possibleHeaders(grid)
    .map((row) => ({ row, known: vocabulary.namesIn(row).size, width: titlesOf(row).filter(Boolean).length }))
    .filter(({ known }) => known > 0);
  // "Date: 1 May" above a table may score as well as its header, but is narrower.
  ranked.sort((one, other) => other.known - one.known || other.width - one.width);
  return ranked[0]?.row ?? grid.head[0];
}

/** A row such as "date, , USD, millions" under the header: no number or date in it, and no key. */
function isUnitsRow(row: GridRow, { keyColumn, idColumn, numberColumns }: Body): boolean {
  const texts = titlesOf(row);
  if (texts.some((text) => /[1-9]/.test(text) && (dissectNumber(text) ?? dissectDate(text)))) return false;
  if (keyColumn !== undefined) return !/[1-9]/.test(texts[keyColumn] ?? '');
  return numberColumns.length > 0 && idColumn !== undefined && !texts[idColumn];
}

/** A file whose header has been matched with a spec. */
export class Table {
  readonly titles: string[];
  /** The place of each declared column that the file has. */
  readonly places: Map<string, number>;
  readonly numbers = new Map<string, NumberColumn>();
  readonly body: Body;
  private readonly reader: CellReader;
  private readonly percentLines = new Map<NumberColumn, { percent?: number; bare?: number }>();

  constructor(
    readonly grid: Grid,
    private readonly spec: TableSpec,
    /** Gives the id of every row, where the file has no column of ids. */
    private readonly fallbackId?: () => string,
  ) {
    const vocabulary = vocabularyOf(spec, grid.options);
    const header = findHeader(grid, vocabulary);
    const headerAt = grid.head.indexOf(header);
    this.titles = titlesOf(header);
    this.places = vocabulary.locate(grid, this.titles);
    const declared = Object.entries(spec.columns);
    for (const [name, { required }] of declared)
      if (required && !this.places.has(name) && !(name === 'id' && fallbackId))
        throw missingColumn(grid.path, name, header);
    const placesOf = (types: Column['type'][], mustBeRequired = false): number[] =>
      declared
        .filter(([, { type, required }]) => types.includes(type) && (required || !mustBeRequired))
        .flatMap(([name]) => this.places.get(name) ?? []);

    const others = this.otherColumns();
    const numberColumns = [...placesOf(['number', 'integer']), ...others.values()];
    const [[keyColumn], [idColumn]] = [placesOf(['date', 'integer'], true), placesOf(['text'], true)];
    this.body = { header, start: headerAt + 1, keyColumn, idColumn, numberColumns, dateColumns: placesOf(['date']) };
    const unitRows: string[][] = [];
    for (const row of grid.head.slice(this.body.start, this.body.start + MAX_UNIT_ROWS)) {
      if (!isUnitsRow(row, this.body)) break;
      grid.options.note?.(`${grid.path} line ${row.line}: read as a row of units, not of data.`);
      unitRows.push(titlesOf(row));
    }
    this.body.start += unitRows.length;

    const above = grid.head.slice(0, headerAt);
    for (const [name, at] of [...this.places, ...others]) {
      if (!numberColumns.includes(at)) continue;
      const unit = (others.has(name) ? spec.others : spec.columns[name])?.unit;
      const title = [this.titles, ...unitRows].map((titles) => titles[at] ?? '').join(' ');
      this.numbers.set(name, numberColumn(grid, at, unit, { title, above, flag: 'reportUnit' }));
    }
    this.reader = new CellReader(grid, this.titles);
    this.body.hasAsides = this.body.start > 1;
  }

  /** In an open-ended table, a column of nothing but words (a name, a source) is not one of its numbers. */
  private otherColumns(): Map<string, number> {
    const others = new Map<string, number>();
    if (!this.spec.others) return others;
    const taken = new Set(this.places.values());
    for (const [at, title] of this.titles.entries()) {
      const name = /^\w+$/.test(title) ? title.toLowerCase() : wordsOf(title).join('_');
      if (taken.has(at) || name === '' || /^unnamed_\d+$/.test(name)) continue;
      const texts = this.grid.head
        .map((row) => cleanText(row.cells[at]))
        .filter((text) => text !== title && !isMissing(text));
      if (texts.length > 0 && !texts.some(dissectNumber) && texts.length > this.grid.head.length / 2 - 1) {
        this.grid.options.note?.(`${this.grid.path}: left out the column ${quoted(title)}, which holds no numbers.`);
      } else if (others.has(name) || this.places.has(name)) {
        throw new InputError(`${this.grid.path} has two columns named ${name}. Rename or remove one.`);
      } else others.set(name, at);
    }
    return others;
  }

  batches(): Batches {
    return bodyRows(this.grid, this.body, this.reader);
  }

  /** The error for a value that was read, but cannot be right. */
  fault(line: number, name: string, value: string | number, cause: string): InputError {
    const at = this.places.get(name) ?? 0;
    return this.reader.fault({ row: { line, cells: [] }, at }, cause, Number.isNaN(value) ? '' : String(value));
  }

  value(row: GridRow, name: string): Value {
    const { type, required } = this.spec.columns[name];
    const at = this.places.get(name);
    if (type === 'number') return this.number(row, name);
    if (at === undefined) return required ? this.fallbackId?.() : undefined;
    const value = this.optionalValue(row, name, at, type);
    if (value === undefined && required) throw this.reader.fault({ row, at }, `has no ${name}, which every row needs.`);
    return value;
  }

  private optionalValue(row: GridRow, name: string, at: number, type: Column['type']): Value {
    if (type === 'text') return this.reader.text(row, at, name === 'name') || undefined;
    if (type === 'date') return this.reader.date(row, at);
    if (type === 'boolean') return this.reader.boolean(row, at);
    const value = this.number(row, name);
    if (Number.isNaN(value)) return undefined;
    if (!Number.isInteger(value)) throw this.reader.fault({ row, at }, 'is not a whole number.');
    return value;
  }

  private number(row: GridRow, name: string): number {
    const column = this.numbers.get(name);
    if (!column) return NaN;
    const value = this.reader.number(row, column);
    if (column.unit === undefined && value) this.refuseMixedPercent(row, column);
    return value;
  }

  /** Where we do not know a column's unit, 12 beside 12% might be the same, or a hundred times as much. */
  private refuseMixedPercent(row: GridRow, column: NumberColumn): void {
    const lines = this.percentLines.get(column) ?? {};
    this.percentLines.set(column, lines);
    lines[String(row.cells[column.at]).includes('%') ? 'percent' : 'bare'] ??= row.line;
    if (!lines.percent || !lines.bare) return;
    const cause = `is ambiguous: line ${lines.percent} has a % sign and line ${lines.bare} has none. Write them one way.`;
    throw this.reader.fault({ row, at: column.at }, cause);
  }

  async rows<Spec extends TableSpec>(): Promise<Row<Spec>[]> {
    const names = Object.keys(this.spec.columns);
    const otherNames = [...this.numbers.keys()].filter((name) => !this.places.has(name));
    const rows: Row<Spec>[] = [];
    for await (const batch of this.batches()) {
      for (const row of batch) {
        const others = new Map(otherNames.map((name) => [name, this.number(row, name)]));
        const values: Record<string, unknown> = { line: row.line, others };
        for (const name of names) values[name] = this.value(row, name);
        rows.push(values as Row<Spec>);
      }
    }
    return rows;
  }
}

export function withTable<Result>(
  path: string,
  spec: TableSpec,
  options: ReadOptions,
  work: (table: Table) => Promise<Result>,
): Promise<Result> {
  return withGrid(path, options, vocabularyOf(spec, options).knows, (grid) => work(new Table(grid, spec)));
}

/** Reads any table, in any of the forms that people save one in, as typed rows in the file's order. */
export function readTable<const Spec extends TableSpec>(
  path: string,
  spec: Spec,
  options: ReadOptions = {},
): Promise<Row<Spec>[]> {
  return withTable(path, spec, options, (table) => table.rows<Spec>());
}
