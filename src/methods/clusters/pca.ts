// Principal component analysis. The axes are the eigenvectors v of the covariance matrix C, so that C·v = variance·v.
// Example: the matrix with the rows (2, 1) and (1, 2) has the variances 3.0 and 1.0, and the first axis (0.71, 0.71).
// Reference: as used by Mercadier et al., section 5.1, and by Cappelli et al., section 3.
import { EigenvalueDecomposition } from 'ml-matrix';
import { sumPresent } from './points.js';

export interface Axis {
  variance: number;
  /** Of unit length, signed so that they sum above 0. */
  loadings: number[];
}

/** The sample mean and standard deviation of the values that are not missing. */
export function meanAndDeviation(values: Float64Array): { mean: number; sd: number } {
  let count = 0;
  let sum = 0;
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) continue;
    count++;
    sum += values[at];
  }
  const mean = sum / count;
  let squares = 0;
  for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) squares += (values[at] - mean) ** 2;
  return { mean, sd: count > 1 ? Math.sqrt(squares / (count - 1)) : NaN };
}

/** False if the deviation is so small that it is only rounding error. */
export function varies({ mean, sd }: { mean: number; sd: number }): boolean {
  return sd > 1e-9 * Math.abs(mean);
}

/** The columns must be of equal length, with no value missing. */
export function covarianceOf(columns: readonly Float64Array[]): { means: number[]; covariance: number[][] } {
  const means = columns.map((column) => meanAndDeviation(column).mean);
  const covariance = columns.map(() => columns.map(() => 0));
  columns.forEach((left, row) => {
    for (let column = 0; column <= row; column++) {
      const [right, leftMean, rightMean] = [columns[column], means[row], means[column]];
      let sum = 0;
      for (let at = 0; at < left.length; at++) sum += (left[at] - leftMean) * (right[at] - rightMean);
      covariance[row][column] = covariance[column][row] = sum / (left.length - 1);
    }
  });
  return { means, covariance };
}

/** Largest variance first. */
export function principalAxes(covariance: number[][]): Axis[] {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(covariance, { assumeSymmetric: true });
  return realEigenvalues
    .map((variance, at) => {
      const loadings = eigenvectorMatrix.getColumn(at);
      const isReversed = sumPresent(loadings) < 0;
      return { variance: Math.max(variance, 0), loadings: loadings.map((value) => (isReversed ? 0 - value : value)) };
    })
    .sort((left, right) => right.variance - left.variance);
}
