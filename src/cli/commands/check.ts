import type { Command } from 'commander';
import type { Cell } from '../../core/csv.js';
import type { Dataset } from '../../core/data.js';
import { formatDay } from '../../core/dates.js';
import { counted } from '../../core/text.js';
import { auditDataset } from '../../files/audit.js';
import { factorSupport } from '../../files/audit/factors.js';
import type { Finding } from '../../files/audit/finding.js';
import { readDataFolder } from '../../files/data-folder.js';
import { formatOption } from '../options.js';
import { withReadOptions, type ReadFlags } from '../read-options.js';
import { printTable, type Format } from '../table.js';
import { note, withProgress } from '../terminal.js';

interface Flags extends ReadFlags {
  format?: Format;
  strict?: boolean;
}

const COLUMNS = ['level', 'kind', 'id', 'from', 'to', 'detail'];

function cellsOf({ level, kind, id, from, to, detail }: Finding): Cell[] {
  return [level, kind, id, ...[from, to].map((day) => (day === undefined ? undefined : formatDay(day))), detail];
}

function summary({ banks, prices: { day }, settings }: Dataset, findings: Finding[]): string {
  const count = (level: Finding['level']): number => findings.filter((finding) => finding.level === level).length;
  const span = day.length > 0 ? ` from ${formatDay(day[0])} to ${formatDay(day[day.length - 1])}` : '';
  const who = counted(banks.length, settings.simulated ? 'simulated bank' : 'bank');
  return `${who}, ${counted(day.length, 'close')}${span}: ${counted(count('suspect'), 'suspect')}, ${counted(count('warning'), 'warning')}.`;
}

async function check(dir: string, flags: Flags): Promise<void> {
  // The remarks that other commands print while reading are findings here.
  const remarks: Finding[] = [];
  const remark = (detail: string): number => remarks.push({ level: 'warning', kind: 'reading', detail });
  const data = await withProgress('Reading', (progress) => readDataFolder(dir, { ...flags, note: remark, progress }));
  const factors = await withProgress('Computing indicators', (progress) => factorSupport(data, progress));
  const findings = [...remarks, ...auditDataset(data), ...factors];
  await printTable(COLUMNS, findings.map(cellsOf), flags.format);
  note(summary(data, findings));
  if (flags.strict && findings.some((finding) => finding.level === 'suspect')) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .summary('audit a data folder, and show which factors it supports')
    .description(
      'Audit a data folder: bad prints, undeclared splits, halts and gaps, feeds that stop, padded rows, duplicates ' +
        'and units. Also shows which factors the data supports, and what the others need. It changes nothing.',
    )
    .argument('<dir>', 'a data folder')
    .option('--strict', 'exit with 1 if anything is suspect')
    .addOption(formatOption())
    .addHelpText('after', '\nExample:\n  tailwatch check data');
  withReadOptions(command).action(check);
}
