// Imported data as rows of the tables of a data folder, in the order of their keys.
import type { FxRate, PriceTable, Split } from '../../core/data.js';
import type { Cell } from '../../core/csv.js';
import { formatDay } from '../../core/dates.js';
import { compareText } from '../../core/text.js';
import { BANKS, FX, PRICES, REPORTS, SPLITS } from '../folder-tables.js';
import { FIGURES } from '../prices/rows.js';
import type { FiledReport } from '../records.js';
import type { TableSpec } from '../spec.js';
import type { Value } from '../table.js';

export type BankFields = Partial<Record<keyof typeof BANKS.columns, string>>;

export interface Imported {
  prices: PriceTable;
  fx: FxRate[];
  reports: FiledReport[];
  splits: Split[];
}

export interface Rows {
  /** The table's file, without its ending. */
  name: string;
  spec: TableSpec;
  /** The first `keyCount` of them identify a row. */
  columns: string[];
  keyCount: number;
  length: number;
  value(row: number, column: number): Value;
}

export function isAbsent(value: Value): boolean {
  return value === undefined || Number.isNaN(value);
}

function compareValues(one: Value, other: Value): number {
  if (one === other) return 0;
  if (one === undefined || other === undefined) return one === undefined ? -1 : 1;
  return typeof one === 'number' && typeof other === 'number' ? one - other : compareText(String(one), String(other));
}

/** Orders a row against a key, by their first `count` values. */
export function compareKeys(count: number, valueAt: (column: number) => Value, key: Value[]): number {
  let order = 0;
  for (let column = 0; column < count && order === 0; column++) order = compareValues(valueAt(column), key[column]);
  return order;
}

export function cellOf({ spec, columns }: Rows, column: number, value: Value): Cell {
  return spec.columns[columns[column]].type === 'date' && typeof value === 'number' ? formatDay(value) : value;
}

export function* cellsOf(rows: Rows): Generator<Cell[]> {
  for (let row = 0; row < rows.length; row++) {
    yield rows.columns.map((_, column) => cellOf(rows, column, rows.value(row, column)));
  }
}

/** Of records with one key, later values go over earlier ones. */
function fromRecords(name: string, spec: TableSpec, keyCount: number, records: Record<string, Value>[]): Rows {
  const columns = Object.keys(spec.columns);
  const compare = (one: Value[], other: Value[]): number => compareKeys(keyCount, (at) => one[at], other);
  const merged: Value[][] = [];
  for (const row of records.map((record) => columns.map((column) => record[column])).sort(compare)) {
    const earlier = merged.length > 0 && compare(merged[merged.length - 1], row) === 0 ? merged.pop() : undefined;
    merged.push(earlier ? row.map((value, at) => (isAbsent(value) ? earlier[at] : value)) : row);
  }
  return { name, spec, columns, keyCount, length: merged.length, value: (row, column) => merged[row][column] };
}

function fromPrices(prices: PriceTable): Rows {
  const numbers = [prices.day, prices.instrument, ...FIGURES.map((name) => prices[name])];
  const value = (row: number, at: number): Value => (at === 1 ? prices.ids[numbers[at][row]] : numbers[at][row]);
  return {
    name: 'prices',
    spec: PRICES,
    columns: Object.keys(PRICES.columns),
    keyCount: 2,
    length: prices.day.length,
    value,
  };
}

/** The tables that have rows. */
export function tablesOf({ prices, fx, reports, splits }: Imported, banks: BankFields[] = []): Rows[] {
  const filed = reports.map((own) => ({
    period_end: own.periodEnd,
    id: own.id,
    available_on: own.availableOn,
    ...own.figures,
  }));
  const rates = fx.map(({ day, currency, usdPerUnit }) => ({ date: day, currency, usd_per_unit: usdPerUnit }));
  const ratios = splits.map(({ day, id, ratio }) => ({ date: day, id, ratio }));
  return [
    fromPrices(prices),
    fromRecords('fx', FX, 2, rates),
    fromRecords('fundamentals', REPORTS, 3, filed),
    fromRecords('splits', SPLITS, 2, ratios),
    fromRecords('banks', BANKS, 1, banks),
  ].filter((rows) => rows.length > 0);
}
