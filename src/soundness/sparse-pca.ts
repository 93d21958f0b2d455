// Robust sparse PCA by variable projection (Erichson and others, 2018). With data X, it minimises
// ½‖X − X·loadings·basisᵀ − outliers‖² + α‖loadings‖₁ + ½β‖loadings‖² + γ‖outliers‖₁, where the basis is orthonormal.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { columnsOf, iterate, rightSingular, shrinkEntries, type SolverOptions } from './algebra.js';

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

/** A column for each component, not yet of unit length. The data is standardised. */
export function sparseLoadings(data: Matrix, components: number, options: SparseOptions = {}): Matrix {
  const { sparsity = DEFAULT_SPARSITY } = options;
  const { values, vectors } = rightSingular(columnsOf(data));
  const transposed = data.transpose();
  let loadings = vectors.subMatrix(0, data.columns - 1, 0, components - 1);
  let cleaned = data;

  iterate('Robust sparse PCA', options, () => {
    const scores = data.mmul(loadings);
    const basis = nearestOrthonormal(scores.transpose().mmul(cleaned).transpose());
    const descent = transposed.mmul(cleaned.mmul(basis).sub(scores)).div(values[0] ** 2);
    const before = loadings;
    loadings = shrinkEntries(descent.add(before), sparsity).div(1 + RIDGE);
    const residuals = data.clone().sub(data.mmul(loadings).mmul(basis.transpose()));
    cleaned = data.clone().sub(shrinkEntries(residuals, OUTLIER_FROM));
    return before.sub(loadings).norm() <= TOLERANCE;
  });
  return loadings;
}
