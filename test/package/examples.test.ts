import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, parseCsv } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { startServer } from '../support/server.js';

// A refusal must fail the example, and no proxy of the user's may come between.
const PRELUDE = `
tailwatch() { "$NODE" "$CLI" "$@"; }
curl() { command curl --fail --silent --show-error --noproxy '*' "$@"; }
`;

function blocksOf(page, language = 'sh') {
  const text = readFileSync(new URL(`../../docs/reference/${page}.md`, import.meta.url), 'utf8');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
}

function shell(script, cwd) {
  const env = { ...process.env, NODE: process.execPath, CLI };
  return execFileSync('bash', ['-ec', PRELUDE + script], { cwd, env, encoding: 'utf8', stdio: 'pipe' });
}

test("the manual's requests succeed on the monitor that it starts", async () => {
  const folder = scratchFolder();
  const [setup, ticks, whatIf] = blocksOf('api');
  const [simulate, serve] = setup.trim().split('\n');
  shell(simulate, folder);
  const [, ...words] = serve.split(' ');
  const server = await startServer(words.map((word) => (/^(sim|state)$/.test(word) ? join(folder, word) : word)));
  const run = (script) => shell(script.replaceAll('http://127.0.0.1:8080', server.url), folder);

  expect(JSON.parse(run(ticks))).toEqual(JSON.parse(blocksOf('api', 'json')[0]));
  expect(JSON.parse(run(whatIf)).banks.length).toBeGreaterThan(0);
  run(blocksOf('operations').find((script) => script.includes('tailwatch backup')));
  expect(readdirSync(join(folder, 'restored'))).toContain('tailwatch.db');
});

test('the bank that scores itself gets the figures that the manual gives', () => {
  expect(parseCsv(shell(blocksOf('gsib')[0], scratchFolder()))).toMatchObject([
    { bcbs: '200', bucket: '1', to_next_bucket: '29.5', surcharge: '0.01', bcbs_amount: '5000' },
  ]);
});
