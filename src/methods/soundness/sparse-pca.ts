// Robust sparse PCA by variable projection. With the data X and an orthonormal basis, it minimises
//   ½‖X − X·loadings·basisᵀ − outliers‖² + α‖loadings‖₁ + ½β‖loadings‖² + γ‖outliers‖₁
// Example: the columns (1, 2, 3, 4), (1, 3, 2, 4), (2, 1, 1, 2.1), standardised, get the loadings 0.66, 0.66, 0.00.
// Reference: Erichson et al. (2018), as used by Bitetto et al., section 3.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { columnsOf, combine, dot, iterate, matrixOf, rightSingular, shrink } from './algebra.js';
import type { Columns, SolverOptions } from './algebra.js';

/** α, as a share of the largest squared singular value: about the size below which a loading becomes 0. */
export const DEFAULT_SPARSITY = 0.05;
/** β, on the same scale. */
const RIDGE = 1e-4;
/** γ: the residual, in standard deviations, beyond which a cell is an outlier (Huber's usual constant). */
const OUTLIER_FROM = 1.345;
const TOLERANCE = 1e-7;

export interface SparseOptions extends SolverOptions {
  sparsity?: number;
}

function nearestOrthonormal(matrix: Matrix): Matrix {
  const { leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(matrix);
  return leftSingularVectors.mmul(rightSingularVectors.transpose());
}

/** Pulls each cell towards its fitted value, until its residual is no larger than `OUTLIER_FROM`. */
function withoutOutliers(data: Columns, scores: Columns, basis: Matrix): Columns {
  return data.map((values, variable) => {
    const cleaned = combine(scores, basis.getRow(variable));
    for (let row = 0; row < values.length; row++) {
      cleaned[row] = values[row] - shrink(values[row] - cleaned[row], OUTLIER_FROM);
    }
    return cleaned;
  });
}

/** A column for each component, not yet of unit length. The matrix is standardised. */
export function sparseLoadings(matrix: Matrix, components: number, options: SparseOptions = {}): Matrix {
  const { sparsity = DEFAULT_SPARSITY } = options;
  const data = columnsOf(matrix);
  const { values, vectors } = rightSingular(data);
  const loadings = columnsOf(vectors).slice(0, components);
  let cleaned = data;

  iterate('Robust sparse PCA', options, () => {
    const scores = loadings.map((column) => combine(data, column));
    const basis = nearestOrthonormal(new Matrix(cleaned.map((column) => scores.map((score) => dot(column, score)))));
    cleaned = withoutOutliers(data, scores, basis);
    let moved = 0;
    // One proximal gradient step on the loadings.
    loadings.forEach((column, component) => {
      const shortfall = combine([...cleaned, scores[component]], [...basis.getColumn(component), -1]);
      column.forEach((before, variable) => {
        column[variable] = shrink(before + dot(data[variable], shortfall) / values[0] ** 2, sparsity) / (1 + RIDGE);
        moved = Math.max(moved, Math.abs(column[variable] - before));
      });
    });
    return moved <= TOLERANCE;
  });
  return matrixOf(loadings);
}
