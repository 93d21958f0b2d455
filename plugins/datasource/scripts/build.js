// Builds dist/, the folder that Grafana loads. It needs esbuild alone, as Grafana supplies every library at run time.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const SUPPLIED = ['@grafana/data', '@grafana/runtime', '@grafana/ui', 'react', 'react/jsx-runtime', 'rxjs'];

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(here(path), 'utf8'));

// esbuild has no AMD format, so its CommonJS output is wrapped.
const OPENING = `define(${JSON.stringify(SUPPLIED)}, function () {
"use strict";
const require = (name) => arguments[${JSON.stringify(SUPPLIED)}.indexOf(name)];
const module = { exports: {} };`;
const CLOSING = 'return module.exports;\n});';

/** The client falls back on `ws` only where there is no WebSocket, and every browser has one. */
const withoutWs = {
  name: 'without-ws',
  setup(bundler) {
    bundler.onResolve({ filter: /^ws$/ }, ({ path }) => ({ path, namespace: 'empty' }));
    bundler.onLoad({ filter: /^/, namespace: 'empty' }, () => ({ contents: 'export default undefined;' }));
  },
};

rmSync(here('dist'), { recursive: true, force: true });
mkdirSync(here('dist'));

const { metafile } = await build({
  entryPoints: [here('src/module.ts')],
  outfile: here('dist/module.js'),
  bundle: true,
  format: 'cjs',
  target: 'es2022',
  external: SUPPLIED,
  plugins: [withoutWs],
  banner: { js: OPENING },
  footer: { js: CLOSING },
  minify: true,
  sourcemap: true,
  metafile: true,
});

const library = Object.keys(metafile.inputs).find((path) => path.includes('node_modules'));
if (library) throw new Error(`The bundle takes in ${library}. From the monitor's schemas, import types only.`);

const manifest = readJson('src/plugin.json');
manifest.info.version = readJson('package.json').version;
writeFileSync(here('dist/plugin.json'), `${JSON.stringify(manifest, null, 2)}\n`);
cpSync(here('src/img'), here('dist/img'), { recursive: true });
