// What pages, for a caller that polls because it has no WebSocket.
import { z } from 'zod';
import { pageListSchema, type PageList } from '../../protocol/pages.js';
import { EMPTY_FILTER } from '../../protocol/stream.js';
import type { Publisher } from '../../runtime/publisher.js';
import { commaList, type Api } from '../api.js';
import { PageFilter } from '../stream/pages.js';
import { resetWarning, typoWarning } from '../stream/warnings.js';

const MOST_EVENTS_READ = 5000;

const names = commaList(z.string())
  .refine((list) => list.length > 0, EMPTY_FILTER)
  .optional();

const pagesQuery = z
  .strictObject({
    epoch: z.string().optional().describe('Of the last reply'),
    after: z.coerce.number().int().min(0).optional().describe("The last reply's `seq`. By default, pages begin now"),
    banks: names,
    countries: names,
    regions: names,
  })
  .refine(({ epoch, after }) => (epoch === undefined) === (after === undefined), 'give epoch and after together');

async function listPages(publisher: Publisher, query: z.output<typeof pagesQuery>): Promise<PageList> {
  const { after, epoch: lastEpoch, ...places } = query;
  // Fixed before the read, so that a caller who goes on from `seq` misses nothing that is logged meanwhile.
  const { epoch, seq } = publisher.status();
  const fromNow = (warning?: string): PageList => ({ epoch, seq, warnings: warning ? [warning] : [], pages: [] });
  if (after === undefined) return fromNow(await typoWarning(places, publisher));
  if (lastEpoch !== epoch) return fromNow(resetWarning('epoch'));
  if (after > (await publisher.log.head()).seq) return fromNow(resetWarning('ahead'));
  // Another gateway may have been a moment ahead of this one.
  if (after >= seq) return { ...fromNow(), seq: after };

  const events = await publisher.log.readEvents({ after, before: seq + 1, limit: MOST_EVENTS_READ });
  const filter = new PageFilter(places);
  return {
    epoch,
    seq: events.at(-1)?.seq ?? seq,
    warnings: events[0]?.seq === after + 1 ? [] : [resetWarning('too_old')],
    pages: events.flatMap((event) => filter.pageOf(event, epoch) ?? []),
  };
}

export function pageRoutes(api: Api, publisher: Publisher): void {
  api.get(
    '/v1/pages',
    {
      schema: {
        summary: 'What has paged since the last call, each with its sentence',
        querystring: pagesQuery,
        response: { 200: pageListSchema },
      },
    },
    ({ query }) => listPages(publisher, query),
  );
}
