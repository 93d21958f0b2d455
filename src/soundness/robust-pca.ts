// Principal component pursuit (Candès, Li, Ma and Wright, 2009), by the alternating direction method of multipliers.
import { Matrix } from 'ml-matrix';
import { iterate, shrinkEntries, shrinkSingularValues, type SolverOptions } from './algebra.js';

const TOLERANCE = 1e-7;
/** The step is rebalanced now and then, and then left alone, which is what guarantees convergence. */
const REBALANCE_EVERY = 10;
const REBALANCE_UNTIL = 1000;

/** Splits `data` into the two parts that minimise ‖lowRank‖* + λ‖sparse‖₁, with λ = 1/√max(rows, columns). */
export function splitLowRankAndSparse(data: Matrix, options: SolverOptions = {}): { lowRank: Matrix; sparse: Matrix } {
  let lowRank = Matrix.zeros(data.rows, data.columns);
  let sparse = lowRank.clone();
  const size = data.norm();
  if (size === 0) return { lowRank, sparse };
  const lambda = 1 / Math.sqrt(Math.max(data.rows, data.columns));
  let step = (4 * Matrix.abs(data).sum()) / data.size;
  // The Lagrange multipliers times the step.
  const dual = lowRank.clone();

  iterate('Robust PCA', options, (iteration) => {
    const target = dual.clone().add(data);
    const before = sparse;
    lowRank = shrinkSingularValues(target.clone().sub(sparse), step);
    sparse = shrinkEntries(target.sub(lowRank), lambda * step);
    const gap = data.clone().sub(lowRank).sub(sparse);
    dual.add(gap);
    // A closed gap alone shows that the parts add up, not that they are the best such parts.
    const infeasible = gap.norm() / size;
    const unsettled = before.sub(sparse).norm() / dual.norm();
    if (iteration % REBALANCE_EVERY === 0 && iteration <= REBALANCE_UNTIL) {
      const factor = infeasible > 5 * unsettled ? 0.5 : unsettled > 5 * infeasible ? 2 : 1;
      step *= factor;
      dual.mul(factor);
    }
    return infeasible <= TOLERANCE && unsettled <= TOLERANCE;
  });
  return { lowRank, sparse };
}
