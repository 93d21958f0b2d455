import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Papa from 'papaparse';
import { withoutFormulaGuard } from '../core/csv.js';
import { parseDay } from '../core/dates.js';
import { InputError } from '../core/errors.js';
import type { ReadOptions } from './options.js';
import type { Column, Row, TableSpec } from './spec.js';

export type { ReadOptions } from './options.js';
export type { Column, Row, TableSpec } from './spec.js';

/** The file that holds the table `name`, in any form that we read. */
export function findTable(dir: string, name: string): string | undefined {
  return ['csv', 'tsv', 'csv.gz', 'xlsx'].map((ending) => join(dir, `${name}.${ending}`)).find(existsSync);
}

function valueOf(text: string, column: Column, where: string): unknown {
  if (text === '') return column.type === 'number' ? NaN : undefined;
  if (column.type === 'text') return withoutFormulaGuard(text);
  if (column.type === 'boolean') return /^(true|yes|1)$/i.test(text);
  const value = column.type === 'date' ? parseDay(text) : Number(text);
  if (value === undefined || Number.isNaN(value)) throw new InputError(`${where}: "${text}" is not a ${column.type}`);
  return value;
}

export async function readTable<const Spec extends TableSpec>(
  path: string,
  spec: Spec,
  options: ReadOptions = {},
): Promise<Row<Spec>[]> {
  const [header, ...body] = Papa.parse<string[]>(await readFile(path, 'utf8'), { skipEmptyLines: true }).data;
  const columns = Object.entries(spec.columns).map(([name, column]) => {
    const at = header.findIndex((title) => title === name || column.aliases?.includes(title));
    if (at < 0 && column.required) throw new InputError(`${path} has no column ${name}`);
    return { name, column, at };
  });
  const others = spec.others ? header.filter((_, at) => !columns.some((column) => column.at === at)) : [];
  options.progress?.(1, 1);
  return body.map((cells, place) => {
    const where = `${path} line ${place + 2}`;
    const row: Record<string, unknown> = { line: place + 2 };
    row.others = new Map(others.map((name) => [name, valueOf(cells[header.indexOf(name)], { type: 'number' }, where)]));
    for (const { name, column, at } of columns) row[name] = valueOf(cells[at] ?? '', column, where);
    return row as Row<Spec>;
  });
}
