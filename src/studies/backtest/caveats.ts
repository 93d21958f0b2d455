import type { Dataset } from '../../core/data.js';
import { formatDay, toDay, type Day } from '../../core/dates.js';
import { FailureDates } from '../grade/failure-dates.js';
import { UNRIPE_DAYS } from '../grade/judged-rows.js';
import type { BacktestOptions, BacktestResult } from './result.js';
import { MIN_CDS_BANKS } from './cds-agreement.js';
import type { FailureStatus } from './early-warning.js';

const WHY_NOT_JUDGED: Record<Exclude<FailureStatus, 'judged'>, string> = {
  seen_by_model: 'Not judged, as the model has seen the failure (it is in sample)',
  before_test: 'Not judged, as no close of the test comes before the failure',
  after_test: 'Not judged, as the closes end before the failure',
  unknown_bank: 'Not judged, as the id is not in banks.csv',
  unranked: 'Counted as missed, as the bank had no rank just before it failed',
};

function* aboutPeriod({ period, fitted_until: until }: BacktestResult, from: Day | undefined): Generator<string> {
  if (until === null) {
    if (!period) yield 'There is no close to test on.';
    return;
  }
  if (!period) {
    yield (
      `Nothing is out of sample: the model has seen the period up to ${until}, and there is no later close to ` +
      'test on. Fit a model with an earlier --until, or test a later period. The grade alone needs no model.'
    );
  } else if (from !== undefined && from <= toDay(until)) {
    yield `The model has seen the period from ${formatDay(from)} to ${until}, so the test starts on ${period.from}.`;
  }
  if (period?.banks === 0) yield 'The model rates none of these banks: they lack the history or the inputs it needs.';
}

function* aboutGrade({ period, grade }: BacktestResult, data: Dataset, options: BacktestOptions): Generator<string> {
  if (!period) return;
  if (grade.banks === 0)
    yield `No bank has a grade in the test: that takes ${data.settings.method.min_returns} returns.`;
  else if (grade.precision[0].rows === 0) {
    yield `The test is too short to judge the grade by collapses: its last ${UNRIPE_DAYS} days cannot be followed up.`;
  }
  const withoutIndex = data.banks.filter(({ index }) => index === undefined || !data.prices.ids.includes(index)).length;
  if (withoutIndex > 0) {
    yield `Banks with no national index have a peak beta of 1, which flatters their grade: ${withoutIndex} of ${data.banks.length}.`;
  }
  const unjudged = new FailureDates(options.failures).first
    .map(({ id, day }) => ({ id, date: formatDay(day) }))
    .filter(({ id, date }) => date > period.from && date <= period.to && !grade.warnings.some((each) => each.id === id))
    .map(({ id, date }) => `${id} (${date})`);
  if (unjudged.length === 0) return;
  yield `The grade's warning is not judged, as the bank has no graded close just before it failed: ${unjudged.join(', ')}.`;
}

export function caveatsOf(result: BacktestResult, data: Dataset, options: BacktestOptions): string[] {
  const { failures, period, cds } = result;
  const caveats = [...aboutPeriod(result, options.from), ...aboutGrade(result, data, options)];
  if (!options.failures && period) {
    caveats.push(
      'There is no list of failures, so early warning and false alarms are not judged, and only a ' +
        'collapse of the price counts. ' +
        'Add failures.csv (id, date) to the folder, or give --failures.',
    );
  }
  for (const [status, why] of Object.entries(WHY_NOT_JUDGED)) {
    const named = failures?.filter((each) => each.status === status).map(({ id, date }) => `${id} (${date})`) ?? [];
    if (named.length > 0) caveats.push(`${why}: ${named.join(', ')}.`);
  }
  if (period && cds?.length === 0) {
    caveats.push(`No date of the test has differing CDS spreads for ${MIN_CDS_BANKS} ranked banks.`);
  }
  return caveats;
}
