// Tests whether the thresholds of the binary index matter. For each pair of thresholds, two tree ensembles predict an
// economic variable, and are judged by the absolute percentage error |prediction − target| / |target| in five folds.
// Example: with 10 countries of 3 years each, a fold trains on 24 rows and tests on 6.
// Reference: Bitetto et al., sections 3 and 5. Splitting the folds by country is our addition.
import { InputError, type Note, type Progress } from '../../core/errors.js';
import { median } from '../../core/numbers.js';
import { Random } from '../../core/random.js';
import { momentsOf } from './algebra.js';
import { gradientBoosting, randomForest, type Learner } from './ensembles.js';
import type { Features } from './features.js';
import { generalisedEsd } from './outliers.js';
import { indexRows, keyOf, valueIn, variablesOf, type CountryYearRow } from './panel.js';
import { binaryIndex, type Soundness } from './soundness.js';
import { designOf, type Design } from './trees.js';

const THRESHOLDS = [-1.5, -1, -0.5, 0, 0.5, 1, 1.5];
const MODELS = { forest: randomForest, boosting: gradientBoosting };
const FOLDS = 5;
/** The outlier test looks at this share of the rows at most. */
const MOST_OUTLIERS = 0.1;

interface Case {
  /** The two indexes as `binary`, in eight levels (`rank`) or `continuous`; the `original` variables; or `none`. */
  regressors: 'binary' | 'rank' | 'continuous' | 'original' | 'none';
  /** The thresholds of the two binary indexes. */
  thresholds?: [number, number];
}

export interface Validation extends Case {
  target: string;
  model: keyof typeof MODELS;
  rows: number;
  /** Out of fold. Absolute percentage errors are fractions, and leave out targets of 0. */
  meanApe: number;
  medianApe: number;
  rmse: number;
  /** Rows whose absolute percentage error is an outlier. */
  outliers: number;
  /** The share of those that are outliers at every pair of thresholds. */
  sharedOutliers: number;
}

export interface ValidationOptions {
  seed?: number;
  note?: Note;
  progress?: Progress;
}

/** A design has a row for each year and country, years first. */
function casesOf(features: Features, index: Soundness): (Case & { design: Design })[] {
  const scores = [0, 1].map((component) => index.years.flatMap(({ components }) => components[component].scores));
  const recoded = (code: (score: number, component: number) => number): Design =>
    designOf(scores.map((column, component) => column.map((score) => code(score, component))));
  const original = features.variables.map((_, column) => features.years.flatMap(({ data }) => data.getColumn(column)));
  const grid = THRESHOLDS.flatMap((first) => THRESHOLDS.map((second): [number, number] => [first, second]));
  return [
    ...grid.map((thresholds) => ({
      regressors: 'binary' as const,
      thresholds,
      design: recoded((score, component) => binaryIndex(score, thresholds[component])),
    })),
    { regressors: 'rank', design: recoded((score) => THRESHOLDS.filter((threshold) => score > threshold).length) },
    { regressors: 'continuous', design: designOf(scores) },
    { regressors: 'original', design: designOf(original) },
    { regressors: 'none', design: recoded(() => 0) },
  ];
}

export interface Fold {
  training: number[];
  testing: number[];
}

/** All of a country's years share a fold, or a model could recognise the country and recall its level. */
export function foldsByCountry(rows: readonly number[], countryOf: (row: number) => string, random: Random): Fold[] {
  const countries = random.shuffle([...new Set(rows.map(countryOf))]);
  const foldOf = new Map(countries.map((country, place) => [country, place % FOLDS]));
  return Array.from({ length: FOLDS }, (_, fold) => ({
    training: rows.filter((row) => foldOf.get(countryOf(row)) !== fold),
    testing: rows.filter((row) => foldOf.get(countryOf(row)) === fold),
  }));
}

type Accuracy = Pick<Validation, 'rows' | 'meanApe' | 'medianApe' | 'rmse'> & { outlying: number[] };

function crossValidate(learn: Learner, design: Design, targets: number[], folds: Fold[], random: Random): Accuracy {
  const misses = folds.flatMap(({ training, testing }) => {
    const predictions = learn(design, targets, training, random);
    return testing.map((row) => ({ target: targets[row], miss: predictions[design.groupOf[row]] - targets[row] }));
  });
  const relative = misses.filter(({ target }) => target !== 0).map(({ target, miss }) => Math.abs(miss / target));
  return {
    rows: misses.length,
    meanApe: momentsOf(relative).mean,
    medianApe: median(relative),
    rmse: Math.sqrt(momentsOf(misses.map(({ miss }) => miss ** 2)).mean),
    outlying: generalisedEsd(relative, Math.ceil(MOST_OUTLIERS * relative.length)),
  };
}

function withOutlierCounts<Result extends Case & Accuracy>(
  results: readonly Result[],
): (Omit<Result, 'outlying'> & Pick<Validation, 'outliers' | 'sharedOutliers'>)[] {
  const grid = results.filter(({ regressors }) => regressors === 'binary').map(({ outlying }) => new Set(outlying));
  return results.map(({ outlying, ...result }) => {
    const shared = outlying.filter((row) => grid.every((outliers) => outliers.has(row))).length;
    return { ...result, outliers: outlying.length, sharedOutliers: shared / outlying.length };
  });
}

export function validateThresholds(
  features: Features,
  index: Soundness,
  targetRows: readonly CountryYearRow[],
  { seed = 1, note, progress }: ValidationOptions = {},
): Validation[] {
  const byKey = indexRows(targetRows);
  const matched = index.years.flatMap(({ year }) => index.countries.map((country) => byKey.get(keyOf(country, year))));
  const countryOf = (row: number): string => index.countries[row % index.countries.length];
  const cases = casesOf(features, index);
  const names = variablesOf(targetRows);
  if (names.length === 0) throw new InputError('The table of targets has no variable. Add a column for each.');

  return names.flatMap((target, done) => {
    progress?.(done, names.length);
    const targets = matched.map((row) => valueIn(row, target));
    const rows = [...targets.keys()].filter((row) => !Number.isNaN(targets[row]));
    const countries = new Set(rows.map(countryOf)).size;
    if (countries < FOLDS) {
      throw new InputError(`Too few countries have the target ${target}: ${countries}, of ${FOLDS} needed. Remove it.`);
    }
    if (/npl|non_?performing/i.test(target)) {
      note?.(`${target} is nearly an input of the index, so predicting it is no independent check.`);
    }
    const folds = foldsByCountry(rows, countryOf, new Random(seed));
    return (['forest', 'boosting'] as const).flatMap((model) =>
      withOutlierCounts(
        cases.map(({ design, ...kind }) => {
          return {
            target,
            model,
            ...kind,
            ...crossValidate(MODELS[model], design, targets, folds, new Random(seed, 1)),
          };
        }),
      ),
    );
  });
}
