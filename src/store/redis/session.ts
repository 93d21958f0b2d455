import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Redis, type RedisOptions } from 'ioredis';
import { InputError, messageOf, UnavailableError } from '../../core/errors.js';
import type { RedisAddress } from './address.js';
import type { Argument, Script } from './script.js';

const PATIENCE_SECONDS = 10;
const WATCH_EVERY_MS = 1000;
const SENTINEL_PATIENCE_MS = 1500;
const SETUP_FAULT = /^(WRONGPASS|NOAUTH|NOPERM|DENIED)|^ERR (AUTH|DB index|SELECT|invalid password)/;
const LACKS_CERTIFICATE = /alert (certificate required|handshake failure)/;

let sessionsOpened = 0;

/** Each session starts with the next sentinel, since one that is cut off may go on naming the old primary. */
function sentinelOptions({ sentinels }: RedisOptions): RedisOptions {
  if (!sentinels) return {};
  const first = sessionsOpened++ % sentinels.length;
  return {
    sentinels: [...sentinels.slice(first), ...sentinels.slice(0, first)],
    sentinelRetryStrategy: () => null,
    sentinelCommandTimeout: SENTINEL_PATIENCE_MS,
  };
}

const serverOf = ({ stream }: Redis): string => `${stream.remoteAddress} ${stream.remotePort}`;

/**
 * Connections that live and end together, and never reconnect. The server that answers after a break may have lost
 * writes, so nothing is queued for it or sent again: whoever needs Redis opens a new session and looks at it afresh.
 */
export class RedisSession {
  private readonly ender = new AbortController();
  private readonly connections: Redis[] = [];
  readonly signal: AbortSignal = this.ender.signal;
  /** Resolves to why the session ended. */
  readonly ended = once(this.signal, 'abort').then(() => this.signal.reason as Error);
  private readonly options: RedisOptions;
  private readonly main: Redis;

  private constructor(readonly address: RedisAddress) {
    this.options = { ...address.connection, ...sentinelOptions(address.connection) };
    // It closes when the sentinels name another primary, of which the old one may not hear for a long time.
    this.main = this.newConnection({ failoverDetector: true });
  }

  static async open(address: RedisAddress): Promise<RedisSession> {
    const session = new RedisSession(address);
    await session.promptly(session.call((redis) => redis.connect()));
    await session.checkServer();
    void session.watch();
    return session;
  }

  /** Opens a further connection, for a blocking read or a subscription that would hold up the other commands. */
  async connect(): Promise<Redis> {
    this.signal.throwIfAborted();
    const connection = this.newConnection();
    await this.promptly(this.call(() => connection.connect()));
    if (this.options.sentinels && serverOf(connection) !== serverOf(this.main)) this.lose('it has a new primary');
    this.signal.throwIfAborted();
    return connection;
  }

  /** Errors of ioredis carry the command's arguments, so only their message is passed on. */
  async call<Reply>(command: (redis: Redis) => Promise<Reply>): Promise<Reply> {
    try {
      this.signal.throwIfAborted();
      return await command(this.main);
    } catch (error) {
      if (!(error instanceof Error && error.name === 'ReplyError')) this.lose(error);
      this.signal.throwIfAborted();
      throw new UnavailableError(`Redis refused a command: ${messageOf(error)}`);
    }
  }

  /** The script is sent whole each time: EVALSHA, with its second try, could let a later call overtake an earlier. */
  run<Reply>({ keys, lua }: Script, args: readonly Argument[]): Promise<Reply> {
    const names = keys.map((name) => this.address.key(name));
    return this.call((redis) => redis.call('EVAL', [lua, names.length, ...names, ...args])) as Promise<Reply>;
  }

  /** Ends the session if `work` hangs. It counts timer ticks, so a stall of this process counts as only a second. */
  async promptly<Result>(work: Promise<Result>): Promise<Result> {
    let waited = 0;
    const timer = setInterval(() => ++waited >= PATIENCE_SECONDS && this.lose('it does not answer'), 1000);
    try {
      return await work;
    } finally {
      clearInterval(timer);
    }
  }

  /** Closes every connection. Calls under way, and all later ones, fail with this reason. */
  end(reason: string | Error): void {
    if (this.signal.aborted) return;
    this.ender.abort(typeof reason === 'string' ? new UnavailableError(reason) : reason);
    for (const connection of this.connections) connection.disconnect();
  }

  /** Ends the session if the server is now a replica, as a demoted primary keeps its connections. Also a keep-alive. */
  private async checkServer(): Promise<void> {
    // Unlike INFO, ROLE and PING, HELLO is open to every user. A refusal of a ping is an answer too.
    const hello = this.call((redis) => redis.call('HELLO') as Promise<unknown[]>).catch((): unknown[] => []);
    const pings = this.connections.slice(1).filter(({ status }) => status === 'ready');
    const [facts] = await this.promptly(Promise.all([hello, Promise.allSettled(pings.map((each) => each.ping()))]));
    if (facts[facts.indexOf('role') + 1] === 'replica') {
      this.end(`Redis at ${this.address.label} is a replica; give the primary, or the sentinels`);
    }
    this.signal.throwIfAborted();
  }

  private async watch(): Promise<void> {
    try {
      for (;;) await setTimeout(WATCH_EVERY_MS, undefined, { signal: this.signal }).then(() => this.checkServer());
    } catch (error) {
      this.lose(error);
    }
  }

  private lose(cause: unknown): void {
    const { label } = this.address;
    const message = messageOf(cause) || String((cause as NodeJS.ErrnoException).code);
    if (SETUP_FAULT.test(message)) this.end(new InputError(`Redis at ${label} refuses this URL: ${message}`));
    else if (LACKS_CERTIFICATE.test(message)) {
      this.end(new InputError(`Redis at ${label} wants a client certificate: add ?cert=FILE&key=FILE to the URL.`));
    } else this.end(`Redis at ${label} cannot be reached: ${message}`);
  }

  private newConnection(options: RedisOptions = {}): Redis {
    const connection = new Redis({
      ...this.options,
      ...options,
      connectionName: 'tailwatch',
      protocol: 2,
      lazyConnect: true,
      retryStrategy: null,
      enableOfflineQueue: false,
      connectTimeout: 0,
      disconnectTimeout: 0,
    });
    connection.on('error', (error) => this.lose(error)).on('close', () => this.lose('the connection closed'));
    this.connections.push(connection);
    return connection;
  }
}
