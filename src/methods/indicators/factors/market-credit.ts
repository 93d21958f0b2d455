// Credit spreads implied by the market cap S, the debt D and the volatility σ. The bank defaults when its assets fall
// to a barrier L̄·D, whose logarithm has the deviation λ, and creditors then recover R. With m = L̄D / (S + L̄D):
//   E2C = (1−R)·(4/9)·m·σ²    CrdGrd = −(1−R)·ln(P) / t, where P is the chance of surviving t years:
//   P = Φ(ln(d)/A − A/2) − d·Φ(−ln(d)/A − A/2), with d = exp(λ²) / m and A² = (σ·(1−m))²·t + λ²
// Example: S = 100, D = 400 and σ = 40% give an E2C of 3.32% and a CrdGrd of 5.10% under the default settings.
// Reference: Mercadier and Lardy (2019) and Finger et al. (2002), as used by Mercadier et al., section 4.2.2.
import { positiveOrMissing } from '../../../core/numbers.js';
import type { Method } from '../../../core/settings.js';
import { normalCdf } from '../../estimators/normal.js';
import { inReports, MARKET_CAP, type Factor } from '../definition.js';

const needs = `${MARKET_CAP}; ${inReports('total_debt')}`;

/** `barrierShare` is the m above. */
function creditGradesSpread(barrierShare: number, volatility: number, method: Method): number {
  const barrierVariance = method.barrier_deviation * method.barrier_deviation;
  const assetVolatility = volatility * (1 - barrierShare);
  const deviation = Math.sqrt(assetVolatility * assetVolatility * method.credit_horizon_years + barrierVariance);
  const distance = Math.exp(barrierVariance) / barrierShare;
  const standardised = Math.log(distance) / deviation;
  // The chance of default rather than of survival, which for a safe bank would round to 1.
  const defaulting = normalCdf(deviation / 2 - standardised) + distance * normalCdf(-deviation / 2 - standardised);
  return (-Math.log1p(-defaulting) * (1 - method.recovery_rate)) / method.credit_horizon_years;
}

export const marketCredit: Factor = {
  name: 'CreditMkt',
  label: 'credit as the market sees it',
  indicators: [
    {
      name: 'E2C',
      label: 'equity-to-credit spread',
      unit: 'fraction',
      formula: '(1−R)·(4/9)·Volatility²·L̄D / (S + L̄D)',
      needs,
    },
    {
      name: 'CrdGrd',
      label: 'CreditGrades spread',
      unit: 'fraction',
      formula: '−(1−R)·ln P / t, with P the CreditGrades chance of surviving t years',
      needs,
    },
    { name: 'Debt2EV', label: 'debt to enterprise value', unit: 'fraction', formula: 'D / (D + S)', needs },
  ],
  compute({ own: { volatility }, books, marketCap, method }, out, at) {
    const debt = positiveOrMissing(books.total_debt);
    const barrierShare = (method.barrier_mean * debt) / (marketCap + method.barrier_mean * debt);
    out[at++] = (1 - method.recovery_rate) * (4 / 9) * barrierShare * volatility * volatility;
    out[at++] = creditGradesSpread(barrierShare, volatility, method);
    out[at] = debt / (debt + marketCap);
  },
};
