// The routes that need only a `Publisher`, and that a gateway therefore serves too.
import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { describeIndicators, findIndicator, INDICATORS, type Indicator } from '../../methods/indicators/catalogue.js';
import { bankHistorySchema } from '../../protocol/banks.js';
import { EVENT_TYPES, VERSION_1_TYPES, type MonitorEvent } from '../../protocol/events.js';
import { SEVERITIES } from '../../protocol/fields.js';
import { placeFilter, subjectsOf } from '../../protocol/filter.js';
import { shownEvent } from '../../protocol/logged.js';
import { snapshotSchema } from '../../protocol/stream.js';
import {
  areaSchema,
  eventPageSchema,
  indicatorInfoSchema,
  statusSchema,
  systemDaySchema,
} from '../../protocol/system.js';
import type { Publisher } from '../../runtime/publisher.js';
import type { EventQuery } from '../../store/contracts.js';
import { commaList, dateRangeQuery, versionQuery, type Api } from '../api.js';
import { HttpError } from '../http-error.js';

const MOST_EVENTS = 10_000;
const seq = z.coerce.number().int().min(0);

const eventQuery = dateRangeQuery.extend({
  ...versionQuery.shape,
  after: seq.optional().describe('Only events with a higher seq'),
  before: seq.optional().describe('Only events with a lower seq'),
  limit: z.coerce.number().int().min(1).default(1000).describe(`No more than ${MOST_EVENTS} are returned`),
  order: z.enum(['asc', 'desc']).default('asc'),
  bank: z.string().optional(),
  types: commaList(z.enum(EVENT_TYPES)).optional(),
  severity: z.enum(SEVERITIES).optional().describe('Only events that are at least this grave'),
});

export const bankParams = z.object({ id: z.string() });

export const unknownBank = (id: string): HttpError => new HttpError(404, `there is no bank "${id}"; see /v1/banks`);

function indicatorNamed(name: string): Indicator {
  const indicator = findIndicator(name);
  if (!indicator) throw new InputError(`indicators: there is none named "${name}"; see /v1/indicators`);
  return indicator;
}

/** A bank's events include those of its market that name it, which the log does not file under the bank. */
async function readEvents(publisher: Publisher, query: EventQuery): Promise<MonitorEvent[]> {
  if (query.bank === undefined) return publisher.log.readEvents(query);
  const isBank = placeFilter({ banks: [query.bank] });
  const ids = (await publisher.snapshot()).banks.map(({ id }) => id).filter((bank) => isBank({ bank }));
  const own = await publisher.log.readEvents({ ...query, bank: ids.length === 1 ? ids[0] : query.bank });
  if (query.types && !query.types.includes('market')) return own;
  const markets = await publisher.log.readEvents({ ...query, bank: undefined, types: ['market'], limit: MOST_EVENTS });
  const events = [...own, ...markets.filter((event) => subjectsOf(event).some(isBank))];
  return events.sort((left, right) => (left.seq - right.seq) * (query.newestFirst ? -1 : 1)).slice(0, query.limit);
}

function historyRoutes(api: Api, publisher: Publisher): void {
  api.get(
    '/v1/banks/:id/history',
    {
      schema: {
        summary: "A bank's sealed closes, with its ratings and indicators",
        params: bankParams,
        querystring: dateRangeQuery.extend({
          indicators: commaList(z.string()).optional().describe('By default, all'),
        }),
        response: { 200: bankHistorySchema },
      },
    },
    async ({ params: { id }, query }) => {
      const indicators = query.indicators?.map(indicatorNamed) ?? INDICATORS;
      if (!(await publisher.snapshot()).banks.some((bank) => bank.id === id)) throw unknownBank(id);
      return { id, history: await publisher.history.bankHistory(id, query, indicators) };
    },
  );
  api.get(
    '/v1/system/history',
    {
      schema: {
        summary: 'The banks in each grade and cluster, total SRISK and the network index, date by date',
        querystring: dateRangeQuery,
        response: { 200: z.object({ history: z.array(systemDaySchema) }) },
      },
    },
    async ({ query }) => ({ history: await publisher.history.systemHistory(query) }),
  );
  api.get(
    '/v1/regions/history',
    {
      schema: {
        summary: "A country's or a region's mean cluster, date by date",
        querystring: dateRangeQuery.extend(areaSchema.pick({ kind: true, name: true }).shape),
        response: { 200: z.object({ history: z.array(areaSchema) }) },
      },
    },
    async ({ query }) => ({ history: await publisher.history.areaHistory(query.kind, query.name, query) }),
  );
}

export function publishedRoutes(api: Api, publisher: Publisher): void {
  api.get('/v1/status', { schema: { summary: 'Where the monitor stands', response: { 200: statusSchema } } }, () =>
    publisher.status(),
  );
  api.get(
    '/v1/banks',
    { schema: { summary: 'Every bank, from the riskiest on', response: { 200: snapshotSchema } } },
    () => publisher.snapshot(),
  );
  api.get(
    '/v1/events',
    { schema: { summary: 'A page of the event log', querystring: eventQuery, response: { 200: eventPageSchema } } },
    async ({ query }) => {
      const limit = Math.min(query.limit, MOST_EVENTS);
      // Fixed before the read, so that a caller who goes on from `seq` misses nothing that is logged meanwhile.
      const { seq: newest } = publisher.status();
      const before = Math.min(query.before ?? Infinity, newest + 1);
      const types = query.types ?? (query.version === 2 ? undefined : VERSION_1_TYPES);
      const severities = query.severity && SEVERITIES.slice(SEVERITIES.indexOf(query.severity));
      const newestFirst = query.order === 'desc';
      const events = await readEvents(publisher, { ...query, types, severities, before, limit, newestFirst });
      const head = await publisher.log.head();
      return { epoch: head.epoch, seq: newest, oldest_seq: head.oldestSeq, events: events.map(shownEvent) };
    },
  );
  api.get(
    '/v1/indicators',
    {
      schema: {
        summary: 'The names, units and formulas of the indicators',
        response: { 200: z.object({ indicators: z.array(indicatorInfoSchema) }) },
      },
    },
    () => ({ indicators: describeIndicators() }),
  );
  historyRoutes(api, publisher);
}
