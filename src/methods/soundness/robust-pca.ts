// Principal component pursuit splits a matrix into a low-rank part L and a sparse part S of outliers, by minimising
//   ‖L‖* + λ‖S‖₁, where ‖L‖* sums the singular values and λ = 1/√max(rows, columns)
// Example: in a square of ones, 5 on a side, a cell of 9 is split into 1.0 in L and 8.0 in S.
// Reference: Candès, Li, Ma and Wright (2009), as used by Bitetto et al., section 3.
import { Matrix } from 'ml-matrix';
import { columnsOf, iterate, matrixOf, shrink, shrinkSingularValues } from './algebra.js';
import type { Columns, SolverOptions } from './algebra.js';

const TOLERANCE = 1e-7;
/** Overshooting each step by this factor speeds convergence. */
const RELAXATION = 1.7;

/** Solved by the alternating direction method of multipliers. */
export function splitLowRankAndSparse(
  matrix: Matrix,
  options: SolverOptions = {},
): { lowRank: Matrix; sparse: Matrix } {
  const { rows, columns } = matrix;
  const lambda = 1 / Math.sqrt(Math.max(rows, columns));
  const step = Matrix.abs(matrix).sum() / matrix.size;
  const allowed = (TOLERANCE * matrix.norm()) ** 2;
  const data = columnsOf(matrix);
  const zeros = (): Columns => data.map(() => new Float64Array(rows));
  // `dual` holds the Lagrange multipliers times the step, and `target` is data − sparse + dual.
  const [lowRank, sparse, dual, target] = [zeros(), zeros(), zeros(), columnsOf(matrix)];

  iterate('Robust PCA', options, () => {
    shrinkSingularValues(target, step, lowRank);
    let unsettled = 0;
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) {
        const before = sparse[column][row];
        const rest = data[column][row] - lowRank[column][row];
        const wanted = before + RELAXATION * (rest - before) + dual[column][row];
        const after = shrink(wanted, lambda * step);
        sparse[column][row] = after;
        dual[column][row] = wanted - after;
        target[column][row] = data[column][row] - after + dual[column][row];
        // It has converged only when the parts add up to the data and have also stopped moving.
        unsettled += (rest - after) ** 2 + (after - before) ** 2;
      }
    }
    return unsettled <= allowed;
  });
  return { lowRank: matrixOf(lowRank), sparse: matrixOf(sparse) };
}
