// What `init`, `add`, `update` and `sources` share.
import { setMaxListeners } from 'node:events';
import { InvalidArgumentError } from 'commander';
import { InputError } from '../core/errors.js';
import { counted, listed } from '../core/text.js';
import type { MergeResult } from '../files/import/merge.js';
import { SETTINGS_FILE } from '../files/settings-file.js';
import { SYSTEM_CLOCK } from '../sources/clock.js';
import { givesCloses, readSourceEntries, Sources, type SourceEntries } from '../sources/config.js';
import type { Holdings } from '../sources/folder/holdings.js';
import { describeFailures, updateFolder, type Round } from '../sources/folder/update.js';
import { note, withProgress } from './terminal.js';

export function symbols(text: string, earlier: string[] = []): string[] {
  const ids = text.split(/[\s,]+/).filter(Boolean);
  const odd = ids.find((id) => !/^[\w^][\w.^=&:-]{0,39}$/.test(id));
  if (ids.length === 0 || odd !== undefined) throw new InvalidArgumentError('Give symbols such as JPM,BAC,HSBA.L.');
  return [...earlier, ...ids];
}

/** Opens the folder's sources for one piece of work, and stops whatever they still have under way after it. */
export async function withSources<Result>(
  dir: string,
  work: (sources: Sources) => Promise<Result>,
  given?: SourceEntries,
): Promise<Result> {
  const entries = given ?? (await readSourceEntries(dir));
  if (Object.keys(entries).length === 0) {
    throw new InputError(
      `${dir} has no "sources" in a ${SETTINGS_FILE}. "tailwatch init" makes a folder that has, and "tailwatch import" adds files to any.`,
    );
  }
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  const shared = { clock: SYSTEM_CLOCK, signal: stopper.signal, note: (text: string) => note(`note: ${text}`) };
  try {
    return await work(await Sources.open(dir, entries, shared));
  } finally {
    stopper.abort();
  }
}

/** Opens the sources once, so that a faulty entry shows before a long warm-up, or before a standby takes over. */
export async function checkSources(dir: string): Promise<void> {
  const entries = await readSourceEntries(dir);
  if (Object.keys(entries).length > 0) await withSources(dir, () => Promise.resolve(), entries);
}

export function describeResults(results: readonly MergeResult[]): string[] {
  return [...new Set(results.map(({ path }) => path))].flatMap((path) => {
    const sum = (count: 'added' | 'replaced'): number =>
      results.reduce((total, result) => total + (result.path === path ? result[count] : 0), 0);
    const changes = [
      sum('added') > 0 && `added ${counted(sum('added'), 'row')}`,
      sum('replaced') > 0 && `changed ${counted(sum('replaced'), 'value')}`,
    ];
    return changes.some(Boolean) ? [`${path}: ${changes.filter(Boolean).join(', ')}.`] : [];
  });
}

/** Fetches and stores the banks that the folder lacks, and tells how that went. */
export async function addBanks(
  sources: Sources,
  holdings: Holdings,
  given: readonly string[],
): Promise<Round & { missing: string[] }> {
  const source = sources.all.find(givesCloses);
  if (!source)
    throw new InputError(
      `No source of ${sources.dir} has a history of closes. "tailwatch import" adds a bank from a file.`,
    );
  const isCaseless = source.name === 'yahoo' || source.name === 'alpaca';
  const ids = [...new Set(given.map((id) => (isCaseless && !holdings.banks.has(id) ? id.toUpperCase() : id)))];
  const isThere = (id: string): boolean => holdings.banks.has(id) && holdings.banks.get(id)?.until === undefined;
  if (ids.some(isThere)) note(`note: ${sources.dir} has ${listed(ids.filter(isThere))} already.`);
  const wanted = ids.filter((id) => !isThere(id)).map((id) => ({ id, kind: 'bank' }) as const);
  const round = await withProgress('Downloading', (progress) =>
    updateFolder(sources, holdings, wanted, { progress, isStoredAsItGoes: true }),
  );
  for (const line of describeResults(round.results)) note(line);
  for (const line of describeFailures(round.answers)) note(`warning: ${line}`);
  return { ...round, missing: wanted.map(({ id }) => id).filter((id) => !round.added.includes(id)) };
}

/** Whether trying again could help. */
export const hasPassingFailure = ({ answers }: Round): boolean =>
  answers.some(({ failure }) => failure && !failure.isUnknownSymbol);
