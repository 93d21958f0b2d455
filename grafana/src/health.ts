import type { DashboardBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { dashboard } from './frame.js';
import { chart, list, tiles, type AnyPanel } from './panels.js';

const valueOf = (name: string, column = 'value'): string => `CASE WHEN name = '${name}' THEN ${column} END`;

interface MetricChart {
  title: string;
  unit: string;
  names: string[];
  /** What tells one line from another, and its value over an interval. */
  by: string;
  value: string;
}

function metricChart({ title, unit, names, by, value }: MetricChart): AnyPanel {
  const sql = `SELECT ts "time", ${by} series, ${value} figure FROM tailwatch_metrics
    WHERE $__timeFilter(ts) AND name IN (${names.map((name) => `'${name}'`).join(', ')})
    SAMPLE BY $__sampleByInterval ALIGN TO CALENDAR ORDER BY 1`;
  return chart({ title, size: [8, 7], sql })
    .unit(unit)
    .min(0)
    .interval('10s');
}

const gauge = (title: string, name: string, unit = 'short'): AnyPanel =>
  metricChart({ title, unit, names: [name], by: 'process', value: 'max(value)' });

const rate = (title: string, name: string, by: string, unit: string): AnyPanel =>
  metricChart({ title, unit, names: [name], by, value: 'avg(per_second)' });

export function health(): DashboardBuilder {
  const batch = ['tailwatch_batch_seconds_sum', 'tailwatch_batch_seconds_count'];
  const [seconds, batches] = batch.map((name) => `sum(${valueOf(name, 'increase')})`);
  const newest = (name: string): string => `max(${valueOf(`tailwatch_${name}`)})`;
  return dashboard('health', 'Monitor health', [
    tiles({
      title: 'Time since',
      description: 'The monitor sends a sample every 5 seconds. If that figure grows, all else here is out of date.',
      size: [6, 6],
      sql: `SELECT datediff('s', max(ts), now()) "Last sample",
          now()::long / 1e6 - ${newest('last_tick_timestamp_seconds')} "Last tick"
        FROM tailwatch_metrics WHERE ts > dateadd('d', -1, now())`,
    }).unit('dtdurations'),
    list({
      title: 'Processes heard from in the last minute',
      size: [18, 6],
      sql: `SELECT process "Process", ${newest('ready')} "Ready", ${newest('log_seq')} "Newest event",
          ${newest('ranked_banks')} "Ranked banks", ${newest('open_dates')} "Open dates",
          ${newest('model_drifted')} "Model drifted", ${newest('history_problems')} "History problems"
        FROM (SELECT * FROM tailwatch_metrics WHERE ts > dateadd('m', -1, now()) LATEST ON ts PARTITION BY process, name)
        ORDER BY 1`,
    }),
    rate('Messages', 'tailwatch_messages_total', 'labels', 'mps'),
    rate('Events', 'tailwatch_events_total', 'labels', 'cps'),
    metricChart({
      title: 'Mean time from a batch to its events',
      ...{ unit: 's', names: batch, by: 'labels', value: `${seconds} / ${batches}` },
    }),
    gauge('Messages waiting', 'tailwatch_queued_messages'),
    gauge('Subscribers', 'tailwatch_subscribers'),
    gauge('Age of the history that waits for QuestDB', 'tailwatch_history_backlog_seconds', 's'),
    rate('CPU', 'process_cpu_seconds_total', 'process', 'percentunit'),
    gauge('Memory', 'process_resident_memory_bytes', 'bytes'),
    gauge('Event loop delay, 99th percentile', 'nodejs_eventloop_lag_p99_seconds', 's'),
    list({
      title: 'Tables in QuestDB',
      description: 'A suspended table takes writes and shows none of them.',
      size: [24, 11],
      sql: `SELECT name "Name", suspended "Suspended", sequencerTxn - writerTxn "Transactions behind",
          errorMessage "Error"
        FROM wal_tables() WHERE name LIKE 'tailwatch%' ORDER BY 2 DESC, 1`,
    }),
  ]).time({ from: 'now-1h', to: 'now' });
}
