import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => readFileSync(root + path, 'utf8');
const run = (program, ...args) => execFileSync(program, args, { cwd: root, encoding: 'utf8' });
const CODE_BLOCK = /^```.*?^```/gms;

const pages = [
  ...readdirSync(root),
  ...readdirSync(`${root}docs`, { recursive: true }).map((name) => `docs/${name}`),
].filter((path) => path.endsWith('.md'));
const proseOf = (page) => read(page).replace(CODE_BLOCK, '');

// A file that was never added works here and in no clone. A copy without git has only what was tracked.
const tracked = existsSync(`${root}.git`) && new Set(run('git', 'ls-files', '-z').split('\0'));
const isShipped = (path) => existsSync(root + path) && (!tracked || tracked.has(path));

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    path: path ? posix.join(posix.dirname(page), path) : page,
    anchor,
  }));

/** Each `tailwatch COMMAND …` in a code block or a code span, up to a comment or the next command. */
function callsOf(page) {
  const lines = (read(page).match(CODE_BLOCK) ?? []).flatMap((block) => block.replaceAll('\\\n', '').split('\n'));
  const spans = [...proseOf(page).matchAll(/`([^`]+)`/g)].map(([, span]) => span);
  return [...lines, ...spans]
    .flatMap((code) => code.replace(/ #.*/, '').split(/&&|[|;]/))
    .map((call) => call.trim().split(/\s+/))
    .filter(([program, command]) => program === 'tailwatch' && /^\w/.test(command ?? ''))
    .map(([, command, ...words]) => ({ command, flags: words.flatMap((word) => /^--[\w-]+/.exec(word) ?? []) }));
}

// One process on the built commands: compiling them all here, or a --help for each, takes five times as long.
const LIST_FLAGS = `
  import { Command } from 'commander';
  import { COMMANDS } from './dist/cli/commands.js';
  const program = new Command();
  for (const load of Object.values(COMMANDS)) (await load()).register(program);
  const flagsOf = (command) => ['--help', ...command.options.map(({ long }) => long), ...command.commands.flatMap(flagsOf)];
  console.log(JSON.stringify(program.commands.map((command) => [command.name(), flagsOf(command)])));`;
const knownFlags = new Map(JSON.parse(run(process.execPath, '--input-type=module', '--eval', LIST_FLAGS)));

describe.each(pages)('%s', (page) => {
  test('links only to tracked files, and to headings that they have', () => {
    const isSound = ({ path, anchor }) => isShipped(path) && (!anchor || anchorsOf(path).includes(anchor));
    expect(linksOf(page).filter((link) => !isSound(link))).toEqual([]);
  });

  test('uses only commands, flags and npm scripts that exist', () => {
    for (const { command, flags } of callsOf(page)) {
      expect([...knownFlags.keys()]).toContain(command);
      for (const flag of flags) expect(knownFlags.get(command), `tailwatch ${command}`).toContain(flag);
    }
    const { scripts } = JSON.parse(read('package.json'));
    for (const [, name] of read(page).matchAll(/npm run ([\w:]+)/g)) expect(scripts).toHaveProperty([name]);
  });
});

test("every page is in the README's index, or in the reference's", () => {
  const indexed = ['README.md', 'docs/reference/README.md'].flatMap(linksOf).map(({ path }) => path);
  expect(pages.filter((page) => page !== 'README.md' && !indexed.includes(page))).toEqual([]);
});

test('each page of the guide leads to the next', () => {
  const guide = pages.filter((page) => page.startsWith('docs/guide/')).sort();
  expect(guide.slice(0, -1).map((page) => linksOf(page).at(-1).path)).toEqual(guide.slice(1));
});

test('the manual shows the commands that a new user starts with', () => {
  const shown = pages.flatMap(callsOf).map(({ command, flags }) => [command, ...flags].join(' '));
  expect(shown).toEqual(expect.arrayContaining(['check', 'serve --state', 'fit --until --out']));
});
