import { setTimeout } from 'node:timers/promises';
import type { MetricValueWithName, Registry } from 'prom-client';
import { createTables } from './catalogue.js';
import { Connection } from './connection.js';
import { LineWriter } from './line-writer.js';
import { METRICS, type Row } from './tables.js';

const SAMPLE_EVERY_MS = 5000;
const PROCESS_METRICS = new Set([
  'process_cpu_seconds_total',
  'process_resident_memory_bytes',
  'nodejs_heap_size_used_bytes',
  'nodejs_eventloop_lag_p99_seconds',
]);

/** `totals` holds each counter's last value that QuestDB was given, so that a row can carry its increase. */
async function sample(registry: Registry, process: string, totals: Map<string, unknown>): Promise<Row[]> {
  const wanted = registry
    .getMetricsAsArray()
    .filter(({ name }) => /^tailwatch_/.test(name) || PROCESS_METRICS.has(name));
  const ts = Date.now();
  const rows: Row[] = [];
  for (const { name: family } of wanted) {
    const metric = await registry.getSingleMetric(family)?.get();
    const isCumulative = String(metric?.type) !== 'gauge';
    for (const each of (metric?.values ?? []) as MetricValueWithName<string>[]) {
      if ('le' in each.labels) continue;
      const { metricName: name = family, value } = each;
      const labels = Object.values(each.labels).join(' ');
      const key = `${name} ${labels}`;
      const increase = isCumulative ? value - Number(totals.get(key) ?? 0) : null;
      rows.push({ ts, process, name, labels, value, increase, key });
    }
  }
  return rows;
}

/**
 * Copies a process's metrics into QuestDB until the returned function is called. Samples are not spooled: an outage
 * leaves a gap, and the first sample after it carries all that the counters gained meanwhile.
 */
export function sampleMetrics(url: string, registry: Registry, process: string): () => Promise<void> {
  const connection = new Connection(url);
  const stopper = new AbortController();
  const totals = new Map<string, unknown>();

  const send = async (): Promise<void> => {
    await createTables(connection, [METRICS]);
    const rows = await sample(registry, process, totals);
    const writer = new LineWriter((lines) => connection.post(lines));
    await writer.add(METRICS, rows);
    await writer.flush();
    for (const { key, value } of rows) totals.set(key as string, value);
  };
  const run = async (): Promise<void> => {
    while (!stopper.signal.aborted) {
      // The history store reports an outage.
      await send().catch(() => undefined);
      await setTimeout(SAMPLE_EVERY_MS, undefined, { signal: stopper.signal }).catch(() => undefined);
    }
  };
  const running = run();
  return () => {
    stopper.abort();
    connection.close();
    return running;
  };
}
