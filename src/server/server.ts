import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import cors from '@fastify/cors';
import rateLimit from '@fastify/rate-limit';
import websocket from '@fastify/websocket';
import fastify, { type FastifyError, type FastifyServerOptions } from 'fastify';
import { validatorCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import type { Logger } from 'pino';
import { InputError, messageOf } from '../core/errors.js';
import { CLOSE_CODES, SUBPROTOCOL } from '../protocol/socket.js';
import type { Metrics } from '../runtime/metrics.js';
import { Access } from './access.js';
import { METHODS, type Api } from './api.js';
import type { ServerConfig } from './config.js';
import { explain, HttpError } from './http-error.js';
import { describeApi } from './openapi.js';
import { CLOSE_GRACE_MS, closeSocket } from './sockets.js';

export interface ServerOptions {
  config: ServerConfig;
  logger: Logger;
  metrics: Metrics;
}

const REQUEST_TIMEOUT_MS = 60_000;

const COMPILERS = {
  buildValidator: () => validatorCompiler,
  // Reply schemas describe and do not convert: fastify's own serialiser would turn a missing number into 0.
  buildSerializer: () => () => JSON.stringify,
} as unknown as NonNullable<FastifyServerOptions['schemaController']>['compilersFactory'];

function readCredentials({ cert, key }: NonNullable<ServerConfig['tls']>): { cert: Buffer; key: Buffer } {
  const credentials = { cert: readFileSync(cert), key: readFileSync(key) };
  try {
    createSecureContext(credentials);
  } catch (error) {
    throw new InputError(
      `Cannot serve TLS with ${cert} and ${key}: ${messageOf(error)}. ` +
        'Give a certificate as "cert" and its key, with no passphrase, as "key", both in PEM.',
    );
  }
  return credentials;
}

async function guard(api: Api, config: ServerConfig): Promise<void> {
  const { limits } = config;
  const access = new Access(config);
  await api.register(rateLimit, {
    global: false,
    max: limits.requests_per_second,
    timeWindow: 1000,
    // Counted by token too, so that a stranger behind the same proxy cannot use up the allowance of a sender of ticks.
    keyGenerator: ({ caller, ip }) => (caller ? `${caller.address} ${caller.name}` : ip),
    allowList: ({ routeOptions }) => routeOptions.config.isProbe === true,
    errorResponseBuilder: () => new HttpError(429, `over the limit of ${limits.requests_per_second} requests a second`),
  });
  if (config.origins.length > 0) {
    await api.register(cors, { origin: config.origins, methods: METHODS });
  }
  api.decorateRequest('caller', null).addHook('onRequest', (request, _reply, done) => {
    request.caller = access.identify(request);
    done();
  });
  api.addHook('onRequest', api.rateLimit());
  api.addHook('onRequest', (request, reply, done) => {
    void reply.header('x-content-type-options', 'nosniff');
    access.check(request);
    if (request.ws && api.websocketServer.clients.size >= limits.connections) {
      throw new HttpError(503, `the limit of ${limits.connections} WebSocket connections has been reached`);
    }
    done();
  });
  api.get('/v1/access', { schema: { hide: true }, config: { scope: 'public' } }, ({ caller }) => {
    return { tokens: config.tokens.length > 0, scope: caller?.scope ?? null, name: caller?.name ?? null };
  });
}

function answerFailures(api: Api, { metrics }: ServerOptions): void {
  api.setErrorHandler((error: FastifyError, request, reply) => {
    const { status, message } = explain(error, request.routeOptions.bodyLimit);
    // The route's pattern and not its URL, into which a caller may have put a secret.
    if (status === 500) request.log.error({ err: error, route: request.routeOptions.url }, 'a request failed');
    if (status === 401) void reply.header('www-authenticate', 'Bearer');
    if (status === 503) void reply.header('retry-after', '1');
    metrics.refusals.inc({ status });
    return reply.code(status).send({ error: message });
  });
  api.setNotFoundHandler((_request, reply) => reply.code(404).send({ error: 'no such route; see /openapi.json' }));
}

/** A server with its guards and no routes yet. */
export async function createServer(options: ServerOptions): Promise<Api> {
  const { config, logger } = options;
  const api = fastify({
    ...(config.tls && { https: readCredentials(config.tls) }),
    loggerInstance: logger.child({}, { level: 'warn', serializers: { req: () => undefined } }),
    trustProxy: config.trust_proxy.length > 0 && config.trust_proxy,
    bodyLimit: config.limits.body_bytes,
    requestTimeout: REQUEST_TIMEOUT_MS,
    // With these given, fastify does not spend time loading its own compilers.
    schemaController: { compilersFactory: COMPILERS },
    routerOptions: { maxParamLength: 2000 },
  }).withTypeProvider<ZodTypeProvider>() as unknown as Api;

  await api.register(websocket, {
    options: {
      maxPayload: config.limits.message_bytes,
      // Never pick the subprotocol that carries the token, since the reply would echo it.
      handleProtocols: (offered) => offered.has(SUBPROTOCOL) && SUBPROTOCOL,
    },
    // ws has sent the close code that names the fault, such as a message that is too large.
    errorHandler: (_error, socket) => closeSocket(socket, CLOSE_CODES.refused, 'protocol error'),
    preClose(done) {
      for (const socket of api.websocketServer.clients) closeSocket(socket, CLOSE_CODES.goingAway, 'shutting down');
      // Node does not count as idle a connection that has sent nothing yet, such as one that a browser keeps in reserve.
      const sweeper = setInterval(() => api.server.closeAllConnections(), CLOSE_GRACE_MS).unref();
      api.server.once('close', () => clearInterval(sweeper));
      api.websocketServer.close(() => done());
    },
  });
  await describeApi(api);
  await guard(api, config);
  answerFailures(api, options);
  return api;
}
