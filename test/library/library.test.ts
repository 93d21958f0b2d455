import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as client from '../../src/client/index.js';
import * as gsib from '../../src/methods/gsib/index.js';
import * as library from '../../src/index.js';
import * as soundness from '../../src/methods/soundness/index.js';

const { fit, indicators, InputError, network, simulateDataset } = library;
const data = simulateDataset({ banks: 2, years: 1, seed: 1 });

test.each([
  ['tailwatch', library, 'library.md'],
  ['tailwatch/client', client, 'library.md'],
  ['tailwatch/gsib', gsib, 'gsib.md'],
  ['tailwatch/soundness', soundness, 'soundness.md'],
])('the manual names all that %s exports', (_, exported, page) => {
  const text = readFileSync(new URL(`../../docs/reference/${page}`, import.meta.url), 'utf8');
  const named = new Set(text.match(/(?<=`|new )\w+/g));
  expect(Object.keys(exported).filter((name) => !named.has(name))).toEqual([]);
});

test('a function that gives a promise rejects bad input, and does not throw', async () => {
  await expect(fit(data, { until: '2025-02-30' })).rejects.toThrow(InputError);
  await expect(network(data, { to: 'today' })).rejects.toThrow(InputError);
});

test('a period that ends before it starts is refused, and not taken for an empty one', () => {
  expect(() => [...indicators(data, { from: '2025-06-30', to: '2025-01-02' })]).toThrow(/is after to/);
  expect([...indicators(data, { from: '2025-06-30', to: '2025-06-30' })]).toHaveLength(2);
});
