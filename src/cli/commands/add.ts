import type { Command } from 'commander';
import { InputError } from '../../core/errors.js';
import { listed } from '../../core/text.js';
import { Holdings } from '../../sources/folder/holdings.js';
import { addBanks, symbols, withSources } from '../folder-sources.js';
import { print } from '../terminal.js';

async function add(dir: string, ids: string[]): Promise<void> {
  const { added, missing } = await withSources(dir, async (sources) =>
    addBanks(sources, await Holdings.read(dir), ids),
  );
  if (added.length > 0)
    await print([`Added ${listed(added, 20)}. A monitor that serves ${dir} follows within seconds.\n`]);
  if (missing.length > 0) throw new InputError(`Could not add ${listed(missing)}.`);
}

export function register(program: Command): void {
  program
    .command('add')
    .description('add banks and their history to a data folder, also while it is served')
    .argument('<dir>', 'a data folder with sources')
    .argument('<symbols...>', "the vendor's symbols", symbols)
    .addHelpText('after', '\nExample:\n  tailwatch add banks WAL DBK.DE')
    .action(add);
}
