import { csvLine, type Cell } from '../core/csv.js';
import { printable } from '../core/text.js';
import { print } from './terminal.js';

export const FORMATS = ['table', 'csv', 'json'] as const;
export type Format = (typeof FORMATS)[number];

type Rows = Iterable<readonly Cell[]>;

function* asCsv(columns: readonly string[], rows: Rows): Generator<string> {
  yield csvLine(columns);
  for (const row of rows) yield csvLine(row);
}

function* asJson(columns: readonly string[], rows: Rows): Generator<string> {
  let separator = '\n';
  yield '[';
  for (const row of rows) {
    yield separator + JSON.stringify(Object.fromEntries(columns.map((name, at) => [name, row[at] ?? null])));
    separator = ',\n';
  }
  yield '\n]\n';
}

function forReading(cell: Cell): string {
  if (typeof cell !== 'number') return printable(String(cell ?? '-'));
  if (!Number.isFinite(cell)) return '-';
  if (Number.isInteger(cell) || Math.abs(cell) >= 10_000) return cell.toFixed(0);
  return Math.abs(cell) >= 1 ? cell.toFixed(3) : cell.toPrecision(4);
}

/** Columns are sized on this many rows, so that a long table need not be held in memory. */
const ROWS_MEASURED = 5000;

function* asAligned(columns: readonly string[], rows: Rows): Generator<string> {
  const widths = columns.map((name) => name.length);
  const isNumeric = columns.map(() => false);
  const line = (cells: readonly string[]): string => {
    const padded = cells.map((text, at) => (isNumeric[at] ? text.padStart(widths[at]) : text.padEnd(widths[at])));
    return `${padded.join('  ').trimEnd()}\n`;
  };
  let held: (readonly string[])[] = [columns];
  for (const row of rows) {
    const cells = row.map(forReading);
    cells.forEach((text, at) => {
      widths[at] = Math.max(widths[at], text.length);
      isNumeric[at] ||= typeof row[at] === 'number';
    });
    if (held.push(cells) < ROWS_MEASURED) continue;
    yield* held.map(line);
    held = [];
  }
  yield* held.map(line);
}

const WRITERS = { table: asAligned, csv: asCsv, json: asJson };

export const defaultFormat = (): Format => (process.stdout.isTTY ? 'table' : 'csv');

export function printTable(columns: readonly string[], rows: Rows, format: Format = defaultFormat()): Promise<void> {
  return print(WRITERS[format](columns, rows));
}
