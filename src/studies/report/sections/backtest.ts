import type { BacktestResult } from '../../backtest/result.js';
import type { Zone } from '../../backtest/coverage-tests.js';
import { cdsExhibit, loadExhibit, rankExhibit, varExhibit, warningExhibit } from '../../backtest/exhibits.js';
import { TEST_LEVEL, type BankCoverage } from '../../backtest/var-coverage.js';
import { formatPercent, MISSING } from '../../../monitor/wording/figures.js';
import { lineChart, lineKey, type Line } from '../charts/series.js';
import { html, type Content } from '../html.js';
import {
  absent,
  BASELINE_COLOUR,
  exhibit,
  figure,
  fixed,
  grouped,
  INK,
  legend,
  folded,
  swatch,
  table,
  type Section,
} from '../parts.js';
import type { Study } from '../study.js';
import { approachCharts } from './approaches.js';

const ZONE_COLOURS: Record<Zone, string> = { green: '#3d9a68', yellow: '#f2c230', red: '#d7263d' };
const MOST_LISTED = 300;

function entryList({ entries }: BacktestResult): Content {
  const own = entries.filter(({ list }) => list === 'watchlist');
  const rows = own
    .slice(-MOST_LISTED)
    .map(({ id, entered, left, outcome }) => [
      id,
      entered,
      left ?? 'not while ranked',
      outcome?.replace('_', ' ') ?? MISSING,
    ]);
  const scope = own.length > MOST_LISTED && `: the latest ${MOST_LISTED} of ${own.length}`;
  return (
    own.length > 0 &&
    folded(['Each entry to the watchlist', scope], table(['Bank', 'Entered', 'Left', 'Outcome'], rows, 4))
  );
}

function pValue(p: number | null): Content {
  const text = p !== null && p < 0.001 ? '<0.001' : fixed(p, 3);
  return p !== null && p < TEST_LEVEL ? html`<b>${text}</b>` : text;
}

function coverageRow(row: BankCoverage): Content[] {
  const { id, measure, days, hit_rate: rate, latest_zone: zone } = row;
  const tests = [row.kupiec_p, row.independence_p, row.conditional_p].map(pValue);
  return [id, measure, grouped(days), formatPercent(rate), ...tests, zone ? swatch(ZONE_COLOURS[zone], zone) : MISSING];
}

function coverageByBank({ var_by_bank: all }: BacktestResult): Content {
  if (all.length === 0) return absent('No bank had a VaR in the test, so its coverage cannot be judged.');
  const isCut = all.length > MOST_LISTED;
  const rows = isCut ? all.toSorted((left, right) => (right.kupiec_lr ?? 0) - (left.kupiec_lr ?? 0)) : all;
  const columns = ['Bank', 'Measure', 'Days', 'Hit rate', 'Kupiec p', 'Independence p', 'Both p', 'Latest 250 days'];
  const scope = isCut && `: the ${MOST_LISTED} of ${all.length} that fail Kupiec's worst`;
  return folded(["Each bank's VaR tests", scope], table(columns, rows.slice(0, MOST_LISTED).map(coverageRow), 2));
}

function cdsPart({ backtest, agreements }: Study): Content {
  if (!backtest.cds)
    return absent('The correlation with CDS spreads needs a cds.csv (date, id, spread_bp) in the folder.');
  if (agreements.length === 0)
    return absent('The CDS spreads cover too few of the ranked banks on every date of the test.');
  const lines: Line[] = [
    { colour: BASELINE_COLOUR, points: agreements.map(({ day, baseline }) => [day, baseline]) },
    { colour: INK, points: agreements.map(({ day, score }) => [day, score]) },
  ];
  const chart = lineChart(lines, { description: 'The daily rank correlation with CDS spreads', height: 190 });
  const keys = legend([lineKey(lines[1], 'score'), lineKey(lines[0], 'volatility')]);
  return [exhibit(cdsExhibit(backtest)), figure('The same correlation, date by date', [keys, chart])];
}

export function backtestSection(study: Study): Section {
  const { backtest } = study;
  const warnings = warningExhibit(backtest);
  const whyNoWarnings = backtest.failures
    ? 'No listed failure falls within the test, so early warning cannot be judged.'
    : 'Early warning needs a failures.csv (id, date) in the folder, or --failures.';
  const body = backtest.period
    ? [
        warnings.rows.length > 0 ? exhibit(warnings, 2) : absent(whyNoWarnings),
        exhibit(rankExhibit(backtest)),
        approachCharts(study),
        exhibit(loadExhibit(backtest)),
        entryList(backtest),
        exhibit(varExhibit(backtest)),
        coverageByBank(backtest),
        cdsPart(study),
      ]
    : absent(
        `The backtest is strictly out of sample, and there is no close to test on after ${backtest.fitted_until}.`,
      );
  return { id: 'backtest', title: 'Backtest of the model', body };
}
