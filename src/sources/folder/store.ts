// Writes what sources gave into the data folder.
import { setTimeout } from 'node:timers/promises';
import type { Close, FxRate, Split } from '../../core/data.js';
import { mergeTable, type MergeResult } from '../../files/import/merge.js';
import { tablesOf, type BankFields } from '../../files/import/rows.js';
import { withStaging, type Staging } from '../../files/import/staging.js';
import type { ReadOptions } from '../../files/options.js';
import { FIGURES, PriceRows } from '../../files/prices/rows.js';
import type { FiledReport } from '../../files/records.js';
import type { SourceEntries } from '../config.js';

export interface Changes {
  banks: BankFields[];
  closes: Close[];
  splits: Split[];
  fx: FxRate[];
  reports: FiledReport[];
}

export const noChanges = (): Changes => ({ banks: [], closes: [], splits: [], fx: [], reports: [] });

/** A crash between two files must not leave a close without its split, or a bank without its closes. */
const ORDER = ['splits', 'fx', 'fundamentals', 'prices', 'banks'];
const LOCK_TRIES = 40;
const LOCK_WAIT_MS = 250;

function stageEntries(staging: Staging, entries: SourceEntries): Promise<void> {
  return staging.changeSettings((old: { sources?: SourceEntries }) => {
    const sources = { ...old.sources };
    for (const [name, options] of Object.entries(entries)) sources[name] = { ...sources[name], ...options };
    return { sources };
  });
}

/** `serve` and a command may both want the folder for a moment. */
async function inTurn<Result>(dir: string, work: (staging: Staging) => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    let hasTurn = false;
    try {
      return await withStaging(dir, (staging) => ((hasTurn = true), work(staging)));
    } catch (error) {
      const isLocked = !hasTurn && error instanceof Error && /Another import|ENOENT.*lock/.test(error.message);
      if (!isLocked || attempt === LOCK_TRIES) throw error;
      await setTimeout(LOCK_WAIT_MS);
    }
  }
}

/** Adds to the folder's tables, and to the entries of its sources. */
export async function store(
  dir: string,
  { banks, closes, ...others }: Changes,
  entries: SourceEntries = {},
  { encoding, dateOrder }: ReadOptions = {},
): Promise<MergeResult[]> {
  const rows = new PriceRows();
  for (const close of closes)
    rows.add(
      rows.instrumentOf(close.id),
      close.day,
      0,
      FIGURES.map((name) => close[name]),
    );
  const { prices } = rows.finish();
  const tables = tablesOf({ prices, ...others }, banks);
  const hasEntries = Object.keys(entries).length > 0;
  if (tables.length === 0 && !hasEntries) return [];
  return inTurn(dir, async (staging) => {
    if (hasEntries) await stageEntries(staging, entries);
    const results: MergeResult[] = [];
    for (const table of tables.sort((one, other) => ORDER.indexOf(one.name) - ORDER.indexOf(other.name)))
      results.push(await mergeTable(staging, table, { encoding, dateOrder }));
    return results;
  });
}
