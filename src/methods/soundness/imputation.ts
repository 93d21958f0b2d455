// Fills a panel's gaps, in levels. Each method is judged on known cells that are hidden from it: its error is the mean
// of |estimate − true value| / the indicator's sd. Two plain means serve as yardsticks.
// Example: the yardstick `country_mean` fills the gap in a country's years (4, missing, 6) with 5.0.
// Reference: Bitetto et al., section 4.
import type { Progress } from '../../core/errors.js';
import { Random } from '../../core/random.js';
import { momentsOf, type Moments, type SolverOptions } from './algebra.js';
import { completeEachYear } from './low-rank-completion.js';
import { observedCells, placesOf, type Panel } from './panel.js';
import { completeTensor } from './tensor-factorisation.js';

export const IMPUTATIONS = ['svd', 'tensor'] as const;
export type Imputation = (typeof IMPUTATIONS)[number];

/** Yardsticks: the indicator's mean over all countries in that year, and over all years in that country. */
const BASELINES = ['column_mean', 'country_mean'] as const;
type Method = Imputation | (typeof BASELINES)[number];

const HELD_OUT_SHARES = [0.1, 0.2, 0.3];

export interface ImputationOptions extends SolverOptions {
  seed?: number;
  progress?: Progress;
}

export interface HeldOutError {
  method: Method;
  /** The share of the observed cells that was hidden. */
  heldOut: number;
  cells: number;
  /** The mean absolute error in the indicators' own units: the paper's MARE. */
  error: number;
  /** The same in standard deviations of each indicator, so that none counts more for its unit. */
  scaledError: number;
}

interface Scale extends Moments {
  least: number;
  most: number;
}

/** Returns a function that gives the mean, deviation and range of a cell's indicator. */
function scalesOf(panel: Panel): (cell: number) => Scale {
  const observed = panel.indicators.map((): number[] => []);
  for (const cell of observedCells(panel)) observed[placesOf(panel, cell)[1]].push(panel.values[cell]);
  const scales = observed.map((values): Scale => {
    const { mean, deviation } = momentsOf(values);
    const sorted = Float64Array.from(values).sort();
    return { mean: mean || 0, deviation: deviation || 1, least: sorted[0] ?? 0, most: sorted.at(-1) ?? 0 };
  });
  return (cell) => scales[placesOf(panel, cell)[1]];
}

/** Each cell's mean over the observed cells of its group; 0, the overall mean, where there are none. */
function groupMeans({ values }: Panel, groupOf: (cell: number) => number): Float64Array {
  const sums = new Float64Array(values.length);
  const counts = new Float64Array(values.length);
  values.forEach((value, cell) => {
    if (Number.isNaN(value)) return;
    sums[groupOf(cell)] += value;
    counts[groupOf(cell)]++;
  });
  return values.map((_, cell) => sums[groupOf(cell)] / Math.max(counts[groupOf(cell)], 1));
}

/** Each estimates the cells of a standardised panel. */
const ESTIMATORS: Record<Method, (panel: Panel, options: ImputationOptions) => Float64Array> = {
  svd: completeEachYear,
  tensor: (panel, { seed = 1 }) => completeTensor(panel, new Random(seed)),
  column_mean: (panel) => groupMeans(panel, (cell) => cell % (panel.indicators.length * panel.years.length)),
  country_mean: (panel) => groupMeans(panel, (cell) => Math.floor(cell / panel.years.length)),
};

/** Observed cells stay as they are. An estimate keeps to its indicator's observed range, so no share turns negative. */
export function impute(panel: Panel, method: Method, options: ImputationOptions = {}): Panel {
  if (!panel.values.some(Number.isNaN)) return panel;
  const scaleOf = scalesOf(panel);
  const standard = panel.values.map((value, cell) => (value - scaleOf(cell).mean) / scaleOf(cell).deviation);
  const estimates = ESTIMATORS[method]({ ...panel, values: standard }, options);
  const values = panel.values.map((value, cell) => {
    const { mean, deviation, least, most } = scaleOf(cell);
    return Number.isNaN(value) ? Math.min(Math.max(mean + deviation * estimates[cell], least), most) : value;
  });
  return { ...panel, values };
}

/** Hides 10, 20 and 30% of the observed cells, the same ones from every method. */
export function heldOutErrors(panel: Panel, options: ImputationOptions = {}): HeldOutError[] {
  const scaleOf = scalesOf(panel);
  return HELD_OUT_SHARES.flatMap((heldOut, round) => {
    const observed = new Random(options.seed ?? 1, round + 1).shuffle(observedCells(panel));
    const hidden = observed.slice(0, Math.ceil(heldOut * observed.length));
    const values = panel.values.slice();
    for (const cell of hidden) values[cell] = NaN;
    const errors = [...IMPUTATIONS, ...BASELINES].map((method): HeldOutError => {
      const filled = impute({ ...panel, values }, method, options).values;
      const misses = hidden.map((cell) => Math.abs(filled[cell] - panel.values[cell]));
      const scaled = misses.map((miss, at) => miss / scaleOf(hidden[at]).deviation);
      const [error, scaledError] = [misses, scaled].map((list) => momentsOf(list).mean);
      return { method, heldOut, cells: hidden.length, error, scaledError };
    });
    options.progress?.(round + 1, HELD_OUT_SHARES.length);
    return errors;
  });
}

export function meanScaledError(errors: readonly HeldOutError[], method: Method): number {
  return momentsOf(errors.filter((row) => row.method === method).map((row) => row.scaledError)).mean;
}

export function bestImputation(errors: readonly HeldOutError[]): Imputation {
  return meanScaledError(errors, 'tensor') <= meanScaledError(errors, 'svd') ? 'tensor' : 'svd';
}
