import { FieldType, type DataFrame } from '@grafana/data';
import type { Area } from '../../../../src/client/index.js';
import { selectBanks } from '../selection.js';
import { properties, series, startOfDate, table } from './frames.js';
import { lacks, sealedView, type View, type ViewContext } from './view.js';

const COLUMNS = [
  ...properties<Area>(FieldType.string, 'name'),
  ...properties<Area>(FieldType.number, 'banks', 'mean_cluster', 'mean_rating'),
  ...properties<Area>(FieldType.string, 'weighting'),
  ...properties<Area>(FieldType.number, 'soundness'),
  ...properties<Area>(FieldType.string, 'date'),
];

function areaSeries({ kind, name }: Area, history: Area[]): DataFrame {
  const shown = { labels: { [kind]: name }, config: { displayNameFromDS: name } };
  return series(history, startOfDate, [{ name: 'mean_cluster', ...shown, value: (day) => day.mean_cluster }]);
}

/** The countries or regions that have any of the chosen banks: a table as they stand, or a series for each. */
export function regionsView(context: ViewContext): View {
  const { query, client } = context;
  const kind = query.kind ?? 'region';
  return sealedView(context, async (snapshot, dates) => {
    const chosen = new Set(selectBanks(snapshot, query).map((bank) => bank[kind]));
    const { countries, regions } = await client.regions();
    const areas = (kind === 'country' ? countries : regions).filter(({ name }) => chosen.has(name));
    if (!query.overTime) return { frames: [table(kind, areas, COLUMNS)], isBehind: false };
    // By name, so that their colours stay put.
    areas.sort((one, other) => one.name.localeCompare(other.name));
    const replies = await Promise.all(areas.map(({ name }) => client.regionHistory({ ...dates, kind, name })));
    return {
      frames: areas.map((area, at) => areaSeries(area, replies[at].history)),
      isBehind: areas.some(({ date }, at) => lacks(replies[at].history, date, dates)),
    };
  });
}
