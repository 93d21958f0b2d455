import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Progress } from '../../core/errors.js';
import { readSoundnessTables, readSoundnessTargets } from '../../files/soundness-tables.js';
import { DEFAULT_MAX_ITERATIONS } from '../../methods/soundness/algebra.js';
import { PCA_METHODS } from '../../methods/soundness/components.js';
import { heldOutErrors, IMPUTATIONS } from '../../methods/soundness/imputation.js';
import { buildPanel, DEFAULT_MAX_MISSING } from '../../methods/soundness/panel.js';
import {
  completePanel,
  indexOfFeatures,
  soundnessFeatures,
  type SoundnessOptions,
} from '../../methods/soundness/soundness.js';
import { DEFAULT_SPARSITY } from '../../methods/soundness/sparse-pca.js';
import { validateThresholds } from '../../methods/soundness/validation.js';
import * as views from '../../methods/soundness/views.js';
import { formatOption, wholeNumber } from '../options.js';
import { readOptions, withTableOptions, type ReadFlags } from '../read-options.js';
import { printTable, type Format } from '../table.js';
import { note, withProgress } from '../terminal.js';
import { withViews } from '../view-options.js';

const VIEWS = {
  loadings: new Option('--loadings', "each variable's loadings, by year"),
  variance: new Option('--variance', 'the variance that each of the three PCAs explains'),
  errors: new Option('--errors', "both imputations' errors on 10, 20 and 30% of cells held out"),
  panel: new Option('--panel', 'the indicators with their gaps filled'),
  validate: new Option('--validate', 'how well each of 7 × 7 pairs of thresholds predicts the targets'),
};

interface Flags extends ReadFlags, SoundnessOptions, Partial<Record<keyof typeof VIEWS, boolean>> {
  static: boolean;
  threshold1: number;
  threshold2: number;
  format?: Format;
}

function anyNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('Give a number.');
  return Number(text);
}

function share(text: string): number {
  const value = anyNumber(text);
  if (value < 0 || value >= 1) throw new InvalidArgumentError('Give a fraction, from 0 to below 1.');
  return value;
}

async function viewOf(
  dir: string,
  flags: Flags,
  options: SoundnessOptions & { progress: Progress },
): Promise<views.View> {
  const { indicators, statics } = await readSoundnessTables(dir, readOptions(flags));
  if (flags.errors) return views.errorsView(heldOutErrors(buildPanel(indicators, options), options));
  if (flags.panel) {
    const panel = buildPanel(indicators, options);
    return views.panelView(panel, completePanel(panel, options));
  }
  // Read before the long work, so that a faulty file is reported at once.
  const targets = flags.validate ? await readSoundnessTargets(dir, readOptions(flags)) : undefined;
  const features = soundnessFeatures({ indicators, statics: flags.static ? statics : [] }, options);
  if (flags.variance) {
    const methods = flags.pca ? [flags.pca] : PCA_METHODS;
    return views.varianceView(
      methods.map((pca) => [pca, indexOfFeatures(features, { ...options, pca, note: undefined })]),
    );
  }
  const index = indexOfFeatures(features, options);
  if (targets) return views.validationView(validateThresholds(features, index, targets, options));
  return flags.loadings ? views.loadingsView(index) : views.indexView(index, [flags.threshold1, flags.threshold2]);
}

async function run(dir: string, flags: Flags): Promise<void> {
  // Notes wait for the progress bar to go, as they would be written into it.
  const notes: string[] = [];
  const view = await withProgress('Fitting', (progress) =>
    viewOf(dir, flags, { ...flags, progress, note: (message) => notes.push(message) }),
  ).finally(() => notes.forEach(note));
  await printTable(...view, flags.format);
}

export function register(program: Command): void {
  const year = wholeNumber(1900, 2200);
  const command = program
    .command('soundness')
    .description("build an index of each country's financial soundness")
    .argument('<dir>', 'a folder with fsi.csv, and optionally static.csv and targets.csv')
    .option('--from <year>', 'the first year of data; the index starts a year later', year)
    .option('--to <year>', 'the last year (default for both: the years that most countries report)', year)
    .option('--max-missing <share>', 'drop a country that lacks more of its cells', share, DEFAULT_MAX_MISSING)
    .addOption(
      new Option(
        '--imputation <method>',
        'how to fill gaps (default: the method with the lower held-out error)',
      ).choices(IMPUTATIONS),
    )
    .addOption(new Option('--pca <method>', 'the kind of PCA (default: robust)').choices(PCA_METHODS))
    .option('--sparsity <share>', 'for sparse PCA: about the smallest loading to keep', share, DEFAULT_SPARSITY)
    .option('--no-static', 'leave out the static variables')
    .option('--threshold1 <score>', 'binary1 is 1 above this', anyNumber, 0)
    .option('--threshold2 <score>', 'binary2 is 1 above this', anyNumber, 0)
    .option(
      '--max-iterations <n>',
      'after how many iterations a solver gives up',
      wholeNumber(1),
      DEFAULT_MAX_ITERATIONS,
    )
    .option('--seed <n>', 'the seed of the sampler, the held-out cells and the folds', wholeNumber(0), 1)
    .addOption(formatOption());
  withTableOptions(withViews(command, 'In place of the index:', VIEWS))
    .addHelpText('after', '\nExample:\n  tailwatch soundness data/soundness --from 2010 --to 2017')
    .action(run);
}
