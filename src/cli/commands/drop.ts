import type { Command } from 'commander';
import { formatDay, MS_PER_DAY } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { listed } from '../../core/text.js';
import { readDataFolder } from '../../files/data-folder.js';
import { Holdings } from '../../sources/folder/holdings.js';
import { noChanges, store } from '../../sources/folder/store.js';
import { print } from '../terminal.js';

async function drop(dir: string, given: string[]): Promise<void> {
  const holdings = new Holdings(await readDataFolder(dir));
  const ids = [...holdings.banks.keys()];
  const banks = given
    .flatMap((text) => text.split(','))
    .map((text) => {
      const id = holdings.banks.has(text) ? text : ids.find((each) => each.toUpperCase() === text.toUpperCase());
      if (id === undefined) throw new InputError(`${dir} has no bank ${text}. It has ${listed(ids, 40)}.`);
      return { id, until: formatDay(holdings.lastDayOf(id) ?? Math.floor(Date.now() / MS_PER_DAY) - 1) };
    });
  await store(dir, { ...noChanges(), banks });
  await print(
    banks.map(
      ({ id, until }) =>
        `Dropped ${id} after ${until}. Its history stays, and it leaves the ranks with the next date.\n`,
    ),
  );
}

export function register(program: Command): void {
  program
    .command('drop')
    .description('retire banks of a data folder after their last close, also while it is served')
    .argument('<dir>', 'a data folder')
    .argument('<ids...>', 'the banks')
    .action(drop);
}
