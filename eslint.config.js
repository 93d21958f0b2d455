import { existsSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Innermost first: a layer may import those before it, and none after it.
const LAYERS = [
  ['core'],
  ['protocol', 'estimators'],
  ['indicators'],
  ['wording', 'model', 'network', 'gsib', 'soundness', 'simulation'],
  ['monitor'],
  ['backtest'],
  ['input', 'store', 'client', 'report'],
  ['context', 'service', 'wallboard'],
  ['bus', 'notify'],
  ['server'],
  ['app'],
];

const importsPointInward = LAYERS.map((layer, depth) => ({
  files: layer.map((folder) => `src/${folder}/**`),
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${[...LAYERS.slice(depth + 1).flat(), 'cli'].join('|')})/`,
            message: 'Imports point inward: see docs/architecture.md.',
          },
        ],
      },
    ],
  },
}));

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
