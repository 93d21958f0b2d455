// Brings a package to a runnable state with Node alone: installs what its lock file asks for, then builds.
// Usage: node scripts/setup.js [FOLDER] [--no-build]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const SQLITE = 'better-sqlite3';

const { positionals, values } = parseArgs({ allowPositionals: true, options: { 'no-build': { type: 'boolean' } } });
const folder = join(fileURLToPath(new URL('..', import.meta.url)), positionals[0] ?? '');

function packagesIn(lockFile) {
  const path = join(folder, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

/** Runs the commands side by side, and exits once they have ended if any failed. */
async function npm(...commands) {
  // JOBS lets node-gyp use every core.
  const options = { cwd: folder, shell: true, stdio: ['ignore', 2, 2], env: { JOBS: 'max', ...process.env } };
  const endings = await Promise.all(commands.map((command) => once(spawn(`npm ${command}`, options), 'close')));
  if (endings.some(([code]) => code !== 0)) process.exit(1);
}

// npm lists what it has installed in this file.
const installed = packagesIn('node_modules/.package-lock.json');
const locked = packagesIn('package-lock.json');
const wanted = Object.keys({ ...locked[''].dependencies, ...locked[''].devDependencies });
const isInstalled = (name) => installed[`node_modules/${name}`]?.version === locked[`node_modules/${name}`].version;
const usesSqlite = SQLITE in (locked[''].optionalDependencies ?? {});
const isPrebuilt = parseInt(process.versions.node) >= 22;
if (usesSqlite) wanted.push(isPrebuilt ? `${SQLITE}-prebuilt` : SQLITE);

// Only Node 20's SQLite needs its install script. That can take minutes, so it runs beside the build.
if (!wanted.every(isInstalled)) await npm('ci --include=dev --include=optional --ignore-scripts');
if (!values['no-build']) {
  const binary = join(folder, 'node_modules', SQLITE, 'build/Release/better_sqlite3.node');
  const lacksSqlite = usesSqlite && !isPrebuilt && !existsSync(binary);
  if (lacksSqlite) console.error('Getting SQLite. On Node 20 it may have to be compiled, which takes a few minutes.');
  await npm('run --silent build', ...(lacksSqlite ? [`rebuild ${SQLITE}`] : []));
}
