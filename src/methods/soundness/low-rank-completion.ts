// Soft-impute fills a matrix's gaps from the Z that minimises ½Σ(known cell − Z)² + λ·(the sum of Z's singular values).
// It shrinks the singular values by λ, copies the result into the gaps, and repeats until they settle.
// Example: beside the column (1, 2, 3, 4), the gap in (2, 4, 6, missing) gets 4.9: λ pulls it towards the mean.
// Reference: Hastie, Mazumder, Lee and Zadeh (2015), as used by Bitetto et al., section 4.
import { Matrix } from 'ml-matrix';
import {
  columnsOf,
  iterate,
  matrixOf,
  momentsOf,
  rightSingular,
  shrinkSingularValues,
  type SolverOptions,
} from './algebra.js';
import { cellOf, type Panel } from './panel.js';

/** The penalty, as a share of the largest singular value. */
const PENALTY = 0.2;
const TOLERANCE = 1e-5;

/** Fills the NaN entries of a matrix whose columns are on one scale. A column with no value at all becomes 0. */
export function completeLowRank(matrix: Matrix, options: SolverOptions = {}): Matrix {
  const means = columnsOf(matrix).map((column) => momentsOf([...column]).mean || 0);
  const known = columnsOf(matrix.clone().subRowVector(means));
  const filled = known.map((column) => column.map((value) => value || 0));
  const estimate = filled.map((column) => column.slice());

  const penalty = PENALTY * rightSingular(filled).values[0];
  iterate('Low-rank completion', options, () => {
    shrinkSingularValues(filled, penalty, estimate);
    let moved = 0;
    for (let column = 0; column < matrix.columns; column++) {
      for (let row = 0; row < matrix.rows; row++) {
        if (!Number.isNaN(known[column][row])) continue;
        moved = Math.max(moved, Math.abs(estimate[column][row] - filled[column][row]));
        filled[column][row] = estimate[column][row];
      }
    }
    return moved <= TOLERANCE;
  });
  return matrixOf(filled).addRowVector(means);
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
