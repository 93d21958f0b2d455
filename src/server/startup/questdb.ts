// Opens the QuestDB parts of a process. The client is loaded only where a URL is given.
import { hostname } from 'node:os';
import type { Metrics } from '../../runtime/metrics.js';
import type { HistoryStore } from '../../store/contracts.js';
import type { QuestDbOptions } from '../../store/questdb/history-store.js';
import type { Teardown } from './teardown.js';

/** Kubernetes gives a probe one second, and a QuestDB that hangs must not get the monitor restarted. */
const PROBE_WAIT_MS = 200;

/** Succeeds even while QuestDB is down, since writes wait in the spool. */
export async function openQuestDbStore(
  options: QuestDbOptions,
  metrics: Metrics,
  teardown: Teardown,
): Promise<HistoryStore> {
  const { QuestDbHistoryStore } = await import('../../store/questdb/history-store.js');
  const store = new QuestDbHistoryStore({ ...options, probeWaitMs: PROBE_WAIT_MS });
  let isOpen = true;
  teardown.add(() => {
    isOpen = false;
    return store.close();
  });
  const gauge = (name: string, help: string, read: () => number | Promise<number>): void =>
    metrics.gauge(`history_${name}`, help, () => (isOpen ? read() : NaN));
  gauge('backlog_writes', 'Writes that wait on disk for QuestDB', () => store.backlog().writes);
  gauge('backlog_bytes', 'The size of those writes', () => store.backlog().bytes);
  gauge('backlog_seconds', 'How long the oldest of them has waited', () => store.backlog().seconds);
  gauge('rows_set_aside', 'Rows that QuestDB has rejected for good', () => store.rowsSetAside());
  gauge('problems', 'What /healthz finds wrong with history, such as a suspended table', async () => {
    return (await store.problems()).length;
  });
  return store;
}

/** Copies metrics for Grafana's health dashboard. The machine's name and the port tell one process from another. */
export async function copyMetricsToQuestDb(
  url: string,
  metrics: Metrics,
  port: number | string,
  teardown: Teardown,
): Promise<void> {
  const { sampleMetrics } = await import('../../store/questdb/metrics-sampler.js');
  teardown.add(sampleMetrics(url, metrics.registry, `${hostname()}:${port}`));
}
