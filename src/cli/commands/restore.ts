import type { Command } from 'commander';
import { restore } from '../../store/sqlite/backup.js';
import { note } from '../terminal.js';

export function register(program: Command): void {
  program
    .command('restore')
    .description('make a new state folder from a backup, under a new epoch')
    .argument('<file>', 'a file made by "tailwatch backup"')
    .requiredOption('--state <dir>', 'the state folder to make; it must hold no state')
    .addHelpText('after', '\nExample:\n  tailwatch restore monday.db --state restored')
    .action(async (file: string, { state }: { state: string }) => {
      const epoch = await restore(file, state);
      note(`Restored ${state} under the new epoch ${epoch}. Have the feed send again what came after the backup.`);
    });
}
