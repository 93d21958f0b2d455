import { toDay, weekOf } from '../../core/dates.js';
import { median } from '../../core/numbers.js';
import { READING_WIDTH, slotOf } from '../indicators/catalogue.js';
import { individualMarketRisk } from '../indicators/factors/individual-market-risk.js';
import { clustersOf, componentNamesOf, type Model } from './model-file.js';
import { sumPresent } from './points.js';
import type { FitSample } from './sample.js';

type Fit = Pick<Model, 'factors' | 'branches' | 'fitted' | 'diagnostics' | 'min_components'>;

const FEW_BANKS = 10;
const THIN_CLUSTER = 0.01;
const MANY_UNRATED = 0.25;
const NEARLY_ALL = 0.9;
const FEW_YEARS = 3;
/** The median bank's volatility passed 70% in 2008 and in 2020, and stayed under 55% from 2002 to 2006. */
const CRISIS_VOLATILITY = 0.6;
const VOLATILITY = slotOf('Volatility');

/** Clusters 1 and 2 are those that can page. */
export const RISKY_CLUSTERS = 2;

/** Whether most of `total` are in the risky clusters, of a model that has others. */
export const isCrowded = (risky: number, total: number, clusterCount: number): boolean =>
  clusterCount > RISKY_CLUSTERS && risky > total / 2;

/** The warnings that can be worked out from a model file alone, without the sample. */
export function* sampleWarnings(fit: Pick<Fit, 'fitted' | 'branches'>): Generator<string> {
  const weeks = Math.round((toDay(fit.fitted.until) - toDay(fit.fitted.from)) / 7) + 1;
  if (weeks < FEW_YEARS * 52) {
    yield (
      `The history is short: the fit rests on ${weeks} weeks, so its clusters may be spells of that ` +
      `period rather than levels of risk. Fit on ${FEW_YEARS} years or more, and until then go by the grade.`
    );
  }
  const rows = clustersOf(fit).map((cluster) => cluster.rows);
  const [risky, total] = [sumPresent(rows.slice(0, RISKY_CLUSTERS)), sumPresent(rows)];
  if (isCrowded(risky, total, rows.length)) {
    yield (
      `Most banks will be rated 1 or 2: those clusters hold ${Math.round((100 * risky) / total)}% of the rows of the ` +
      'fit. Go by the grade and the rank.'
    );
  }
}

/** The clusters' scale is the history that they were fitted on, so without a crisis cluster 1 is an ordinary bad week. */
function* calmWarnings({ day, readings }: FitSample): Generator<string> {
  const weeks = new Map<number, number[]>();
  day.forEach((each, row) => {
    const volatility = readings[row * READING_WIDTH + VOLATILITY];
    if (!weeks.get(weekOf(each))?.push(volatility)) weeks.set(weekOf(each), [volatility]);
  });
  const peak = Math.max(...Array.from(weeks.values(), (week) => median(week)));
  if (peak >= CRISIS_VOLATILITY) return;
  yield (
    `The history is calm: the median bank's volatility peaked at ${Math.floor(100 * peak)}%, and a crisis takes it past ` +
    `${100 * CRISIS_VOLATILITY}%. Ordinary stress will put most banks in clusters 1 and 2. Fit on years that hold a crisis.`
  );
}

function* orderWarnings(fit: Fit): Generator<string> {
  const factor = fit.factors.find(({ name }) => name === individualMarketRisk.name);
  if (!factor) return;
  const axis = componentNamesOf(fit.factors).indexOf(factor.components[0].name);
  const risks = clustersOf(fit).map(({ centroid }) => centroid[axis]);
  const order = risks.map((_, at) => at + 1).sort((left, right) => risks[right - 1] - risks[left - 1]);
  if (order.every((cluster, at) => cluster === at + 1)) return;
  yield (
    `By ${factor.name} alone the clusters would rank ${order.join(', ')}, riskiest first: ` +
    'some differ by size or another factor more than by market risk.'
  );
}

/** k-means may give a whole branch to one unusual firm, which leaves few clusters for all the others. */
function* oneBankWarnings(fit: Fit, banksByBranch: readonly string[][]): Generator<string> {
  if (fit.fitted.banks < FEW_BANKS) return;
  for (const [branch, ids] of banksByBranch.entries()) {
    // A bank with most of the rows has the middle one, once they are sorted.
    const candidate = ids.toSorted()[ids.length >> 1];
    if (ids.filter((id) => id === candidate).length < NEARLY_ALL * ids.length) continue;
    yield (
      `Branch ${branch + 1} and its ${fit.branches[branch].clusters.length} clusters are ${candidate} and little else, so ` +
      'ratings will tell the other banks apart poorly. Fit without that bank, or go by rank.'
    );
  }
}

/** What a user should know before trusting the clusters. `banksByBranch` has the bank of each row in each branch. */
export function fitWarnings(fit: Fit, sample: FitSample, banksByBranch: readonly string[][]): string[] {
  const { rows, banks } = fit.fitted;
  const unrated = fit.diagnostics.unrated_rows;
  const warnings = [
    ...orderWarnings(fit),
    ...oneBankWarnings(fit, banksByBranch),
    ...sampleWarnings(fit),
    ...calmWarnings(sample),
  ];
  if (banks < FEW_BANKS) {
    warnings.push(`With ${banks} of the ${FEW_BANKS} or more banks advised, a cluster may be one bank or one period.`);
  }
  clustersOf(fit).forEach((cluster, at) => {
    if (cluster.rows >= THIN_CLUSTER * (rows - unrated)) return;
    warnings.push(`Cluster ${at + 1} rests on ${cluster.rows} of ${rows - unrated} rows, so few banks will reach it.`);
  });
  if (unrated > MANY_UNRATED * rows) {
    warnings.push(
      `${unrated} of ${rows} rows have fewer than ${fit.min_components} components and were not clustered. ` +
        'Banks with so little data will be unrated.',
    );
  }
  return warnings;
}
