import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FOLDERS = ['src', 'grafana/src', 'plugins/datasource/src'];

const moduleOf = (path) => relative(ROOT, path).replace(/\.(js|tsx?)$/, '');

/** By module, those that it imports or exports from. Imports of types count, and so do dynamic ones. */
function importGraph() {
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, name)),
  ).filter((file) => /\.tsx?$/.test(file));
  const importsOf = (file) =>
    ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => moduleOf(join(dirname(file), fileName)));
  return new Map(files.map((file) => [moduleOf(file), importsOf(file)]));
}

test('no files import each other in a circle', () => {
  const graph = importGraph();
  const [visited, cycles] = [new Set(), []];
  function visit(module, path) {
    if (path.includes(module)) cycles.push([...path.slice(path.indexOf(module)), module].join(' → '));
    if (visited.has(module)) return;
    visited.add(module);
    for (const next of graph.get(module) ?? []) visit(next, [...path, module]);
  }
  for (const module of graph.keys()) visit(module, []);
  expect(graph.get('src/index')).toContain('src/library');
  expect(cycles).toEqual([]);
});
