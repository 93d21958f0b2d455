import { ratio } from '../../core/numbers.js';
import { slotOf, type Reading } from '../indicators/catalogue.js';

/**
 * The six measures of Cappelli et al., each riskier when higher. `indicators` are the inputs that may be named as the
 * cause of a move. `SizedBeta` omits market cap, which raises it although the catalogue counts size as safety.
 */
export const ART_MEASURES = {
  SRISK: { label: 'capital shortfall in a crisis', unit: 'usd_millions', indicators: ['SRISKMES'] },
  MES: { label: 'marginal expected shortfall', unit: 'fraction', indicators: ['MES'] },
  Leverage: { label: 'market leverage', unit: 'number', indicators: ['MktCap', 'TotEqy'] },
  SizedBeta: { label: 'beta times market cap', unit: 'usd_millions', indicators: ['Beta'] },
  dCoVaR: { label: 'ΔCoVaR', unit: 'fraction', indicators: ['dCoVaR'] },
  VaR: { label: 'value at risk', unit: 'fraction', indicators: ['VaR'] },
} as const;

export type ArtMeasure = keyof typeof ART_MEASURES;

export const ART_MEASURE_NAMES = Object.keys(ART_MEASURES) as ArtMeasure[];

const SRISK = slotOf('SRISKMES');
const MES = slotOf('MES');
const ASSETS = slotOf('TotAst');
const EQUITY = slotOf('TotEqy');
const MARKET_CAP = slotOf('MktCap');
const BETA = slotOf('Beta');
const DELTA_COVAR = slotOf('dCoVaR');
const VAR = slotOf('VaR');

export function artMeasure(measure: ArtMeasure, reading: Reading): number {
  switch (measure) {
    case 'SRISK':
      return reading[SRISK];
    case 'MES':
      return reading[MES];
    case 'Leverage':
      return ratio(reading[ASSETS] - reading[EQUITY] + reading[MARKET_CAP], reading[MARKET_CAP]);
    case 'SizedBeta':
      return reading[BETA] * reading[MARKET_CAP];
    case 'dCoVaR':
      return reading[DELTA_COVAR];
    // VaR has no case of its own: a path that returns nothing makes V8 allocate for every result.
    default:
      return reading[VAR];
  }
}
