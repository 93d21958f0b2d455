import type { WebSocket } from 'ws';
import { z } from 'zod';
import { InputError, messageOf } from '../../core/errors.js';
import { parseTicks } from '../../input/ticks.js';
import { CLOSE_CODES } from '../../protocol/socket.js';
import { ingestReplySchema, tickSchema, type IngestReply } from '../../protocol/ticks.js';
import type { Engine } from '../../service/engine.js';
import type { Api } from '../api.js';
import type { Limits } from '../config.js';
import { HttpError } from '../http-error.js';
import { closeSocket, dropWhenSilent, textOf } from '../sockets.js';

/** With this much unanswered, a feed's socket is not read: TCP then slows the sender, and our queue stays short. */
const UNANSWERED_BYTES = 2 ** 20;

const ingestQuery = z.strictObject({
  replies: z.enum(['all', 'rejected']).default('all').describe('`rejected` spares a feed of quotes the other replies'),
});

function ticksOrRefusal(text: string): ReturnType<typeof parseTicks> {
  try {
    return parseTicks(text);
  } catch (error) {
    if (error instanceof InputError) return [{ type: 'bad', reason: error.message }];
    throw error;
  }
}

/** Each message is answered in order, as a POST of it would be, with its number on this connection. */
function ingestFrom(socket: WebSocket, engine: Engine, limits: Limits, repliesToAll: boolean): void {
  let received = 0;
  let unanswered = 0;
  const reply = (message: number, body: IngestReply | { error: string }): void => {
    if (socket.bufferedAmount < limits.client_queue_bytes) return socket.send(JSON.stringify({ ...body, message }));
    if (socket.readyState === socket.OPEN) closeSocket(socket, CLOSE_CODES.refused, 'the replies were left unread');
  };
  socket.on('message', (data) => {
    // After a failure nothing more is taken, so that what follows cannot overtake what the feed must send again.
    if (socket.readyState !== socket.OPEN) return;
    const text = textOf(data);
    const message = received++;
    if ((unanswered += text.length) > UNANSWERED_BYTES) socket.pause();
    engine.ingest(ticksOrRefusal(text)).then(
      (outcome) => {
        if (repliesToAll || outcome.rejected.length > 0) reply(message, outcome);
        if ((unanswered -= text.length) <= UNANSWERED_BYTES && socket.isPaused) socket.resume();
      },
      (error: unknown) => {
        if (socket.readyState !== socket.OPEN) return;
        reply(message, { error: messageOf(error) });
        closeSocket(socket, CLOSE_CODES.tryAgainLater, 'send again from the message that failed');
        socket.resume();
      },
    );
  });
  dropWhenSilent(socket);
}

export async function tickRoutes(api: Api, engine: Engine, limits: Limits): Promise<void> {
  await api.register((scope: Api, _options, done) => {
    // The body is read as text whatever its type says, and message by message: one bad one must not sink the rest.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, parsed) => parsed(null, body));
    scope.post(
      '/v1/ticks',
      {
        config: { scope: 'write' },
        validatorCompiler: () => (value: unknown) => ({ value }),
        schema: {
          summary: 'Send messages, as a JSON array or as JSON lines',
          description: 'An accepted message other than a quote is on disk. A repeat is accepted and changes nothing.',
          body: z.array(tickSchema),
          response: { 200: ingestReplySchema },
        },
      },
      ({ body }) => engine.ingest(parseTicks(typeof body === 'string' ? body : '')),
    );
    done();
  });

  for (const url of ['/v1/ticks', '/v1/ingest']) {
    api.route({
      method: 'GET',
      url,
      config: { scope: 'write' },
      schema: {
        summary: 'The WebSocket that takes the same messages as a POST of /v1/ticks',
        querystring: ingestQuery,
      },
      handler: () => {
        throw new HttpError(426, 'this is a WebSocket; over HTTP, POST to /v1/ticks');
      },
      wsHandler: (socket, { query }) => ingestFrom(socket, engine, limits, query.replies === 'all'),
    });
  }
}
