import { execFile, execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { startReceiver } from '../notify/scene.js';
import { configFlags, freePort, startServer, until } from '../support/server.js';
import { noonZone, startVendors } from '../support/vendors.js';
import { checkout, installPacked } from './install.js';

const run = (command, args) => execFileSync(command, args, { cwd: project, encoding: 'utf8', stdio: 'pipe' });
let demo, project, script;

beforeAll(async () => {
  ({ project, script } = await installPacked());
  demo = await startServer(['demo', '--pace', 0.5], { script });
});

test('the installed demo serves its wallboard, and says that it is simulated', async () => {
  const assets = [...(await demo.get('/')).matchAll(/(?:src|href)="(?!data:|#)([^"]+)"/g)].map(([, path]) => path);
  expect(assets.join()).toMatch(/\.js/);
  for (const path of assets) expect((await fetch(new URL(path, demo.url))).status, path).toBe(200);
  expect(demo.output.stdout).toMatch(/simulated/);
  expect((await demo.get('/v1/status')).simulated).toBe(true);
});

test('its workers run', async () => {
  await until(async () => (await demo.get('/v1/network')).edges, 'the bootstrap');
  await demo.post('/v1/model/refit');
  await until(async () => (await demo.get('/v1/model/refit')).state !== 'running', 'the refit');
  expect((await demo.get('/v1/model/refit')).state).toBe('done');
});

test("the manual's examples compile against its types, and run", async () => {
  const examples = [
    ...readFileSync(join(checkout, 'docs', 'reference', 'library.md'), 'utf8').matchAll(/```ts\n(.*?)```/gs),
  ];
  const files = examples.map((_, at) => `example${at}.ts`);
  const port = await freePort();
  examples.forEach(([, code], at) => writeFileSync(join(project, files[at]), code.replace(':8080', `:${port}`)));
  writeFileSync(
    join(project, 'wrong.ts'),
    `import type { MonitorEvent } from 'tailwatch/client';
     export { bucketOf } from 'tailwatch/gsib';
     export { Service, UnknownSymbolError, type OpenSource } from 'tailwatch/source';
     export { impute } from 'tailwatch/soundness';
     // @ts-expect-error Types that had decayed to any would let this pass.
     export const type: MonitorEvent['type'] = 'rumour';`,
  );
  const types = ['--types', 'node', '--typeRoots', join(checkout, 'node_modules', '@types')];
  const tsc = join(checkout, 'node_modules', 'typescript', 'bin', 'tsc');
  run(process.execPath, [
    tsc,
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    ...types,
    ...files,
    'wrong.ts',
  ]);

  // The first demo may have played to its end by now, and would page no more.
  await startServer(['demo', '--pace', 1, '--port', port], { script });
  const printed = files.map((file) => run(process.execPath, [file.replace('.ts', '.js')]));
  expect(printed).toEqual([
    expect.stringMatching(/^2025-\d\d-\d\d: .+ (down|up) [\d.]+%/),
    expect.stringMatching(/rank: 1,.*critical/s),
  ]);
  expect(run(process.execPath, ['wrong.js'])).toBe('');
});

test('init and serve give a live board with no key, and a crash at the vendor reaches a webhook', async () => {
  const [vendors, receiver] = [await startVendors({ timezone: noonZone() }), await startReceiver()];
  const [banks, state] = [join(project, 'banks'), join(project, 'state')];
  const secret = `whsec_${Buffer.alloc(32, 1).toString('base64')}`;
  const [, config] = configFlags({
    notify: { receivers: [{ name: 'desk', type: 'webhook', url: receiver.url, secret }] },
  });
  const env = {
    ...process.env,
    ...vendors.env,
    APCA_API_KEY_ID: '',
    APCA_API_SECRET_KEY: '',
    TAILWATCH_CONFIG: config,
  };
  await promisify(execFile)(script, ['init', banks, '--preset', 'us-large'], { env });

  const close = vendors.lastClose('WAL');
  vendors.answer(/finance\/quote.*,/, () => void vendors.trade('WAL', close * 0.55));
  const server = await startServer(['serve', banks, '--state', state], { script, env });
  expect((await server.get('/v1/banks')).banks.filter(({ grade }) => grade)).toHaveLength(26);
  const { json } = await until(() => receiver.taken()[0], 'the page', 180_000);
  expect(json).toMatchObject({ page: true, severity: 'critical', summary: expect.stringMatching(/WAL.* down 45%/) });
  expect(await server.stop()).toBe(0);
});
