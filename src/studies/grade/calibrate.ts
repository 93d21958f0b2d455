// Refits the grade's weights on a user's own banks and failures.
import type { Dataset } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import type { GradeSettings } from '../../core/settings.js';
import { tradingDays } from '../../core/trading-days.js';
import { IndicatorCalculator } from '../../methods/indicators/calculator.js';
import { FailureDates, type Failure } from './failure-dates.js';
import { JudgedRows, UNRIPE_DAYS, type Ripe } from './judged-rows.js';
import { fitLogit } from './logit.js';
import { averagePrecision } from './precision.js';

export type Weights = GradeSettings['weights'];

const INPUTS = ['downside_volatility', 'drawdown', 'peak_beta'] as const;
type Input = (typeof INPUTS)[number];

/** A bank's rows overlap, so it is the banks that collapse, and not the rows, that carry the evidence. */
const FEW_COLLAPSED_BANKS = 20;

export interface CalibrationOptions {
  failures?: readonly Failure[];
  from?: Day;
  to?: Day;
  /** Called with each date that is read, to show progress. */
  reached?: (day: Day) => void;
}

export interface Calibration {
  weights: Weights;
  rows: number;
  collapses: number;
  collapsed_banks: number;
  /** Measured on the rows of the refit, under the folder's present weights and under the new ones. */
  average_precision: { present: number; refit: number };
  warnings: string[];
}

function judgedRows(data: Dataset, { failures, from = -Infinity, to, reached }: CalibrationOptions): Ripe<Input> {
  const calculator = new IndicatorCalculator(data.banks, data.settings);
  const rows = new JudgedRows(INPUTS, new FailureDates(failures));
  for (const input of tradingDays(data, to)) {
    rows.observe(input, calculator.apply(input), input.day >= from, ({ grader: { last } }) => ({
      downside_volatility: Math.log(last.downsideVolatility),
      drawdown: last.drawdown,
      peak_beta: last.peakBeta,
    }));
    reached?.(input.day);
  }
  return rows.ripe();
}

function logOddsUnder(weights: Weights, { figures, collapsed }: Ripe<Input>): number[] {
  return collapsed.map((_, row) =>
    INPUTS.reduce((sum, input) => sum + weights[input] * figures[input][row], weights.intercept),
  );
}

/** The weights in `held` stay as they are given. */
function refit(rows: Ripe<Input>, held: Partial<Weights>): Weights {
  const free = INPUTS.filter((input) => held[input] === undefined);
  const start: Weights = { intercept: 0, downside_volatility: 0, drawdown: 0, peak_beta: 0, ...held };
  const columns = [rows.collapsed.map(() => 1), ...free.map((input) => rows.figures[input])];
  const fitted = fitLogit(columns, rows.collapsed, logOddsUnder(start, rows));
  if (!fitted) {
    throw new InputError(
      'The weights cannot be refitted: the inputs tell these few collapses from all other rows without fail, so ' +
        'no weights are best. Add banks, years or failures.',
    );
  }
  return { ...start, intercept: fitted[0], ...Object.fromEntries(free.map((input, at) => [input, fitted[at + 1]])) };
}

function requireBothOutcomes(rows: number, collapses: number): void {
  if (rows === 0) {
    throw new InputError(
      `There is no row to calibrate on. A row is a Wednesday's graded close, ${UNRIPE_DAYS} days or more before ` +
        'the data ends. Add history, or widen --from and --to.',
    );
  }
  if (collapses > 0 && collapses < rows) return;
  throw new InputError(
    `${collapses === 0 ? 'None' : 'Every one'} of the ${rows} rows is followed by a collapse, so there is nothing to ` +
      'learn from. Calibrate on many banks, over years that hold failures, and list those in failures.csv.',
  );
}

export function calibrate(data: Dataset, options: CalibrationOptions = {}): Calibration {
  const rows = judgedRows(data, options);
  const { figures, collapsed, collapsedBanks } = rows;
  const collapses = collapsed.filter(Boolean).length;
  requireBothOutcomes(collapsed.length, collapses);

  const present = data.settings.grade.weights;
  const warnings: string[] = [];
  const held: Partial<Weights> = {};
  for (const input of INPUTS.filter((name) => figures[name].every((value) => value === figures[name][0]))) {
    held[input] = present[input];
    const cause = input === 'peak_beta' ? ', as when the banks have no index' : '';
    warnings.push(`${input} is the same in every row${cause}, so it keeps its weight of ${present[input]}.`);
  }
  let weights = refit(rows, held);
  for (;;) {
    const negative = (['downside_volatility', 'drawdown'] as const).find((input) => weights[input] < 0);
    if (!negative) break;
    warnings.push(
      `${negative} came out at ${weights[negative].toFixed(2)}, which would let a lower price give a better grade. ` +
        'It is held at 0, and the others are fitted without it.',
    );
    held[negative] = 0;
    weights = refit(rows, held);
  }
  if (weights.peak_beta < 0) warnings.push('peak_beta is negative: a higher beta would give a better grade.');
  if (collapsedBanks < FEW_COLLAPSED_BANKS) {
    warnings.push(
      `The refit rests on ${collapsedBanks} collapsed ${collapsedBanks === 1 ? 'bank' : 'banks'}. With under ` +
        `${FEW_COLLAPSED_BANKS}, the present weights are likely to do better on new data.`,
    );
  }
  const precisionUnder = (each: Weights): number => averagePrecision(logOddsUnder(each, rows), collapsed);
  return {
    weights,
    rows: collapsed.length,
    collapses,
    collapsed_banks: collapsedBanks,
    average_precision: { present: precisionUnder(present), refit: precisionUnder(weights) },
    warnings,
  };
}
