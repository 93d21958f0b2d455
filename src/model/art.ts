// The monthly risk classes of Cappelli et al. Class 1 is the lowest risk.
import { quantileOfSorted } from '../core/numbers.js';
import type { Settings } from '../core/settings.js';
import type { Reading } from '../indicators/catalogue.js';
import { ART_MEASURE_NAMES, artMeasure, type ArtMeasure } from './art-measures.js';
import { findThresholds } from './art-tree.js';
import { covarianceOf, meanAndDeviation, principalAxes, varies } from './pca.js';
import { isWarmedUp } from './warm-up.js';

/** The first principal component of the standardised measures. The lists run in step. */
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

/** The squared loadings sum to 1; this is a half, less rounding. */
const MIN_COVERAGE = 0.5 - 1e-9;

/** The least-squares value of the component given the measures present: a gap does not pull a bank to the middle. */
function componentOf({ measures, means, deviations, loadings }: ArtIndex, reading: Reading): number {
  let sum = 0;
  let coverage = 0;
  for (let at = 0; at < measures.length; at++) {
    const value = artMeasure(measures[at], reading);
    if (Number.isNaN(value)) continue;
    sum += (loadings[at] * (value - means[at])) / deviations[at];
    coverage += loadings[at] * loadings[at];
  }
  return coverage >= MIN_COVERAGE ? sum / coverage : NaN;
}

function rescale(component: number, low: number, high: number): number {
  return (2 * (component - low)) / (high - low) - 1;
}

/** In [−1, 1] for the readings that were fitted on; later ones may go beyond. NaN where there is none. */
export function artScore(fit: ArtFit, reading: Reading): number {
  return hasClasses(fit) && isWarmedUp(reading) ? rescale(componentOf(fit, reading), fit.low, fit.high) : NaN;
}

function classOfScore(thresholds: readonly number[], score: number): number {
  let below = 0;
  while (below < thresholds.length && score > thresholds[below]) below++;
  return below + 1;
}

/** NaN where there is none. Allocates nothing. */
export function artClassOf(fit: ArtFit, reading: Reading): number {
  if (!hasClasses(fit)) return NaN;
  const score = artScore(fit, reading);
  return Number.isNaN(score) ? NaN : classOfScore(fit.thresholds, score);
}

/** What each measure adds to a score, against a bank at the mean; NaN where it is missing. */
export function artContributions(fit: ArtClasses, reading: Reading): number[] {
  return fit.measures.map((measure, at) => {
    const standardised = (artMeasure(measure, reading) - fit.means[at]) / fit.deviations[at];
    return (2 * fit.loadings[at] * standardised) / (fit.high - fit.low);
  });
}

/** Sorted, so that sums round alike in whatever order the banks came. */
function inCanonicalOrder(readings: Reading[]): Reading[] {
  const lastFirst = ART_MEASURE_NAMES.toReversed();
  return readings.sort((left, right) => {
    for (let at = 0; at < lastFirst.length; at++) {
      const one = artMeasure(lastFirst[at], left);
      const other = artMeasure(lastFirst[at], right);
      const order = Number(Number.isNaN(one)) - Number(Number.isNaN(other)) || one - other;
      if (order) return order;
    }
    return 0;
  });
}

function columnOf(readings: readonly Reading[], measure: ArtMeasure): Float64Array {
  const column = new Float64Array(readings.length);
  for (let row = 0; row < column.length; row++) column[row] = artMeasure(measure, readings[row]);
  return column;
}

function mostHave(readings: readonly Reading[], measure: ArtMeasure): boolean {
  let present = 0;
  for (const reading of readings) if (!Number.isNaN(artMeasure(measure, reading))) present++;
  return 2 * present > readings.length;
}

/** Undefined where no measure varies. */
function fitIndex(readings: readonly Reading[], measures: readonly ArtMeasure[]): ArtIndex | undefined {
  const used = measures
    .map((measure) => ({ measure, column: columnOf(readings, measure) }))
    .map((entry) => ({ ...entry, ...meanAndDeviation(entry.column) }))
    .filter(varies);
  if (used.length === 0) return undefined;
  for (const { column, mean } of used) {
    for (let row = 0; row < column.length; row++) if (Number.isNaN(column[row])) column[row] = mean;
  }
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

function sortedComponents(index: ArtIndex, readings: readonly Reading[]): Float64Array {
  const components = new Float64Array(readings.length);
  let count = 0;
  for (const reading of readings) {
    const component = componentOf(index, reading);
    if (!Number.isNaN(component)) components[count++] = component;
  }
  return components.subarray(0, count).sort();
}

const WHISKER_IQRS = 1.5;

/** The index again, without the banks beyond the whiskers of its box plot. */
function refitWithoutOutliers(first: ArtIndex, readings: readonly Reading[]): ArtIndex & { outliers: number } {
  const sorted = sortedComponents(first, readings);
  const [lower, upper] = [quantileOfSorted(sorted, 0.25), quantileOfSorted(sorted, 0.75)];
  const reach = WHISKER_IQRS * (upper - lower);
  const active = readings.filter((reading) => {
    const component = componentOf(first, reading);
    return component >= lower - reach && component <= upper + reach;
  });
  const second = fitIndex(active, first.measures);
  return second ? { ...second, outliers: sorted.length - active.length } : { ...first, outliers: 0 };
}

/** Takes one reading a bank, in any order. */
export function fitArt(readings: readonly Reading[], settings: Settings['art'], seed: number): ArtFit {
  const tooFew = (count: number): ArtFit => ({
    reason: `ART classes need ${settings.min_banks} banks with enough history and measures, and there are ${count}`,
  });
  const banks = inCanonicalOrder(readings.filter(isWarmedUp));
  if (banks.length < settings.min_banks) return tooFew(banks.length);

  const measures = ART_MEASURE_NAMES.filter((measure) => mostHave(banks, measure));
  const first = fitIndex(banks, measures);
  if (!first) return { reason: 'the banks do not differ on any ART measure that most of them have' };
  const index = refitWithoutOutliers(first, banks);
  const components = sortedComponents(index, banks);
  if (components.length < settings.min_banks) return tooFew(components.length);

  const [low, high] = [components[0], components[components.length - 1]];
  const scores = components.map((component) => rescale(component, low, high));
  const thresholds = high > low ? findThresholds(scores, settings, seed) : [];
  if (thresholds.length === 0) {
    return { reason: `the banks' ART scores do not split into classes of ${settings.min_class_size} or more` };
  }
  const sizes = new Array<number>(thresholds.length + 1).fill(0);
  for (const score of scores) sizes[classOfScore(thresholds, score) - 1]++;
  return { ...index, low, high, thresholds, sizes };
}
