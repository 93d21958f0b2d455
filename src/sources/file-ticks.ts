// What `tailwatch send` makes of its files.
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { emptyDataset } from '../core/data.js';
import { DEFAULT_SETTINGS } from '../core/settings.js';
import { tradingDays } from '../core/trading-days.js';
import { unicodeText } from '../files/grid/bytes.js';
import type { ImportOptions } from '../files/import/contents.js';
import { readVendorFiles } from '../files/import/read-files.js';
import { valuesIn } from '../files/ticks.js';
import { inputsOf } from '../monitor/intake/inputs.js';
import { parseTick, type BadTick, type Tick } from '../protocol/ticks.js';
import { tickOf } from './ticks.js';

const STANDARD_INPUT = '-';
const isJson = (path: string): boolean => path === STANDARD_INPUT || /\.(jsonl?|ndjson)$/i.test(path);

/** The rows that `import --format json` prints have no type, but each table has a column of its own. */
const TYPE_BY_COLUMN = { close: 'close', usd_per_unit: 'fx', ratio: 'split', period_end: 'report' };

function typed(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || 'type' in value) return value;
  return { type: Object.entries(TYPE_BY_COLUMN).find(([column]) => column in value)?.[1], ...value };
}

async function jsonTicks(path: string): Promise<(Tick | BadTick)[]> {
  const bytes = await (path === STANDARD_INPUT ? buffer(process.stdin) : readFile(path));
  return valuesIn(unicodeText(bytes).trim()).map((value) => parseTick(typed(value)));
}

/** The ticks come by date, and within a date each split before its close. */
async function tableTicks(paths: string[], options: ImportOptions): Promise<Tick[]> {
  const { prices, fx, splits, reports } = await readVendorFiles(paths, { ...options, pairsAreRates: true });
  const days = [...tradingDays({ ...emptyDataset(DEFAULT_SETTINGS), prices, fx, splits })];
  const filed = reports.map(({ availableOn, ...report }) => ({
    ...tickOf({ kind: 'report', value: { ...report, day: availableOn ?? report.periodEnd } }),
    ...(availableOn === undefined && { available_on: null }),
  }));
  // A file of market caps or volumes has rows with no close, which no message can carry.
  const inputs = days.flatMap(inputsOf).filter((input) => input.kind !== 'close' || input.value.close > 0);
  return [...filed, ...inputs.map(tickOf)];
}

/** JSON goes first and as it is written, so that a file of `bank` messages can come with the closes. */
export async function ticksInFiles(paths: readonly string[], options: ImportOptions): Promise<(Tick | BadTick)[]> {
  const tables = paths.filter((path) => !isJson(path));
  const lists = await Promise.all(paths.filter(isJson).map(jsonTicks));
  return [...lists, tables.length > 0 ? await tableTicks(tables, options) : []].flat();
}
