import { InvalidArgumentError, type Command } from 'commander';
import type { Day } from '../../core/dates.js';
import { runToEnd } from '../../core/pausable.js';
import { settingsSchema } from '../../core/settings.js';
import { DEFAULT_SEED, fitModel } from '../../methods/clusters/fit.js';
import { currentWarnings } from '../../methods/clusters/fitness.js';
import { sampleDataset } from '../../methods/clusters/sample.js';
import { Scorer } from '../../methods/clusters/scorer.js';
import { IndicatorCalculator } from '../../methods/indicators/calculator.js';
import { writeModelFile } from '../model-io.js';
import { printModelSummary } from '../model-summary.js';
import { date, wholeNumber } from '../options.js';
import { loadDataset, withReadOptions, type ReadFlags } from '../read-options.js';
import { note, print, withProgress } from '../terminal.js';

interface FitFlags extends ReadFlags {
  out: string;
  until?: Day;
  seed: number;
  shape?: number[];
  dropOutliers?: boolean;
}

const HELP = `
The same data and seed give the same file, whatever the folder holds after --until.

Example:
  tailwatch fit sim --until 2024-12-31 --out model.json`;

function clusterShape(text: string): number[] {
  const parsed = settingsSchema.shape.clustering.safeParse({ shape: text.split(/[,|]/).map(Number) });
  if (parsed.success) return parsed.data.shape;
  throw new InvalidArgumentError('Give 1 to 9 clusters for each branch, as in 2,3, or one number for flat k-means.');
}

async function fit(dir: string, flags: FitFlags): Promise<void> {
  const { out, until, seed, shape, dropOutliers } = flags;
  const data = await loadDataset(dir, flags);
  const { clustering } = data.settings;
  const settings = { ...data.settings, clustering: { ...clustering, shape: shape ?? clustering.shape } };
  const calculator = new IndicatorCalculator(data.banks, settings);
  const sample = await withProgress('Indicators', (progress) => sampleDataset(data, until, progress, calculator));
  const model = await withProgress('Fitting', (progress) =>
    fitModel(sample, { settings, seed, dropOutliers }, progress),
  );
  await writeModelFile(out, model);
  await printModelSummary(model);
  await print([`\nWrote ${out}\n`]);
  for (const warning of runToEnd(currentWarnings(new Scorer(model), calculator))) note(`warning: ${warning}`);
}

export function register(program: Command): void {
  const command = program
    .command('fit')
    .description('fit the risk clusters on a data folder, and write the model')
    .argument('<dir>', 'the data folder')
    .requiredOption('--out <file>', 'where to write the model, as JSON')
    .option('--until <date>', 'the last date to learn from (default: the last in the folder)', date)
    .option('--seed <n>', 'the seed of the k-means starts', wholeNumber(0), DEFAULT_SEED)
    .option('--shape <list>', 'clusters in each branch, riskiest first; 5 alone is flat (default: 2,3)', clusterShape)
    .option('--drop-outliers', "fit without each bank's values beyond 5 standard deviations, as the paper does");
  withReadOptions(command).addHelpText('after', HELP).action(fit);
}
