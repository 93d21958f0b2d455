// Bundles the wallboard into dist/wallboard, with the licences of the libraries that went into it.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'src/wallboard');
const target = join(root, 'dist/wallboard');

function licenceOf(name) {
  const folder = join(root, 'node_modules', name);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

rmSync(target, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: source,
  entryPoints: { main: 'main.tsx', style: 'styles/index.css', icon: 'icon.svg' },
  outdir: join(target, 'assets'),
  assetNames: '[name]',
  loader: { '.svg': 'copy', '.woff2': 'file' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome120', 'firefox121', 'safari16.5'],
  // The client imports `ws` only where there is no built-in WebSocket, as on Node 20.
  external: ['ws'],
  metafile: true,
  logLevel: 'warning',
});

const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
const libraries = new Set(inputs.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []));
if (libraries.has('zod')) throw new Error('zod got into the wallboard: import only types from the files that use it.');
writeFileSync(join(target, 'assets/licences.txt'), [...libraries].sort().map(licenceOf).join('\n\n'));
copyFileSync(join(source, 'index.html'), join(target, 'index.html'));
