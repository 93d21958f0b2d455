import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../../core/errors.js';
import { minorUnitOf } from '../../core/minor-units.js';
import { counted } from '../../core/text.js';
import { importIntoFolder, type FolderOptions } from '../../files/import/into-folder.js';
import type { MergeResult } from '../../files/import/merge.js';
import { cellsOf, tablesOf } from '../../files/import/rows.js';
import { CONTENTS } from '../../files/import/contents.js';
import { readVendorFiles } from '../../files/import/read-files.js';
import { formatOption, repeated, timeZone } from '../options.js';
import { withReadOptions } from '../read-options.js';
import { printTable, type Format } from '../table.js';
import { note, withProgress } from '../terminal.js';

interface Flags extends FolderOptions {
  into?: string;
  format?: Format;
}

const EXAMPLES = `
Examples:
  tailwatch import JPM.csv
  tailwatch import downloads --into data --index ^GSPC --country US
  tailwatch import dbk.csv --id DBK --into data --country DE --currency EUR
  tailwatch import BARC.L.csv --into data --country GB --currency GBp
  tailwatch import --names banks.xlsx --into data
  tailwatch import caps.xlsx --as market-caps --cap-unit thousands --into data`;

function code(letters: number, example: string): (text: string) => string {
  return (text) => {
    if (text.length === letters && /^[a-z]+$/i.test(text)) return text.toUpperCase();
    throw new InvalidArgumentError(`Give a code of ${letters} letters, such as ${example}.`);
  };
}

/** The case of a minor unit is kept, since GBp is not GBP. */
function currency(text: string): string {
  return minorUnitOf(text) ? text : code(3, 'EUR')(text);
}

function condition(text: string): [string, string] {
  const parts = /^([^=]+)=(.*)$/.exec(text);
  if (!parts) throw new InvalidArgumentError('Give a header and the value to keep, as in Series=EQ.');
  return [parts[1].trim(), parts[2].trim()];
}

function name(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It cannot be empty.');
  return text.trim().normalize('NFC');
}

const FOLDER_OPTIONS = [
  new Option('--index <id>', 'the national index of the banks in these files').argParser(name),
  new Option('--global-index <id>', 'the global index').argParser(name),
  new Option('--sector-index <id>', 'the index of the bank sector').argParser(name),
  new Option('--country <code>', 'their country, such as DE').argParser(code(2, 'DE')),
  new Option('--region <name>', 'their region (default: that of the country)').argParser(name),
  new Option('--currency <code>', 'their currency, or GBp, ZAc or ILA for hundredths (default: USD)').argParser(
    currency,
  ),
  new Option('--names <file>', "a table of banks' ids and names"),
  new Option('--timezone <zone>', 'the time zone of their exchange (default: UTC)').argParser(timeZone),
];

function describe({ path, added, filled, replaced, oldFile }: MergeResult): string {
  const changes = [
    added > 0 && `added ${counted(added, 'row')}`,
    filled > 0 && `filled ${counted(filled, 'empty cell')}`,
    replaced > 0 && `replaced ${counted(replaced, 'value')}`,
    oldFile && `the old file stays as ${oldFile}`,
  ].filter(Boolean);
  return `${path}: ${changes.join(', ') || 'nothing new'}.`;
}

async function printRows(files: string[], flags: Flags): Promise<void> {
  const misplaced = FOLDER_OPTIONS.find((option) => Object.hasOwn(flags, option.attributeName()));
  if (misplaced) throw new InputError(`${misplaced.long} describes a data folder, and so needs --into DIR`);
  const tables = tablesOf(
    await withProgress('Reading', (progress) => readVendorFiles(files, { ...flags, note, progress })),
  );
  if (tables.length === 0) throw new InputError('The files have no rows');
  if (tables.length > 1) {
    const kinds = tables.map((rows) => rows.name).join(' and ');
    throw new InputError(
      `The files hold ${kinds}, which cannot be printed as one table. Give --into DIR, or one kind at a time.`,
    );
  }
  await printTable(tables[0].columns, cellsOf(tables[0]), flags.format);
}

async function importFiles(files: string[], flags: Flags): Promise<void> {
  const { into } = flags;
  if (files.length === 0 && !flags.names) throw new InputError('Give the files to import, or --names FILE');
  if (into === undefined) return printRows(files, flags);
  const results = await withProgress('Importing', (progress) =>
    importIntoFolder(files, into, { ...flags, note, progress }),
  );
  if (results.length === 0) throw new InputError('The files have no rows');
  for (const result of results) note(describe(result));
}

export function register(program: Command): void {
  const command = program
    .command('import')
    .summary("turn vendors' files into a data folder")
    .description(
      "Read vendors' files (CSV, TSV, Excel, zip, gzip) of prices, market caps, FX rates, reports or splits. Prints their " +
        'rows, or merges them into a data folder that "tailwatch serve" can run.',
    )
    .argument('[files...]', 'files, or folders of files')
    .option('--into <dir>', 'merge into this data folder, making it if need be')
    .option('--id <id>', "the instrument (default: from the file's content or name); of several, the one to read", name)
    .addOption(new Option('--as <content>', 'what the files hold, where they do not say').choices(CONTENTS))
    .option(
      '--where <header=value>',
      'read only the rows with this value, as in Series=EQ; may be repeated',
      repeated(condition),
    )
    .option('--base <code>', 'for rates under bare codes: the currency of which they buy one unit', code(3, 'EUR'))
    .option('--keep-last', 'of two rows that disagree on a close, take the last')
    .option('--keep-padding', 'keep rows that repeat the last close with no volume')
    .addOption(formatOption())
    .addHelpText('after', EXAMPLES);
  for (const option of FOLDER_OPTIONS) command.addOption(option.helpGroup('With --into:'));
  withReadOptions(command).action(importFiles);
}
