// Brings a package to a runnable state with Node alone: installs what its lock file asks for, then builds.
// Usage: node scripts/setup.js [FOLDER] [--no-build]
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const { positionals, values } = parseArgs({ allowPositionals: true, options: { 'no-build': { type: 'boolean' } } });
const folder = join(fileURLToPath(new URL('..', import.meta.url)), positionals[0] ?? '');

function packagesIn(lockFile) {
  const path = join(folder, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { cwd: folder, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// npm notes there what it has installed.
const installed = packagesIn('node_modules/.package-lock.json');
const locked = packagesIn('package-lock.json');
const wanted = Object.keys({ ...locked[''].dependencies, ...locked[''].devDependencies });
const isInstalled = (name) => installed[`node_modules/${name}`]?.version === locked[`node_modules/${name}`].version;

if (!wanted.every(isInstalled)) npm('ci --include=dev');
if (!values['no-build']) npm('run --silent build');
