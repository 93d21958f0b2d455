// The grade's backtest for people to read, in the same words on a terminal and in the report.
import { formatPercent, MISSING, wholePercent } from '../../monitor/wording/figures.js';
import type { Exhibit } from '../exhibit.js';
import { COLLAPSE, UNRIPE_DAYS } from './judged-rows.js';
import { PREDICTORS, type Predictor } from './predictors.js';
import type { GradeResult } from './study.js';
import { MONTH_DAYS, type Spell } from './warning.js';

export const PREDICTOR_LABELS: Record<Predictor, string> = {
  grade: 'Grade',
  volatility: 'Volatility',
  score: 'Cluster score',
};

const CAUSE_LABELS: Record<string, string | undefined> = {
  all: 'Any page',
  grade: 'A fall to D or to E',
  shock: 'A shock',
  market: 'A market-wide fall',
  halt: 'A halt',
  feed: 'A fault of the feed',
  model: 'Drift of the model',
  transition: 'A downgrade of rating or ART class',
  watchlist: 'An entry to the watchlist',
  distress: 'A fall to D or to E, or a shock of its own',
};

/** Shown wherever the grade's figures are. */
export const GRADE_CAVEAT =
  "The grade's default weights come from US banks of 2003 to 2014, so those banks and years are in sample. Its three " +
  'inputs were chosen with US banks to 2026 and Indian ones in view, in sets that lack most banks that were closed ' +
  'before 2021. Read the probability as an order of magnitude: the observed rate was 0.4 times it in the US since ' +
  '2015, and 2.7 times in India. The gain over volatility was fewer false alarms at the top, not earlier warning: ' +
  'First Republic and NYCB were missed a month before their shares first crashed. ' +
  'Most banks at D or E do not collapse.';

const MOST_NAMED = 10;

/** Without a model there is no score. */
export const presentPredictors = ({ precision }: GradeResult): Predictor[] =>
  PREDICTORS.filter((name, at) => name !== 'score' || precision[at].rows > 0);

export function precisionExhibit(result: GradeResult): Exhibit {
  const present = result.precision.filter(({ rows }) => rows > 0);
  return {
    title: 'Who picks out the collapses',
    columns: ['Ranked by', 'Rows', 'Collapses', 'Average precision', 'By chance'],
    rows: present.map(({ predictor, rows, collapses, average_precision: precision }) => [
      PREDICTOR_LABELS[predictor],
      rows,
      collapses,
      precision?.toFixed(3) ?? MISSING,
      (collapses / rows).toFixed(3),
    ]),
    note:
      `A row is a bank's graded close on a Wednesday, except in the year from its failure and the last ${UNRIPE_DAYS} ` +
      `days. A collapse is a listed failure within ${COLLAPSE.days} days, or a loss of over ` +
      `${wholePercent(1 - COLLAPSE.share)} within ${COLLAPSE.closes} closes. Average precision is 1 if all collapses ` +
      `rank first; the grade ranks by its probability. Banks that collapsed: ${result.collapsed_banks}.`,
  };
}

export function rateExhibit({ rates }: GradeResult): Exhibit {
  return {
    title: 'Collapse rate by grade',
    columns: ['Grade', 'Rows', 'Collapses', 'Observed', 'Predicted', 'Observed / predicted'],
    rows: (rates.some(({ rows }) => rows > 0) ? rates : []).map(({ grade, rows, collapses, observed, predicted }) => [
      grade === 'all' ? 'All' : grade,
      rows,
      collapses,
      formatPercent(observed),
      formatPercent(predicted),
      observed !== null && predicted ? (observed / predicted).toFixed(1) : MISSING,
    ]),
    note:
      'By the grade that was announced. Predicted is the mean probability. Where the two are far apart over many ' +
      'collapses, "tailwatch calibrate" refits the weights.',
  };
}

function describeSpell(spell: Spell | null): string {
  if (!spell) return MISSING;
  return spell.days === 0 ? 'missed' : `${spell.days}${spell.from_start ? '+' : ''}`;
}

export function monthAheadCount({ warnings }: GradeResult, predictor: Predictor): string {
  const verdicts = warnings.flatMap(({ spells }) => spells[predictor]?.month_ahead ?? []);
  return verdicts.length > 0 ? `${verdicts.filter(Boolean).length} of ${verdicts.length}` : MISSING;
}

export function gradeWarningExhibit(result: GradeResult): Exhibit {
  const predictors = presentPredictors(result);
  const rows = result.warnings.map(({ id, date, grade_month_ahead: monthAhead, grade_on_eve: eve, spells }) => [
    id,
    date,
    monthAhead ?? MISSING,
    eve ?? MISSING,
    ...predictors.map((predictor) => describeSpell(spells[predictor])),
  ]);
  const total = [
    'Warned a month before',
    '',
    '',
    '',
    ...predictors.map((predictor) => monthAheadCount(result, predictor)),
  ];
  const volatility = result.precision.find(({ predictor }) => predictor === 'volatility')?.warning_level ?? null;
  return {
    title: 'Days of warning at D or E',
    columns: [
      'Bank',
      'Failed',
      'Month before',
      'Last close',
      ...predictors.map((predictor) => PREDICTOR_LABELS[predictor]),
    ],
    rows: rows.length > 0 ? [...rows, total] : [],
    note:
      `The bank's grade ${MONTH_DAYS} days before its first failure and at its last close before it, then the calendar ` +
      'days of the unbroken warning that lasted until then. A + marks one that was running when the test began. ' +
      'A rival warns from the level that it reaches as often as the grade reaches D' +
      `${volatility === null ? '' : `: for volatility, ${wholePercent(volatility)}`}.`,
  };
}

export function pageExhibit({ pages, bank_years: bankYears }: GradeResult): Exhibit {
  return {
    title: 'Paged days',
    columns: ['Paged for', 'Days', 'A bank-year'],
    rows: (bankYears > 0 ? pages : []).map(({ cause, days, per_bank_year: rate }) => [
      CAUSE_LABELS[cause] ?? cause,
      days,
      rate?.toFixed(2) ?? MISSING,
    ]),
    note:
      `In ${bankYears.toFixed(1)} bank-years of graded closes, leaving out each bank's year from a failure. One bank's ` +
      "news of a date counts once, and so does one market's, so the causes overlap. The last row is the part that " +
      'follows from the grade and shocks alone. Pages on quotes during the day are not tested.',
  };
}

export function fallExhibit({ falls, unpaged_falls: unpaged }: GradeResult): Exhibit {
  const named = unpaged.slice(0, MOST_NAMED).map((fall) => `${fall.id} on ${fall.date} (${wholePercent(fall.return)})`);
  return {
    title: 'Large falls that paged',
    columns: ["A day's loss of", 'Falls', 'Paged for the bank', 'Named in a market page', 'Share paged'],
    rows: falls
      .filter((size) => size.falls > 0)
      .map((size) => [
        `${wholePercent(size.least_loss)} or more`,
        size.falls,
        size.paged_for_bank,
        size.paged_for_market,
        formatPercent(size.paged_share),
      ]),
    note:
      'From one close to the next. A smaller fall is no shock to a bank that often moves as much.' +
      (named.length > 0 ? ` Of the largest, ${unpaged.length} paged nobody, among them ${named.join(', ')}.` : ''),
  };
}

export function gradeExhibits(result: GradeResult): Exhibit[] {
  return [precisionExhibit, rateExhibit, gradeWarningExhibit, pageExhibit, fallExhibit].map((make) => make(result));
}
