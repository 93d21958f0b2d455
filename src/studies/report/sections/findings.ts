// The first screen: what was tested, and how it came out beside the baseline.
import type { AlertKind } from '../../backtest/alert-log.js';
import type { BacktestResult } from '../../backtest/result.js';
import { describePeriod, shareOf, SIGNAL_LABELS } from '../../backtest/exhibits.js';
import { SIGNALS, type Signal } from '../../backtest/signals.js';
import { monthAheadCount, PREDICTOR_LABELS, presentPredictors } from '../../grade/exhibits.js';
import type { GradeResult } from '../../grade/study.js';
import { median } from '../../../core/numbers.js';
import { formatPercent, MISSING, wholePercent } from '../../../monitor/wording/figures.js';
import { html, type Content, type Markup } from '../html.js';
import { figure, fixed, table, type Section } from '../parts.js';
import type { Study } from '../study.js';

const CONTENDERS: [Signal, AlertKind][] = [
  ['rating_1_or_2', 'paged_downgrade'],
  ['watchlist', 'watchlist'],
  ['baseline', 'baseline'],
];

/** Below this many failures, a difference between two signals is an anecdote. */
const FEW_FAILURES = 20;

function gradeCard(grade: GradeResult): Content {
  const { precision, pages, falls, warnings } = grade;
  if (grade.banks === 0) return undefined;
  const predictors = presentPredictors(grade);
  const precisionOf = (name: string): number | null =>
    precision.find(({ predictor }) => predictor === name)?.average_precision ?? null;
  const rows = [
    ['Average precision on collapses', ...predictors.map((name) => fixed(precisionOf(name), 3))],
    ...(warnings.length > 0
      ? [['Failures warned of a month ahead', ...predictors.map((name) => monthAheadCount(grade, name))]]
      : []),
  ];
  const { least_loss: loss, falls: count, paged_for_bank: own, paged_for_market: market } = falls[falls.length - 1];
  return [
    figure(
      'The grade beside its rivals',
      table(['', ...predictors.map((name) => PREDICTOR_LABELS[name])], rows),
      html`Banks that collapsed: ${grade.collapsed_banks}. A rival is set to warn as often as the grade is at D or E.
        Read these with <a href="#grade">the grade's caveats</a>.`,
    ),
    html`<p>
      The monitor would have paged on ${fixed(pages[0].per_bank_year)} days a bank-year.
      ${count > 0 && `Of the one-day falls of ${wholePercent(loss)} or more, ${own + market} of ${count} paged.`}
    </p>`,
  ];
}

function scoreCard({ failures, alerts, time_flagged: timeFlagged, cds, horizons }: BacktestResult): Markup {
  const warnings = (failures ?? []).flatMap((failure) => failure.warnings ?? []);
  const columns = CONTENDERS.map(([signal, kind]) => ({
    signal,
    days: warnings.map((each) => each[signal].days),
    load: alerts.find((load) => load.kind === kind),
  }));
  const row = (label: string, cell: (column: (typeof columns)[number]) => string): string[] => [
    label,
    ...columns.map(cell),
  ];
  const agreement = cds?.at(0);
  const rows = [
    warnings.length > 0 &&
      row('Failures flagged beforehand', ({ days }) => `${days.filter(Boolean).length} of ${days.length}`),
    warnings.length > 0 && row('Median days of warning', ({ days }) => fixed(median(days), 0)),
    row('Share of bank-days flagged', ({ signal }) => wholePercent(timeFlagged[signal])),
    row('Alerts a bank-year', ({ load }) => fixed(load?.per_bank_year ?? null)),
    row(`Alerts reversed within ${horizons.reversal_days} days`, ({ load }) =>
      load ? shareOf(load.reversed_share, load.reversal_judged) : MISSING,
    ),
    failures &&
      row('Alerts with no failure after', ({ load }) =>
        load ? shareOf(load.no_failure_share, load.failure_judged) : MISSING,
      ),
    agreement && [
      'Correlation of the ranks with CDS spreads',
      MISSING,
      fixed(agreement.score),
      fixed(agreement.baseline),
    ],
  ].filter((each) => Array.isArray(each));
  const isFew = warnings.length > 0 && warnings.length < FEW_FAILURES;
  return figure(
    "The model's alerts beside the baseline",
    table(['', ...CONTENDERS.map(([signal]) => SIGNAL_LABELS[signal])], rows),
    [
      'The volatility watchlist is the baseline: the same banks and the same rule, ranked by volatility alone. ',
      'Warning is counted from the start of the test at the earliest. ',
      isFew &&
        `With ${warnings.length} ${warnings.length === 1 ? 'failure' : 'failures'}, differences in warning are anecdotes, not evidence.`,
    ],
  );
}

function coverageSentence({ var: measures, alpha }: BacktestResult): Content {
  const rates = measures.map(({ measure, hit_rate: rate }) => `${measure} on ${formatPercent(rate)}`).join(', ');
  return (
    rates !== '' &&
    html`<p>Losses should exceed each VaR on ${formatPercent(alpha)} of days. They exceeded ${rates}.</p>`
  );
}

/** Caveats for the signals that are on most of the time, whose long warnings therefore mean little. */
function blunt({ time_flagged: timeFlagged }: BacktestResult): string[] {
  return SIGNALS.filter((signal) => (timeFlagged[signal] ?? 0) > 0.5).map(
    (signal) =>
      `${SIGNAL_LABELS[signal]} covered ${wholePercent(timeFlagged[signal])} of all bank-days in the test, so it singles out no bank.`,
  );
}

export function findingsSection({ backtest, model }: Study): Section {
  const warnings = [
    ...backtest.caveats,
    ...blunt(backtest),
    ...model.warnings.map((warning) => `From the fit: ${warning}`),
  ];
  return {
    id: 'findings',
    title: 'Findings',
    body: [
      html`<p>${describePeriod(backtest)}</p>`,
      warnings.length > 0 &&
        html`<ul class="caveats">
          ${warnings.map((warning) => html`<li>${warning}</li>`)}
        </ul>`,
      gradeCard(backtest.grade),
      backtest.period && backtest.period.banks > 0 && scoreCard(backtest),
      coverageSentence(backtest),
    ],
  };
}
