import { InputError, messageOf, UnavailableError } from '../../core/errors.js';

const REQUEST_LIMIT_MS = 30_000;
const LONGEST_REASON = 300;

/** Users' text as an SQL literal. QuestDB knows no escape but the doubled quote. */
export const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The error never quotes the URL, which may hold a password. */
function parseUrl(text: string): { origin: string; headers: Record<string, string> } {
  try {
    const { protocol, origin, pathname, username, password } = new URL(text);
    if (protocol !== 'http:' && protocol !== 'https:') throw new RangeError(protocol);
    const [user, secret] = [username, password].map(decodeURIComponent);
    const authorization = user ? `Basic ${Buffer.from(`${user}:${secret}`).toString('base64')}` : `Bearer ${secret}`;
    return { origin: origin + pathname.replace(/\/+$/, ''), headers: user || secret ? { authorization } : {} };
  } catch {
    throw new InputError(
      "The QuestDB URL must name QuestDB's HTTP port, as in http://localhost:9000 or https://USER:PASSWORD@HOST:9000, " +
        'with any special characters of the password percent-encoded.',
    );
  }
}

function refusal(status: number, body: string): string {
  if (status === 401) return 'it refused the user name or password';
  try {
    const { error, message } = JSON.parse(body) as { error?: string; message?: string };
    return `it answered ${status}: ${(error ?? message ?? body).slice(0, LONGEST_REASON)}`;
  } catch {
    return `it answered ${status}`;
  }
}

/** QuestDB has refused a request for what one of its lines holds, and always will. */
export class RejectedLine extends UnavailableError {}

/** A missing or mistyped table or column is not one line's fault: it fails every row until somebody mends it. */
const isLineToBlame = (status: number, body: string): boolean =>
  status === 400 && body.includes('error in line') && !/does not exist|cast error/.test(body);

/** QuestDB's HTTP port. Every failure is an UnavailableError that holds no credentials. */
export class Connection {
  /** Safe to log. */
  readonly address: string;
  readonly #headers: Record<string, string>;
  private readonly requests = new Set<AbortController>();
  private isClosed = false;

  constructor(url: string) {
    const { origin, headers } = parseUrl(url);
    this.address = origin;
    this.#headers = headers;
  }

  /** Runs one statement. Each row is an array in the order of the columns; a timestamp is ISO text. */
  async query<Row extends unknown[]>(sql: string, limitMs = REQUEST_LIMIT_MS): Promise<Row[]> {
    const body = await this.request(`/exec?nm=true&query=${encodeURIComponent(sql)}`, {}, limitMs);
    let reply: { dataset?: Row[]; error?: string };
    try {
      reply = JSON.parse(body) as typeof reply;
    } catch {
      throw this.failure('its answer is not JSON');
    }
    // A query that fails half way has sent status 200 and some rows already.
    if (reply.error !== undefined) throw this.failure(reply.error);
    return reply.dataset ?? [];
  }

  /** Posts line protocol. QuestDB's own transports hang on a closed port, or lose the server's message. */
  async post(lines: Uint8Array): Promise<void> {
    // QuestDB ties a connection to the tables that it has written. If one is dropped and made again, it acknowledges
    // that connection's next write and loses it. So no connection is used twice.
    const init = { method: 'POST', body: lines, headers: { connection: 'close' } };
    await this.request('/write?precision=n', init, REQUEST_LIMIT_MS);
  }

  failure(reason: string): UnavailableError {
    return new UnavailableError(`QuestDB at ${this.address}: ${reason}`);
  }

  /** Cuts short the requests under way. */
  close(): void {
    this.isClosed = true;
    for (const request of this.requests) request.abort(new Error('the connection was closed'));
  }

  private async request(
    path: string,
    init: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> },
    limitMs: number,
  ): Promise<string> {
    if (this.isClosed) throw this.failure('the connection was closed');
    const request = new AbortController();
    const timer = setTimeout(() => request.abort(new Error(`no answer in ${limitMs / 1000} s`)), limitMs);
    this.requests.add(request);
    let response: Response;
    let body: string;
    try {
      const headers = { ...this.#headers, ...init.headers };
      response = await fetch(this.address + path, { ...init, headers, redirect: 'error', signal: request.signal });
      body = await response.text();
    } catch (error) {
      const cause = (error as Error).cause as NodeJS.ErrnoException | undefined;
      throw this.failure(`it cannot be reached (${cause?.code ?? messageOf(cause ?? error)})`);
    } finally {
      clearTimeout(timer);
      this.requests.delete(request);
    }
    if (response.ok) return body;
    const failure = this.failure(refusal(response.status, body));
    throw isLineToBlame(response.status, body) ? new RejectedLine(failure.message) : failure;
  }
}
