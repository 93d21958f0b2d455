// What all the dashboards have in common.
import {
  DashboardBuilder,
  DashboardCursorSync,
  DashboardLinkBuilder,
  DashboardLinkType,
  QueryVariableBuilder,
  VariableHide,
  VariableRefresh,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { feedState } from './live.js';
import { tiles, type AnyPanel } from './panels.js';
import { oneLine, QUESTDB, SEALED } from './sql.js';

const TAG = 'tailwatch';

export function dashboard(name: string, title: string, panels: readonly AnyPanel[]): DashboardBuilder {
  const others = new DashboardLinkBuilder('Tailwatch').type(DashboardLinkType.Dashboards).tags([TAG]);
  const builder = new DashboardBuilder(title)
    .uid(`tailwatch-${name}`)
    .tags([TAG])
    .link(others)
    // A trading date is midnight in UTC, which further west would read as the day before.
    .timezone('utc')
    .tooltip(DashboardCursorSync.Crosshair)
    .refresh('10s');
  panels.forEach((panel, at) => builder.withPanel(panel.id(at + 1)));
  return builder;
}

/** A drop-down variable. Its query gives a column of values, and optionally one of labels. */
export function choice(name: string, label: string, sql: string): QueryVariableBuilder {
  return new QueryVariableBuilder(name)
    .label(label)
    .datasource(QUESTDB)
    .query(oneLine(sql))
    .refresh(VariableRefresh.OnDashboardLoad)
    .allowCustomValue(false);
}

/** How far the last sealed date lies before the end of the time range, as in a replay. A long weekend counts as 0. */
function lag(): QueryVariableBuilder {
  // Without the count, QuestDB gives no row where there is no date.
  const sql = `SELECT concat(CASE WHEN dates > 0 AND days > 7 THEN days ELSE 0 END, 'd')
    FROM (SELECT count() dates, datediff('d', max(ts), $__toTime) days ${SEALED})`;
  return choice('lag', 'Lag', sql)
    .hide(VariableHide.HideVariable)
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .current({ text: '0d', value: '0d' });
}

/** The date that the tables show, and whether the data is simulated. */
function asOf(): AnyPanel {
  return tiles({
    title: 'As of',
    description: 'The last sealed date in the time range. Where it is over a week old, the charts end on it too.',
    size: [7, 4],
    sql: `SELECT to_str(last_date, 'yyyy-MM-dd') "Last seal", datediff('d', last_date, $__toTime) "Days old",
        CASE WHEN value = 'true' THEN 'Simulated' ELSE 'Market' END "Data"
      FROM (SELECT max(ts) last_date ${SEALED}) CROSS JOIN (SELECT value FROM tailwatch_notes WHERE name = 'simulated')`,
  });
}

/**
 * A dashboard whose charts end at the last sealed date. Old data would then look current, so the first row starts with
 * the feed's state and the data's age. The first of `panels` must be 8 wide, to fill that row.
 */
export function tradingDashboard(name: string, title: string, panels: readonly AnyPanel[]): DashboardBuilder {
  return dashboard(name, title, [feedState([9, 4]), asOf(), ...panels])
    .time({ from: 'now-6M', to: 'now' })
    .withVariable(lag());
}
