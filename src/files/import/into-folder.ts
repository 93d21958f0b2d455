import { join } from 'node:path';
import { indexesInUse, type Bank } from '../../core/data.js';
import { InputError } from '../../core/errors.js';
import { minorUnitOf } from '../../core/minor-units.js';
import type { Settings } from '../../core/settings.js';
import { listed } from '../../core/text.js';
import { cleanText } from '../cells/text.js';
import { IncompleteFolderError, readDataFolder, readStagedFolder } from '../data-folder.js';
import { BANKS, PRICES } from '../folder-tables.js';
import type { Doubt } from '../options.js';
import { idsWithCloses } from '../prices/rows.js';
import { readBanks } from '../records.js';
import { regionOfCountry } from '../regions.js';
import { findSettings, readFolderSettings, readSettingsJson, SETTINGS_FILE } from '../settings-file.js';
import { findTable, readTable, withTable, type ReadOptions } from '../table.js';
import { looksLikeIndex } from './file-id.js';
import { mergeTable, type MergeResult } from './merge.js';
import { bankRows, tablesOf, type BankFields } from './rows.js';
import type { SourceOptions } from './contents.js';
import { readSources, type Imported } from './sources.js';
import { withStaging, type Staging } from './staging.js';

/** What is known of the banks in the files, and which of the ids are indexes. */
export interface FolderOptions extends SourceOptions {
  country?: string;
  region?: string;
  timezone?: string;
  index?: string;
  globalIndex?: string;
  sectorIndex?: string;
  /** A table of banks' ids and names. */
  names?: string;
}

interface Folder {
  dir: string;
  banks: Bank[];
  settings: Settings;
  /** For its own files. The other flags describe the new ones. */
  options: ReadOptions;
}

async function readFolder(dir: string, { encoding, dateOrder }: ReadOptions): Promise<Folder> {
  const options = { encoding, dateOrder };
  const banksPath = findTable(dir, 'banks');
  const banks = banksPath ? await withTable(banksPath, BANKS, options, readBanks) : [];
  return { dir, banks, options, settings: await readFolderSettings(dir) };
}

async function idsInPrices({ dir, options }: Folder): Promise<Set<string>> {
  const path = findTable(dir, 'prices');
  const ids = new Set<string>();
  if (!path) return ids;
  return withTable(path, PRICES, options, async (table) => {
    const at = table.places.get('id') ?? 0;
    for await (const batch of table.batches()) for (const row of batch) ids.add(cleanText(row.cells[at]));
    return ids;
  });
}

/** With a misspelt index, the real one would be ranked as a bank. */
async function refuseUnknownIndexes(named: string[], imported: string[], folder: Folder): Promise<void> {
  const absent = named.filter((id) => !imported.includes(id));
  const old = absent.length > 0 ? await idsInPrices(folder) : undefined;
  const unknown = absent.find((id) => !old?.has(id));
  if (unknown === undefined) return;
  throw new InputError(
    `The index ${unknown} is in none of the files, nor in ${folder.dir}. The files have ${listed(imported, 20)}.`,
  );
}

/** The banks to add or update. */
function bankChanges(imported: Imported, named: string[], folder: Folder, options: FolderOptions): BankFields[] {
  const { country, timezone, index, note } = options;
  const priced = idsWithCloses(imported.prices);
  const old = new Map(folder.banks.map((bank) => [bank.id, bank]));
  const indexes = new Set([...indexesInUse(folder.banks, folder.settings), ...named]);
  const idle = priced.filter((id) => looksLikeIndex(id) && !indexes.has(id) && !old.has(id));
  const advice = 'To use an index, name it with --index, --global-index or --sector-index.';
  if (idle.length > 0) note?.(`Not added as banks: ${listed(idle)}. ${advice}`);
  const both = listed(named.filter((id) => old.has(id)));
  if (both) note?.(`banks.csv also lists ${both} as a bank. Remove that row, or the index will be ranked.`);
  const ids = priced.filter((id) => !indexes.has(id) && !idle.includes(id));
  const unindexed = folder.banks.filter((bank) => index && !bank.index && bank.id !== index);
  if (ids.length === 0) return unindexed.map(({ id }) => ({ id, index }));
  const banks = ids.map((id) => {
    const own = imported.described?.get(id);
    const region = options.region ?? old.get(id)?.region ?? regionOfCountry(country);
    // A vendor's name for a bank does not replace the user's.
    const name = (old.get(id)?.name ?? id) === id ? own?.name : undefined;
    const currency = options.currency ?? (own?.minor?.currency || undefined);
    return { id, name, country, region, currency, timezone, index };
  });
  if (country && country !== 'US' && banks.some((bank) => !bank.currency && !old.has(bank.id)))
    note?.('With no --currency, the new banks are taken to be priced in USD.');
  return banks;
}

