// `tailwatch replay` from CSV, as a user runs it.
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { megabytes, report } from './support/measure.js';
import { CLI, scratch, simulatedFolder } from './support/monitor.js';

const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

console.log('Replay of 256 simulated banks over 21 years, from CSV to JSON lines in a file');
const { folder, model } = simulatedFolder(256, 21);
const path = join(scratch, 'events.jsonl');
const out = openSync(path, 'w');
const started = performance.now();
const run = spawnSync(process.execPath, ['--import', PRINT_PEAK, CLI, 'replay', folder, '--model', model], {
  stdio: ['ignore', out, 'pipe'],
});
const seconds = (performance.now() - started) / 1000;
closeSync(out);
if (run.status !== 0) throw new Error(String(run.stderr));

const events = readFileSync(path, 'latin1').split('\n').length - 1;
report(`${events} events`, `${seconds.toFixed(1)} s, ${megabytes(1024 * /peak (\d+)/.exec(run.stderr)[1])} at most`);
