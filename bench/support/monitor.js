// A monitor in a process of its own, on simulated banks.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { WebSocket } from 'ws';

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const scratch = mkdtempSync(join(tmpdir(), 'tailwatch-bench-'));
const children = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

/** A simulated folder that ends on 2025-12-31, and a model fitted on a smaller one, which is quicker and does as well. */
export function simulatedFolder(banks, years) {
  const run = (...args) => execFileSync(process.execPath, [CLI, ...args.map(String)], { stdio: 'ignore' });
  const [folder, sample, model] = ['data', 'sample', 'model.json'].map((name) => join(scratch, name));
  run('simulate', folder, '--banks', banks, '--years', years);
  run('simulate', sample, '--banks', 64, '--years', 6);
  run('fit', sample, '--out', model);
  return { folder, model };
}

/** Starts a script that prints "listening on URL". */
export async function startProcess(script, args) {
  const child = spawn(process.execPath, [...process.execArgv, script, ...args.map(String)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  children.push(child);
  const exited = once(child, 'exit');
  const failed = exited.then(() => Promise.reject(new Error(`${script} ended before it listened`)));
  const [line] = await Promise.race([once(child.stdout, 'data'), failed]);
  return { url: /listening on (\S+)/.exec(line)[1], stop: (signal = 'SIGTERM') => (child.kill(signal), exited) };
}

export async function startMonitor(args, state = 'state') {
  const flags = ['--port', 0, '--state', join(scratch, state), '--cutoff', 'none', '--log-level', 'warn'];
  const { url, stop } = await startProcess(CLI, ['serve', ...args, ...flags]);
  const get = async (path) => (await fetch(url + path)).json();
  return {
    url,
    stop,
    get,
    async send(body) {
      const reply = await (await fetch(`${url}/v1/ticks`, { method: 'POST', body })).json();
      if (reply.rejected?.length !== 0) throw new Error(`Refused: ${JSON.stringify(reply).slice(0, 300)}`);
    },
    async metric(name) {
      const text = await (await fetch(`${url}/metrics`)).text();
      return Number(
        text
          .split('\n')
          .find((line) => line.startsWith(`${name} `))
          ?.slice(name.length) ?? 0,
      );
    },
    /** The first bootstrap of the network takes a core for some seconds. */
    async settled() {
      do await setTimeout(500);
      while ((await get('/v1/network/bootstrap')).state === 'running');
    },
  };
}

export async function openSocket(url, path) {
  const socket = new WebSocket(url.replace('http', 'ws') + path);
  const [[{ socket: connection }]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')]);
  return Object.assign(socket, { connection });
}

export async function openSubscriber(url, filters) {
  const socket = await openSocket(url, '/v1/stream');
  socket.send(JSON.stringify({ op: 'subscribe', ...filters }));
  await once(socket, 'message');
  return socket;
}
