// The routes that read the monitor's state in memory, which only the active engine has.
import { z } from 'zod';
import { whatIf } from '../../monitor/intraday/what-if.js';
import { areasOf } from '../../monitor/views/areas.js';
import { bankDetail } from '../../monitor/views/bank-detail.js';
import { dateOrNull } from '../../monitor/views/banks.js';
import { liveReadings } from '../../monitor/views/live.js';
import { bankDetailSchema, liveReadingSchema } from '../../protocol/banks.js';
import { contextSchema, type Context } from '../../protocol/context.js';
import { networkViewSchema } from '../../protocol/network.js';
import { regionsSchema } from '../../protocol/system.js';
import { whatIfReplySchema, whatIfRequestSchema } from '../../protocol/what-if.js';
import type { LiveMonitor } from '../../runtime/live-monitor.js';
import type { Api } from '../api.js';
import { bankParams, unknownBank } from './published.js';

export function liveRoutes(api: Api, live: LiveMonitor, context: () => Context): void {
  api.get(
    '/v1/banks/:id',
    { schema: { summary: 'One bank, with its indicators', params: bankParams, response: { 200: bankDetailSchema } } },
    ({ params: { id } }) =>
      live.read((monitor) => {
        const standing = monitor.state.standings.get(id);
        if (!standing) throw unknownBank(id);
        return bankDetail(monitor, standing);
      }),
  );
  api.get(
    '/v1/readings',
    {
      schema: {
        summary: 'The live values of each bank with an unsealed price; the stream sends only those that change',
        response: { 200: z.object({ readings: z.array(liveReadingSchema) }) },
      },
    },
    () => live.read((monitor) => ({ readings: liveReadings(monitor, monitor.state.standings.values()) })),
  );
  api.get(
    '/v1/regions',
    { schema: { summary: 'The mean cluster of each country and region', response: { 200: regionsSchema } } },
    () =>
      live.read(({ state, context: yearly }) => ({
        date: dateOrNull(state.day),
        countries: areasOf(state, 'country', yearly),
        regions: areasOf(state, 'region', yearly),
      })),
  );
  api.get(
    '/v1/network',
    {
      schema: {
        summary: 'Who passes tail risk to whom, or why that is not known yet',
        response: { 200: z.union([networkViewSchema, z.object({ reason: z.string() })]) },
      },
    },
    () => live.read(({ state }) => state.network?.view() ?? { reason: 'this monitor keeps no network.' }),
  );
  api.get(
    '/v1/context',
    {
      schema: {
        summary: 'G-SIB scores, country soundness, and the ids that did not match',
        response: { 200: contextSchema },
      },
    },
    () => context(),
  );
  api.post(
    '/v1/what-if',
    {
      config: { scope: 'read' },
      schema: {
        summary: 'Grades and ratings under shocks to banks or indexes; nothing changes',
        body: whatIfRequestSchema,
        response: { 200: whatIfReplySchema },
      },
    },
    ({ body }) => live.read((monitor) => whatIf(monitor, new Map(Object.entries(body.shocks)), body.pass_through)),
  );
}
