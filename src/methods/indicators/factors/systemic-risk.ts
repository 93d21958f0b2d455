// What a bank loses when the market falls (MES, worked out in paired-returns.ts), and what the market loses when the
// bank is in distress: ΔCoVaR = (cov / σ_bank²) × (Q(50%) − Q(1%)) of the bank's returns.
// Example: a slope cov / σ_bank² of 0.4 and a gap of 6% between the two quantiles give a ΔCoVaR of 2.4%.
// Reference: Adrian and Brunnermeier (2016), in the form used by Mercadier et al., section 4.3.3.
import { againstEachIndex, type Factor, type IndicatorDeclaration } from '../definition.js';

function losses(name: string, label: string, formula: string): IndicatorDeclaration[] {
  return againstEachIndex({ name, label, unit: 'fraction', formula });
}

export const systemicRisk: Factor = {
  name: 'SysRisk',
  label: 'losses in a market fall',
  indicators: [
    ...losses('MES', 'marginal expected shortfall', "−mean of the bank's returns when the index's is ≤ its Q(α)"),
    ...losses('MESBRW', 'age-weighted MES', "the index's ESBRW weights, applied to the bank's returns"),
    ...losses('MESBeta', 'MES from beta', "Beta × the index's ES"),
    ...losses('LRMES', 'long-run MES', '1 − exp(−18·MES)'),
    ...losses('LRMESBRW', 'age-weighted long-run MES', '1 − exp(−18·MESBRW)'),
    ...losses('dCoVaR', 'ΔCoVaR', "(cov / σ_bank²) × (Q(50%) − Q(1%)) of the bank's own returns"),
  ],
  compute({ own, pairs }, out, at) {
    for (let index = 0; index < 3; index++) {
      const pair = pairs[index];
      out[at + index] = pair.marginalShortfall;
      out[at + 3 + index] = pair.weightedMarginalShortfall;
      out[at + 6 + index] = pair.beta * pair.indexShortfall;
      out[at + 9 + index] = pair.longRunLoss;
      out[at + 12 + index] = pair.weightedLongRunLoss;
      out[at + 15 + index] = pair.reverseBeta * own.distressGap;
    }
  },
};
