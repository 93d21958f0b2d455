// Who may call: tokens with scopes, and the checks that keep other web pages out.
import { createHash, randomUUID, timingSafeEqual } from 'node:crypto';
import type { FastifyContextConfig, FastifyRequest } from 'fastify';
import { isLoopback } from '../core/http.js';
import { allows, SCOPES, type Scope } from '../protocol/access.js';
import { TOKEN_SUBPROTOCOL_PREFIX } from '../protocol/socket.js';
import type { ServerConfig } from './config.js';
import { HttpError } from './http-error.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** What a caller needs. A route that does not say needs `read` to GET, and `admin` for anything else. */
    scope?: Scope | 'public';
    /** A probe is answered at any rate: a balancer that gets a 429 takes the process out of service. */
    isProbe?: boolean;
  }
  interface FastifyRequest {
    /** Null without a valid token. */
    caller: Caller | null;
  }
}

export interface Caller {
  /** The token's name, or else its scope and the start of its digest. Null where the server has no tokens. */
  name: string | null;
  scope: Scope;
  address: string;
}

const RELAYED_HEADER = 'x-tailwatch-relayed';
/** Marks a request that this process makes to itself for a gateway. The token never leaves the process. */
const RELAY_TOKEN = randomUUID();

/** The headers with which this process calls itself, for a caller whom a gateway has let in. */
export function headersFor(caller: Caller): Record<string, string> {
  return { authorization: `Bearer ${RELAY_TOKEN}`, [RELAYED_HEADER]: encodeURIComponent(JSON.stringify(caller)) };
}

/** Tokens are compared by their digests, which all have one length, so that timing reveals nothing of a token's. */
const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

function presentedToken({ headers }: FastifyRequest): string | undefined {
  const bearer = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
  const offered = headers['sec-websocket-protocol']?.split(/\s*,\s*/);
  const encoded = offered?.find((protocol) => protocol.startsWith(TOKEN_SUBPROTOCOL_PREFIX));
  return bearer ?? (encoded && Buffer.from(encoded.slice(TOKEN_SUBPROTOCOL_PREFIX.length), 'base64url').toString());
}

export function scopeNeeded(method: string, config?: FastifyContextConfig): Scope | 'public' {
  return config?.scope ?? (['GET', 'HEAD'].includes(method) ? 'read' : 'admin');
}

export class Access {
  private readonly tokens: { digest: Buffer; name: string; scope: Scope }[];

  constructor(private readonly config: Pick<ServerConfig, 'tokens' | 'origins'>) {
    this.tokens = config.tokens.map(({ token, scope, name }) => {
      const digest = digestOf(token);
      return { digest, scope, name: name ?? `${scope}-${digest.toString('hex', 0, 3)}` };
    });
  }

  /** Without tokens the server is on loopback, and every caller is an admin. */
  identify(request: FastifyRequest): Caller | null {
    const relayed = request.headers[RELAYED_HEADER];
    const address = request.ip;
    if (this.tokens.length === 0 && !relayed) return { name: null, scope: 'admin', address };
    const presented = digestOf(presentedToken(request) ?? '');
    if (typeof relayed === 'string') {
      if (!timingSafeEqual(presented, digestOf(RELAY_TOKEN))) return null;
      const caller = JSON.parse(decodeURIComponent(relayed)) as Caller;
      // A caller of a gateway without tokens may only read from an engine that has tokens.
      return caller.name === null && this.tokens.length > 0 ? { ...caller, scope: 'read' } : caller;
    }
    // Every token is compared, so the time taken does not show which one matched.
    const matches = this.tokens.filter(({ digest }) => timingSafeEqual(digest, presented));
    if (matches.length === 0) return null;
    // One token may be listed under several scopes, and then has the narrowest that covers them all.
    const scope = SCOPES.find((wide) => matches.every((match) => allows(wide, match.scope))) ?? 'admin';
    return { name: matches[0].name, scope, address };
  }

  /** Throws unless the request may go on. */
  check(request: FastifyRequest): void {
    this.checkOrigin(request);
    const needed = scopeNeeded(request.method, request.routeOptions.config);
    if (needed === 'public' || request.method === 'OPTIONS' || request.is404) return;
    const scope = request.caller?.scope;
    if (!scope) throw new HttpError(401, 'send a valid token, as "Authorization: Bearer TOKEN"');
    if (!allows(scope, needed)) {
      throw new HttpError(403, `this needs a token with the ${needed} scope, and yours has ${scope}`);
    }
  }

  private checkOrigin({ headers: { origin, host = '' } }: FastifyRequest): void {
    // From the header itself: behind a trusted proxy, fastify's `hostname` is what X-Forwarded-Host says.
    const hostname = URL.parse(`http://${host}`)?.hostname ?? '';
    const { origins } = this.config;
    if (origin !== undefined && !origins.includes(origin) && URL.parse(origin)?.host !== host) {
      throw new HttpError(403, 'pages from that origin may not call this monitor; list it under "origins" to allow it');
    }
    // DNS rebinding: a foreign page can point its own name at 127.0.0.1, and only the Host header gives it away.
    if (this.tokens.length > 0 || isLoopback(hostname) || origins.some((url) => URL.parse(url)?.host === host)) return;
    throw new HttpError(403, 'without tokens this monitor answers only to localhost, and to the hosts under "origins"');
  }
}
