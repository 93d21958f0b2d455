import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { InputError } from '../core/errors.js';

export interface Moments {
  mean: number;
  /** The sample standard deviation; 0 where the values are all the same. */
  deviation: number;
}

/** Of the values that are not missing. */
export function momentsOf(values: readonly number[]): Moments {
  const known = values.filter((value) => !Number.isNaN(value));
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  const deviation = Math.sqrt(known.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (known.length - 1));
  // Equal values leave a residue of rounding, which standardising would blow up into noise.
  return { mean, deviation: deviation > 1e-12 * Math.abs(mean) ? deviation : 0 };
}

/** Gives each column mean 0 and variance 1. Missing stays missing, and a constant column becomes 0. */
export function standardised(matrix: Matrix): Matrix {
  const result = matrix.clone();
  for (let column = 0; column < matrix.columns; column++) {
    const values = matrix.getColumn(column);
    const { mean, deviation } = momentsOf(values);
    result.setColumn(
      column,
      values.map((value) => (deviation > 0 ? (value - mean) / deviation : value * 0)),
    );
  }
  return result;
}

/** Moves every entry towards 0 by `amount`, and no further. */
export function shrinkEntries(matrix: Matrix, amount: number): Matrix {
  const result = new Matrix(matrix.rows, matrix.columns);
  for (let row = 0; row < matrix.rows; row++) {
    for (let column = 0; column < matrix.columns; column++) {
      const value = matrix.get(row, column);
      if (Math.abs(value) > amount) result.set(row, column, value - Math.sign(value) * amount);
    }
  }
  return result;
}

/**
 * Singular values, largest first, and the right singular vectors as columns. Panels are tall and thin, so the small
 * Gram matrix gives them several times faster than a full SVD; what it loses is in values too small to be kept.
 */
export function rightSingular(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const eigen = new EigenvalueDecomposition(matrix.gram(), { assumeSymmetric: true });
  const values = eigen.realEigenvalues.map((value) => Math.sqrt(Math.max(value, 0))).reverse();
  return { values, vectors: eigen.eigenvectorMatrix.flipRows() };
}

/** Moves every singular value towards 0 by `amount`, and no further. */
export function shrinkSingularValues(matrix: Matrix, amount: number): Matrix {
  const { values, vectors } = rightSingular(matrix);
  const kept = values.map((value) => (value > amount ? 1 - amount / value : 0));
  return matrix.mmul(vectors.clone().mulRowVector(kept).mmul(vectors.transpose()));
}

export const DEFAULT_MAX_ITERATIONS = 20_000;

export interface SolverOptions {
  maxIterations?: number;
  /** What is being solved, for messages: "the changes of 2014". */
  subject?: string;
}

/** Calls `step` until it reports that it has converged. */
export function iterate(solver: string, options: SolverOptions, step: (iteration: number) => boolean): void {
  const { maxIterations = DEFAULT_MAX_ITERATIONS, subject = 'the matrix' } = options;
  for (let iteration = 1; iteration <= maxIterations; iteration++) if (step(iteration)) return;
  throw new InputError(
    `${solver} did not converge on ${subject} in ${maxIterations} iterations. Allow more, or choose another method.`,
  );
}
