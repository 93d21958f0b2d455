import { once } from 'node:events';
import { Redis } from 'ioredis';
import { InputError, messageOf, UnavailableError } from '../../core/errors.js';
import type { RedisAddress } from './address.js';
import type { Argument, Script } from './script.js';

const PATIENCE_SECONDS = 10;
const SETUP_FAULT = /^(WRONGPASS|NOAUTH|NOPERM|DENIED)|^ERR (AUTH|DB index|SELECT|invalid password)/;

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
  private readonly main: Redis;

  private constructor(readonly address: RedisAddress) {
    this.main = this.newConnection();
  }

  static async open(address: RedisAddress): Promise<RedisSession> {
    const session = new RedisSession(address);
    await session.promptly(session.call((redis) => redis.connect()));
    return session;
  }

  /** For a blocking read or a subscription, which would hold up the other commands. */
  async connect(): Promise<Redis> {
    this.signal.throwIfAborted();
    const connection = this.newConnection();
    await this.promptly(this.call(() => connection.connect()));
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

  /** Ends the session if `work` hangs. Seconds are counted one by one, so that a stall of our own counts as one. */
  async promptly<Result>(work: Promise<Result>): Promise<Result> {
    let waited = 0;
    const timer = setInterval(() => ++waited >= PATIENCE_SECONDS && this.lose('it does not answer'), 1000);
    try {
      return await work;
    } finally {
      clearInterval(timer);
    }
  }

  /** What is under way, and all that is asked later, fails with this reason. */
  end(reason: string | Error): void {
    if (this.signal.aborted) return;
    this.ender.abort(typeof reason === 'string' ? new UnavailableError(reason) : reason);
    for (const connection of this.connections) connection.disconnect();
  }

  private lose(cause: unknown): void {
    const { label } = this.address;
    const message = messageOf(cause) || String((cause as NodeJS.ErrnoException).code);
    if (SETUP_FAULT.test(message)) this.end(new InputError(`Redis at ${label} refuses this URL: ${message}`));
    else this.end(`Redis at ${label} cannot be reached: ${message}`);
  }

  private newConnection(): Redis {
    const connection = new Redis({
      ...this.address.connection,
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
