import { Gauge } from 'prom-client';
import type { ReceiverStatus } from '../protocol/notices.js';
import type { Metrics } from '../runtime/metrics.js';
import type { NotifyConfig } from './config.js';
import type { AttemptOptions } from './attempts.js';
import type { AlertControls } from './alert-controls.js';

type Series = [labels: Record<string, string>, value: number];

/** Registers the notifier's metrics, and returns the function that counts an attempt. */
export function notifyMetrics(
  metrics: Metrics,
  config: NotifyConfig,
  controls: AlertControls,
  statuses: () => ReceiverStatus[],
): AttemptOptions['count'] {
  /** A gauge whose series are read afresh at each scrape, so that an ended alert leaves none behind. */
  const labelled = (name: string, help: string, labelNames: string[], read: () => Series[]): void => {
    metrics.registry.removeSingleMetric(`tailwatch_${name}`);
    const gauge: Gauge = new Gauge({
      name: `tailwatch_${name}`,
      help,
      labelNames,
      registers: [metrics.registry],
      collect() {
        gauge.reset();
        for (const [labels, value] of read()) gauge.set(labels, value);
      },
    });
  };
  const byReceiver = (name: string, help: string, read: (status: ReceiverStatus) => number): void =>
    labelled(name, help, ['receiver'], () => statuses().map((status) => [{ receiver: status.name }, read(status)]));
  const counted = (name: string, help: string): ((receiver: string) => void) => {
    metrics.registry.removeSingleMetric(`tailwatch_${name}`);
    const counter = metrics.counter(
      name,
      help,
      ['receiver'],
      config.receivers.map((each) => each.name),
    );
    return (receiver) => counter.inc({ receiver });
  };

  metrics.gauge('alerts_firing', 'Alerts that fire', () => controls.alerts().length);
  // Grafana's rules read these labels, in this order.
  labelled('alert_paged', '1 for each alert that has called for a person, while it stands', ['severity', 'alert'], () =>
    controls.alerts().flatMap(({ page, severity, id }): Series[] => (page ? [[{ severity, alert: id }, 1]] : [])),
  );
  byReceiver('notify_backlog', 'Events and items that wait for a receiver', ({ backlog }) => backlog);
  byReceiver('notify_failing', '1 while a receiver has a problem', ({ problem }) => Number(problem !== null));
  const sent = counted('notify_sent_total', 'Requests that a receiver took');
  const failed = counted('notify_failed_total', 'Requests to a receiver that failed');
  return (receiver, verdict) => (verdict === 'delivered' ? sent : failed)(receiver);
}
