// A gateway: it serves subscribers and the wallboard from Redis, and keeps nothing of its own.
import { setTimeout } from 'node:timers/promises';
import { Gateway } from './gateway.js';
import { UPDATE_EVERY_MS, isRelayed } from './messages.js';
import { gatewayPermissions } from './permissions.js';
import type { ServerConfig } from '../server/config.js';
import { ANY_OTHER_CALL, type Api } from '../server/api.js';
import { HttpError } from '../server/http-error.js';
import { createServer } from '../server/server.js';
import { copyMetricsToQuestDb } from '../server/startup/questdb.js';
import type { RedisOptions, Role, RoleContext } from './role.js';
import { servePublished, type StartOptions } from '../server/startup/start.js';

/** Subscribers stay connected through a failover, and are let go when there has been no engine for this many leases. */
const SILENT_LEASES = 3;
const LEAST_SILENCE_MS = 15_000;
const RELAYED_BODY_BYTES = 2 ** 20;

const headAsGet = (method: string): string => (method === 'HEAD' ? 'GET' : method);

/** Relays any call that the gateway has no route for to the engine, which checks the scope that it needs. */
function relayRoutes(api: Api, { relay }: Gateway, ticksKey: string, { limits }: ServerConfig): void {
  api.route({
    ...ANY_OTHER_CALL,
    config: { scope: 'read' },
    bodyLimit: Math.min(limits.body_bytes, RELAYED_BODY_BYTES),
    onRequest: (request, _reply, done) => {
      if (isRelayed(request)) return done();
      throw new HttpError(
        405,
        `this is a gateway, which takes no ticks: send them to the active engine, or to the Redis stream ${ticksKey}`,
      );
    },
    handler: async ({ method, url, body, caller }, reply) => {
      const request = { method: headAsGet(method), url, body: JSON.stringify(body), caller: caller ?? undefined };
      const answer = await relay.ask(request);
      return reply.code(answer.status).type('application/json').send(answer.body);
    },
  });
}

export function gatewayRole(
  { config, logger, questdbUrl }: StartOptions,
  { address, leaseSeconds }: RedisOptions,
): Role {
  async function start({ session, teardown, metrics, port, wait }: RoleContext): Promise<string> {
    const following = Gateway.follow(session, Math.max(SILENT_LEASES * leaseSeconds * 1000, LEAST_SILENCE_MS));
    let gateway: Gateway | undefined;
    while (!(gateway = await Promise.race([following, setTimeout(2 * UPDATE_EVERY_MS, undefined)]))) {
      await wait('no engine is active');
    }
    const serverOptions = { config, logger, metrics };
    const api = await createServer(serverOptions);
    servePublished(api, gateway, serverOptions);
    relayRoutes(api, gateway, address.key('ticks'), config);
    const url = await port.serve(api);
    if (questdbUrl) await copyMetricsToQuestDb(questdbUrl, metrics, new URL(url).port, teardown);
    const { epoch, seq } = gateway.status();
    logger.info({ url, epoch, seq, redis: address.label }, 'ready');
    return url;
  }
  return { waitingAs: 'this gateway has nothing to serve', permissions: gatewayPermissions(address), start };
}
