// The clusters' centroids, and the diagnostics for other numbers of clusters.
import { clustersOf, type LevelDiagnostics } from '../../../methods/clusters/model-file.js';
import { sumPresent } from '../../../methods/clusters/points.js';
import { clusterColour } from '../../../protocol/colours.js';
import { wholePercent } from '../../../monitor/wording/figures.js';
import { px } from '../charts/frame.js';
import { lineChart, type Point } from '../charts/series.js';
import { html, type Content, type Markup } from '../html.js';
import {
  clusterKey,
  factorLabel,
  figure,
  fixed,
  grouped,
  INK,
  sideBySide,
  table,
  tinted,
  type Section,
} from '../parts.js';
import type { Study } from '../study.js';

function centroidTable({ model, clusters: count }: Study): Markup {
  const clusters = clustersOf(model);
  const components = model.factors.flatMap((factor) =>
    factor.components.map(({ name }) => [name, factorLabel(factor.name)]),
  );
  const largest = Math.max(...clusters.flatMap(({ centroid }) => centroid.map(Math.abs)));
  const cell = (value: number): Markup =>
    tinted(fixed(value), clusterColour(value > 0 ? 1 : count, count), Math.abs(value) / largest);
  const fitted = sumPresent(clusters.map(({ rows }) => rows));
  return table(
    ['Component', 'Measures', ...clusters.map((_, at) => clusterKey(at + 1, count))],
    [
      ...components.map((names, axis) => [...names, ...clusters.map(({ centroid }) => cell(centroid[axis]))]),
      ['Score', 'their sum', ...clusters.map(({ centroid }) => html`<b>${fixed(sumPresent(centroid))}</b>`)],
      ['Branch', 'of the first split', ...model.branches.flatMap((branch, at) => branch.clusters.map(() => at + 1))],
      ['Rows', 'share of the fit', ...clusters.map(({ rows }) => wholePercent(rows / fitted))],
    ],
    2,
  );
}

function choiceOfK({ level, rows, chosen_k: chosen, by_k: byK }: LevelDiagnostics): Markup {
  const points = byK.map(({ k, inertia }): Point => [k, inertia / byK[0].inertia]);
  const name = level === 'all' ? 'All rows' : `Within ${level}`;
  const chart = lineChart([{ points, colour: INK }], {
    description: `${name}: inertia against k`,
    width: 'third',
    height: 130,
    domain: [0, 1],
    valueTicks: [0, 0.5, 1].map((value) => ({ value, label: wholePercent(value) })),
    xTicks: byK.map(({ k }) => ({ value: k, label: String(k) })),
    backdrop: (x, y) =>
      points
        .filter(([, share]) => Number.isFinite(share))
        .map(
          ([k, share]) =>
            html`<circle cx="${px(x(k))}" cy="${px(y(share))}" r="${k === chosen ? 6 : 2.5}" fill="${INK}" />`,
        ),
  });
  const cells = byK.map(({ k, inertia, silhouette, davies_bouldin: daviesBouldin }): Content[] =>
    [k, grouped(inertia), fixed(silhouette), fixed(daviesBouldin)].map((cell) =>
      k === chosen ? html`<b>${cell}</b>` : cell,
    ),
  );
  return html`<div>
    <h4>${name} <small>${grouped(rows)} rows, k = ${chosen}</small></h4>
    ${chart}${table(['k', 'Inertia', 'Silhouette', 'D-B'], cells)}
  </div>`;
}

export function clustersSection(study: Study): Section {
  return {
    id: 'clusters',
    title: 'Clusters',
    body: [
      figure(
        'Centroid profiles',
        centroidTable(study),
        "Each centroid on the model's standardised components. Above 0 (red) is riskier than the mean of the fit.",
      ),
      figure(
        'The choice of k',
        sideBySide(study.model.diagnostics.levels.map(choiceOfK), 3),
        'The curves show inertia as a share of that at k = 1. A higher silhouette and a lower Davies-Bouldin index ' +
          '(D-B) mean better separated clusters. The k in bold is a setting of the fit, not the outcome of a search.',
      ),
    ],
  };
}
