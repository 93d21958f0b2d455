import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => readFileSync(root + path, 'utf8');

test('the generated tables are what the code gives, and every flag and setting has a description', () => {
  const { status, stderr } = spawnSync(process.execPath, ['scripts/docs/main.js', '--check'], {
    cwd: root,
    encoding: 'utf8',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

test('the manual names every environment variable that the code reads', () => {
  const sources = readdirSync(`${root}src`, { recursive: true }).filter((name) => name.endsWith('.ts'));
  const variables = sources.flatMap((name) => read(`src/${name}`).match(/\b(TAILWATCH|APCA)_[A-Z_]+\b/g) ?? []);
  const manual = read('docs/reference/commands.md') + read('docs/reference/settings.md');
  expect(variables).toContain('TAILWATCH_STATE');
  expect(variables.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
