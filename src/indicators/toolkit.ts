import type { Method } from '../core/settings.js';
import { AgeWeightedTail } from '../estimators/age-weighted-tail.js';
import { normalQuantile } from '../estimators/normal.js';

/** The method's constants, and what is worked out from them once for all banks. */
export interface Toolkit {
  method: Method;
  weightedTail: AgeWeightedTail;
  /** Φ⁻¹(α). */
  normalCutoff: number;
  /** ln(1 − the market's fall). */
  logMarketFall: number;
}

export function toolkitFor(method: Method): Toolkit {
  return {
    method,
    weightedTail: new AgeWeightedTail(method.window, method.lambda, method.alpha),
    normalCutoff: normalQuantile(method.alpha),
    logMarketFall: Math.log(1 - method.market_fall),
  };
}
