import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { InputError } from '../../core/errors.js';

export interface Moments {
  mean: number;
  /** The sample standard deviation; 0 where the values are all the same. */
  deviation: number;
}

/** Missing values are left out. */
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

/** Moves a value towards 0 by `amount`, and no further. */
export function shrink(value: number, amount: number): number {
  return value > amount ? value - amount : value < -amount ? value + amount : 0;
}

/** The iterative solvers keep a matrix in this form, which spares them thousands of `Matrix` allocations. */
export type Columns = Float64Array[];

export function columnsOf(matrix: Matrix): Columns {
  return Array.from({ length: matrix.columns }, (_, column) => Float64Array.from(matrix.getColumn(column)));
}

export function matrixOf(columns: Columns): Matrix {
  return new Matrix(columns).transpose();
}

export function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += left[at] * right[at];
  return sum;
}

function addMultiple(sum: Float64Array, factor: number, values: Float64Array): void {
  for (let at = 0; at < sum.length; at++) sum[at] += factor * values[at];
}

/** The columns times a vector. */
export function combine(columns: Columns, factors: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(columns[0].length);
  columns.forEach((column, at) => addMultiple(sum, factors[at], column));
  return sum;
}

/**
 * Singular values, largest first, and the right singular vectors as columns. Panels are tall and thin, so the small
 * Gram matrix gives them several times faster than a full SVD; what it loses is in values too small to be kept.
 */
export function rightSingular(columns: Columns): { values: number[]; vectors: Matrix } {
  const gram = new Matrix(columns.length, columns.length);
  for (let row = 0; row < columns.length; row++) {
    for (let column = 0; column <= row; column++) {
      const product = dot(columns[row], columns[column]);
      gram.set(row, column, product).set(column, row, product);
    }
  }
  const eigen = new EigenvalueDecomposition(gram, { assumeSymmetric: true });
  const values = eigen.realEigenvalues.map((value) => Math.sqrt(Math.max(value, 0))).reverse();
  return { values, vectors: eigen.eigenvectorMatrix.flipRows() };
}

/** Writes to `result` the matrix with every singular value moved towards 0 by `amount`, and no further. */
export function shrinkSingularValues(columns: Columns, amount: number, result: Columns): void {
  const { values, vectors } = rightSingular(columns);
  const kept = values.filter((value) => value > amount).map((value) => 1 - amount / value);
  result.forEach((sum, to) => {
    sum.fill(0);
    for (let from = 0; from < columns.length; from++) {
      let factor = 0;
      for (let at = 0; at < kept.length; at++) factor += kept[at] * vectors.get(from, at) * vectors.get(to, at);
      addMultiple(sum, factor, columns[from]);
    }
  });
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
