import { FieldColorModeId } from '@grafana/data';
import type { Status, SystemDay } from '../../../../src/client/index.js';
import { clusterColour } from '../../../../src/protocol/colours.js';
import { chosenFields, configOf } from './fields.js';
import { series, startOfDate, type Column } from './frames.js';
import { lacks, sealedView, type View, type ViewContext } from './view.js';

type SystemField = Exclude<keyof SystemDay, 'date'>;

export const SYSTEM_FIELDS: readonly SystemField[] = [
  'mean_score',
  'ratings',
  'clusters',
  'watchlist',
  'peers',
  'network_index',
  'network_density',
];

function columnsOf(name: SystemField, status: Status): Column<SystemDay>[] {
  if (name !== 'clusters' && name !== 'ratings') {
    return [{ name, config: configOf(name, status), value: (day) => day[name] }];
  }
  return Array.from({ length: status.clusters }, (_, at) => ({
    name: `${name.slice(0, -1)}_${at + 1}`,
    config: { color: { mode: FieldColorModeId.Fixed, fixedColor: clusterColour(at + 1, status.clusters) } },
    value: (day) => day[name][at],
  }));
}

/** The figures of all banks together, date by date. */
export function systemView(context: ViewContext): View {
  return sealedView(context, async (snapshot, dates) => {
    const fields = chosenFields(context.query.fields, SYSTEM_FIELDS, false) as SystemField[];
    const { history } = await context.client.systemHistory(dates);
    const columns = fields.flatMap((name) => columnsOf(name, snapshot));
    return { frames: [series(history, startOfDate, columns)], isBehind: lacks(history, snapshot.date, dates) };
  });
}
