// Credit quality from the reports. The Z-score counts the standard deviations by which the return on assets would have
// to fall to wipe out equity: (ROA + equity / assets) / sd of ROA.
// Example: assets of 1000, equity of 80 and yearly net incomes of 10, 6, 12, 8 give a Z-score of 34.1.
// Reference: Mercadier et al., section 4.2.1.
import { ratio } from '../../../core/numbers.js';
import { inReports, MARKET_CAP, type Factor } from '../definition.js';

export const bookCredit: Factor = {
  name: 'CreditBS',
  label: 'credit as the books show it',
  indicators: [
    {
      name: 'ZScore',
      label: 'Z-score',
      unit: 'number',
      formula: '(ROA + equity / assets) / sample sd of ROA over four years of reports, 4 at least',
      higherIsSafer: true,
      needs: inReports('four reports with net_income, period_months, total_assets and total_equity'),
    },
    {
      name: 'ROA',
      label: 'return on assets',
      unit: 'fraction',
      formula: 'net income × 12 / period_months / assets',
      higherIsSafer: true,
      needs: inReports('net_income, period_months and total_assets'),
    },
    {
      name: 'ComEqy2Ast',
      label: 'common equity to assets',
      unit: 'fraction',
      formula: 'common equity / assets',
      higherIsSafer: true,
      needs: inReports('total_equity and total_assets'),
    },
    {
      name: 'TexasRatio',
      label: 'Texas ratio',
      unit: 'fraction',
      formula: 'non-performing assets / (reserves + equity)',
      needs: inReports('npa, loan_loss_reserves and total_equity'),
    },
    {
      name: 'PBRatio',
      label: 'price to book',
      unit: 'number',
      formula: 'market cap / common equity; negative where equity is',
      higherIsSafer: true,
      needs: `${MARKET_CAP}; ${inReports('total_equity')}`,
    },
  ],
  compute({ books, marketCap }, out, at) {
    const cushion = books.returnOnAssets + ratio(books.total_equity, books.total_assets);
    out[at++] = ratio(cushion, books.returnOnAssetsDeviation);
    out[at++] = books.returnOnAssets;
    out[at++] = ratio(books.common_equity, books.total_assets);
    out[at++] = ratio(books.npa, books.loan_loss_reserves + books.total_equity);
    out[at] = books.common_equity === 0 ? Number.NaN : marketCap / books.common_equity;
  },
};
