import type { Command } from 'commander';
import { formatDay, MS_PER_DAY } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { Holdings } from '../../sources/folder/holdings.js';
import { describeFailures, updateFolder } from '../../sources/folder/update.js';
import { describeResults, withSources } from '../folder-sources.js';
import { note, withProgress } from '../terminal.js';

/** A bank is reported after missing this many closes, since a source may go on listing one that no longer trades. */
const MISSED_CLOSES = 3;

function noteStopped(holdings: Holdings, today: number): void {
  for (const { id, index } of holdings.instruments(today)) {
    const last = holdings.lastDayOf(id);
    if (last === undefined || index === undefined) continue;
    if ([...holdings.closesOf(index).keys()].filter((day) => day > last).length >= MISSED_CLOSES)
      note(
        `warning: ${id} has no close since ${formatDay(last)}, while its market traded. It may be halted or delisted.`,
      );
  }
}

async function update(dir: string): Promise<void> {
  const today = Math.floor(Date.now() / MS_PER_DAY);
  const { answers, results } = await withSources(dir, async (sources) => {
    const holdings = await Holdings.read(dir);
    return withProgress('Updating', (progress) =>
      updateFolder(sources, holdings, holdings.instruments(today), { progress }),
    );
  });
  const [changes, failures] = [describeResults(results), describeFailures(answers)];
  for (const line of changes.length + failures.length > 0 ? changes : [`${dir} is up to date.`]) note(line);
  for (const line of failures) note(`warning: ${line}`);
  noteStopped(await Holdings.read(dir), today);
  if (failures.length === 0) return;
  const isAnyGone = answers.some(({ failure, instrument }) => failure?.isUnknownSymbol && instrument.kind === 'bank');
  const advice = isAnyGone ? ` If a bank was delisted or renamed, "tailwatch drop ${dir} ID" retires it.` : '';
  throw new InputError(`Not all could be fetched. No stored row was removed.${advice}`);
}

export function register(program: Command): void {
  program
    .command('update')
    .description('bring a data folder up to date from its sources, as "serve" does by itself')
    .argument('<dir>', 'a data folder with sources')
    .action(update);
}
