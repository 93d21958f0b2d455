import { defer, Observable, retry, switchMap, timer } from 'rxjs';
import { EVENT_TYPES } from '../protocol/events.js';
import type { StreamError, StreamMessage, Subscribe } from '../protocol/stream.js';
import { TailwatchError } from './errors.js';
import { socketConstructor, subprotocols, type SocketConstructor } from './socket.js';

export type StreamOptions = Omit<Subscribe, 'op'>;

/** `open` comes with the first message of each connection, and `lost` after each that ends or fails. */
export type ConnectionChange =
  { type: 'connection'; state: 'open' } | { type: 'connection'; state: 'lost'; reason: string };

export type StreamItem = Exclude<StreamMessage, StreamError> | ConnectionChange;

export interface Endpoint {
  /** The stream's URL for the next attempt. */
  url(): string;
  token: string | undefined;
  /** Called after each loss. Rejects where trying again is pointless. */
  afterLoss(): Promise<void>;
}

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 5000;
/** Until a heartbeat has told its interval. */
const FIRST_PATIENCE_MS = 30_000;
const LEAST_PATIENCE_MS = 3000;
const HEARTBEATS_MISSED = 3;

class ConnectionLost extends Error {}

/** What outlives a connection. */
interface Session {
  options: StreamOptions;
  patienceMs: number;
  failures: number;
  /** Undefined for a monitor that knows no versions. */
  version: 2 | undefined;
}

/** Where to resume from, once a message has been delivered. */
function advanced(position: Subscribe['after'], message: StreamMessage): Subscribe['after'] {
  if (!('seq' in message)) return position;
  const epoch = 'epoch' in message ? message.epoch : position?.epoch;
  if (epoch === undefined) return position;
  return { epoch, seq: epoch === position?.epoch ? Math.max(position.seq, message.seq) : message.seq };
}

function connection(Socket: SocketConstructor, endpoint: Endpoint, session: Session): Observable<StreamItem> {
  return new Observable((subscriber) => {
    const socket = new Socket(endpoint.url(), subprotocols(endpoint.token));
    let watchdog: ReturnType<typeof setTimeout> | undefined;
    let previous: StreamMessage | undefined;
    const lose = (reason: string): void => {
      subscriber.next({ type: 'connection', state: 'lost', reason });
      subscriber.error(new ConnectionLost(reason));
    };
    // A connection can die without closing, and then only the silence tells.
    const expectMessage = (): void => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => lose('the monitor has gone silent'), session.patienceMs);
    };

    expectMessage();
    const subscribe = (): void =>
      socket.send(JSON.stringify({ version: session.version, ...session.options, op: 'subscribe' }));
    socket.onopen = subscribe;
    socket.onerror = ({ message }) => lose(message || 'the connection failed');
    socket.onclose = ({ code, reason }) => lose(reason || `the connection closed with code ${code}`);
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data) as StreamMessage;
      if (message.type === 'error' && session.version && /"version"/.test(message.message)) {
        session.version = undefined;
        return subscribe();
      }
      if (message.type === 'error') return subscriber.error(new TailwatchError(400, message.message));
      if (message.type === 'heartbeat') {
        session.patienceMs = Math.max(LEAST_PATIENCE_MS, HEARTBEATS_MISSED * message.interval_ms);
      }
      expectMessage();
      if (!previous) subscriber.next({ type: 'connection', state: 'open' });
      session.failures = 0;
      // The snapshot after a reset starts afresh, even if it lies behind where we were.
      const after = advanced(previous?.type === 'reset' ? undefined : session.options.after, message);
      session.options = { ...session.options, after };
      previous = message;
      // A later monitor may have types of event that no code written for this client expects.
      if (!('id' in message) || EVENT_TYPES.includes(message.type)) subscriber.next(message);
    };
    return () => {
      clearTimeout(watchdog);
      socket.onopen = socket.onmessage = socket.onclose = null;
      // Closing while it connects raises an error, which in Node must have a listener.
      socket.onerror = () => {};
      if (socket.terminate) socket.terminate();
      else socket.close();
    };
  });
}

/** Each subscriber gets a connection of its own, which resumes where it broke off for as long as it is subscribed. */
export function resumingStream(endpoint: Endpoint, options: StreamOptions): Observable<StreamItem> {
  return defer(() => {
    const session: Session = { options, patienceMs: FIRST_PATIENCE_MS, failures: 0, version: 2 };
    const pause = (error: unknown): Observable<unknown> => {
      if (!(error instanceof ConnectionLost)) throw error;
      const longest = Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** session.failures++);
      // Spread out, so that a thousand clients do not come back in the same instant.
      return defer(() => endpoint.afterLoss()).pipe(switchMap(() => timer((longest * (1 + Math.random())) / 2)));
    };
    return defer(socketConstructor).pipe(
      switchMap((Socket) => connection(Socket, endpoint, session)),
      retry({ delay: pause }),
    );
  });
}
