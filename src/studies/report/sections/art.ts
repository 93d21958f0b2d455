import { toDay } from '../../../core/dates.js';
import { ART_MEASURES } from '../../../methods/art/art-measures.js';
import { hasClasses, type ArtFit } from '../../../methods/art/art.js';
import type { ClassStatistics } from '../../../protocol/system.js';
import { wholePercent } from '../../../monitor/wording/figures.js';
import { lineChart, lineKey, shareChart, type Line } from '../charts/series.js';
import { html, type Content, type Markup } from '../html.js';
import { absent, figure, fixed, legend, levelsUpTo, sideBySide, swatch, table, type Section } from '../parts.js';
import type { Study } from '../study.js';
import { transitionTable } from './transitions.js';

/** Purple, darker with risk. Classes are numbered the opposite way to clusters, so they must not share colours. */
function classColour(level: number, classes: number): string {
  return `hsl(275 42% ${Math.round(86 - (58 * (level - 1)) / Math.max(1, classes - 1))}%)`;
}

function monthlyCharts(months: ClassStatistics['art_months'], classes: number): Markup {
  const colours = levelsUpTo(classes).map((level) => classColour(level, classes));
  const sizes = months.map(({ date, sizes: counts }) => ({ day: toDay(date), counts }));
  const cuts = levelsUpTo(classes - 1).map((cut): Line => ({
    colour: colours[cut],
    points: months.map(({ date, thresholds }) => [toDay(date), thresholds.at(cut - 1) ?? NaN]),
  }));
  const options = { width: 'half', height: 200, steps: true } as const;
  return sideBySide([
    html`<div>
      <h4>Class sizes</h4>
      ${legend(colours.map((colour, at) => swatch(colour, at === 0 ? '1, lowest risk' : at + 1)))}
      ${shareChart(sizes, colours, { ...options, description: 'The share of banks in each ART class' })}
    </div>`,
    html`<div>
      <h4>Cut-offs</h4>
      ${legend(cuts.map((line, at) => lineKey(line, `${at + 1} to ${at + 2}`)))}
      ${lineChart(cuts, { ...options, description: 'The cut-offs between ART classes', domain: [-1, 1] })}
    </div>`,
  ]);
}

function latestFit(art: ArtFit, keyOf: (level: number) => Content): Markup {
  if (!hasClasses(art)) return absent(`The last month has no classes: ${art.reason}.`);
  const bounds = [-1, ...art.thresholds, 1];
  const classes = art.sizes.map((banks, at) => [keyOf(at + 1), banks, fixed(bounds[at], 3), fixed(bounds[at + 1], 3)]);
  const loadings = art.measures.map((measure, at) => `${ART_MEASURES[measure].label} ${fixed(art.loadings[at])}`);
  return figure(
    'The classes in force at the end',
    table(['Class', 'Banks', 'Score from', 'to'], classes),
    `The score explains ${wholePercent(art.explained_variance)} of the variance. Its loadings: ${loadings.join(', ')}.`,
  );
}

function artBody({ history: { state } }: Study): Content {
  if (!state) return absent('There are no closes.');
  const { art, statistics } = state;
  const months = statistics.art_months;
  if (months.length === 0)
    return absent(`No month has classes: ${hasClasses(art) ? 'too little history' : art.reason}.`);
  const classes = Math.max(...months.map(({ sizes }) => sizes.length));
  const keyOf = (level: number): Markup => swatch(classColour(level, classes), level);
  const moves = statistics.monthly_art.slice(0, classes).map((row) => row.slice(0, classes));
  return [
    html`<p>
      Each month a regression tree cuts the banks' systemic-risk scores, scaled to run from −1 to 1, into classes.
      <b>Class 1 is the lowest risk</b>, the reverse of the clusters.
    </p>`,
    months.length > 1 &&
      figure(
        'Month by month',
        monthlyCharts(months, classes),
        'A month may have fewer classes than another, and then lacks the higher cut-offs.',
      ),
    sideBySide([
      latestFit(art, keyOf),
      moves.length > 0 &&
        figure(
          'Monthly transition matrix',
          transitionTable(moves, 'Months', keyOf),
          "The percentage of a row's bank-months in each class at the next refit, and the mean stay in months.",
        ),
    ]),
  ];
}

export function artSection(study: Study): Section {
  return { id: 'art', title: 'ART classes', body: artBody(study) };
}
