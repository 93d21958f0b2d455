// Reads a whole data folder, and checks its tables against each other.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { indexesInUse, type Bank, type Dataset, type PriceTable } from '../core/data.js';
import { InputError, type Note } from '../core/errors.js';
import { counted, listed } from '../core/text.js';
import { BANKS, checkColumnNames, FX, REPORTS, SPLITS } from './folder-tables.js';
import { withGrid } from './grid/grid.js';
import { headerKey, missingColumn } from './headers.js';
import type { Doubt, ReadOptions } from './options.js';
import { priceVocabulary } from './prices/labels.js';
import { findLayout } from './prices/layout.js';
import { describeAdjusted, PriceFile } from './prices/read.js';
import { idsWithCloses } from './prices/rows.js';
import { readBanks, readRates, readReports, readSplits } from './records.js';
import { findSettings, readSettingsFile, SETTINGS_FILE } from './settings-file.js';
import type { TableSpec } from './spec.js';
import { findTable, withTable, type Table } from './table.js';

const DOUBTED: Record<Doubt, string> = {
  frequency: 'The closes are not daily, and the indicators take each for a day',
  market_caps: 'The market caps are unlikely to be in millions',
  total_assets: 'The total assets are very large to be in millions',
};

/** A folder that is right so far, but lacks its banks or their closes. */
export class IncompleteFolderError extends InputError {}

function requiredTable(dir: string, name: string, path: string | undefined): string {
  if (path) return path;
  const advice = `A data folder holds banks.csv and prices.csv; "tailwatch import FILE... --into DIR" makes one.`;
  if (!existsSync(dir)) throw new InputError(`There is no folder ${dir}. ${advice}`);
  const fault = statSync(dir).isDirectory() ? `has no ${name}.csv` : 'is a file';
  throw new IncompleteFolderError(`${dir} ${fault}. ${advice}`);
}

type FolderPrices = Promise<{ prices: PriceTable; unwanted: Set<string> }>;

function readFolderPrices(path: string, banks: Bank[], indexes: Set<string>, options: ReadOptions): FolderPrices {
  const lastDays = new Map(banks.map((bank) => [bank.id, bank.until ?? Infinity]));
  for (const id of indexes) if (!lastDays.has(id)) lastDays.set(id, Infinity);
  const vocabulary = priceVocabulary(options);
  return withGrid(path, options, vocabulary.knows, async (grid) => {
    const layout = findLayout(grid, vocabulary, 'close');
    layout.series = layout.series.filter(({ places }) => places.has('close') || places.has('adj_close'));
    if (layout.series.length === 0) throw missingColumn(path, 'close', layout.header);
    if ((layout.series[0].id ?? layout.series[0].idAt) === undefined) throw missingColumn(path, 'id', layout.header);
    const file = new PriceFile(grid, layout, { lastDays });
    const { prices } = await file.read();
    if (grid.head.length <= layout.start) throw new IncompleteFolderError(`${path} has a header but no rows`);
    if (prices.day.length === 0 && file.unwanted.size > 0) {
      throw new IncompleteFolderError(
        `${path} has no close of any bank: its ids are ${listed(file.unwanted)}, and the banks are ${listed(banks.map((bank) => bank.id))}.`,
      );
    }
    if (file.adjustedHeader) options.note?.(`${path}: ${describeAdjusted([file.adjustedHeader])}`);
    return { prices, unwanted: file.unwanted };
  });
}

