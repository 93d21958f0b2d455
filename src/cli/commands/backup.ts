import type { Command } from 'commander';
import { backUp } from '../../store/sqlite/backup.js';
import { note } from '../terminal.js';

export function register(program: Command): void {
  program
    .command('backup')
    .description('copy a state folder into one file; the monitor may be running')
    .argument('<state>', 'the state folder')
    .requiredOption('--out <file>', 'the file to write; it must not exist')
    .addHelpText('after', '\nExample:\n  tailwatch backup state --out monday.db')
    .action(async (folder: string, { out }: { out: string }) => {
      await backUp(folder, out);
      note(`Wrote ${out}`);
    });
}
