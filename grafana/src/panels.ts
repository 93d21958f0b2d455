// The kinds of panel that the dashboards are made of.
import * as bargauge from '@grafana/grafana-foundation-sdk/bargauge';
import * as common from '@grafana/grafana-foundation-sdk/common';
import { FieldColorBuilder, FieldColorModeId, PanelBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import type * as nodegraph from '@grafana/grafana-foundation-sdk/nodegraph';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as statetimeline from '@grafana/grafana-foundation-sdk/statetimeline';
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import type { Topic } from './alert-rules.js';
import { QUESTDB, sqlTarget, type Format } from './sql.js';
import { cellStyle, STYLES } from './styles.js';

export type AnyPanel =
  | bargauge.PanelBuilder
  | nodegraph.PanelBuilder
  | stat.PanelBuilder
  | statetimeline.PanelBuilder
  | table.PanelBuilder
  | timeseries.PanelBuilder
  | PanelBuilder;

export interface PanelLayout {
  title: string;
  description?: string;
  /** Of the grid's 24 columns, and in its rows. */
  size: [width: number, height: number];
}

export interface PanelSpec extends PanelLayout {
  sql: string;
}

const plainColour = (colour: string): FieldColorBuilder =>
  new FieldColorBuilder().mode(FieldColorModeId.Fixed).fixedColor(colour);

export function placed<Panel extends AnyPanel>(panel: Panel, { title, description, size }: PanelLayout): Panel {
  panel.title(title).span(size[0]).height(size[1]);
  if (description) panel.description(description);
  return panel;
}

export function styled<Panel extends AnyPanel>(panel: Panel, columns: readonly string[]): Panel {
  for (const name of new Set(columns)) {
    const look = [...(STYLES.get(name) ?? []), ...(panel instanceof table.PanelBuilder ? cellStyle(name) : [])];
    if (look.length > 0) panel.overrideByName(name, look);
  }
  return panel;
}

function filled<Panel extends AnyPanel>(panel: Panel, spec: PanelSpec, format: Format): Panel {
  placed(panel, spec).datasource(QUESTDB).withTarget(sqlTarget(spec.sql, format));
  return styled(
    panel,
    Array.from(spec.sql.matchAll(/ "([A-Z][\w ]*)"/g), ([, heading]) => heading),
  );
}

/** One row, with a tile for each column. */
export function asTiles(panel: stat.PanelBuilder): stat.PanelBuilder {
  return panel
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']).fields('/.*/'))
    .colorScheme(plainColour('text'))
    .textMode(common.BigValueTextMode.ValueAndName)
    .graphMode(common.BigValueGraphMode.None)
    .noValue('–');
}

export const asList = (panel: table.PanelBuilder): table.PanelBuilder =>
  panel.filterable(true).minWidth(70).noValue('–');

export function asChart(panel: timeseries.PanelBuilder): timeseries.PanelBuilder {
  return panel
    .legend(new common.VizLegendOptionsBuilder().showLegend(true).placement(common.LegendPlacement.Bottom))
    .tooltip(new common.VizTooltipOptionsBuilder().mode(common.TooltipDisplayMode.Multi))
    .lineWidth(2);
}

export const tiles = (spec: PanelSpec): stat.PanelBuilder => asTiles(filled(new stat.PanelBuilder(), spec, 'table'));
export const list = (spec: PanelSpec): table.PanelBuilder => asList(filled(new table.PanelBuilder(), spec, 'table'));

/** Our rules that fire or cannot be evaluated, of one topic or of both. The SDK has no builder for this panel. */
export function alertList(layout: PanelLayout, topic?: Topic): AnyPanel {
  return placed(new PanelBuilder(), layout)
    .type('alertlist')
    .options({
      viewMode: 'list',
      groupMode: 'default',
      groupBy: [],
      maxItems: 20,
      // 3 sorts by importance.
      sortOrder: 3,
      dashboardAlerts: false,
      alertName: '',
      alertInstanceLabelFilter: `{topic=~"${topic ?? 'monitor|banks'}"}`,
      stateFilter: { firing: true, pending: true, recovering: true, error: true, noData: false, normal: false },
    });
}

/** A name and a number in each row. Without a minimum, Grafana would draw the smallest as no bar at all. */
export function bars(spec: PanelSpec): bargauge.PanelBuilder {
  return filled(new bargauge.PanelBuilder(), spec, 'table')
    .reduceOptions(new common.ReduceDataOptionsBuilder().values(true).calcs([]))
    .colorScheme(plainColour('purple'))
    .min(0)
    .displayMode(common.BarGaugeDisplayMode.Basic)
    .orientation(common.VizOrientation.Horizontal);
}

/** The SQL gives `time` and a column per line, or else `time`, `series` and one number, for a line per `series`. */
export function chart(spec: PanelSpec): timeseries.PanelBuilder {
  const panel = asChart(filled(new timeseries.PanelBuilder(), spec, 'series'));
  return /\bseries\b/.test(spec.sql) ? panel.displayName('${__field.labels.series}') : panel;
}

export function timeline(spec: PanelSpec): statetimeline.PanelBuilder {
  return filled(new statetimeline.PanelBuilder(), spec, 'series').mergeValues(true).fillOpacity(100);
}

/** Shifts a panel's time range back so that it ends at the last sealed date. See `lag` in frame.ts. */
export function overDates<Panel extends AnyPanel>(panel: Panel): Panel {
  panel.timeShift('$lag').hideTimeOverride(true);
  return panel;
}

export const dailyChart = (spec: PanelSpec): timeseries.PanelBuilder => overDates(chart(spec));
