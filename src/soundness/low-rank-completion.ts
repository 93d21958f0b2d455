// Soft-impute (Mazumder, Hastie and Tibshirani, 2010): the completion that least squares and the nuclear norm prefer.
import { Matrix } from 'ml-matrix';
import { iterate, momentsOf, rightSingular, shrinkSingularValues, type SolverOptions } from './algebra.js';
import { cellOf, type Panel } from './panel.js';

/** The penalty, as a share of the largest singular value, at which nothing would be left. */
const PENALTY = 0.2;
const TOLERANCE = 1e-5;

/** Fills the NaN entries of a matrix whose columns are on one scale. A column with no value at all becomes 0. */
export function completeLowRank(matrix: Matrix, options: SolverOptions = {}): Matrix {
  const means = matrix
    .transpose()
    .to2DArray()
    .map((column) => momentsOf(column).mean || 0);
  const filled = matrix.clone().subRowVector(means);
  const gaps: [row: number, column: number][] = [];
  filled.apply((row, column) => Number.isNaN(filled.get(row, column)) && gaps.push([row, column]));
  for (const [row, column] of gaps) filled.set(row, column, 0);

  const penalty = PENALTY * rightSingular(filled).values[0];
  iterate('Low-rank completion', options, () => {
    const estimate = shrinkSingularValues(filled, penalty);
    let moved = 0;
    for (const [row, column] of gaps) {
      moved = Math.max(moved, Math.abs(estimate.get(row, column) - filled.get(row, column)));
      filled.set(row, column, estimate.get(row, column));
    }
    return moved <= TOLERANCE;
  });
  return filled.addRowVector(means);
}

/** Completes each year's countries × indicators by itself, as the paper does. */
export function completeEachYear(panel: Panel, options: SolverOptions = {}): Float64Array {
  const estimates = new Float64Array(panel.values.length);
  panel.years.forEach((name, year) => {
    const cells = panel.countries.map((_, country) =>
      panel.indicators.map((_, indicator) => cellOf(panel, country, indicator, year)),
    );
    const slice = new Matrix(cells.map((row) => row.map((cell) => panel.values[cell])));
    const completed = completeLowRank(slice, { ...options, subject: `the indicators of ${name}` }).to1DArray();
    cells.flat().forEach((cell, at) => (estimates[cell] = completed[at]));
  });
  return estimates;
}
