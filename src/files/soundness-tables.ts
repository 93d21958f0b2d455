import { InputError } from '../core/errors.js';
import { ANCHOR, type CountryRow, type CountryYearRow } from '../methods/soundness/panel.js';
import { asCode } from './cells/text.js';
import { findTable, readTable, type ReadOptions } from './table.js';

const country = { type: 'text', required: true, aliases: ['country_code', 'iso3', 'code'] } as const;
const year = { type: 'integer', required: true } as const;
const name = { type: 'text', aliases: ['country_name'] } as const;

const YEARLY = { columns: { country, year, name }, others: { unit: 'percent' } } as const;
// Naming the anchor lets --column say which header holds it.
const FSI = {
  ...YEARLY,
  columns: { ...YEARLY.columns, [ANCHOR]: { type: 'number', unit: 'percent', required: true } },
} as const;
const STATIC = { columns: { country, name, iso2: { type: 'text' } }, others: {} } as const;

type StaticRow = CountryRow & { name?: string; iso2?: string };

export interface SoundnessFolder {
  indicators: CountryYearRow[];
  statics: StaticRow[];
}

/** A code typed as "afg" or "AFG." must not become another country. */
function origin(typed: string, path: string, line: number): { country: string; source: string } {
  const code = asCode(typed);
  return { country: /^[A-Z]{2,3}$/.test(code) ? code : typed, source: `${path} line ${line}` };
}

function requireTable(dir: string, table: string, content: string): string {
  const path = findTable(dir, table);
  if (!path) throw new InputError(`${dir} has no ${table}.csv. Add it, with country, year and ${content}.`);
  return path;
}

async function readStatics(dir: string, options: ReadOptions): Promise<StaticRow[]> {
  const path = findTable(dir, 'static');
  if (!path) return [];
  const rows = await readTable(path, STATIC, options);
  return rows.map(({ others, line, ...row }) => ({ ...row, ...origin(row.country, path, line), values: others }));
}

/** Reads fsi.csv and, where there is one, static.csv. */
export async function readSoundnessTables(dir: string, options: ReadOptions = {}): Promise<SoundnessFolder> {
  const path = requireTable(dir, 'fsi', 'a column for each financial soundness indicator');
  const indicators = (await readTable(path, FSI, options)).map((row) => ({
    ...origin(row.country, path, row.line),
    year: row.year,
    values: new Map([[ANCHOR, row[ANCHOR]], ...row.others]),
  }));
  return { indicators, statics: await readStatics(dir, options) };
}

export async function readSoundnessTargets(dir: string, options: ReadOptions = {}): Promise<CountryYearRow[]> {
  const path = requireTable(dir, 'targets', 'a column for each economic variable to predict');
  const rows = await readTable(path, YEARLY, options);
  return rows.map(({ others, line, ...row }) => ({ ...row, ...origin(row.country, path, line), values: others }));
}
