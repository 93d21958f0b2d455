// What a backtest is given, and what it finds.
import type { Day } from '../../core/dates.js';
import type { Failure } from '../grade/failure-dates.js';
import type { GradeResult } from '../grade/study.js';
import type { AlertLoad, Horizons, WatchlistEntry } from './alert-load.js';
import type { CdsAgreement, CdsSpreads } from './cds-agreement.js';
import type { FailureResult } from './early-warning.js';
import type { Signal } from './signals.js';
import type { BankCoverage, CoverageSummary } from './var-coverage.js';

export interface BacktestOptions {
  /** Early warning is judged on each bank's first failure only. */
  failures?: readonly Failure[];
  cds?: CdsSpreads;
  /** The first date to test. A date within the period that the model was fitted on has no effect. */
  from?: Day;
  to?: Day;
  horizons?: Horizons;
}

export interface BacktestResult {
  /** Both are null where the grade is judged alone. */
  model: string | null;
  fitted_until: string | null;
  simulated: boolean;
  /** Null if no close is out of sample. `banks` counts those that the model rates. */
  period: { from: string; to: string; dates: number; banks: number; bank_years: number } | null;
  horizons: Horizons;
  alpha: number;
  /** What the reader must know before the figures. */
  caveats: string[];
  grade: GradeResult;
  /** What the model showed before each failure. Null without a list of failures, or without a model. */
  failures: FailureResult[] | null;
  /** The share of ranked bank-days under each signal. One that is always on misses nothing, and says nothing. */
  time_flagged: Record<Signal, number | null>;
  alerts: AlertLoad[];
  entries: WatchlistEntry[];
  var: CoverageSummary[];
  var_by_bank: BankCoverage[];
  /** Null where no spreads were given. */
  cds: CdsAgreement[] | null;
}
