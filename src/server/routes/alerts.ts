// The alerts that fire, what people do about them, and the receivers that hear of them.
import { z } from 'zod';
import { InputError, messageOf, UnavailableError } from '../../core/errors.js';
import { listed } from '../../core/text.js';
import type { Notifier } from '../../notify/notifier.js';
import {
  acknowledgementRequestSchema,
  ALERT_SCHEMES,
  alertListSchema,
  alertSchema,
  silenceListSchema,
  silenceRequestSchema,
  silenceSchema,
  VERSION_1_SCHEMES,
  type Alert,
  type Silence,
} from '../../protocol/alerts.js';
import { unknownNames } from '../../protocol/filter.js';
import { receiverStatusSchema } from '../../protocol/notices.js';
import type { LiveMonitor } from '../../runtime/live-monitor.js';
import type { AuditLog } from '../../store/audit-log.js';
import { commaList, versionQuery, type Api } from '../api.js';
import { HttpError } from '../http-error.js';
import { actorOf } from './audit.js';

const config = { scope: 'operate' } as const;
const listQuery = versionQuery.extend({ schemes: commaList(z.enum(ALERT_SCHEMES)).optional() });
const NAMED_IN_AUDIT = 100;
const params = z.object({ id: z.string() });

/** Waits until a change is stored, and lets the receivers see it. */
async function applied<Result>(notifier: Notifier, change: Promise<Result>): Promise<Result> {
  try {
    return await change;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new UnavailableError(`it could not be stored, so send it again: ${messageOf(error)}`);
  } finally {
    notifier.wakeReceivers();
  }
}

function found(alert: Alert | undefined): Alert {
  if (!alert) throw new HttpError(404, 'no such alert is firing; see GET /v1/alerts');
  return alert;
}

const withComment = (text: string, comment: string | null): string => (comment ? `${text}: ${comment}` : text);

function describeSilence({ banks, countries, regions, types, schemes, starts_at, ends_at }: Silence): string {
  const lists = Object.entries({ banks, countries, regions, types, schemes });
  const covered = lists.flatMap(([name, list]) => (list ? `${name} ${listed(list, NAMED_IN_AUDIT)}` : []));
  return `${covered.join('; ') || 'everything'} from ${starts_at} until ${ends_at}`;
}

function silenceRoutes(api: Api, live: LiveMonitor, notifier: Notifier, audit: AuditLog): void {
  const { controls } = notifier;
  api.get('/v1/silences', { schema: { summary: 'The silences', response: { 200: silenceListSchema } } }, () => ({
    silences: controls.silences(),
  }));
  api.post(
    '/v1/silences',
    {
      config,
      schema: {
        summary: 'Hold back notices for a while',
        body: silenceRequestSchema,
        response: { 201: silenceSchema },
      },
    },
    async (request, reply) => {
      const { body } = request;
      const unknown = unknownNames(body, [...live.ledger.banks.values()]);
      if (unknown.length > 0) throw new InputError(`no bank has the id, country or region ${unknown.join(', ')}`);
      const silence = await applied(notifier, controls.addSilence(body));
      const summary = withComment(`silenced ${describeSilence(silence)}`, silence.comment);
      await audit.record(actorOf(request), { action: 'silence', subject: silence.id, summary, by: silence.by });
      return reply.code(201).send(silence);
    },
  );
  api.delete('/v1/silences/:id', { config, schema: { summary: 'End a silence', params } }, async (request, reply) => {
    const silence = controls.silences().find(({ id }) => id === request.params.id);
    const ended = silence && (await applied(notifier, controls.endSilence(silence.id)));
    if (!ended) throw new HttpError(404, 'there is no such silence, or it has ended');
    const summary = `ended the silence of ${describeSilence(silence)}`;
    await audit.record(actorOf(request), { action: 'end_silence', subject: silence.id, summary });
    return reply.code(204).send();
  });
}

export function alertRoutes(api: Api, live: LiveMonitor, notifier: Notifier, audit: AuditLog): void {
  const { controls } = notifier;
  const response = { 200: alertSchema };
  api.get(
    '/v1/alerts',
    { schema: { summary: 'The alerts that stand', querystring: listQuery, response: { 200: alertListSchema } } },
    ({ query }) => {
      const schemes: readonly string[] = query.schemes ?? (query.version === 2 ? ALERT_SCHEMES : VERSION_1_SCHEMES);
      return { alerts: controls.alerts().filter(({ scheme }) => schemes.includes(scheme)) };
    },
  );
  api.post(
    '/v1/alerts/:id/ack',
    {
      config,
      schema: {
        summary: 'Acknowledge an alert, until it gets worse or resolves',
        params,
        body: acknowledgementRequestSchema.nullish(),
        response,
      },
    },
    async (request) => {
      const { by = null, comment = null } = request.body ?? {};
      const alert = found(await applied(notifier, controls.acknowledge(request.params.id, { by, comment })));
      const summary = withComment(`acknowledged "${alert.summary}"`, comment);
      await audit.record(actorOf(request), { action: 'acknowledge', subject: alert.id, summary, by });
      return alert;
    },
  );
  api.delete(
    '/v1/alerts/:id/ack',
    { config, schema: { summary: 'Take an acknowledgement back', params, response } },
    async (request) => {
      const alert = found(await applied(notifier, controls.acknowledge(request.params.id, null)));
      const summary = `took back the acknowledgement of "${alert.summary}"`;
      await audit.record(actorOf(request), { action: 'unacknowledge', subject: alert.id, summary });
      return alert;
    },
  );
  silenceRoutes(api, live, notifier, audit);
  api.get(
    '/v1/receivers',
    {
      schema: {
        summary: 'How delivery to each receiver stands',
        response: { 200: z.object({ receivers: z.array(receiverStatusSchema) }) },
      },
    },
    () => ({ receivers: notifier.statuses() }),
  );
}
