import swagger from '@fastify/swagger';
import { jsonSchemaTransform } from 'fastify-type-provider-zod';
import { VERSION } from '../core/version.js';
import type { Api } from './api.js';

/** Serves a description of the routes that are added after this, made from their schemas. */
export async function describeApi(api: Api): Promise<void> {
  await api.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'Tailwatch',
        version: VERSION,
        description: 'A streaming monitor of bank risk. A missing figure is null. A refusal is `{"error": "why"}`.',
      },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }, {}],
    },
    transform: jsonSchemaTransform,
  });
  for (const path of ['/openapi.json', '/v1/openapi.json']) {
    api.get(path, { schema: { hide: true }, config: { scope: 'public' } }, () => api.swagger());
  }
}
