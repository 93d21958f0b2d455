// Times `tailwatch soundness` on 2010 to 2017: node bench/soundness.js [DIR]. The index must take under a minute.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const LIMIT_SECONDS = 60;
const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const dir = process.argv[2] ?? join(process.env.TAILWATCH_SHARED ?? beside('../../shared'), 'data', 'soundness');

function time(...flags) {
  const start = performance.now();
  const command = [beside('../dist/cli/main.js'), 'soundness', dir, '--from', '2010', '--to', '2017', ...flags];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  const seconds = (performance.now() - start) / 1000;
  const rows = stdout.trimEnd().split('\n').length - 1;
  console.log(`${['soundness', ...flags].join(' ').padEnd(30)} ${seconds.toFixed(1).padStart(5)} s  ${rows} rows`);
  return seconds;
}

if (existsSync(dir)) {
  if (time() > LIMIT_SECONDS) {
    console.error(`The index took over ${LIMIT_SECONDS} s.`);
    process.exitCode = 1;
  }
  time('--imputation', 'tensor');
  time('--validate');
} else {
  console.error(`Skipped: no soundness tables in ${dir}. Give a folder, or set TAILWATCH_SHARED.`);
}
