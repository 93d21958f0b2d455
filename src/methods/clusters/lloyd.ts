// Lloyd's iteration with missing values: put each row with its nearest centroid, move each centroid to the mean of its
// rows, and repeat. Distances and means run over the coordinates present. That minimises the same loss as k-POD,
// without filling in the gaps.
// Example: from the centroids (0, 0) and (9, 9), the rows (0, 1), (2, missing), (8, 8) settle on (1, 1) and (8, 8).
// Reference: Lloyd (1982) and Chi et al. (2016), as used by Mercadier et al., section 5.2.
import { pointsOf, squaredDistance, type Points } from './points.js';

export interface Partition {
  centroids: Points;
  labels: Uint8Array;
  sizes: number[];
  inertia: number;
}

const MAX_ROUNDS = 500;

/**
 * A row is looked at again only once the centroids have moved far enough that its nearest might have changed (Hamerly's
 * bounds). That holds with missing values too, since leaving out coordinates never lengthens a move.
 */
class Iteration {
  readonly labels: Uint8Array;
  readonly sizes: Int32Array;
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;
  /** For each cluster, the most that its rows' lead over their second nearest centroid can have shrunk so far. */
  private readonly erosion: Float64Array;
  /** For each row, the erosion up to which its label is sure to hold. */
  private readonly safeUntil: Float64Array;

  constructor(
    private readonly points: Points,
    private readonly centroids: Points,
    private readonly fallback: Float64Array,
  ) {
    this.labels = new Uint8Array(points.count);
    this.safeUntil = new Float64Array(points.count);
    this.sizes = new Int32Array(centroids.count);
    this.erosion = new Float64Array(centroids.count);
    this.sums = new Float64Array(centroids.values.length);
    this.counts = new Int32Array(centroids.values.length);
    for (let row = 0; row < points.count; row++) this.tally(row, this.place(row), 1);
  }

  /** Returns how many rows changed cluster. */
  reassign(): number {
    const { labels, safeUntil, erosion } = this;
    let moved = 0;
    for (let row = 0; row < labels.length; row++) {
      const label = labels[row];
      if (erosion[label] < safeUntil[row]) continue;
      const nearest = this.place(row);
      if (nearest === label) continue;
      this.tally(row, label, -1);
      this.tally(row, nearest, 1);
      moved++;
    }
    return moved;
  }

  moveCentroids(): void {
    const { values, width, count } = this.centroids;
    const moves = new Array<number>(count).fill(0);
    for (let at = 0; at < values.length; at++) {
      const mean = this.counts[at] > 0 ? this.sums[at] / this.counts[at] : this.fallback[at % width];
      moves[Math.floor(at / width)] += (mean - values[at]) ** 2;
      values[at] = mean;
    }
    for (let cluster = 0; cluster < count; cluster++) {
      this.erosion[cluster] += Math.sqrt(moves[cluster]) + Math.sqrt(Math.max(...moves.with(cluster, 0)));
    }
  }

  private place(row: number): number {
    const { values, width } = this.points;
    const centroids = this.centroids.values;
    let best = 0;
    let least = Infinity;
    let second = Infinity;
    for (let cluster = 0; cluster < this.sizes.length; cluster++) {
      const distance = squaredDistance(values, row * width, centroids, cluster * width, width);
      if (distance < least) {
        second = least;
        least = distance;
        best = cluster;
      } else if (distance < second) {
        second = distance;
      }
    }
    this.labels[row] = best;
    this.safeUntil[row] = this.erosion[best] + Math.sqrt(second) - Math.sqrt(least);
    return best;
  }

  private tally(row: number, cluster: number, sign: number): void {
    const { values, width } = this.points;
    this.sizes[cluster] += sign;
    for (let axis = 0; axis < width; axis++) {
      const value = values[row * width + axis];
      if (Number.isNaN(value)) continue;
      this.sums[cluster * width + axis] += sign * value;
      this.counts[cluster * width + axis] += sign;
    }
  }
}

function inertiaOf({ values, width, count }: Points, centroids: Points, labels: Uint8Array): number {
  let inertia = 0;
  for (let row = 0; row < count; row++) {
    inertia += squaredDistance(values, row * width, centroids.values, labels[row] * width, width);
  }
  return inertia;
}

/** Runs until no row moves. A centroid takes from `fallback` any coordinate that none of its rows has. */
export function converge(
  points: Points,
  start: Points,
  fallback: Float64Array,
  rounds: number = MAX_ROUNDS,
): Partition {
  const centroids = pointsOf(start.values.slice(), start.width);
  const iteration = new Iteration(points, centroids, fallback);
  for (let round = 0; round < rounds; round++) {
    iteration.moveCentroids();
    if (iteration.reassign() === 0) break;
  }
  const { labels, sizes } = iteration;
  return { centroids, labels, sizes: Array.from(sizes), inertia: inertiaOf(points, centroids, labels) };
}
