import { Option, type Command } from 'commander';
import { Backtest } from '../../studies/backtest/backtest.js';
import type { BacktestResult } from '../../studies/backtest/result.js';
import { describePeriod, exhibitsOf } from '../../studies/backtest/exhibits.js';
import { flatTable, LONG_COLUMNS, longRows, TABLE_NAMES, type TableName } from '../../studies/backtest/tables.js';
import { GRADE_CAVEAT } from '../../studies/grade/exhibits.js';
import { printable } from '../../core/text.js';
import { loadBacktestInputs, withBacktestOptions, type BacktestFlags } from '../backtest-inputs.js';
import { readModelFile } from '../model-io.js';
import { formatOption } from '../options.js';
import { withReadOptions } from '../read-options.js';
import { progressByDate } from '../selection.js';
import { defaultFormat, printTable, type Format } from '../table.js';
import { note, print, withProgress } from '../terminal.js';

interface Flags extends BacktestFlags {
  model?: string;
  format?: Format;
  table?: TableName;
}

const HELP = `
With a model, only the dates after its last are judged, so fit it with --until. Without --table, CSV has one figure
a row and JSON is one object.

Examples:
  tailwatch backtest sim --from 2024-01-01
  tailwatch fit sim --until 2023-12-31 --out model.json
  tailwatch backtest sim --model model.json
  tailwatch backtest sim --model model.json --table var-by-bank --format csv`;

/** Breaks a paragraph into lines of 100 characters at most. */
const wrapped = (text: string): string => text.replace(/(.{1,100})(?: |$)/g, '$1\n');

async function printForReading(result: BacktestResult): Promise<void> {
  await print([wrapped(printable(describePeriod(result)))]);
  for (const { title, columns, rows, note: howToRead } of exhibitsOf(result)) {
    await print([`\n${title}\n\n`]);
    await printTable(columns, rows, 'table');
    await print([`\n${wrapped(howToRead)}`]);
  }
}

function printResult(result: BacktestResult, { table, format = defaultFormat() }: Flags): Promise<void> {
  if (table) {
    const rows = flatTable(result, table);
    if (rows.length === 0) note(`note: the table "${table}" has no rows`);
    const cells = rows.map((row) => Object.values(row));
    return printTable(Object.keys(rows.at(0) ?? {}), cells, format);
  }
  if (format === 'json') return print([`${JSON.stringify(result, null, 2)}\n`]);
  return format === 'csv' ? printTable(LONG_COLUMNS, longRows(result), format) : printForReading(result);
}

async function run(dir: string, flags: Flags): Promise<void> {
  const model = flags.model === undefined ? undefined : await readModelFile(flags.model);
  const { data, options } = await loadBacktestInputs(dir, flags);
  const result = await withProgress('Replaying', (progress) => {
    const reached = progressByDate(data, flags.to ?? Infinity, progress);
    return new Backtest(data, model, options).run(({ input }) => reached(input.day));
  });
  await printResult(result, flags);
  if (result.grade.banks > 0) note(`\n${wrapped(`note: ${GRADE_CAVEAT}`).trimEnd()}`);
  for (const caveat of result.caveats) note(`warning: ${caveat}`);
}

export function register(program: Command): void {
  const command = program
    .command('backtest')
    .description('judge the grade and a model on history: precision, early warning, pages and VaR coverage');
  withBacktestOptions(command)
    .option('--model <file>', 'a model made by "tailwatch fit" (default: judge the grade alone)')
    .addOption(new Option('--table <name>', 'one table alone, with all its fields').choices(TABLE_NAMES))
    .addOption(formatOption());
  withReadOptions(command).addHelpText('after', HELP).action(run);
}
