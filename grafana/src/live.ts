// Panels that the monitor streams to, through our own data source. They go by the wall clock.
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import type { AnyPanel } from './panels.js';
import { target } from './sql.js';
import { FILLED_CELL, SEVERITY } from './styles.js';

const MONITOR = { type: 'tailwatch-monitor-datasource', uid: 'tailwatch' };
const STREAM = { refId: 'A', datasource: MONITOR, live: true, clock: 'wall' };

export function liveAlerts(): AnyPanel {
  return new table.PanelBuilder()
    .title('Live: warnings and worse')
    .description('Each appears as the monitor logs it, with no wait for a refresh.')
    .span(24)
    .height(6)
    .datasource(MONITOR)
    .withTarget(target({ ...STREAM, queryType: 'events', severity: 'warning', limit: 50 }))
    .withTransformation({
      id: 'filterFieldsByName',
      options: { include: { names: ['time', 'date', 'severity', 'summary', 'drivers'] } },
    })
    .overrideByName('severity', [...SEVERITY, ...FILLED_CELL])
    .overrideByRegexp('/^(time|date|severity)$/', [{ id: 'custom.width', value: 170 }]);
}

export function liveReading(field: 'price' | 'score'): AnyPanel {
  return new timeseries.PanelBuilder()
    .title(`Live: ${field}`)
    .description('What each quote would give if it were the close. Empty while no quotes come.')
    .span(12)
    .height(6)
    .datasource(MONITOR)
    .withTarget(target({ ...STREAM, queryType: 'readings', banks: ['$bank'], fields: [field] }))
    .timeFrom('15m')
    .lineWidth(2);
}
