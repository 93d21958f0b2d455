import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { Api } from '../api.js';

const BUILT_FILES = fileURLToPath(new URL('../../wallboard', import.meta.url));

/** Nothing from elsewhere, nothing inline, and no way to turn text into markup. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'font', 'connect'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

/** The files hold no data, so they need no token: the page asks for one before it calls the API. */
export function wallboardRoutes(api: Api): void {
  void api.register(async (scope) => {
    await scope.register(fastifyStatic, { root: BUILT_FILES, serve: false });
    scope.addHook('onRequest', (_request, reply, done) => {
      void reply.headers({ 'content-security-policy': CONTENT_SECURITY_POLICY, 'referrer-policy': 'no-referrer' });
      done();
    });
    const options = { config: { scope: 'public' }, schema: { hide: true } } as const;
    scope.get('/', options, (_request, reply) => reply.sendFile('index.html'));
    scope.get<{ Params: { file: string } }>('/assets/:file(^[\\w.-]+$)', options, ({ params }, reply) =>
      reply.sendFile(`assets/${params.file}`),
    );
  });
}
