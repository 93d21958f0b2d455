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

/** A figure that QuestDB rejects is left out, as the next sample follows in seconds. */
const skip = (): void => {};

interface Figure {
  name: string;
  labels: string;
  value: number;
  isCumulative: boolean;
}

interface Sample {
  ts: number;
  figures: Map<string, Figure>;
}

/** Reads the metrics' current values. A histogram gives its sum and count, and not its buckets. */
async function takeSample(registry: Registry): Promise<Sample> {
  const sample: Sample = { ts: Date.now(), figures: new Map() };
  for (const { name: family } of registry.getMetricsAsArray()) {
    if (!family.startsWith('tailwatch_') && !PROCESS_METRICS.has(family)) continue;
    const metric = await registry.getSingleMetric(family)?.get();
    const isCumulative = String(metric?.type) !== 'gauge';
    for (const each of (metric?.values ?? []) as MetricValueWithName<string>[]) {
      const { metricName: name = family, value } = each;
      const labels = Object.values(each.labels).join(' ');
      if (!('le' in each.labels)) sample.figures.set(`${name} ${labels}`, { name, labels, value, isCumulative });
    }
  }
  return sample;
}

function* rowsOf({ ts, figures }: Sample, before: Sample | undefined, process: string): Generator<Row> {
  for (const [key, { name, labels, value, isCumulative }] of figures) {
    const increase = isCumulative && before ? value - (before.figures.get(key)?.value ?? 0) : NaN;
    yield { ts, process, name, labels, value, increase, per_second: (1000 * increase) / (ts - (before?.ts ?? ts)) };
  }
}

/**
 * Copies a process's metrics into QuestDB until the returned function is called. Samples are not spooled: an outage
 * leaves a gap, and the first sample after it carries all that the counters gained meanwhile.
 */
export function sampleMetrics(url: string, registry: Registry, process: string): () => Promise<void> {
  const connection = new Connection(url);
  const stopper = new AbortController();
  let lastSent: Sample | undefined;

  const send = async (): Promise<void> => {
    const sample = await takeSample(registry);
    await createTables(connection, [METRICS]);
    const writer = new LineWriter((lines) => connection.post(lines), skip);
    await writer.add(METRICS, rowsOf(sample, lastSent, process));
    await writer.flush();
    lastSent = sample;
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
