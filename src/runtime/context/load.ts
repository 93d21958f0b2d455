// Finds a data folder's yearly tables, scores them, and matches them to the monitor's banks.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Bank } from '../../core/data.js';
import type { Note } from '../../core/errors.js';
import { listed } from '../../core/text.js';
import { runInWorker } from '../../core/workers.js';
import { scoreGsibs } from '../../methods/gsib/scores.js';
import { readGsibDenominators, readGsibRecords } from '../../files/gsib-tables.js';
import { readSoundnessTables } from '../../files/soundness-tables.js';
import { findTable, readTable, type ReadOptions } from '../../files/table.js';
import type { Context } from '../../protocol/context.js';
import type { SoundnessTables } from '../../methods/soundness/soundness.js';
import { assembleContext, type ContextParts } from './assemble.js';
import type { Link } from './matching.js';
import type { SoundnessResult } from './soundness-worker.js';

export interface ContextOptions extends Pick<ReadOptions, 'note' | 'decimal' | 'encoding'> {
  /** Ends the soundness worker; the load then rejects. */
  signal?: AbortSignal;
}

const MOST_NAMED = 10;
/** In a mapping table, for a name that the other side has too, but for something else. */
const NO_MATCH = 'unmatched';

async function readLinks(
  path: string | undefined,
  ours: string,
  theirs: string,
  options: ReadOptions,
): Promise<Link[]> {
  if (!path) return [];
  const columns = { [ours]: { type: 'text', required: true }, [theirs]: { type: 'text', required: true } } as const;
  const rows = await readTable(path, { columns }, options);
  return rows.map((row) => ({
    ours: row[ours],
    theirs: row[theirs] === NO_MATCH ? undefined : row[theirs],
    source: `${path} line ${row.line}`,
  }));
}

async function loadGsib(dir: string, options: ReadOptions): Promise<ContextParts['gsib']> {
  const path = findTable(dir, 'gsib') ?? findTable(join(dir, 'gsib'), 'indicators');
  if (!path) return undefined;
  const records = await readGsibRecords(path, options);
  const totals = findTable(dir, 'gsib-denominators') ?? findTable(join(dir, 'gsib'), 'denominators');
  const denominators = totals ? await readGsibDenominators(totals, options) : undefined;
  return {
    years: scoreGsibs(records, { denominators, note: (message) => options.note?.(`G-SIB: ${message}`) }),
    links: await readLinks(findTable(dir, 'gsib-ids'), 'id', 'gsib_id', options),
  };
}

async function loadSoundness(
  dir: string,
  options: ReadOptions,
  signal?: AbortSignal,
): Promise<ContextParts['soundness']> {
  if (!existsSync(join(dir, 'soundness'))) return undefined;
  const tables = await readSoundnessTables(join(dir, 'soundness'), options);
  const links = await readLinks(findTable(dir, 'country-codes'), 'country', 'code', options);
  const { index, notes } = await runInWorker<SoundnessTables, SoundnessResult>(
    'runtime/context/soundness-worker',
    tables,
    {
      signal,
    },
  );
  for (const message of notes) options.note?.(`Soundness: ${message}`);
  return { index, names: tables.statics, links };
}

function noteUnmatched({ unmatched }: Context, note: Note): void {
  const report = (names: readonly string[], what: string, file: string): void => {
    if (names.length > 0) note(`${what}: ${listed(names, MOST_NAMED)}. Map them in ${file}.`);
  };
  report(unmatched.banks, 'Banks with no G-SIB score', 'gsib-ids.csv (id, gsib_id)');
  report(unmatched.countries, 'Countries with no soundness index', 'country-codes.csv (country, code)');
}

/** A folder with none of the tables gives an empty context at once. The soundness index takes seconds, in a worker. */
export async function loadContext(dir: string, banks: readonly Bank[], options: ContextOptions = {}): Promise<Context> {
  const { note, decimal, encoding, signal } = options;
  const reading = { note, decimal, encoding };
  const parts = { gsib: await loadGsib(dir, reading), soundness: await loadSoundness(dir, reading, signal) };
  const context = assembleContext(parts, banks, note);
  if (note) noteUnmatched(context, note);
  return context;
}
