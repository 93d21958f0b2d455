import type { Command } from 'commander';
import type { StartingData } from '../../server/startup/starting-data.js';
import { loadContext } from '../../runtime/context/load.js';
import { emptyDataset, type Dataset } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { DEFAULT_SETTINGS } from '../../core/settings.js';
import { readSettings } from '../../files/settings-file.js';
import { DEFAULT_SEED, fitInWorker } from '../../methods/clusters/fit.js';
import type { Model } from '../../methods/clusters/model-file.js';
import { noModel } from '../../methods/clusters/no-model.js';
import { sampleDataset } from '../../methods/clusters/sample.js';
import type { Seed } from '../../runtime/first-start.js';
import { checkSources } from '../folder-sources.js';
import { readModelFile } from '../model-io.js';
import { date, positiveNumber } from '../options.js';
import { loadDataset, readOptions, withReadOptions, type ReadFlags } from '../read-options.js';
import { runMonitor, withMonitorOptions, type MonitorFlags } from '../run-monitor.js';
import { note, print, withProgress } from '../terminal.js';

interface Flags extends ReadFlags, MonitorFlags {
  model?: string;
  until?: Day;
  settings?: string;
  replay?: boolean;
  pace: number;
}

async function fitOn(data: Dataset, until: Day): Promise<Model> {
  const sample = await withProgress('Computing indicators', (progress) => sampleDataset(data, until, progress));
  const options = { settings: data.settings, seed: DEFAULT_SEED };
  let model: Model;
  try {
    model = await withProgress('Fitting', (onProgress) => fitInWorker(sample, options, { onProgress }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const reason = `${error.message} Grades and shocks work without one; POST /v1/model/refit fits one later.`;
    note(`warning: ${reason}`);
    return noModel(
      data.settings,
      reason,
      data.prices.day.findLast((day) => day <= until),
    );
  }
  note(`note: no --model was given, so model ${model.id} was fitted on the data up to ${model.fitted.until}`);
  return model;
}

async function seedWithoutData(flags: Flags): Promise<Seed> {
  if (flags.model === undefined) {
    throw new InputError('There is no state to resume: give a data folder, or --model to start with no banks.');
  }
  const model = await readModelFile(flags.model);
  const settings = flags.settings ? await readSettings(flags.settings) : { ...DEFAULT_SETTINGS, method: model.method };
  return { data: emptyDataset(settings), model, until: Infinity };
}

function dataOfFolder(dir: string | undefined, flags: Flags): StartingData {
  const until = flags.until ?? Infinity;
  let played: Dataset | undefined;
  const dataset = async (): Promise<Dataset> => {
    if (dir === undefined) throw new InputError('--replay needs a data folder to play');
    const data = played ?? (await loadDataset(dir, flags));
    // Only a replay needs the data after the warm-up.
    if (flags.replay) played = data;
    return data;
  };
  return {
    isEmpty: dir === undefined && flags.model === undefined,
    followed: dir === undefined || flags.replay || until < Infinity ? undefined : { dir, read: { ...flags } },
    dataset,
    async seed() {
      if (dir === undefined) return seedWithoutData(flags);
      if (flags.replay && until === Infinity)
        throw new InputError('--replay plays the dates after --until: give --until');
      const given = flags.model === undefined ? undefined : await readModelFile(flags.model);
      const data = await dataset();
      if (data.prices.day[0] > until) note(`warning: the folder has no close up to ${formatDay(until)}`);
      return { data, model: given ?? (await fitOn(data, until)), until };
    },
    context: async (banks, signal) =>
      dir === undefined ? undefined : loadContext(dir, banks, { ...readOptions(flags), signal }),
    superseded() {
      if (dir === undefined && flags.model === undefined) return;
      const taken = this.followed
        ? "the folder's new rows are taken up, but not its settings or --model"
        : 'its data and its model win over the folder and --model';
      note(`note: resuming from the stored state; ${taken}`);
    },
  };
}

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('run the monitor, with its API and its wallboard')
    .argument('[dir]', 'a data folder to warm up on, and then to follow with its sources')
    .option('--model <file>', 'a model made by "tailwatch fit" (default: fit one on the folder)')
    .option('--until <date>', 'warm up, and fit, to this date, and do not follow the folder', date)
    .option('--replay', "play the folder's dates after --until")
    .option('--pace <seconds>', 'how long each played date takes', positiveNumber, 1)
    .option('--settings <file>', 'a tailwatch.json, for a start with no data folder')
    .addHelpText(
      'after',
      '\nTokens come from --config, or from TAILWATCH_READ_TOKEN and likewise for each scope.' +
        '\n\nExamples:\n  tailwatch serve data --state state\n  tailwatch serve data --until 2023-03-01 --replay --pace 5',
    );
  withReadOptions(withMonitorOptions(command)).action(async (dir: string | undefined, flags: Flags) => {
    if (dir !== undefined && flags.settings)
      throw new InputError("--settings is for a start with no data folder: the folder's own tailwatch.json counts");
    const startingData = dataOfFolder(dir, flags);
    if (startingData.followed && flags.role !== 'gateway') await checkSources(startingData.followed.dir);
    const url = await runMonitor(startingData, flags, flags.replay ? flags.pace : undefined);
    const isAllElsewhere = flags.role === 'gateway' || Boolean(flags.redis && flags.questdb);
    if (!flags.state && !isAllElsewhere)
      note('warning: with no --state, the state folder is temporary and goes at exit');
    await print([`Tailwatch is listening on ${url}\n`]);
  });
}
