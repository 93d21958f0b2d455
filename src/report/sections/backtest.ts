import type { BacktestResult } from '../../backtest/backtest.js';
import type { Zone } from '../../backtest/coverage-tests.js';
import type { Approach, Sighting } from '../../backtest/early-warning.js';
import {
  cdsExhibit,
  loadExhibit,
  rankExhibit,
  varExhibit,
  warningExhibit,
  type Exhibit,
} from '../../backtest/exhibits.js';
import { TEST_LEVEL, type BankCoverage } from '../../backtest/var-coverage.js';
import { formatDay } from '../../core/dates.js';
import { formatPercent, MISSING } from '../../wording/figures.js';
import { px, type Scale } from '../charts/frame.js';
import { lineChart, lineKey, type Line } from '../charts/series.js';
import { html, type Content, type Markup } from '../html.js';
import {
  absent,
  BASELINE_COLOUR,
  figure,
  fixed,
  grouped,
  INK,
  legend,
  sideBySide,
  swatch,
  table,
  type Section,
} from '../parts.js';
import type { Study } from '../study.js';

const SCORE = { colour: INK };
const BASELINE = { colour: BASELINE_COLOUR, dashes: '4 3' };
const LISTED_COLOUR = '#fbdcdf';
const ZONE_COLOURS: Record<Zone, string> = { green: '#3d9a68', yellow: '#f2c230', red: '#d7263d' };
const APPROACH_DAYS = 365;
const MOST_APPROACHES = 12;
const MOST_COVERAGE_ROWS = 300;

function exhibit({ title, columns, rows, note }: Exhibit, textColumns = 1): Content {
  const cells = rows.map((row) =>
    row.map((cell) =>
      typeof cell === 'number' ? grouped(cell) : cell === 'missed' ? html`<b class="bad">${cell}</b>` : cell,
    ),
  );
  return rows.length > 0 && figure(title, table(columns, cells, textColumns), note);
}

function listedBands(path: readonly Sighting[], x: Scale, y: Scale): Markup {
  const [bottom, top] = y.range();
  const bands = path
    .slice(0, -1)
    .map(({ day, flagged }, at) =>
      flagged.watchlist ? `M${px(x(day))} ${top}H${px(x(path[at + 1].day))}V${bottom}H${px(x(day))}z` : '',
    );
  return html`<path fill="${LISTED_COLOUR}" d="${bands.join('')}" />`;
}

function approachChart({ failure, name, tested }: Approach): Markup {
  const path = tested.filter(({ day }) => day >= failure.day - APPROACH_DAYS);
  const peers = Math.max(2, ...path.map((sighting) => sighting.peers));
  const lines: Line[] = [
    { ...BASELINE, points: path.map(({ day, baselineRank }) => [day, baselineRank]) },
    { ...SCORE, points: path.map(({ day, rank }) => [day, rank]) },
  ];
  const chart = lineChart(lines, {
    description: `The rank of ${failure.id} before it failed`,
    width: 'half',
    height: 170,
    domain: [peers, 1],
    valueTicks: [...new Set([1, Math.round(peers / 2), peers])].map((value) => ({ value, label: String(value) })),
    steps: true,
    backdrop: (x, y) => listedBands(path, x, y),
  });
  return html`<div>
    <h4>${name} <small>${failure.id}, failed ${formatDay(failure.day)}</small></h4>
    ${chart}
  </div>`;
}

function approachCharts({ approaches, backtest }: Study): Content {
  const judged = approaches.filter(({ tested }, at) => backtest.failures?.[at].warnings && tested.length > 1);
  if (judged.length === 0) return undefined;
  const keys = [
    lineKey(SCORE, 'rank by score'),
    lineKey(BASELINE, 'rank by volatility'),
    swatch(LISTED_COLOUR, 'on the watchlist'),
  ];
  return figure(
    'The last year of each failed bank',
    [legend(keys), sideBySide(judged.slice(-MOST_APPROACHES).map(approachChart))],
    [
      'Rank 1, at the top, is the riskiest. Each chart ends at the last close before the failure. ',
      judged.length > MOST_APPROACHES && `These are the latest ${MOST_APPROACHES} of ${judged.length}.`,
    ],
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
  const isCut = all.length > MOST_COVERAGE_ROWS;
  const rows = isCut ? all.toSorted((left, right) => (right.kupiec_lr ?? 0) - (left.kupiec_lr ?? 0)) : all;
  const columns = ['Bank', 'Measure', 'Days', 'Hit rate', 'Kupiec p', 'Independence p', 'Both p', 'Latest 250 days'];
  return html`<details>
    <summary>
      Each bank's VaR tests${isCut && `: the ${MOST_COVERAGE_ROWS} of ${all.length} that fail Kupiec's worst`}
    </summary>
    ${table(columns, rows.slice(0, MOST_COVERAGE_ROWS).map(coverageRow), 2)}
  </details>`;
}

function cdsPart({ backtest, agreements }: Study): Content {
  if (!backtest.cds)
    return absent('The correlation with CDS spreads needs a cds.csv (date, id, spread_bp) in the folder.');
  if (agreements.length === 0)
    return absent('The CDS spreads cover too few of the ranked banks on every date of the test.');
  const lines: Line[] = [
    { colour: BASELINE_COLOUR, points: agreements.map(({ day, baseline }) => [day, baseline]) },
    { ...SCORE, points: agreements.map(({ day, score }) => [day, score]) },
  ];
  const chart = lineChart(lines, { description: 'The daily rank correlation with CDS spreads', height: 190 });
  const keys = legend([lineKey(SCORE, 'score'), lineKey(lines[0], 'volatility')]);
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
        exhibit(varExhibit(backtest)),
        coverageByBank(backtest),
        cdsPart(study),
      ]
    : absent(
        `The backtest is strictly out of sample, and there is no close to test on after ${backtest.fitted_until}.`,
      );
  return { id: 'backtest', title: 'Backtest', body };
}
