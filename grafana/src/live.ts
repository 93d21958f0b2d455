// Panels that the monitor streams to, through our own data source. They show the present, and need no QuestDB.
import * as common from '@grafana/grafana-foundation-sdk/common';
import * as nodegraph from '@grafana/grafana-foundation-sdk/nodegraph';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { asList, asTiles, placed, styled, type AnyPanel, type PanelLayout } from './panels.js';
import { target } from './sql.js';

export const MONITOR = { type: 'tailwatch-monitor-datasource', uid: 'tailwatch' };

export interface LiveSpec extends PanelLayout {
  /** See docs/reference/grafana.md. */
  query: object;
  /** Grafana's transformations, which see all of the query's fields. */
  steps?: { id: string; options: object }[];
  /** The fields that are shown, in order, each with its heading. */
  columns?: Record<string, string>;
}

export function streamed<Panel extends AnyPanel>(panel: Panel, spec: LiveSpec): Panel {
  const { query, steps = [], columns } = spec;
  placed(panel, spec)
    .datasource(MONITOR)
    .withTarget(target({ refId: 'A', datasource: MONITOR, live: true, ...query }));
  for (const step of steps) panel.withTransformation(step);
  if (!columns) return panel;
  const names = Object.keys(columns);
  const indexByName = Object.fromEntries(names.map((name, at) => [name, at]));
  panel.withTransformation({ id: 'filterFieldsByName', options: { include: { names } } });
  panel.withTransformation({ id: 'organize', options: { indexByName, renameByName: columns } });
  return styled(panel, Object.values(columns));
}

export const liveTiles = (spec: LiveSpec): stat.PanelBuilder => asTiles(streamed(new stat.PanelBuilder(), spec));
export const liveList = (spec: LiveSpec): table.PanelBuilder => asList(streamed(new table.PanelBuilder(), spec));

/** A tile for each row, which shows `field` large and in its colour, under the row's other text. */
export function rowTiles(field: string, spec: LiveSpec): stat.PanelBuilder {
  return (
    liveTiles(spec)
      .reduceOptions(new common.ReduceDataOptionsBuilder().values(true).calcs([]).fields(`/^${field}$/`))
      .colorMode(common.BigValueColorMode.BackgroundSolid)
      .justifyMode(common.BigValueJustifyMode.Center)
      // Grafana sizes text by the count of its letters, so that wide ones spill over into the next tile.
      .text(new common.VizTextDisplayOptionsBuilder().titleSize(16).valueSize(40))
      .wideLayout(false)
  );
}

export function feedState(size: PanelLayout['size']): AnyPanel {
  return rowTiles('state', {
    title: 'Feed',
    description:
      'LIVE: a tick has come in the last two minutes. QUIET: none has, as at night. ' +
      'FEED FAULT: the monitor says that prices are overdue or wrong, or that a date is stuck. ' +
      'NO MONITOR: it cannot be reached. While this is red, the other panels may be out of date.',
    size,
    query: { queryType: 'status' },
    steps: [{ id: 'filterFieldsByName', options: { include: { names: ['detail', 'state'] } } }],
  });
}

export function liveReading(field: 'price' | 'score'): AnyPanel {
  return streamed(new timeseries.PanelBuilder(), {
    title: `Live: ${field}`,
    description: 'What each quote would give if it were the close. Empty while no quotes come.',
    size: [12, 6],
    query: { queryType: 'readings', clock: 'wall', banks: ['$bank'], fields: [field] },
  })
    .timeFrom('15m')
    .lineWidth(2);
}

export function networkGraph(): AnyPanel {
  return streamed(new nodegraph.PanelBuilder(), {
    title: 'Who passes tail risk to whom',
    description:
      "The strongest edges as they stand now, whatever the time range. A bank's ring has its grade's colour.",
    size: [24, 16],
    query: { queryType: 'network' },
  });
}
