// The generalised extreme Studentised deviate test. It removes the value with the largest |x − mean| / sd again and
// again. The outliers are all those removed up to the last one whose deviate exceeded its critical value.
// Example: among 1, 2, 3, 2, 1, 3, 2, 20, the only outlier is 20.
// Reference: Rosner (1983), as used by Bitetto et al., section 5.
import jStat from 'jstat/dist/jstat.js';
import { momentsOf } from './algebra.js';

const SIGNIFICANCE = 0.05;
const criticalValues = new Map<number, number>();

/** The critical value for the most extreme of `count` values. */
export function criticalDeviate(count: number): number {
  let critical = criticalValues.get(count);
  if (critical === undefined) {
    const quantile = jStat.studentt.inv(1 - SIGNIFICANCE / (2 * count), count - 2);
    critical = ((count - 1) * quantile) / Math.sqrt((count - 2 + quantile ** 2) * count);
    criticalValues.set(count, critical);
  }
  return critical;
}

/** The places of the outliers, most extreme first, and `most` of them at most. */
export function generalisedEsd(values: readonly number[], most: number): number[] {
  const places = [...values.keys()].sort((left, right) => values[left] - values[right]);
  const remaining = places.map((place) => values[place]);
  const suspects: number[] = [];
  let outliers = 0;
  while (suspects.length < most && remaining.length > 2) {
    const { mean, deviation } = momentsOf(remaining);
    if (deviation === 0) break;
    const last = remaining.length - 1;
    const extreme = remaining[last] - mean >= mean - remaining[0] ? last : 0;
    suspects.push(places[extreme]);
    // If this one is significant, so are all removed before it, even if it inflated the deviation and so hid them.
    if (Math.abs(remaining[extreme] - mean) / deviation > criticalDeviate(last + 1)) outliers = suspects.length;
    places.splice(extreme, 1);
    remaining.splice(extreme, 1);
  }
  return suspects.slice(0, outliers);
}
