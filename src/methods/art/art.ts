// ART classes, fitted each month across banks. A bank's score is the first principal component of its standardised
// measures, Σ loading·(measure − mean) / sd, rescaled to [−1, 1]. The PCA is run twice, the second time without the
// banks that the first found to be outliers. art-tree.ts then cuts the scores into classes; class 1 is the lowest risk.
// Example: banks whose only measure is a VaR of 1%, 2%, 2%, 3%, 3%, 6%, 7%, 7%, 8%, 9% are cut at a score of −0.125,
// into classes of 5 and 5.
// Reference: Cappelli et al., section 3.
import { quantileOfSorted } from '../../core/numbers.js';
import type { Settings } from '../../core/settings.js';
import type { Reading } from '../indicators/catalogue.js';
import { ART_MEASURE_NAMES, artMeasure, type ArtMeasure } from './art-measures.js';
import { findThresholds } from './art-tree.js';
import { covarianceOf, meanAndDeviation, principalAxes, varies } from '../clusters/pca.js';
import { columnOf, countPresent, pointsOf, selectRows, sortedPresent, type Points } from '../clusters/points.js';
import { isWarmedUp } from '../clusters/warm-up.js';

/** The first principal component of the standardised measures. The four lists share one order. */
interface ArtIndex {
  measures: ArtMeasure[];
  means: number[];
  deviations: number[];
  loadings: number[];
  explained_variance: number;
}

export interface ArtClasses extends ArtIndex {
  /** The month's lowest and highest value of the component, which score −1 and 1. */
  low: number;
  high: number;
  /** Ascending. A score above the first is in class 2 or higher. */
  thresholds: number[];
  /** Banks in each class, class 1 first. */
  sizes: number[];
  /** Banks that were set aside for the second PCA; they are classed like the rest. */
  outliers: number;
}

export type ArtFit = ArtClasses | { reason: string };

export function hasClasses(fit: ArtFit): fit is ArtClasses {
  return 'thresholds' in fit;
}

export function artClassCount(fit: ArtFit): number {
  return hasClasses(fit) ? fit.sizes.length : 0;
}

/** A bank's measures must carry half of the squared loadings, which sum to 1. The slack allows for rounding. */
const MIN_COVERAGE = 0.5 - 1e-9;

/**
 * The least-squares value of the component given the measures present: a gap does not pull a bank to the middle.
 * `values` are the bank's measures, in the order of the index.
 */
function componentOf({ means, deviations, loadings }: ArtIndex, values: Float64Array): number {
  let sum = 0;
  let coverage = 0;
  for (let at = 0; at < loadings.length; at++) {
    const value = values[at];
    if (Number.isNaN(value)) continue;
    sum += (loadings[at] * (value - means[at])) / deviations[at];
    coverage += loadings[at] * loadings[at];
  }
  return coverage >= MIN_COVERAGE ? sum / coverage : Number.NaN;
}

function rescale(component: number, low: number, high: number): number {
  return (2 * (component - low)) / (high - low) - 1;
}

const measured = new Float64Array(ART_MEASURE_NAMES.length);

/** In [−1, 1] for the readings that were fitted on; later ones may go beyond. NaN where there is none. */
export function artScore(fit: ArtFit, reading: Reading): number {
  if (!hasClasses(fit) || !isWarmedUp(reading)) return Number.NaN;
  for (let at = 0; at < fit.measures.length; at++) measured[at] = artMeasure(fit.measures[at], reading);
  return rescale(componentOf(fit, measured), fit.low, fit.high);
}

function classOfScore(thresholds: readonly number[], score: number): number {
  let below = 0;
  while (below < thresholds.length && score > thresholds[below]) below++;
  return below + 1;
}

/** The bank's class, or NaN if it has none. It allocates nothing, since it runs on every tick. */
export function artClassOf(fit: ArtFit, reading: Reading): number {
  if (!hasClasses(fit)) return Number.NaN;
  const score = artScore(fit, reading);
  return Number.isNaN(score) ? Number.NaN : classOfScore(fit.thresholds, score);
}

/** What each measure adds to a score, against a bank at the mean; NaN where it is missing. */
export function artContributions(fit: ArtClasses, reading: Reading): number[] {
  return fit.measures.map((measure, at) => {
    const standardised = (artMeasure(measure, reading) - fit.means[at]) / fit.deviations[at];
    return (2 * fit.loadings[at] * standardised) / (fit.high - fit.low);
  });
}

/** One bad price can make a measure this large. Such a value is left out of the fit, or variances would overflow. */
const LARGEST_FITTED = 1e50;

