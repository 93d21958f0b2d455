// Drift: the share of rated banks that lie further from their centroid than 99% of its rows did in the fit. The model
// has drifted when that share is a quarter or more, and counts three banks at least. The rule is our own.
// Example: where that distance is 2, banks at the distances 0, 1, 3, 4, 5 give a share of 60%.
import { clustersOf, type Model } from './model-file.js';
import { typicalGap } from './points.js';
import type { Assessment } from './scorer.js';

export interface Drift {
  drifted: boolean;
  /** The share of rated banks that lie further from their centroid than 99% of its rows did in the fit. */
  share: number;
  /** The factors on which those banks lie furthest out, furthest first. */
  factors: string[];
  message: string;
}

/** By chance 1% of banks lie that far out. A few more say something about those banks, not about the model. */
const DRIFTED_SHARE = 0.25;
const DRIFTED_BANKS = 3;
const MOST_NAMED = 3;

function furthestFactors(model: Model, distant: readonly Assessment[]): string[] {
  const clusters = clustersOf(model);
  const factorOfAxis = model.factors.flatMap((factor) => factor.components.map(() => factor.name));
  const byAxis = new Float64Array(factorOfAxis.length);
  for (const { components, cluster } of distant) {
    const { centroid } = clusters[cluster - 1];
    for (let axis = 0; axis < byAxis.length; axis++) {
      const gap = components[axis] - centroid[axis];
      if (!Number.isNaN(gap)) byAxis[axis] += gap * gap;
    }
  }
  const squares = new Map<string, number>();
  for (const [axis, factor] of factorOfAxis.entries()) {
    if (byAxis[axis] > 0) squares.set(factor, (squares.get(factor) ?? 0) + byAxis[axis]);
  }
  return [...squares]
    .sort((left, right) => right[1] - left[1])
    .slice(0, MOST_NAMED)
    .map(([factor]) => factor);
}

export function measureDrift(model: Model, assessments: readonly Assessment[]): Drift {
  const clusters = clustersOf(model);
  const rated = assessments.filter(({ cluster }) => !Number.isNaN(cluster));
  if (rated.length === 0) return { drifted: false, share: 0, factors: [], message: 'No bank is rated yet.' };

  const distant = rated.filter(({ components, cluster }) => {
    const { centroid, distance_p99: usual } = clusters[cluster - 1];
    return typicalGap(components, centroid) > usual;
  });
  const share = distant.length / rated.length;
  const drifted = share >= DRIFTED_SHARE && distant.length >= DRIFTED_BANKS;
  const factors = furthestFactors(model, distant);
  const message =
    `Further from their centroid than 99% of the fit up to ${model.fitted.until}: ` +
    `${distant.length} of ${rated.length} rated banks` +
    (factors.length > 0 ? `, most of all on ${factors.join(', ')}.` : '.') +
    (drifted ? ' Ranks now say more than clusters; refit if this lasts.' : '');
  return { drifted, share, factors, message };
}
