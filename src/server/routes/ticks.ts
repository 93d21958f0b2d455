import { z } from 'zod';
import { parseTicks } from '../../files/ticks.js';
import { ingestReplySchema, tickSchema, withFewRefusals } from '../../protocol/ticks.js';
import type { LiveMonitor } from '../../runtime/live-monitor.js';
import type { Api } from '../api.js';
import type { Limits } from '../config.js';
import { TickSocket } from '../tick-socket.js';
import { HttpError } from '../http-error.js';
import { dropWhenSilent } from '../sockets.js';
import { actorOf } from './audit.js';

const ingestQuery = z.strictObject({
  replies: z
    .enum(['all', 'rejected'])
    .default('all')
    .describe('`rejected` spares a sender of quotes the other replies'),
});

export async function tickRoutes(api: Api, live: LiveMonitor, limits: Limits): Promise<void> {
  await api.register((scope: Api, _options, done) => {
    // The body is read as text whatever its type, and parsed tick by tick, so that one bad tick does not fail the rest.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, parsed) => parsed(null, body));
    scope.post(
      '/v1/ticks',
      {
        config: { scope: 'ingest' },
        validatorCompiler: () => (value: unknown) => ({ value }),
        schema: {
          summary: 'Send messages, as a JSON array or as JSON lines',
          description: 'An accepted message other than a quote is on disk. A repeat is accepted and changes nothing.',
          body: z.array(tickSchema),
          response: { 200: ingestReplySchema },
        },
      },
      async (request) => {
        const ticks = parseTicks(typeof request.body === 'string' ? request.body : '');
        return withFewRefusals(await live.ingest(ticks, actorOf(request)));
      },
    );
    done();
  });

  for (const url of ['/v1/ticks', '/v1/ingest']) {
    api.route({
      method: 'GET',
      url,
      config: { scope: 'ingest' },
      schema: {
        summary: 'The WebSocket that takes the same messages as a POST of /v1/ticks',
        querystring: ingestQuery,
      },
      handler: () => {
        throw new HttpError(426, 'this is a WebSocket; over HTTP, POST to /v1/ticks');
      },
      wsHandler: (socket, request) => {
        new TickSocket(socket, live, actorOf(request), limits, request.query.replies === 'all').listen();
        dropWhenSilent(socket, request.raw.socket);
      },
    });
  }
}
