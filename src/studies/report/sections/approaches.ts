// Charts of each failed bank's rank and rating in its last year.
import type { Approach, Sighting } from '../../backtest/early-warning.js';
import { formatDay } from '../../../core/dates.js';
import { px, type Scale } from '../charts/frame.js';
import { lineChart, lineKey, type Line } from '../charts/series.js';
import { ratingBlocks } from '../charts/strips.js';
import { html, type Content, type Markup } from '../html.js';
import { BASELINE_COLOUR, clusterKey, figure, INK, legend, levelsUpTo, sideBySide, swatch } from '../parts.js';
import type { Study } from '../study.js';

const SCORE = { colour: INK };
const BASELINE = { colour: BASELINE_COLOUR, dashes: '3 3' };
const LISTED_COLOUR = '#e4e9f2';
const APPROACH_DAYS = 365;
const MOST_APPROACHES = 12;
const RANK_TICKS = [1, 2, 5, 10, 20, 50, 200, 1000];
const RATING_HEIGHT = 12;

/** A shade while the bank is on the watchlist, and its rating along the bottom. */
function backdropOf(path: readonly Sighting[], clusters: number, x: Scale, y: Scale): Content {
  const [bottom, top] = y.range();
  const edges = [...path.map(({ day }) => px(x(day))), x.range()[1] + 2];
  const bands = path.map(({ flagged }, at) =>
    flagged.watchlist ? `M${edges[at]} ${top}H${edges[at + 1]}V${bottom}H${edges[at]}z` : '',
  );
  const ratings = path.map(({ rating }) => rating);
  return [
    html`<path fill="${LISTED_COLOUR}" d="${bands.join('')}" />`,
    ratingBlocks(ratings, edges, { top: bottom - RATING_HEIGHT, height: RATING_HEIGHT, clusters }),
  ];
}

function approachChart({ failure, name, tested }: Approach, clusters: number): Markup {
  const path = tested.filter(({ day }) => day >= failure.day - APPROACH_DAYS);
  const peers = Math.max(2, ...path.map((sighting) => sighting.peers));
  const lines: Line[] = [
    { ...BASELINE, points: path.map(({ day, baselineRank }) => [day, Math.log(baselineRank)]) },
    { ...SCORE, points: path.map(({ day, rank }) => [day, Math.log(rank)]) },
  ];
  const chart = lineChart(lines, {
    description: `The rank and the rating of ${failure.id} before it failed`,
    width: 'half',
    height: 190,
    // The margin below the last rank keeps the lines off the ratings.
    domain: [1.12 * Math.log(peers), 0],
    valueTicks: RANK_TICKS.filter((rank) => rank <= peers).map((rank) => ({
      value: Math.log(rank),
      label: String(rank),
    })),
    steps: true,
    backdrop: (x, y) => backdropOf(path, clusters, x, y),
  });
  return html`<div>
    <h4>${name} <small>${failure.id}, failed ${formatDay(failure.day)}</small></h4>
    ${chart}
  </div>`;
}

export function approachCharts({ approaches, backtest, clusters }: Study): Content {
  const judged = approaches.filter(({ tested }, at) => backtest.failures?.[at].warnings && tested.length > 1);
  if (judged.length === 0) return undefined;
  const keys = [
    lineKey(SCORE, 'rank by score'),
    lineKey(BASELINE, 'rank by volatility'),
    swatch(LISTED_COLOUR, 'on the watchlist'),
    html`<span>Rating:</span>`,
    levelsUpTo(clusters).map((cluster) => clusterKey(cluster, clusters)),
  ];
  const charts = judged.slice(-MOST_APPROACHES).map((approach) => approachChart(approach, clusters));
  return figure(
    'The last year of each failed bank',
    [legend(keys), sideBySide(charts)],
    [
      'Ranks are on a log scale, with the riskiest at the top. Each chart ends at the last close before the failure. ',
      judged.length > MOST_APPROACHES && `These are the latest ${MOST_APPROACHES} of ${judged.length}.`,
    ],
  );
}
