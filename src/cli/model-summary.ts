import { clustersOf, componentNamesOf, type Model } from '../methods/clusters/model-file.js';
import { groupBy } from '../core/groups.js';
import { sumPresent } from '../methods/clusters/points.js';
import { wholePercent } from '../monitor/wording/figures.js';
import { printTable } from './table.js';
import { print } from './terminal.js';

function printFactors({ factors }: Model): Promise<void> {
  return printTable(
    ['factor', 'indicators', 'components', 'explained', 'alpha'],
    factors.map(({ name, indicators, components, explained_variance: explained, cronbach_alpha: alpha }) => [
      name,
      indicators.length,
      components.length,
      wholePercent(sumPresent(explained.slice(0, components.length))),
      alpha?.toFixed(2),
    ]),
    'table',
  );
}

function printCentroids(model: Model): Promise<void> {
  const clusters = clustersOf(model);
  const rated = sumPresent(clusters.map(({ rows }) => rows));
  const signed = (value: number): string => `${value < 0 ? '' : '+'}${value.toFixed(2)}`;
  return printTable(
    ['cluster', ...clusters.map((_, at) => String(at + 1))],
    [
      ['rows', ...clusters.map(({ rows }) => wholePercent(rows / rated))],
      ['score', ...clusters.map(({ centroid }) => signed(sumPresent(centroid)))],
      ...componentNamesOf(model.factors).map((name, axis) => [
        name,
        ...clusters.map(({ centroid }) => signed(centroid[axis])),
      ]),
    ],
    'table',
  );
}

/** Indicators that want the same input share a line. */
function* leftOutLines({ factors, clustering, left_out: leftOut }: Model): Generator<string> {
  if (leftOut.length === 0) return;
  const lost = new Set(leftOut.map(({ factor }) => factor));
  for (const { name } of factors) lost.delete(name);
  yield `\nIndicators left out: ${leftOut.length} (each must be in ${wholePercent(clustering.min_presence)} of the rows)\n`;

  for (const [cause, group] of groupBy(leftOut, ({ reason, needs }) =>
    needs ? `For want of ${needs}` : `As ${reason}`,
  ))
    yield `  ${cause}: ${group.map(({ indicator }) => indicator).join(', ')}\n`;
  if (lost.size > 0) yield `Factors left out with them: ${[...lost].join(', ')}\n`;
}

function* headingLines({ id, seed, simulated, fitted, drop_outliers, diagnostics }: Model): Generator<string> {
  const banks = `${fitted.banks}${simulated ? ' simulated' : ''} ${fitted.banks === 1 ? 'bank' : 'banks'}`;
  yield `Model ${id}: ${fitted.rows} weekly rows of ${banks}, ${fitted.from} to ${fitted.until}, seed ${seed}\n`;
  if (diagnostics.unrated_rows > 0) yield `Rows with too few components to cluster: ${diagnostics.unrated_rows}\n`;
  if (drop_outliers) yield `Values dropped as outliers: ${diagnostics.dropped_values}\n`;
  yield '\n';
}

export async function printModelSummary(model: Model): Promise<void> {
  await print(headingLines(model));
  await printFactors(model);
  await print(['\nCentroids (cluster 1 is the riskiest, and a higher value is riskier)\n']);
  await printCentroids(model);
  await print(leftOutLines(model));
}
