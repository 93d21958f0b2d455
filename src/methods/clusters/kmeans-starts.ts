// The starting centroids of k-means. In k-means++ the first is a random row, and each next one is drawn with a chance ∝
// its squared distance from those chosen. A fixed start begins on a landmark, such as the row nearest the mean.
// Example: among the points 0, 1, 9, 12, the first fixed start takes 9, and then the point farthest from it, 0.
// Reference: Mercadier et al., section 5.2.
import { quantileOfSorted } from '../../core/numbers.js';
import type { Random } from '../../core/random.js';
import { columnOf, pointsOf, rowOf, sortedPresent, squaredDistance, sumPresent, type Points } from './points.js';

type RowChoice = (distances: Float64Array) => number;

function farthest(distances: Float64Array): number {
  let best = 0;
  for (let row = 1; row < distances.length; row++) if (distances[row] > distances[best]) best = row;
  return best;
}

function closest(distances: Float64Array): number {
  return farthest(distances.map((distance) => -distance));
}

/** Draws a row with a chance in proportion to its squared distance, as k-means++ does. */
function drawnBy(random: Random): RowChoice {
  return (distances) => {
    let left = random.uniform() * sumPresent(distances);
    let row = 0;
    while (row < distances.length - 1 && (left -= distances[row]) >= 0) row++;
    return row;
  };
}

/** Lowers each row's squared distance to that from `point`, where that is less. */
function approach({ values, width, count }: Points, point: Float64Array, distances?: Float64Array): Float64Array {
  const least = distances ?? new Float64Array(count).fill(Infinity);
  for (let row = 0; row < count; row++) {
    least[row] = Math.min(least[row], squaredDistance(values, row * width, point, 0, width));
  }
  return least;
}

function spreadFrom(points: Points, mean: Float64Array, k: number, firstRow: number, next: RowChoice): Points {
  const centroids = new Float64Array(k * points.width);
  let distances: Float64Array | undefined;
  for (let cluster = 0; cluster < k; cluster++) {
    const row = rowOf(points, distances ? next(distances) : firstRow);
    const centroid = row.map((value, axis) => (Number.isNaN(value) ? mean[axis] : value));
    centroids.set(centroid, cluster * points.width);
    if (cluster < k - 1) distances = approach(points, centroid, distances);
  }
  return pointsOf(centroids, points.width);
}

/** The rows closest to and farthest from the mean, the median, the extremes and the quartiles. */
function landmarkRows(points: Points, mean: Float64Array): number[] {
  const columns = Array.from(mean, (_, axis) => sortedPresent(columnOf(points, axis)));
  const quantiles = [0.5, 0, 1, 0.25, 0.75].map((p) => Float64Array.from(columns, (of) => quantileOfSorted(of, p)));
  return [mean, ...quantiles].flatMap((landmark) => {
    const distances = approach(points, landmark);
    return [closest(distances), farthest(distances)];
  });
}

/**
 * Odd starts begin on a landmark row until each has been used twice: once with the other centroids farthest apart, and
 * once with them drawn. All other starts are plain k-means++.
 */
export function* kmeansStarts(
  points: Points,
  mean: Float64Array,
  k: number,
  count: number,
  random: Random,
): Generator<Points> {
  const drawn = drawnBy(random);
  const landmarks = count > 1 ? landmarkRows(points, mean) : [];
  const fixed = [farthest, drawn].flatMap((next) => landmarks.map((row) => ({ row, next })));
  for (let start = 0; start < count; start++) {
    const plan = start % 2 === 1 ? fixed.shift() : undefined;
    yield spreadFrom(points, mean, k, plan?.row ?? random.below(points.count), plan?.next ?? drawn);
  }
}
