// The backtest as flat tables at full precision, for spreadsheets and scripts.
import type { Cell } from '../../core/csv.js';
import { PREDICTORS } from '../grade/predictors.js';
import type { GradeWarning } from '../grade/warning.js';
import type { BacktestResult } from './result.js';
import { DAYS_BEFORE, type FailureResult } from './early-warning.js';
import { SIGNALS } from './signals.js';

export const TABLE_NAMES = [
  'summary',
  'precision',
  'rates',
  'warnings',
  'pages',
  'falls',
  'unpaged-falls',
  'failures',
  'alerts',
  'entries',
  'var',
  'var-by-bank',
  'cds',
] as const;
export type TableName = (typeof TABLE_NAMES)[number];

type FlatRow = Record<string, Cell>;

function flatFailure({ warnings, ranks, ...failure }: FailureResult): FlatRow {
  const row: FlatRow = { ...failure };
  for (const signal of SIGNALS) {
    for (const field of ['days', 'since', 'from_start', 'banks_flagged'] as const) {
      row[`${signal}_${field}`] = warnings?.[signal][field];
    }
  }
  row.peers = warnings?.watchlist.peers;
  DAYS_BEFORE.forEach((days, at) => {
    for (const field of ['rank', 'baseline_rank', 'peers'] as const) row[`${field}_${days}`] = ranks.at(at)?.[field];
  });
  return row;
}

function flatWarning({ spells, ...warning }: GradeWarning): FlatRow {
  const row: FlatRow = { ...warning };
  for (const predictor of PREDICTORS) {
    for (const field of ['days', 'from_start', 'month_ahead'] as const)
      row[`${predictor}_warning_${field}`] = spells[predictor]?.[field];
  }
  return row;
}

function flatSummary(result: BacktestResult): FlatRow {
  const { model, fitted_until, simulated, period, horizons, alpha, time_flagged: timeFlagged } = result;
  const shares = Object.fromEntries(SIGNALS.map((signal) => [`${signal}_time_flagged`, timeFlagged[signal]]));
  const { banks: graded_banks, bank_years: graded_bank_years, collapsed_banks } = result.grade;
  const graded = { graded_banks, graded_bank_years, collapsed_banks };
  const out_of_sample = model === null ? null : period !== null;
  return { model, fitted_until, simulated, out_of_sample, ...period, ...horizons, alpha, ...shares, ...graded };
}

/** The first field of a row says what the row is about. */
export function flatTable(result: BacktestResult, name: TableName): FlatRow[] {
  if (name === 'summary') return [flatSummary(result)];
  if (name === 'failures') return (result.failures ?? []).map(flatFailure);
  if (name === 'warnings') return result.grade.warnings.map(flatWarning);
  const lists = {
    ...result,
    ...result.grade,
    'var-by-bank': result.var_by_bank,
    'unpaged-falls': result.grade.unpaged_falls,
  };
  return (lists[name] ?? []).map((row) => ({ ...row }));
}

export const LONG_COLUMNS = ['table', 'subject', 'field', 'value'] as const;

/** The tables, but for the two long lists, as one with a figure a row. */
export function* longRows(result: BacktestResult): Generator<Cell[]> {
  for (const name of TABLE_NAMES.filter((each) => each !== 'entries' && each !== 'var-by-bank')) {
    for (const row of flatTable(result, name)) {
      const [[, subject], ...fields] = Object.entries(row);
      for (const [field, value] of fields) yield [name, subject, field, value];
    }
  }
}
