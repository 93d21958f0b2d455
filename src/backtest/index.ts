export { DEFAULT_HORIZONS, type AlertLoad, type Horizons, type WatchlistEntry } from './alert-load.js';
export { backtest, type BacktestOptions, type BacktestResult } from './backtest.js';
export type { CdsAgreement, CdsSpreads } from './cds-agreement.js';
export type { Failure, FailureResult } from './early-warning.js';
export type { BankCoverage, CoverageSummary } from './var-coverage.js';
