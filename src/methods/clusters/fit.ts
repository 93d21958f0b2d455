import { formatDay } from '../../core/dates.js';
import { InputError, type Progress } from '../../core/errors.js';
import { quantileOfSorted } from '../../core/numbers.js';
import type { Settings } from '../../core/settings.js';
import { runInWorker, type WorkerOptions } from '../../core/workers.js';
import { FACTORS, READING_WIDTH } from '../indicators/catalogue.js';
import { diagnoseLevels, gapsFromCentroids } from './diagnostics.js';
import { fitFactors } from './fit-factors.js';
import { fitWarnings } from './fit-warnings.js';
import { completeModel, type Model, type ModelBranch } from './model-file.js';
import { nestedKmeans, type Level } from './nested-kmeans.js';
import { withoutOutliers } from './outliers.js';
import { pointsOf, rowOf, rowsLabelled, sumPresent, type Points } from './points.js';
import { Projection } from './projection.js';
import type { FitSample } from './sample.js';

export interface FitOptions {
  settings: Settings;
  seed: number;
  /** Treats each bank's values beyond five standard deviations as missing, as the paper does. */
  dropOutliers?: boolean;
}

export interface FitJob {
  sample: FitSample;
  options: FitOptions;
}

export const DEFAULT_SEED = 1;

const MIN_ROWS_A_CLUSTER = 4;
/** For the progress bar: fitting one factor takes about as long as this many k-means starts. */
const FACTOR_WORK = 20;

function requireRows(rows: number, what: string, { clustering, method }: Settings): void {
  const needed = MIN_ROWS_A_CLUSTER * sumPresent(clustering.shape);
  if (rows >= needed) return;
  throw new InputError(
    `Too little data to fit a model: there are ${rows} ${what}, and ${needed} are needed. A bank gives one row a ` +
      `week once it has ${method.min_returns} returns. Add banks or history, or fit up to a later date.`,
  );
}

/** The components of the readings that have enough of them, and which readings those are. */
function ratedComponents(
  readings: Points,
  projection: Projection,
  minComponents: number,
): { points: Points; rows: number[] } {
  const { width } = projection;
  const values = new Float64Array(readings.count * width);
  const components = new Float64Array(width);
  const rows: number[] = [];
  for (let row = 0; row < readings.count; row++) {
    if (projection.project(rowOf(readings, row), components) < minComponents) continue;
    values.set(components, width * rows.length);
    rows.push(row);
  }
  return { points: pointsOf(values.subarray(0, rows.length * width), width), rows };
}

function describeBranch(centroid: Float64Array, { points, partition }: Level): ModelBranch {
  const gaps = gapsFromCentroids(points, partition);
  const clusters = partition.sizes.map((rows, leaf) => {
    const own = Float64Array.from(rowsLabelled(partition.labels, leaf), (row) => gaps[row]).sort();
    return { centroid: Array.from(rowOf(partition.centroids, leaf)), rows, distance_p99: quantileOfSorted(own, 0.99) };
  });
  return { centroid: Array.from(centroid), clusters };
}

function extentOf({ day, ids }: FitSample): Model['fitted'] {
  const days = day.toSorted();
  return { from: formatDay(days[0]), until: formatDay(days[days.length - 1]), rows: days.length, banks: ids.length };
}

/** The same sample and options give the same model. */
export function fitModel(sample: FitSample, options: FitOptions, progress?: Progress): Model {
  const { settings, seed, dropOutliers = false } = options;
  const { clustering } = settings;
  const { shape, starts } = clustering;
  requireRows(sample.day.length, 'weekly rows', settings);

  const searches = [shape.length, ...shape].filter((k) => k > 1).length;
  const work = (FACTORS.length + 2) * FACTOR_WORK + searches * starts;
  let done = 0;
  const advance = (units: number): void => progress?.((done += units), work);

  const cleaned = dropOutliers ? withoutOutliers(sample) : { readings: sample.readings, dropped: 0 };
  const readings = pointsOf(cleaned.readings, READING_WIDTH);
  const { factors, leftOut } = fitFactors(readings, clustering, () => advance(FACTOR_WORK));
  if (factors.length === 0) throw new InputError('Cannot fit a model: no indicator varies. Check that the prices do.');

  const projection = new Projection(factors, clustering.clip);
  // The allowance keeps 7/12 of 12 from rounding up to 8.
  const minComponents = Math.max(1, Math.ceil(clustering.min_component_share * projection.width - 1e-9));
  const { points, rows } = ratedComponents(readings, projection, minComponents);
  requireRows(points.count, `weekly rows with ${minComponents} of the ${projection.width} components`, settings);

  const tree = nestedKmeans(points, { shape, starts, seed, onStart: () => advance(1) });
  const levels = diagnoseLevels(tree, seed);
  advance(2 * FACTOR_WORK);
  const fit = {
    fitted: extentOf(sample),
    factors,
    min_components: minComponents,
    branches: tree.branches.map((branch, at) => describeBranch(rowOf(tree.top.partition.centroids, at), branch)),
    diagnostics: { unrated_rows: readings.count - points.count, dropped_values: cleaned.dropped, levels },
  };
  const banksByBranch = shape.map((_, branch) =>
    Array.from(rowsLabelled(tree.top.partition.labels, branch), (point) => sample.ids[sample.bank[rows[point]]]),
  );
  return completeModel({
    ...fit,
    seed,
    simulated: settings.simulated,
    indexes: settings.indexes,
    method: settings.method,
    clustering,
    drop_outliers: dropOutliers,
    left_out: leftOut,
    warnings: fitWarnings(fit, sample, banksByBranch),
  });
}

/** `fitModel` in a thread of its own, so that the event loop does not wait for it. */
export function fitInWorker(sample: FitSample, options: FitOptions, workerOptions?: WorkerOptions): Promise<Model> {
  return runInWorker<FitJob, Model>('methods/clusters/fit-worker', { sample, options }, workerOptions);
}