/** A row of all the measures for each bank, sorted so that sums round alike in whatever order the banks came. */
function tabulate(readings: readonly Reading[]): Points {
  const width = ART_MEASURE_NAMES.length;
  const values = new Float64Array(readings.length * width);
  for (let at = 0; at < values.length; at++) {
    const value = artMeasure(ART_MEASURE_NAMES[at % width], readings[Math.floor(at / width)]);
    values[at] = Math.abs(value) < LARGEST_FITTED ? value : NaN;
  }
  const compareRows = (left: number, right: number): number => {
    for (let axis = width - 1; axis >= 0; axis--) {
      const one = values[left * width + axis];
      const other = values[right * width + axis];
      if (one < other || (Number.isNaN(other) && !Number.isNaN(one))) return -1;
      if (one > other || (Number.isNaN(one) && !Number.isNaN(other))) return 1;
    }
    return 0;
  };
  return selectRows(pointsOf(values, width), readings.map((_, row) => row).sort(compareRows));
}

function measureColumn(table: Points, measure: ArtMeasure): Float64Array {
  return columnOf(table, ART_MEASURE_NAMES.indexOf(measure));
}

/** Undefined where no measure varies. */
function fitIndex(table: Points, measures: readonly ArtMeasure[]): ArtIndex | undefined {
  const used = measures
    .map((measure) => ({ measure, column: measureColumn(table, measure) }))
    .map((entry) => ({ ...entry, ...meanAndDeviation(entry.column) }))
    .filter(varies);
  if (used.length === 0) return undefined;
  for (const { column, mean } of used) fillGaps(column, mean);
  const { covariance } = covarianceOf(used.map(({ column }) => column));
  const correlation = covariance.map((cells, row) =>
    cells.map((cell, column) => cell / Math.sqrt(covariance[row][row] * covariance[column][column])),
  );
  const [first] = principalAxes(correlation);
  return {
    measures: used.map(({ measure }) => measure),
    means: used.map(({ mean }) => mean),
    deviations: used.map(({ sd }) => sd),
    loadings: first.loadings,
    explained_variance: first.variance / used.length,
  };
}

function fillGaps(column: Float64Array, value: number): void {
  for (let row = 0; row < column.length; row++) if (Number.isNaN(column[row])) column[row] = value;
}

function componentsOf(index: ArtIndex, { values, width, count }: Points): Float64Array {
  const axes = index.measures.map((measure) => ART_MEASURE_NAMES.indexOf(measure));
  const components = new Float64Array(count);
  for (let row = 0; row < count; row++) {
    for (let at = 0; at < axes.length; at++) measured[at] = values[row * width + axes[at]];
    components[row] = componentOf(index, measured);
  }
  return components;
}

const WHISKER_IQRS = 1.5;

/** Fits the component again, without the banks that lie beyond the whiskers of its box plot. */
function refitWithoutOutliers(first: ArtIndex, table: Points): { index: ArtIndex; outliers: number } {
  const components = componentsOf(first, table);
  const sorted = sortedPresent(components);
  const [lower, upper] = [quantileOfSorted(sorted, 0.25), quantileOfSorted(sorted, 0.75)];
  const reach = WHISKER_IQRS * (upper - lower);
  const active: number[] = [];
  for (let row = 0; row < components.length; row++) {
    if (components[row] >= lower - reach && components[row] <= upper + reach) active.push(row);
  }
  const second = fitIndex(selectRows(table, active), first.measures);
  return second ? { index: second, outliers: sorted.length - active.length } : { index: first, outliers: 0 };
}

/** Takes one reading a bank, in any order. */
export function fitArt(readings: readonly Reading[], settings: Settings['art'], seed: number): ArtFit {
  const tooFew = (count: number): ArtFit => ({
    reason: `ART classes need ${settings.min_banks} banks with enough history and measures, and there are ${count}`,
  });
  const banks = tabulate(readings.filter(isWarmedUp));
  if (banks.count < settings.min_banks) return tooFew(banks.count);

  const measures = ART_MEASURE_NAMES.filter((measure) => 2 * countPresent(measureColumn(banks, measure)) > banks.count);
  const first = fitIndex(banks, measures);
  if (!first) return { reason: 'the banks do not differ on any ART measure that most of them have' };
  const { index, outliers } = refitWithoutOutliers(first, banks);
  const components = sortedPresent(componentsOf(index, banks));
  if (components.length < settings.min_banks) return tooFew(components.length);

  const [low, high] = [components[0], components[components.length - 1]];
  const scores = components.map((component) => rescale(component, low, high));
  const thresholds = high > low ? findThresholds(scores, settings, seed) : [];
  if (thresholds.length === 0) {
    return { reason: `the banks' ART scores do not split into classes of ${settings.min_class_size} or more` };
  }
  const sizes = new Array<number>(thresholds.length + 1).fill(0);
  for (const score of scores) sizes[classOfScore(thresholds, score) - 1]++;
  return { ...index, low, high, thresholds, sizes, outliers };
}
