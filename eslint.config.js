import { existsSync, readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Innermost first: a layer may import those before it, and none after it.
const LAYERS = [
  ['core'],
  ['protocol'],
  ['methods'],
  ['monitor'],
  ['studies'],
  ['files', 'store', 'client'],
  ['sources', 'wallboard'],
  ['runtime'],
  ['notify'],
  ['server'],
  ['failover'],
  ['cli'],
];

for (const entry of readdirSync(new URL('src', import.meta.url), { withFileTypes: true })) {
  if (entry.isDirectory() && !LAYERS.flat().includes(entry.name)) {
    throw new Error(`src/${entry.name} is in no layer. Add it to LAYERS and to docs/reference/architecture.md.`);
  }
}

// The library's entry points gather every layer, so they lie outside them all.
const ENTRY_POINTS = ['index', 'library'];

const importsPointInward = LAYERS.map((layer, depth) => {
  const outside = [...LAYERS.slice(depth + 1).flat(), ...ENTRY_POINTS];
  // A selector cannot hold a slash, so it is written \x2F.
  const regex = String.raw`^(\.\.\x2F)+(${outside.join('|')})(\x2F|\.js$)`;
  const message = 'Imports point inward: see docs/reference/architecture.md.';
  return {
    files: layer.map((folder) => `src/${folder}/**`),
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
      'no-restricted-syntax': ['error', { selector: `ImportExpression > Literal[value=/${regex}/]`, message }],
    },
  };
});

// The plugin's types come with its own packages, which `npm run test:plugin` installs.
const hasPluginTypes = existsSync(new URL('plugins/datasource/node_modules', import.meta.url));
const TYPED_SOURCES = ['src', ...(hasPluginTypes ? ['plugins/datasource/src'] : [])];

export default defineConfig(
  { ignores: ['**/dist', '**/node_modules', '.cache'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: TYPED_SOURCES.map((folder) => `${folder}/**/*.{ts,tsx}`),
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  { files: ['plugins/**'], languageOptions: { globals: globals.browser } },
  importsPointInward,
);
