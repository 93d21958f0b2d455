// `import --into`: adds what vendors' files hold to a data folder, with a row in banks.csv for each new bank.
import { indexesInUse, type Bank } from '../../core/data.js';
import { InputError } from '../../core/errors.js';
import { minorUnitOf } from '../../core/minor-units.js';
import type { Settings } from '../../core/settings.js';
import { listed } from '../../core/text.js';
import { IncompleteFolderError, readDataFolder, readStagedFolder } from '../data-folder.js';
import { BANKS, PRICES } from '../folder-tables.js';
import type { Doubt } from '../options.js';
import { idsWithCloses } from '../prices/rows.js';
import { readBanks } from '../records.js';
import { regionOfCountry } from '../regions.js';
import { findSettings, readSettings, SETTINGS_FILE } from '../settings-file.js';
import { findTable, readTable, withTable, type ReadOptions, type Table } from '../table.js';
import { looksLikeIndex } from './file-id.js';
import { mergeTable, type MergeResult } from './merge.js';
import { tablesOf, type BankFields } from './rows.js';
import type { ImportOptions } from './contents.js';
import { readVendorFiles, type VendorData } from './read-files.js';
import { withStaging, type Staging } from './staging.js';

/** What is known of the banks in the files, and which of the ids are indexes. */
export interface FolderOptions extends ImportOptions {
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
  /** The ids that are indexes, in the folder or by this command's flags. */
  indexes: Set<string>;
  /** The flags that apply to the folder's own files. All others describe the files being imported. */
  options: ReadOptions;
}

async function readFolder(dir: string, named: string[], { encoding, dateOrder }: ReadOptions): Promise<Folder> {
  const options = { encoding, dateOrder };
  const banksPath = findTable(dir, 'banks');
  const banks = banksPath ? await withTable(banksPath, BANKS, options, readBanks) : [];
  const settings = await readSettings(findSettings(dir));
  return { dir, banks, settings, options, indexes: new Set([...indexesInUse(banks, settings), ...named]) };
}

/** With a misspelt index, the real one would be ranked as a bank. */
async function refuseUnknownIndexes(named: string[], imported: string[], { dir, options }: Folder): Promise<void> {
  const unknown = new Set(named.filter((id) => !imported.includes(id)));
  const crossOff = async (prices: Table): Promise<void> => {
    for await (const batch of prices.batches())
      for (const row of batch) unknown.delete(String(prices.value(row, 'id')));
  };
  const path = unknown.size > 0 && findTable(dir, 'prices');
  if (path) await withTable(path, PRICES, options, crossOff);
  if (unknown.size === 0) return;
  throw new InputError(
    `The index ${[...unknown][0]} is in none of the files, nor in ${dir}. The files have ${listed(imported, 20)}.`,
  );
}

/** The banks to add or update. */
function bankChanges(imported: VendorData, named: string[], folder: Folder, options: FolderOptions): BankFields[] {
  const { country, timezone, index, note } = options;
  const priced = idsWithCloses(imported.prices);
  const old = new Map(folder.banks.map((bank) => [bank.id, bank]));
  const idle = priced.filter((id) => looksLikeIndex(id) && !folder.indexes.has(id) && !old.has(id));
  const advice = 'To use an index, name it with --index, --global-index or --sector-index.';
  if (idle.length > 0) note?.(`Not added as banks: ${listed(idle)}. ${advice}`);
  const both = listed(named.filter((id) => old.has(id)));
  if (both) note?.(`banks.csv also lists ${both} as a bank. Remove that row, or the index will be ranked.`);
  const ids = priced.filter((id) => !folder.indexes.has(id) && !idle.includes(id));
  const unindexed = folder.banks.filter((bank) => index && !bank.index && bank.id !== index);
  if (ids.length === 0) return unindexed.map(({ id }) => ({ id, index }));
  const banks = ids.map((id) => {
    const own = imported.described.get(id);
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

/** The table of `--names`. It may be an exchange's whole list, so it adds no bank. */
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

/** Refuses an import that would leave the folder unreadable, unless it was so before and may be under repair. */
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
  await staging.changeSettings(({ accept = [] }: { accept?: Doubt[] }) => ({ accept: [...accept, ...accepted] }));
  flags.note?.(`${SETTINGS_FILE} now has ${listed(accepted)} under "accept", so other commands need no flag.`);
}

/** Merges vendors' files into a data folder, which it makes if need be. On any error the folder stays as it was. */
export function importIntoFolder(
  paths: readonly string[],
  dir: string,
  flags: FolderOptions = {},
): Promise<MergeResult[]> {
  const options = { ...flags, currency: minorUnitOf(flags.currency ?? '')?.currency ?? flags.currency };
  return withStaging(dir, async (staging) => {
    const named = [options.index, options.globalIndex, options.sectorIndex].filter((id) => id !== undefined);
    const folder = await readFolder(dir, named, options);
    const currencies = new Map(folder.banks.map((bank) => [bank.id, bank.currency]));
    const currencyOf = (id: string): string | undefined => options.currency ?? currencies.get(id);
    const imported = await readVendorFiles(paths, { ...flags, folder, currencyOf, pairsAreRates: true });
    await refuseUnknownIndexes(named, idsWithCloses(imported.prices), folder);
    const banks = bankChanges(imported, named, folder, options);
    if (options.names) banks.push(...(await readNames(options.names, [...folder.banks, ...banks], options)));
    const results: MergeResult[] = [];
    for (const rows of tablesOf(imported, banks)) results.push(await mergeTable(staging, rows, folder.options));
    const old = folder.settings.indexes;
    const { globalIndex: global = old.global, sectorIndex: sector = old.sector } = options;
    if (global !== old.global || sector !== old.sector)
      await staging.changeSettings(() => ({ indexes: { global, sector } }));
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
