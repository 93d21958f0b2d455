// One year's two principal components, by plain, robust or sparse PCA. The scores are the standardised data × the
// loadings, and a component's explained share is the variance of its scores / the total variance.
// Example: for the columns (1, 2, 3, 4) and (1, 3, 2, 4), the first plain component is (0.71, 0.71) and explains 90%.
// Reference: Bitetto et al., section 3.
import { QrDecomposition, type Matrix } from 'ml-matrix';
import { InputError } from '../../core/errors.js';
import { columnsOf, rightSingular } from './algebra.js';
import { splitLowRankAndSparse } from './robust-pca.js';
import { sparseLoadings, type SparseOptions } from './sparse-pca.js';

export const PCA_METHODS = ['plain', 'robust', 'sparse'] as const;
export type PcaMethod = (typeof PCA_METHODS)[number];

const COMPONENTS = 2;
/** A loading or a share of variance below this is 0 within the solvers' tolerance. */
const NEGLIGIBLE = 1e-7;

export interface Component {
  /** For each variable; of unit length. */
  loadings: number[];
  /** For each row: the data times the loadings. */
  scores: number[];
  /** Its share of the variance of what was fitted: the low-rank part for robust PCA, else the data. */
  explained: number;
  /** Its share of the variance of the data, outliers and all. */
  explainedOfData: number;
}

/** The share of variance that each score adds to those before it. Sparse scores may be correlated, hence the QR. */
function varianceShares(centred: Matrix, loadings: Matrix): number[] {
  const { upperTriangularMatrix } = new QrDecomposition(centred.mmul(loadings));
  return upperTriangularMatrix.diag().map((length) => (length / centred.norm()) ** 2);
}

/** Makes the anchor load positively. If it has no loading, its correlation decides, and then the largest loading. */
function signOf(data: Matrix, loadings: Matrix, anchor: number): number {
  const withAnchor = data.getColumnVector(anchor).dot(data.mmul(loadings)) / data.rows;
  const evidence = [loadings.get(anchor, 0), withAnchor, loadings.max() + loadings.min()];
  return Math.sign(evidence.find((value) => Math.abs(value) > NEGLIGIBLE) ?? 1);
}

/** `data` is standardised, with more rows than components; `anchor` is the column that fixes the signs. */
export function principalComponents(
  data: Matrix,
  method: PcaMethod,
  anchor: number,
  options: SparseOptions = {},
): Component[] {
  const { subject = 'the matrix' } = options;
  const fitted = method === 'robust' ? splitLowRankAndSparse(data, options).lowRank.center('column') : data;
  const { values, vectors } = rightSingular(columnsOf(fitted));
  if (!((values[COMPONENTS - 1] / data.norm()) ** 2 > NEGLIGIBLE)) {
    const part = method === 'robust' ? `the low-rank part of ${subject}` : subject;
    throw new InputError(`There are not two components in ${part}. Add variables that differ between countries.`);
  }
  const found = method === 'sparse' ? sparseLoadings(data, COMPONENTS, options) : vectors;
  const directions = Array.from({ length: COMPONENTS }, (_, component) => {
    const direction = found.getColumnVector(component);
    if (direction.norm() === 0) throw new InputError(`The sparsity leaves a component of ${subject} empty. Lower it.`);
    direction.div(direction.norm());
    return direction.mul(signOf(data, direction, anchor));
  });
  directions.sort((left, right) => fitted.mmul(right).norm() - fitted.mmul(left).norm());

  const loadings = directions[0].clone().addColumn(directions[1].to1DArray());
  const [explained, explainedOfData] = [fitted, data].map((matrix) => varianceShares(matrix, loadings));
  return directions.map((direction, component) => ({
    // Adding 0 turns −0 into 0.
    loadings: direction.to1DArray().map((loading) => loading + 0),
    scores: data.mmul(direction).to1DArray(),
    explained: explained[component],
    explainedOfData: explainedOfData[component],
  }));
}
