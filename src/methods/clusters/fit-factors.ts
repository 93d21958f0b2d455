// From indicators to components. An indicator x is negated if more of it is safer, becomes sign(x)·ln(1 + |x|), and is
// standardised and clipped. Each factor then gets one PCA, and keeps the fewest components that explain 60% of its
// variance. A component is scaled to unit variance, and then by its share of the variance that is kept.
// Example: rows with a VaR of 1%, 2%, 3%, 6% and an ES of 2%, 5%, 4%, 7% keep 1 component, which explains 94%.
// Reference: Mercadier et al., section 5.1.
import { orNull, quantileOfSorted, ratio } from '../../core/numbers.js';
import type { Settings } from '../../core/settings.js';
import { FACTORS, INDICATORS, type Indicator } from '../indicators/catalogue.js';
import { logModulus } from './log-modulus.js';
import type { LeftOut, ModelFactor, ModelIndicator } from './model-file.js';
import { covarianceOf, meanAndDeviation, principalAxes, varies } from './pca.js';
import { sortedPresent, sumPresent, type Points } from './points.js';

type Clustering = Settings['clustering'];

interface Column {
  scaling: ModelIndicator;
  /** Standardised and clipped; NaN where missing. */
  values: Float64Array;
}

const signOf = ({ higherIsSafer }: Indicator): ModelIndicator['sign'] => (higherIsSafer ? -1 : 1);

/** The oriented log-modulus of each indicator, read in one pass over the rows. */
function transformedColumns({ values, width, count }: Points, indicators: readonly Indicator[]): Float64Array[] {
  const columns = indicators.map(() => new Float64Array(count));
  const slots = Int32Array.from(indicators, (indicator) => indicator.modelSlot);
  const signs = Int32Array.from(indicators, signOf);
  for (let row = 0; row < count; row++) {
    for (let at = 0; at < slots.length; at++)
      columns[at][row] = signs[at] * logModulus(values[row * width + slots[at]]);
  }
  return columns;
}

function robustMoments(sorted: Float64Array, outlierIqrs: number): { mean: number; sd: number } {
  const [lower, upper] = [quantileOfSorted(sorted, 0.25), quantileOfSorted(sorted, 0.75)];
  // Where the quartiles meet, every other value would count as an outlier.
  const reach = upper > lower ? outlierIqrs * (upper - lower) : Number.MAX_VALUE;
  const first = sorted.findIndex((value) => value >= lower - reach);
  const last = sorted.findLastIndex((value) => value <= upper + reach);
  return meanAndDeviation(sorted.subarray(first, last + 1));
}

/** Standardises in place, or says why the indicator is of no use. */
function standardise(indicator: Indicator, values: Float64Array, settings: Clustering): Column | LeftOut {
  const { name, factor, needs } = indicator;
  const sorted = sortedPresent(values);
  const present = sorted.length;
  if (present < settings.min_presence * values.length) {
    const share = Math.floor((100 * present) / values.length);
    const reason =
      present === 0 ? 'no row has it' : `${share}% of the rows have it, of ${100 * settings.min_presence}% needed`;
    return { factor, indicator: name, reason, needs };
  }
  const { mean, sd } = robustMoments(sorted, settings.outlier_iqrs);
  if (!varies({ mean, sd })) return { factor, indicator: name, reason: 'it does not vary', needs: null };
  for (let row = 0; row < values.length; row++) {
    values[row] = Math.max(-settings.clip, Math.min(settings.clip, (values[row] - mean) / sd));
  }
  return { scaling: { name, sign: signOf(indicator), mean, sd }, values };
}

/** Drops the rows that have none of the columns and puts the mean in the other gaps, in place. */
function completed(columns: readonly Float64Array[]): Float64Array[] {
  let kept = 0;
  for (let row = 0; row < columns[0].length; row++) {
    let hasAny = false;
    for (const column of columns) {
      const isPresent = !Number.isNaN(column[row]);
      column[kept] = isPresent ? column[row] : 0;
      hasAny ||= isPresent;
    }
    if (hasAny) kept++;
  }
  return columns.map((column) => column.subarray(0, kept));
}

function cronbachAlpha(covariance: number[][]): number {
  const items = covariance.length;
  const ownVariance = sumPresent(covariance.map((cells, at) => cells[at]));
  return ratio(items, items - 1) * (1 - ratio(ownVariance, sumPresent(covariance.flat())));
}

function fitFactor(name: string, columns: readonly Column[], explainedVariance: number): ModelFactor {
  const { means, covariance } = covarianceOf(completed(columns.map(({ values }) => values)));
  const axes = principalAxes(covariance);
  const varianceOfFirst = (count: number): number => sumPresent(axes.slice(0, count).map(({ variance }) => variance));
  const totalVariance = varianceOfFirst(axes.length);
  let kept = 1;
  while (varianceOfFirst(kept) < explainedVariance * totalVariance) kept++;
  return {
    name,
    indicators: columns.map(({ scaling }) => scaling),
    components: axes.slice(0, kept).map(({ loadings, variance }, at) => ({
      name: kept > 1 ? `${name}${at + 1}` : name,
      loadings,
      mean: sumPresent(loadings.map((loading, column) => loading * means[column])),
      sd: Math.sqrt(variance),
      share: variance / varianceOfFirst(kept),
    })),
    explained_variance: axes.map(({ variance }) => variance / totalVariance),
    cronbach_alpha: orNull(cronbachAlpha(covariance)),
  };
}

export function fitFactors(
  readings: Points,
  settings: Clustering,
  onFactor: () => void,
): { factors: ModelFactor[]; leftOut: LeftOut[] } {
  const factors: ModelFactor[] = [];
  const leftOut: LeftOut[] = [];
  for (const { name } of FACTORS) {
    const indicators = INDICATORS.filter(({ factor }) => factor === name);
    const outcomes = transformedColumns(readings, indicators).map((values, at) =>
      standardise(indicators[at], values, settings),
    );
    const columns = outcomes.filter((outcome) => 'scaling' in outcome);
    leftOut.push(...outcomes.filter((outcome) => 'reason' in outcome));
    if (columns.length > 0) factors.push(fitFactor(name, columns, settings.explained_variance));
    onFactor();
  }
  return { factors, leftOut };
}
