// The HTTP routes, as the server registers them.
import { readdirSync } from 'node:fs';
import { pino } from 'pino';
import { Metrics } from '../../dist/runtime/metrics.js';
import { scopeNeeded } from '../../dist/server/access.js';
import { serverConfigSchema } from '../../dist/server/config.js';
import { createServer } from '../../dist/server/server.js';
import { code, described, sentence, table } from './markdown.js';

/** Stands in for the monitor and its parts. No request is made, so nothing that it gives is used. */
const standIn = new Proxy(() => standIn, { get: (_, key) => (key === Symbol.toPrimitive ? () => 1000 : standIn) });

async function registeredRoutes() {
  const logger = pino({ enabled: false });
  const api = await createServer({ config: serverConfigSchema.parse({}), logger, metrics: new Metrics() });
  const routes = [];
  api.addHook('onRoute', (route) => void routes.push(route));
  // The sources are listed, since the build keeps files that have been renamed.
  for (const file of readdirSync(new URL('../../src/server/routes', import.meta.url))) {
    const exported = Object.entries(await import(`../../dist/server/routes/${file.replace(/ts$/, 'js')}`));
    for (const [, add] of exported.filter(([name]) => name.endsWith('Routes'))) {
      await add(api, ...Array(add.length).fill(standIn));
    }
  }
  await api.close();
  return routes.filter(({ method, schema }) => method !== 'HEAD' && !schema?.hide);
}

const routes = (await registeredRoutes()).sort((one, other) => one.url.localeCompare(other.url, 'en'));

export const routeTable = () =>
  table(
    ['Route', 'Purpose', 'Query', 'Scope'],
    routes.map(({ method, url, schema, config }) => [
      code(`${method} ${url}`),
      sentence(described(url, schema?.summary)),
      Object.keys(schema.querystring?.shape ?? {})
        .map(code)
        .join(', '),
      scopeNeeded(method, config),
    ]),
  );
