// The kinds of panel that the dashboards are made of.
import * as bargauge from '@grafana/grafana-foundation-sdk/bargauge';
import * as common from '@grafana/grafana-foundation-sdk/common';
import { FieldColorBuilder, FieldColorModeId } from '@grafana/grafana-foundation-sdk/dashboard';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as statetimeline from '@grafana/grafana-foundation-sdk/statetimeline';
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { QUESTDB, sqlTarget, type Format } from './sql.js';
import { FILLED_CELL, isColoured, STYLES } from './styles.js';

export type AnyPanel =
  bargauge.PanelBuilder | stat.PanelBuilder | statetimeline.PanelBuilder | table.PanelBuilder | timeseries.PanelBuilder;

export interface PanelSpec {
  title: string;
  description?: string;
  /** Of the grid's 24 columns, and in its rows. */
  size: [width: number, height: number];
  sql: string;
}

const plainColour = (colour: string): FieldColorBuilder =>
  new FieldColorBuilder().mode(FieldColorModeId.Fixed).fixedColor(colour);

function filled<Panel extends AnyPanel>(panel: Panel, spec: PanelSpec, format: Format): Panel {
  const { title, description, size, sql } = spec;
  panel.title(title).span(size[0]).height(size[1]).datasource(QUESTDB).withTarget(sqlTarget(sql, format));
  if (description) panel.description(description);
  for (const [name, look] of STYLES) {
    if (!sql.includes(`"${name}"`)) continue;
    panel.overrideByName(
      name,
      panel instanceof table.PanelBuilder && isColoured(look) ? [...look, ...FILLED_CELL] : look,
    );
  }
  return panel;
}

/** One row, with a tile for each column. */
export function tiles(spec: PanelSpec): stat.PanelBuilder {
  return filled(new stat.PanelBuilder(), spec, 'table')
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']).fields('/.*/'))
    .colorScheme(plainColour('text'))
    .textMode(common.BigValueTextMode.ValueAndName)
    .graphMode(common.BigValueGraphMode.None)
    .noValue('–');
}

export function list(spec: PanelSpec): table.PanelBuilder {
  return filled(new table.PanelBuilder(), spec, 'table').filterable(true).minWidth(70).noValue('–');
}

/** A name and a number in each row. */
export function bars(spec: PanelSpec): bargauge.PanelBuilder {
  return filled(new bargauge.PanelBuilder(), spec, 'table')
    .reduceOptions(new common.ReduceDataOptionsBuilder().values(true).calcs([]))
    .colorScheme(plainColour('purple'))
    .displayMode(common.BarGaugeDisplayMode.Basic)
    .orientation(common.VizOrientation.Horizontal);
}

/** `time`, then a number for each line; or `time`, `series` and one number, for a line to each value of `series`. */
export function chart(spec: PanelSpec): timeseries.PanelBuilder {
  const panel = filled(new timeseries.PanelBuilder(), spec, 'series')
    .legend(new common.VizLegendOptionsBuilder().showLegend(true).placement(common.LegendPlacement.Bottom))
    .tooltip(new common.VizTooltipOptionsBuilder().mode(common.TooltipDisplayMode.Multi))
    .lineWidth(2);
  return /\bseries\b/.test(spec.sql) ? panel.displayName('${__field.labels.series}') : panel;
}

export function timeline(spec: PanelSpec): statetimeline.PanelBuilder {
  return filled(new statetimeline.PanelBuilder(), spec, 'series').mergeValues(true).fillOpacity(100);
}

/** Over trading dates: the time range slides back to end at the last of them. See `lag` in frame.ts. */
export function overDates<Panel extends AnyPanel>(panel: Panel): Panel {
  panel.timeShift('$lag').hideTimeOverride(true);
  return panel;
}

export const dailyChart = (spec: PanelSpec): timeseries.PanelBuilder => overDates(chart(spec));
