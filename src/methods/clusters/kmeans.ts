// k-means: the k centroids with the least inertia, Σ‖row − its nearest centroid‖². A run finds only a local minimum, so
// the best of many starts is kept.
// Example: with k = 2, the points 0, 1, 9, 12 give the centroids 10.5 and 0.5, and an inertia of 5.0.
// Reference: Mercadier et al., section 5.2.
import type { Random } from '../../core/random.js';
import { kmeansStarts } from './kmeans-starts.js';
import { converge, type Partition } from './lloyd.js';
import { drawRows, meanOf, pointsOf, rowOf, selectRows, squaredDistance, sumPresent, type Points } from './points.js';

export interface KmeansOptions {
  starts: number;
  random: Random;
  /** Each start first converges on a pilot sample of this many rows, which saves most passes over all of them. */
  pilotRows?: number;
  /** How many of the pilots' distinct outcomes go on to more rows; by default every one. */
  finalists?: number;
  /** The most rounds of each run after the first pilot. */
  rounds?: number;
  onStart?: () => void;
}

const PILOT_ROWS = 3000;
const PILOT_GROWTH = 8;
/** Two outcomes are the same if their centroids' squared distances are below this share of the inertia per row. */
const SAME_OUTCOME = 1e-3;

/** Renumbers the clusters by the sum of their centroid's coordinates, highest first. */
function riskiestFirst({ centroids, labels, sizes, inertia }: Partition): Partition {
  const sums = sizes.map((_, cluster) => sumPresent(rowOf(centroids, cluster)));
  const order = sums.map((_, cluster) => cluster).sort((left, right) => sums[right] - sums[left]);
  const places = sums.map((_, cluster) => order.indexOf(cluster));
  return {
    centroids: selectRows(centroids, order),
    labels: labels.map((label) => places[label]),
    sizes: order.map((cluster) => sizes[cluster]),
    inertia,
  };
}

function isSameOutcome(one: Partition, other: Partition): boolean {
  const { values, width } = one.centroids;
  const tolerance = (SAME_OUTCOME * one.inertia) / one.labels.length;
  const isNear = (own: number, theirs: number): boolean =>
    squaredDistance(values, own * width, other.centroids.values, theirs * width, width) <= tolerance;
  return one.sizes.every((_, own) => other.sizes.some((__, theirs) => isNear(own, theirs)));
}

function distinct(outcomes: readonly Partition[]): Partition[] {
  const kept: Partition[] = [];
  for (const outcome of outcomes) if (!kept.some((other) => isSameOutcome(outcome, other))) kept.push(outcome);
  return kept;
}

const byInertia = (left: Partition, right: Partition): number => left.inertia - right.inertia;
const fillsEveryCluster = ({ sizes }: Partition): boolean => !sizes.includes(0);

/** Ever larger draws of the rows, and last all of them. */
function stagesOf(points: Points, pilotRows: number, random: Random): Points[] {
  const stages: Points[] = [];
  for (let rows = pilotRows; 2 * rows < points.count; rows *= PILOT_GROWTH) {
    stages.push(selectRows(points, drawRows(points.count, rows, random)));
  }
  return [...stages, points];
}

/** The best of the starts, riskiest cluster first. Undefined where the rows cannot fill `k` clusters. */
export function kmeans(points: Points, k: number, options: KmeansOptions): Partition | undefined {
  const { starts, random, pilotRows = PILOT_ROWS, finalists, rounds, onStart } = options;
  if (points.count < k) return undefined;
  const mean = meanOf(points);
  if (k === 1) return converge(points, pointsOf(mean, points.width), mean);

  const [pilot, ...larger] = stagesOf(points, pilotRows, random);
  let outcomes: Partition[] = [];
  for (const start of kmeansStarts(pilot, mean, k, starts, random)) {
    outcomes.push(converge(pilot, start, mean));
    onStart?.();
  }
  for (const stage of larger) {
    const promising = distinct(outcomes.sort(byInertia)).slice(0, finalists);
    outcomes = promising.map(({ centroids }) => converge(stage, centroids, mean, rounds));
  }
  const best = outcomes.filter(fillsEveryCluster).sort(byInertia).at(0);
  return best && riskiestFirst(best);
}
