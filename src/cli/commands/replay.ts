import type { Command } from 'commander';
import type { Dataset } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import type { Progress } from '../../core/errors.js';
import { describeSpan } from '../../core/trading-days.js';
import { isWorthAThread } from '../../methods/indicators/threaded-calculator.js';
import type { Model } from '../../methods/clusters/model-file.js';
import { noModel } from '../../methods/clusters/no-model.js';
import type { Seal } from '../../monitor/daily/seal.js';
import { eventsOfSeals, replaySeals } from '../../monitor/replay.js';
import { readModelFile } from '../model-io.js';
import { date } from '../options.js';
import { loadDataset, withReadOptions, type ReadFlags } from '../read-options.js';
import { checkRange, progressByDate } from '../selection.js';
import { note, print, withProgress } from '../terminal.js';

interface Flags extends ReadFlags {
  model?: string;
  from?: Day;
  to?: Day;
  network?: boolean;
}

function* seals(data: Dataset, model: Model, flags: Flags, progress: Progress): Generator<Seal> {
  const reached = progressByDate(data, flags.to ?? Infinity, progress);
  let isAnyInRange = false;
  for (const seal of replaySeals(data, model, { ...flags, inThread: isWorthAThread(data) })) {
    reached(seal.input.day);
    isAnyInRange ||= seal.events !== undefined;
    yield seal;
  }
  if (!isAnyInRange) note(`note: there are no closes in that range; ${describeSpan(data)}`);
}

function* asJsonLines(values: Iterable<unknown>): Generator<string> {
  for (const value of values) yield `${JSON.stringify(value)}\n`;
}

export function register(program: Command): void {
  const command = program
    .command('replay')
    .description('print, as JSON lines, the events that the monitor would have announced')
    .argument('<dir>', 'a data folder')
    .option('--model <file>', 'a model made by "tailwatch fit" (without one, no ratings and no watchlist)')
    .option('--from <date>', 'announce from this date; earlier history only warms up', date)
    .option('--to <date>', 'stop after this date', date)
    .option('--network', 'also compute the contagion network, which is slow')
    .addHelpText('after', '\nExample:\n  tailwatch replay data --model model.json --from 2023-03-01 --to 2023-03-31');
  withReadOptions(command).action(async (dir: string, flags: Flags) => {
    checkRange(flags.from, flags.to);
    const given = flags.model === undefined ? undefined : await readModelFile(flags.model);
    const data = await loadDataset(dir, flags);
    const model = given ?? noModel(data.settings, 'No model was given.');
    await withProgress(
      'Replaying',
      (progress) => print(asJsonLines(eventsOfSeals(seals(data, model, flags, progress)))),
      { whilePrinting: true },
    );
  });
}
