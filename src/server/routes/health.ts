import { z } from 'zod';
import type { Publisher } from '../../runtime/publisher.js';
import type { Metrics } from '../../runtime/metrics.js';
import type { Api } from '../api.js';

const healthSchema = z.object({ status: z.enum(['ok', 'degraded']), problems: z.array(z.string()) });
const readinessSchema = z.object({ ready: z.boolean(), problems: z.array(z.string()) });

export interface Health {
  /** What keeps this process from serving. */
  unready(): string[];
  /** The problems that do not keep it from serving. */
  degraded(): Promise<string[]>;
}

export function statusGauges(publisher: Publisher, metrics: Metrics): void {
  metrics.gauge('log_seq', 'The newest event in the log', () => publisher.status().seq);
  metrics.gauge('ranked_banks', 'Banks that have a rank', () => publisher.status().peers);
  metrics.gauge('open_dates', 'Dates that wait for their seal', () => publisher.status().open_dates.length);
  metrics.gauge('feed_problems', 'Faults of the feed that stand', () => publisher.status().feed_problems.length);
  metrics.gauge('model_drifted', '1 while the data lies far from the fit', () =>
    Number(publisher.status().model.drift !== null),
  );
  // No alert rule fires on NaN, so until the first tick or seal these gauges give the time of the start.
  const started = Date.now();
  const secondsAt = (time: string | null): number => (time === null ? started : Date.parse(time)) / 1000;
  metrics.gauge('last_tick_timestamp_seconds', 'When a message was last accepted, or else serving began', () =>
    secondsAt(publisher.status().last_tick),
  );
  metrics.gauge('last_sealed_date_timestamp_seconds', 'The start of the last sealed date, or else of serving', () =>
    secondsAt(publisher.status().date),
  );
}

export function readyGauge(metrics: Metrics, isReady: () => boolean): void {
  metrics.gauge('ready', '1 while this process can serve', () => Number(isReady()));
}

export function healthRoutes(api: Api, health: Health, metrics: Metrics): void {
  const open = { scope: 'public', isProbe: true } as const;
  readyGauge(metrics, () => health.unready().length === 0);
  api.get(
    '/healthz',
    { config: open, schema: { summary: 'Answers 200 while the process lives', response: { 200: healthSchema } } },
    async () => {
      const problems = [...health.unready(), ...(await health.degraded())];
      return { status: problems.length === 0 ? ('ok' as const) : ('degraded' as const), problems };
    },
  );
  api.get(
    '/readyz',
    {
      config: open,
      schema: {
        summary: 'Answers 503 while it cannot serve',
        response: { 200: readinessSchema, 503: readinessSchema },
      },
    },
    (_request, reply) => {
      const problems = health.unready();
      void reply.code(problems.length === 0 ? 200 : 503).send({ ready: problems.length === 0, problems });
    },
  );
  api.get('/metrics', { schema: { summary: "Metrics, in Prometheus's text format" } }, async (_request, reply) =>
    reply.type(metrics.registry.contentType).send(await metrics.registry.metrics()),
  );
}
