// SRISK, the capital that a bank would lack after a long fall of the market: k·liabilities − (1−k)(1−L)·market cap.
// k is the capital ratio required, and L the share of its market cap that the bank would lose in the fall.
// Example: k = 8%, liabilities of 900, L = 40% and a market cap of 100 give 16.8.
// Reference: Acharya et al. (2012) and Brownlees and Engle (2016), as used by Mercadier et al., section 4.3.4.
import { againstEachIndex, inReports, MARKET_CAP, type Factor, type IndicatorDeclaration } from '../definition.js';

function shortfalls(name: string, label: string, loss: string): IndicatorDeclaration[] {
  return againstEachIndex(
    { name, label, unit: 'usd_millions', formula: `k·(assets − equity) − (1−k)(1−L)·MktCap, with L = ${loss}` },
    `${MARKET_CAP}; ${inReports('total_assets and total_equity')}`,
  );
}

export const srisk: Factor = {
  name: 'SRISK',
  label: 'capital shortfall in a crisis',
  indicators: [
    ...shortfalls('SRISKMES', 'SRISK', 'LRMES'),
    ...shortfalls('SRISKMESBRW', 'age-weighted SRISK', 'LRMESBRW'),
    ...shortfalls('SRISKBeta', 'SRISK from beta', '1 − 0.6^Beta'),
  ],
  compute({ pairs, books, capitalRatio, marketCap, usdPerUnit }, out, at) {
    const required = capitalRatio * (books.total_assets - books.total_equity) * usdPerUnit;
    const cushion = (1 - capitalRatio) * marketCap * usdPerUnit;
    for (let index = 0; index < 3; index++) {
      const pair = pairs[index];
      out[at + index] = required - cushion * (1 - pair.longRunLoss);
      out[at + 3 + index] = required - cushion * (1 - pair.weightedLongRunLoss);
      out[at + 6 + index] = required - cushion * (1 - pair.betaLongRunLoss);
    }
  },
};
