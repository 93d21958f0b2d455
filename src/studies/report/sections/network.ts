import type { NetworkIndex } from '../analysis/network-index.js';
import { lineChart, type Point } from '../charts/series.js';
import { html, type Content, type Markup } from '../html.js';
import { landmarksOf } from '../landmarks.js';
import { absent, ACCENT, figure, fixed, grouped, INK, table, type Section } from '../parts.js';
import type { Study } from '../study.js';

const TRANSMITTERS = 5;

function method({ detail, settings }: NetworkIndex): Markup {
  const { banks, window, schedule, replicates } = settings;
  return html`<p>
    An edge says that a bad day for one bank makes one likelier for another in the days after. This network has the
    largest ${banks} banks at most, on a rolling window of ${window} dates, with its edges tested
    ${schedule === 'never' ? 'once' : schedule} by ${grouped(replicates)} bootstrap replicates.
    ${detail === 'quick' && html`<b>It is a quick estimate</b>, and differs from the monitor's, which <code>--network full</code> gives.`}
  </p>`;
}

function networkBody(study: Study, network: NetworkIndex): Content {
  const { dates, latest } = network;
  const points = (field: 'index' | 'density'): Point[] => dates.map((date) => [date.day, date[field]]);
  // The network does not use the model, so the end of the fit is not marked.
  const landmarks = { ...landmarksOf(study), fittedUntil: NaN };
  const names = new Map(study.data.banks.map(({ id, name }) => [id, name]));
  const leaders = latest.banks
    .slice(0, TRANSMITTERS)
    .map(({ id, transmission, reception, net }) => [
      id,
      names.get(id),
      fixed(transmission),
      fixed(reception),
      fixed(net),
    ]);
  const density = {
    description: 'The density of the network',
    height: 130,
    asPercent: true,
  };
  return [
    method(network),
    figure(
      'The systemic risk index',
      lineChart([{ points: points('index'), colour: INK }], { description: 'The systemic risk index', landmarks }),
      'The sum of the edge weights, scaled by size at both ends. It grows with the number of banks and with their ' +
        'market caps, steps when the edges are tested afresh, and drops when a crisis leaves the window.',
    ),
    figure(
      'Density',
      lineChart([{ points: points('density'), colour: ACCENT }], density),
      'The share of ordered pairs with an edge.',
    ),
    figure(
      `The largest net transmitters on ${latest.date}`,
      table(['Bank', 'Name', 'Transmission', 'Reception', 'Net'], leaders, 2),
    ),
  ];
}

export function networkSection(study: Study): Section {
  const { network } = study;
  const body =
    'reason' in network ? absent(`There is no network index: ${network.reason}`) : networkBody(study, network);
  return { id: 'network', title: 'Network', body };
}
