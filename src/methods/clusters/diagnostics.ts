// How well the rows split into k clusters. A higher silhouette and a lower Davies-Bouldin index are better.
//   silhouette = mean of (b − a) / max(a, b), with a row's mean distances a to its own cluster and b to the nearest
//   Davies-Bouldin = mean of each cluster's largest (own scatter + other's scatter) / distance of their centroids
// Example: the clusters (0, 1) and (9, 12) have a silhouette of 0.80 and a Davies-Bouldin index of 0.20.
// Reference: Rousseeuw (1987) and Davies and Bouldin (1979), as used by Mercadier et al., section 5.2.
import { orNull, ratio } from '../../core/numbers.js';
import { Random } from '../../core/random.js';
import { kmeans } from './kmeans.js';
import type { Partition } from './lloyd.js';
import type { LevelDiagnostics } from './model-file.js';
import type { Level, NestedClusters } from './nested-kmeans.js';
import { drawRows, rowOf, sumPresent, typicalGap, type Points } from './points.js';

/** A random stream above those that the levels of the tree use. */
const DIAGNOSTICS_STREAM = 100;
const LARGEST_K = 5;
const SILHOUETTE_ROWS = 600;
/** The runs for other values of k are only reported, so they search less widely than the fit itself. */
const QUICK_SEARCH = { starts: 6, pilotRows: 1000, finalists: 1, rounds: 4 };

/** The `typicalGap` between all pairs of the given rows, as a square matrix. */
export function pairwiseGaps(points: Points, rows: readonly number[]): Float64Array {
  const views = rows.map((row) => rowOf(points, row));
  const gaps = new Float64Array(rows.length ** 2).fill(NaN);
  for (let one = 0; one < rows.length; one++) {
    for (let other = 0; other < one; other++) {
      gaps[one * rows.length + other] = gaps[other * rows.length + one] = typicalGap(views[one], views[other]);
    }
  }
  return gaps;
}

/** A row alone in its cluster counts as 0. NaN with one cluster. */
export function silhouette(gaps: Float64Array, labels: readonly number[], k: number): number {
  if (new Set(labels).size < 2) return NaN;
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const sums = new Array<number>(k).fill(0);
    const counts = new Array<number>(k).fill(0);
    for (let other = 0; other < labels.length; other++) {
      const gap = gaps[row * labels.length + other];
      if (Number.isNaN(gap)) continue;
      sums[labels[other]] += gap;
      counts[labels[other]]++;
    }
    const means = sums.map((sum, cluster) => (counts[cluster] > 0 ? sum / counts[cluster] : Infinity));
    const [own, nearest] = [means[labels[row]], Math.min(...means.with(labels[row], Infinity))];
    total += (nearest - own) / Math.max(own, nearest) || 0;
  }
  return total / labels.length;
}

/** Each row's `typicalGap` from its centroid. */
export function gapsFromCentroids(points: Points, { centroids, labels, sizes }: Partition): Float64Array {
  const centres = sizes.map((_, cluster) => rowOf(centroids, cluster));
  const gaps = new Float64Array(points.count);
  const point = new Float64Array(points.width);
  for (let row = 0, at = 0; row < points.count; row++) {
    for (let axis = 0; axis < point.length; axis++) point[axis] = points.values[at++];
    gaps[row] = typicalGap(point, centres[labels[row]]);
  }
  return gaps;
}

/** NaN with one cluster. */
export function daviesBouldin(points: Points, partition: Partition): number {
  const { centroids, labels, sizes } = partition;
  if (sizes.length < 2) return NaN;
  const scatter = sizes.map(() => 0);
  gapsFromCentroids(points, partition).forEach((gap, row) => (scatter[labels[row]] += gap / sizes[labels[row]]));
  const likeness = (one: number, other: number): number =>
    one === other
      ? 0
      : ratio(scatter[one] + scatter[other], typicalGap(rowOf(centroids, one), rowOf(centroids, other)));
  const worst = sizes.map((_, one) => Math.max(...sizes.map((__, other) => likeness(one, other))));
  return sumPresent(worst) / sizes.length;
}

function diagnose(level: string, { points, partition: chosen }: Level, random: Random): LevelDiagnostics {
  const rows = drawRows(points.count, SILHOUETTE_ROWS, random);
  const gaps = pairwiseGaps(points, rows);
  const chosenK = chosen.sizes.length;
  const byK: LevelDiagnostics['by_k'] = [];
  for (let k = 1; k <= Math.max(LARGEST_K, chosenK); k++) {
    const partition = k === chosenK ? chosen : kmeans(points, k, { ...QUICK_SEARCH, random });
    if (!partition) continue;
    const labels = rows.map((row) => partition.labels[row]);
    byK.push({
      k,
      inertia: partition.inertia,
      silhouette: orNull(silhouette(gaps, labels, k)),
      davies_bouldin: orNull(daviesBouldin(points, partition)),
    });
  }
  return { level, rows: points.count, chosen_k: chosenK, by_k: byK };
}

export function diagnoseLevels({ top, branches }: NestedClusters, seed: number): LevelDiagnostics[] {
  const random = new Random(seed, DIAGNOSTICS_STREAM);
  if (branches.length === 1) return [diagnose('all', branches[0], random)];
  return [diagnose('all', top, random), ...branches.map((branch, at) => diagnose(`branch ${at + 1}`, branch, random))];
}
