import { compareText } from '../../../core/text.js';
import { clusterColour } from '../../../protocol/colours.js';
import type { Area } from '../../../protocol/system.js';
import type { Week } from '../analysis/history.js';
import { formatMonth } from '../charts/frame.js';
import { lineChart, lineKey, type Line } from '../charts/series.js';
import type { Content } from '../html.js';
import { landmarksOf } from '../landmarks.js';
import { absent, figure, fixed, legend, levelsUpTo, NO_RATINGS, table, tinted, type Section } from '../parts.js';
import type { Study } from '../study.js';

const STYLES = [
  { colour: '#1c2433' },
  { colour: '#0f8b8d' },
  { colour: '#a23b9b' },
  { colour: '#9a6a00', dashes: '5 3' },
  { colour: '#2b5ca8', dashes: '2 3' },
  { colour: '#7b8494', dashes: '8 3' },
];
const DATES_TABLED = 8;

function areaIn({ areas }: Week, { kind, name }: Area): Area | undefined {
  return areas.find((area) => area.kind === kind && area.name === name);
}

/** Every region or country, with its figures from the last week in which it appears. */
function areasOfKind(weeks: readonly Week[], kind: Area['kind']): Area[] {
  const ofKind = weeks.flatMap(({ areas }) => areas.filter((area) => area.kind === kind));
  return [...new Map(ofKind.map((area) => [area.name, area])).values()].sort((left, right) =>
    compareText(left.name, right.name),
  );
}

function regionChart(study: Study, regions: readonly Area[]): Content {
  if (regions.length === 0) return absent('The chart of regions needs a region column in banks.csv.');
  const { history, clusters } = study;
  const largest = regions.toSorted((left, right) => right.banks - left.banks).slice(0, STYLES.length);
  const lines = largest.map((region, at): Line => ({
    ...STYLES[at],
    points: history.weeks.map((week) => [week.day, areaIn(week, region)?.mean_cluster ?? NaN]),
  }));
  const chart = lineChart(lines, {
    description: 'The mean cluster of each region, week by week',
    height: 260,
    domain: [Math.max(2, clusters), 1],
    valueTicks: levelsUpTo(clusters).map((value) => ({ value, label: String(value) })),
    landmarks: landmarksOf(study),
  });
  return figure(
    'The mean cluster of each region',
    [legend(largest.map(({ name }, at) => lineKey(STYLES[at], name))), chart],
    [
      'Cluster 1, the riskiest, is at the top. ',
      regions.length > largest.length && `These are the ${largest.length} regions with the most banks.`,
    ],
  );
}

function areaTable({ history: { weeks }, clusters }: Study, areas: readonly Area[]): Content {
  const stride = Math.max(1, Math.floor((weeks.length - 1) / (DATES_TABLED - 1)));
  const tabled = weeks.filter((_, at) => (weeks.length - 1 - at) % stride === 0).slice(-DATES_TABLED);
  const cell = (mean = NaN): Content =>
    tinted(fixed(mean, 1), clusterColour(Math.round(mean), clusters), mean > 0 ? 0.9 : 0);
  const rows = areas.map((area) => [
    area.name,
    area.weighting,
    area.banks,
    ...tabled.map((week) => cell(areaIn(week, area)?.mean_cluster ?? undefined)),
  ]);
  return figure(
    'Regions and countries, at even intervals',
    table(['Area', 'Weights', 'Banks', ...tabled.map(({ day }) => formatMonth(day))], rows, 2),
    'The mean cluster in one week of the month, weighted by total assets where every bank of the area has them, and else equally. ' +
      "The weights and the count of banks are those of the area's last week.",
  );
}

export function regionsSection(study: Study): Section {
  const { weeks } = study.history;
  const [regions, countries] = [areasOfKind(weeks, 'region'), areasOfKind(weeks, 'country')];
  const body =
    regions.length + countries.length === 0
      ? absent(weeks.length === 0 ? NO_RATINGS : 'Regions need a country or a region column in banks.csv.')
      : [regionChart(study, regions), areaTable(study, [...regions, ...countries])];
  return { id: 'regions', title: 'Regions', body };
}
