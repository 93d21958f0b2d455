import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { indexesInUse, REPORT_FIGURES, type Dataset, type ReportFigures } from '../core/data.js';
import { InputError } from '../core/errors.js';
import { DEFAULT_SETTINGS } from '../core/settings.js';
import { readSettings } from './settings-file.js';
import { findTable, readTable, type ReadOptions, type Row, type TableSpec } from './table.js';

export { readSettings };

const text = { type: 'text' } as const;
const number = { type: 'number' } as const;
const key = { type: 'text', required: true } as const;
const date = { type: 'date', required: true } as const;

export async function readDataFolder(dir: string, options: ReadOptions = {}): Promise<Dataset> {
  const read = async <const Columns extends TableSpec['columns']>(
    name: string,
    columns: Columns,
  ): Promise<Row<{ columns: Columns }>[]> => {
    const path = findTable(dir, name);
    if (!path && (name === 'banks' || name === 'prices')) throw new InputError(`${dir} has no ${name}.csv`);
    return path ? readTable(path, { columns }, options) : [];
  };
  const settingsFile = join(dir, 'tailwatch.json');
  const settings = existsSync(settingsFile) ? await readSettings(settingsFile) : DEFAULT_SETTINGS;
  const banks = (
    await read('banks', {
      id: key,
      name: text,
      country: text,
      region: text,
      currency: text,
      index: text,
      gsib: { type: 'boolean' },
      timezone: text,
      until: { type: 'date' },
    })
  ).map(({ id, name, country, region, currency, index, gsib, timezone, until }) => ({
    id,
    name: name ?? id,
    country,
    region,
    currency: currency ?? 'USD',
    index,
    gsib,
    timezone: timezone ?? 'UTC',
    until,
  }));
  const until = new Map(banks.map((bank) => [bank.id, bank.until ?? Infinity]));
  const ids = [...new Set([...until.keys(), ...indexesInUse(banks, settings)])];
  const places = new Map(ids.map((id, place) => [id, place]));
  const closes = (
    await read('prices', { date, id: key, close: number, volume: number, market_cap: number, bid: number, ask: number })
  )
    .filter((row) => places.has(row.id) && row.close > 0 && row.date <= (until.get(row.id) ?? Infinity))
    .sort((one, other) => one.date - other.date);
  const figures = Object.fromEntries(REPORT_FIGURES.map((name) => [name, number])) as Record<
    keyof ReportFigures,
    typeof number
  >;
  const reports = await read('fundamentals', { period_end: date, id: key, available_on: { type: 'date' }, ...figures });
  const fx = await read('fx', { date, currency: key, usd_per_unit: number });
  const splits = await read('splits', { date, id: key, ratio: number });
  return {
    banks,
    settings,
    prices: {
      ids,
      instrument: Int32Array.from(closes, (row) => places.get(row.id) ?? 0),
      day: Int32Array.from(closes, (row) => row.date),
      close: Float64Array.from(closes, (row) => row.close),
      volume: Float64Array.from(closes, (row) => row.volume),
      marketCap: Float64Array.from(closes, (row) => row.market_cap),
      bid: Float64Array.from(closes, (row) => row.bid),
      ask: Float64Array.from(closes, (row) => row.ask),
    },
    reports: reports
      .filter((row) => until.has(row.id))
      .map((row) => ({
        id: row.id,
        periodEnd: row.period_end,
        day: row.available_on ?? row.period_end + settings.method.report_delay_days,
        figures: Object.fromEntries(REPORT_FIGURES.map((name) => [name, row[name]])) as ReportFigures,
      })),
    fx: fx.map((row) => ({ currency: row.currency, day: row.date, usdPerUnit: row.usd_per_unit })),
    splits: splits.map((row) => ({ id: row.id, day: row.date, ratio: row.ratio })),
  };
}