/** Says what is named in one file and missing from another. */
function noteLooseEnds(data: Dataset, unwanted: Set<string>, note: Note): void {
  if (unwanted.size > 0) {
    const spellings = new Map(data.prices.ids.map((id) => [headerKey(id), id]));
    const meant = (id: string): string | undefined => spellings.get(headerKey(id));
    const named = listed([...unwanted].map((id) => (meant(id) ? `${id} (meant as ${meant(id)}?)` : id)));
    note(`Skipped the rows of ${counted(unwanted.size, 'id')}, neither in banks.csv nor an index in use: ${named}.`);
  }
  const priced = new Set(idsWithCloses(data.prices));
  const unpriced = data.prices.ids.filter((id) => !priced.has(id));
  const bankIds = new Set(data.banks.map((bank) => bank.id));
  const [banks, indexes] = [true, false].map((isBank) => unpriced.filter((id) => bankIds.has(id) === isBank));
  if (banks.length > 0) note(`No closes for ${banks.length > 1 ? 'the banks' : 'the bank'} ${listed(banks)}.`);
  if (indexes.length > 0) note(`No closes for the index ${listed(indexes)}: indicators against it will be missing.`);
  const quotedCurrencies = new Set(['USD', ...data.fx.map((rate) => rate.currency)]);
  const unconverted = data.banks.filter((bank) => !quotedCurrencies.has(bank.currency));
  if (unconverted.length === 0) return;
  note(
    `No rates in fx.csv for ${listed(new Set(unconverted.map((bank) => bank.currency)))}: indicators in USD will be ` +
      `missing for ${listed(unconverted.map((bank) => bank.id))}.`,
  );
}

/** Reads and checks a data folder. Whatever is skipped gets a note, and whatever cannot be read an InputError. */
export function readDataFolder(dir: string, options: ReadOptions = {}): Promise<Dataset> {
  return readStagedFolder(dir, options, () => undefined);
}

/** `staged` gives the place of a file's new content, if it is about to change. */
export async function readStagedFolder(
  dir: string,
  flags: ReadOptions,
  staged: (file: string) => string | undefined,
): Promise<Dataset> {
  checkColumnNames(flags);
  const pathOf = (name: string): string | undefined => {
    const old = findTable(dir, name);
    return staged(join(dir, `${name}.csv`)) ?? staged(old ?? '') ?? old;
  };
  const [banksPath, pricesPath] = ['banks', 'prices'].map((name) => requiredTable(dir, name, pathOf(name)));
  const { settings, accept } = await readSettingsFile(staged(join(dir, SETTINGS_FILE)) ?? findSettings(dir));
  const accepts = (doubt: Doubt): boolean => {
    if (!accept.includes(doubt)) return flags.accepts?.(doubt) ?? false;
    flags.note?.(
      `${DOUBTED[doubt]}. They are read all the same, since ${SETTINGS_FILE} has "${doubt}" under "accept".`,
    );
    return true;
  };
  const options = { ...flags, accepts };
  // The closes take nearly all of the time, so they alone report progress.
  const quick = { ...options, progress: undefined };
  const optional = <Item>(name: string, spec: TableSpec, read: (of: Table) => Promise<Item[]>): Promise<Item[]> => {
    const path = pathOf(name);
    return path ? withTable(path, spec, quick, read) : Promise.resolve([]);
  };
  const banks = await withTable(banksPath, BANKS, quick, readBanks);
  if (banks.length === 0) throw new IncompleteFolderError(`${banksPath} lists no bank`);
  const currencies = new Map(banks.map((bank) => [bank.id, bank.currency]));
  const indexes = indexesInUse(banks, settings);
  const filed = await optional('fundamentals', REPORTS, (table) => readReports(table, (id) => currencies.get(id)));
  const fx = await optional('fx', FX, readRates);
  const splits = await optional('splits', SPLITS, readSplits);
  const { prices, unwanted } = await readFolderPrices(pricesPath, banks, indexes, options);
  // A folder's closes are taken as they are, so the stated changes would only take up memory.
  Reflect.deleteProperty(prices, 'change');

  const isInUse = ({ id }: { id: string }): boolean => currencies.has(id) || indexes.has(id);
  for (const row of [...filed, ...splits]) if (!isInUse(row)) unwanted.add(row.id);
  const reports = filed
    .filter((report) => currencies.has(report.id))
    .map(({ availableOn, ...own }) => ({
      ...own,
      day: availableOn ?? own.periodEnd + settings.method.report_delay_days,
    }));
  const untils = new Map(banks.map((bank) => [bank.id, bank.until]));
  const isInTime = ({ id, day }: { id: string; day: number }): boolean => day <= (untils.get(id) ?? Infinity);
  const declared = splits.filter(isInUse).filter(isInTime);
  const data = { banks, prices, reports: reports.filter(isInTime), fx, splits: declared, settings };
  if (options.note) noteLooseEnds(data, unwanted, options.note);
  return data;
}
