// The backtest for people to read, in the same words on a terminal and in the report.
import { formatPercent, MISSING, wholePercent } from '../../monitor/wording/figures.js';
import type { Exhibit } from '../exhibit.js';
import { gradeExhibits } from '../grade/exhibits.js';
import type { AlertKind } from './alert-log.js';
import type { BacktestResult } from './result.js';
import { BASEL_DAYS, zoneStart } from './coverage-tests.js';
import { DAYS_BEFORE, type Warning } from './early-warning.js';
import { SIGNALS, type Signal } from './signals.js';
import { TEST_LEVEL } from './var-coverage.js';

export const SIGNAL_LABELS: Record<Signal, string> = {
  rating_1_or_2: 'Rating 1 or 2',
  rating_1: 'Rating 1',
  watchlist: 'Watchlist',
  baseline: 'Volatility watchlist',
};

const ALERT_LABELS: Record<AlertKind, string> = {
  downgrade: 'Rating downgrades',
  paged_downgrade: 'Of those, into 1 or 2',
  art_downgrade: 'ART downgrades',
  watchlist: 'Watchlist entries',
  baseline: 'Volatility watchlist entries',
};

export function shareOf(share: number | null, total: number | null): string {
  if (share === null) return MISSING;
  return `${share > 0.99 && share < 1 ? 'over 99%' : wholePercent(share)} of ${total}`;
}

function describeWarning({ days, from_start: fromStart, banks_flagged: flagged, peers }: Warning): string {
  return days === 0 ? 'missed' : `${days}${fromStart ? '+' : ''} (${flagged} of ${peers})`;
}

export function describePeriod({ model, fitted_until: until, period, simulated, grade }: BacktestResult): string {
  const banks = (count: number): string => `${count} ${simulated ? 'simulated ' : ''}${count === 1 ? 'bank' : 'banks'}`;
  if (model === null) {
    return `The grade, with no model${period ? `, from ${period.from} to ${period.to}: ${banks(grade.banks)}` : ''}.`;
  }
  const fit = `Model ${model}, fitted up to ${until}`;
  if (!period) return `${fit}, has no out-of-sample period in this ${simulated ? 'simulated ' : ''}data.`;
  return `${fit}, tested out of sample from ${period.from} to ${period.to}: ${banks(period.banks)}, ${period.bank_years.toFixed(1)} bank-years.`;
}

export function warningExhibit({ failures, time_flagged: timeFlagged }: BacktestResult): Exhibit {
  const rows = (failures ?? []).flatMap(({ id, date, warnings }) =>
    warnings ? [[id, date, ...SIGNALS.map((signal) => describeWarning(warnings[signal]))]] : [],
  );
  const time = ['Time flagged, all banks', '', ...SIGNALS.map((signal) => wholePercent(timeFlagged[signal]))];
  return {
    title: 'Days of warning by rating and watchlist',
    columns: ['Bank', 'Failed', ...SIGNALS.map((signal) => SIGNAL_LABELS[signal])],
    rows: rows.length > 0 ? [...rows, time] : [],
    note:
      'Calendar days of the unbroken spell that lasted until the failure; the close of that day does not count. ' +
      'A + marks a spell that was running when the test began. In brackets: the banks with the same signal just ' +
      'before the failure. The more there are, the less the warning said.',
  };
}

export function rankExhibit({ failures }: BacktestResult): Exhibit {
  return {
    title: 'Rank before the failure: by score / by volatility',
    columns: ['Bank', ...DAYS_BEFORE.map((days) => `${days} days before`)],
    rows: (failures ?? [])
      .filter(({ ranks }) => ranks.length > 0)
      .map(({ id, ranks }) => [
        id,
        ...ranks.map(({ rank, baseline_rank: baseline, peers }) =>
          rank === null ? MISSING : `${rank} / ${baseline} of ${peers}`,
        ),
      ]),
    note: `1 is the riskiest. ${MISSING}: before the test began, or the bank had no rank.`,
  };
}

export function loadExhibit({ alerts, horizons, failures }: BacktestResult): Exhibit {
  const outcomes = failures ? ['Failure after', 'No failure', 'Undecided', 'Too late', 'False alarms'] : [];
  const aboutOutcomes =
    ` Failure after: within ${horizons.failure_days} days, or while still on the watchlist. Undecided: the data ends ` +
    'sooner. Too late: on or after the day of the failure.';
  return {
    title: 'Alert load',
    columns: ['Alert', 'Count', 'A bank-year', 'Reversed', ...outcomes],
    rows: alerts.map((load) => [
      ALERT_LABELS[load.kind],
      load.alerts,
      load.per_bank_year?.toFixed(2) ?? MISSING,
      shareOf(load.reversed_share, load.reversal_judged),
      ...(failures
        ? [
            ...[load.failure_followed, load.no_failure, load.undecided, load.too_late].map((count) => count ?? MISSING),
            shareOf(load.no_failure_share, load.failure_judged),
          ]
        : []),
    ]),
    note:
      `Reversed: back where it came from within ${horizons.reversal_days} days.${failures ? aboutOutcomes : ''} ` +
      'A share counts only the alerts that could be followed for the whole of that time. ' +
      'A bank that was on a list when the test began made no entry.',
  };
}

export function varExhibit({ var: measures, alpha }: BacktestResult): Exhibit {
  return {
    title: `Coverage of the ${formatPercent(alpha)} VaRs`,
    columns: ['Measure', 'Days', 'Hit rate', 'Kupiec', 'Independence', 'Both', 'Green', 'Yellow', 'Red'],
    rows: measures.map((row) => [
      row.measure,
      row.days,
      `${(100 * row.hit_rate).toFixed(2)}%`,
      `${row.kupiec_rejected} of ${row.banks}`,
      `${row.independence_rejected} of ${row.christoffersen_banks}`,
      `${row.conditional_rejected} of ${row.christoffersen_banks}`,
      row.green,
      row.yellow,
      row.red,
    ]),
    note:
      `Banks rejected at ${wholePercent(TEST_LEVEL)} by Kupiec's test of the hit rate, by Christoffersen's of ` +
      `independence, and by his test of both. The Basel traffic light counts each bank's blocks of ${BASEL_DAYS} days: ` +
      `at this level yellow starts at ${zoneStart('yellow', alpha)} hits and red at ${zoneStart('red', alpha)}.`,
  };
}

export function cdsExhibit({ cds }: BacktestResult): Exhibit {
  return {
    title: 'Rank correlation with CDS spreads',
    columns: ['Period', 'Dates', 'Banks', 'Score', 'Volatility', 'Score ahead'],
    rows: (cds ?? []).map(({ period, dates, banks, score, baseline, score_ahead_share: ahead }) => [
      period,
      dates,
      Math.round(banks),
      score.toFixed(2),
      baseline.toFixed(2),
      wholePercent(ahead),
    ]),
    note:
      "Spearman's correlation across banks on each date, averaged. Score ahead: the share of dates on which the " +
      'score agrees with the spreads better than volatility does. Spreads are no input of the model.',
  };
}

/** The exhibits that have any rows. */
export function exhibitsOf(result: BacktestResult): Exhibit[] {
  const others = [warningExhibit, rankExhibit, loadExhibit, varExhibit, cdsExhibit].map((make) => make(result));
  return [...gradeExhibits(result.grade), ...others].filter(({ rows }) => rows.length > 0);
}
