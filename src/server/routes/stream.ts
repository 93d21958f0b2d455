import type { WebSocket } from 'ws';
import { InputError, messageOf } from '../../core/errors.js';
import { validate } from '../../core/validation.js';
import { CLOSE_CODES } from '../../protocol/socket.js';
import { subscribeSchema, type Subscribe } from '../../protocol/stream.js';
import type { Publisher } from '../../runtime/publisher.js';
import type { Api } from '../api.js';
import { HttpError } from '../http-error.js';
import type { ServerOptions } from '../server.js';
import { dropWhenSilent, textOf } from '../sockets.js';
import { Hub } from '../stream/hub.js';
import { encode, SubscriberSocket } from '../stream/subscriber-socket.js';

/** Each subscribe message may cost a snapshot, and no honest client needs many. */
const MESSAGES_PER_SECOND = 10;

function parseSubscribe(text: string): Subscribe {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new InputError('that is not JSON; send {"op":"subscribe"}');
  }
  return validate(subscribeSchema, value, 'cannot subscribe');
}

function handleRequests(socket: WebSocket, subscriber: SubscriberSocket, hub: Hub): void {
  let unsubscribe = (): void => {};
  let allowance = { second: 0, left: 0 };
  socket.on('message', (data) => {
    const second = Math.floor(performance.now() / 1000);
    if (second !== allowance.second) allowance = { second, left: MESSAGES_PER_SECOND };
    if (--allowance.left < 0 || subscriber.isFull) {
      return subscriber.cutOff(
        'rate',
        CLOSE_CODES.refused,
        `over ${MESSAGES_PER_SECOND} messages a second, or replies unread`,
      );
    }
    try {
      const request = parseSubscribe(textOf(data));
      unsubscribe();
      unsubscribe = hub.subscribe(request, subscriber);
    } catch (error) {
      subscriber.send(encode({ type: 'error', message: messageOf(error) }));
    }
  });
  socket.on('close', () => unsubscribe());
}

export function streamRoutes(api: Api, publisher: Publisher, { config, metrics, logger }: ServerOptions): void {
  const hub = new Hub(publisher, config.heartbeat_seconds * 1000);
  api.addHook('onClose', () => hub.close());
  metrics.gauge('subscribers', 'Subscribers on the stream', () => hub.subscriptions.size);
  metrics.gauge('subscriber_queue_bytes', 'Bytes that wait for subscribers to read them', () =>
    [...api.websocketServer.clients].reduce((sum, socket) => sum + socket.bufferedAmount, 0),
  );

  api.route({
    method: 'GET',
    url: '/v1/stream',
    schema: {
      summary: 'The WebSocket of events',
      description:
        'Send `{"op":"subscribe"}`, with optional `version`, `banks`, `countries`, `regions`, `types`, `direction`, `readings`, ' +
        '`snapshots` and `after: {"epoch", "seq"}`. A snapshot or the missed events come first, then each event once.',
    },
    handler: () => {
      throw new HttpError(426, 'this is a WebSocket: connect, and send {"op":"subscribe"}');
    },
    wsHandler: (socket, request) => {
      const { ip } = request;
      const subscriber = new SubscriberSocket(socket, request.raw.socket, config.limits, (cause) => {
        metrics.disconnects.inc({ cause });
        logger.warn({ cause, ip }, 'a subscriber was cut off');
      });
      handleRequests(socket, subscriber, hub);
      dropWhenSilent(socket, request.raw.socket);
    },
  });
}
