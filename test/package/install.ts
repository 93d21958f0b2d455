// Installs the package into a project of its own, as a user would.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { scratchFolder } from '../support/scratch.js';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

const run = async (cwd, command, args, env = process.env) =>
  (await promisify(execFile)(command, args, { cwd, env })).stdout;

/** Compiling SQLite takes minutes, and the checkout has done it already. Its installer takes a binary from this folder. */
async function prebuiltSqlite() {
  const [folder, sqlite] = [scratchFolder(), join(checkout, 'node_modules', 'better-sqlite3')];
  const binary = 'build/Release/better_sqlite3.node';
  if (!existsSync(join(sqlite, binary))) return folder;
  const { version } = JSON.parse(readFileSync(join(sqlite, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await run(sqlite, 'tar', ['-czf', join(folder, name), binary]);
  return folder;
}

async function install(spec) {
  const project = scratchFolder({ 'package.json': '{ "private": true, "type": "module" }' });
  const env = { ...process.env, npm_config_better_sqlite3_local_prebuilds: await prebuiltSqlite() };
  await run(project, 'npm', ['install', '--prefer-offline', '--no-audit', spec], env);
  return { project, script: join(project, 'node_modules', '.bin', 'tailwatch') };
}

export async function installPacked() {
  const folder = scratchFolder();
  await run(checkout, 'npm', ['pack', '--ignore-scripts', '--pack-destination', folder]);
  return install(join(folder, readdirSync(folder)[0]));
}

/** From a new repository of the files that git does not ignore, so that npm has to build them. */
export async function installFromGit() {
  const repository = scratchFolder();
  const git = (...args) => run(repository, 'git', args);
  await git('init');
  const listing = [
    '--git-dir',
    join(repository, '.git'),
    '--work-tree',
    checkout,
    'ls-files',
    '-zo',
    '--exclude-standard',
  ];
  for (const file of (await run(checkout, 'git', listing)).split('\0').filter(Boolean)) {
    cpSync(join(checkout, file), join(repository, file));
  }
  await git('add', '--all');
  await git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--message', 'Copy');
  return install(`git+${pathToFileURL(repository).href}`);
}