/** It may be an exchange's whole list, so it adds no bank. */
async function readNames(path: string, banks: { id?: string }[], options: FolderOptions): Promise<BankFields[]> {
  const ids = new Set(banks.map((bank) => bank.id ?? ''));
  const { encoding, note, column } = options;
  const columns = { id: BANKS.columns.id, name: BANKS.columns.name };
  const rows = await readTable(path, { columns }, { encoding, note, column });
  const names = rows.filter(({ id, name }) => name && ids.has(id)).map(({ id, name }) => ({ id, name }));
  if (names.length > 0) return names;
  throw new InputError(`${path} names none of the banks. It needs a column name, and ids such as ${listed(ids, 3)}.`);
}

function asFault(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

/** Reads the folder as it is about to be. One that cannot be read now may be on its way to being mended. */
async function checkResult({ dir, options }: Folder, flags: FolderOptions, staging: Staging): Promise<void> {
  // The folder keeps the doubts that these flags overrule, so that no later command needs them.
  const overruled = {
    frequency: flags.anyFrequency,
    market_caps: flags.capUnit === 'millions',
    total_assets: flags.reportUnit === 'millions',
  };
  const accepted = new Set<Doubt>();
  const accepts = (doubt: Doubt): boolean => Boolean(overruled[doubt] && accepted.add(doubt));
  const fault = await readStagedFolder(dir, { ...options, accepts }, staging.waitingAt).catch(asFault);
  if (fault instanceof IncompleteFolderError) flags.note?.(`${dir} cannot be used until it has a bank's closes.`);
  else if (fault instanceof InputError) {
    const cause = fault.message.replace(/\.(\w+\.csv)\.new/i, '$1');
    const before = await readDataFolder(dir, { ...options, accepts }).catch(asFault);
    const wasFaulty = before instanceof InputError && !(before instanceof IncompleteFolderError);
    if (!wasFaulty) throw new InputError(`Nothing was written, since the folder could not have been read: ${cause}`);
    flags.note?.(`${dir} still cannot be read: ${cause}`);
  }
  if (accepted.size === 0) return;
  await stageSettings(dir, staging, ({ accept = [] }) => ({ accept: [...accept, ...accepted] }));
  flags.note?.(`${SETTINGS_FILE} now has ${listed(accepted)} under "accept", so other commands need no flag.`);
}

/** Changes some keys of the settings, and leaves the others as they were written. */
async function stageSettings(
  dir: string,
  staging: Staging,
  change: (old: { accept?: Doubt[] }) => object,
): Promise<void> {
  const path = join(dir, SETTINGS_FILE);
  const latest = staging.waitingAt(path) ?? findSettings(dir);
  const written = latest ? ((await readSettingsJson(latest)) as object) : {};
  await staging.write(path, [`${JSON.stringify({ ...written, ...change(written) }, null, 2)}\n`]);
}

/** Merges vendors' files into a data folder, which it makes if need be. On any error the folder stays as it was. */
export function importIntoFolder(
  paths: readonly string[],
  dir: string,
  flags: FolderOptions = {},
): Promise<MergeResult[]> {
  const options = { ...flags, currency: minorUnitOf(flags.currency ?? '')?.currency ?? flags.currency };
  return withStaging(dir, async (staging) => {
    const folder = await readFolder(dir, options);
    const named = [options.index, options.globalIndex, options.sectorIndex].filter((id) => id !== undefined);
    const currencies = new Map(folder.banks.map((bank) => [bank.id, bank.currency]));
    const indexes = new Set([...indexesInUse(folder.banks, folder.settings), ...named]);
    const imported = await readSources(paths, {
      ...flags,
      indexes,
      pairsAreRates: true,
      knownIds: [...currencies.keys(), ...indexes],
      currencyOf: (id) => options.currency ?? currencies.get(id),
    });
    await refuseUnknownIndexes(named, idsWithCloses(imported.prices), folder);
    const banks = bankChanges(imported, named, folder, options);
    if (options.names) banks.push(...(await readNames(options.names, [...folder.banks, ...banks], options)));
    const results: MergeResult[] = [];
    for (const rows of [...tablesOf(imported), ...(banks.length > 0 ? [bankRows(banks)] : [])]) {
      results.push(await mergeTable(dir, rows, folder.options, staging));
    }
    const old = folder.settings.indexes;
    const { globalIndex: global = old.global, sectorIndex: sector = old.sector } = options;
    if (global !== old.global || sector !== old.sector)
      await stageSettings(dir, staging, () => ({ indexes: { global, sector } }));
    if (results.length > 0) await checkResult(folder, options, staging);
    const spliced = results.flatMap((result) => [...result.spliced]);
    if (spliced.length > 0) {
      options.note?.(
        `The new closes of ${listed(spliced)} differ from the old ones where they overlap. If they are adjusted, import the whole history, or the join will be a false return.`,
      );
    }
    return results;
  });
}
