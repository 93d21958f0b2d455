import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { output, parseCsv, tailwatch } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { folderOf, independentReturns, marketOf, plantLeader, withoutCloses } from './simulated.js';

const market = withoutCloses(marketOf(plantLeader(independentReturns(5, 300), 'B0', ['B1', 'B2'])), 'B4', 200);
const dir = folderOf(market, { 'tailwatch.json': '{ "network": { "replicates": 99, "returns": "plain" } }' });

describe('tailwatch network', () => {
  test('lists the banks, names those left out, and exports the same graph in three formats', async () => {
    const out = scratchFolder();
    const files = ['csv', 'json', 'graphml'].map((format) => join(out, 'new', `graph.${format}`));
    const { stdout, stderr } = await tailwatch('network', dir, ...files.flatMap((file) => ['--export', file]));
    expect(stdout).toMatch(/^id,transmission,reception,net,contribution,/);
    expect(parseCsv(stdout)[0]).toMatchObject({ id: 'B0', size: '1', out_degree: '2' });
    expect(stderr).toContain('B4 is left out: a gap');

    const [csv, json, graphml] = files.map((file) => readFileSync(file, 'utf8'));
    const arrows = (edges) => edges.map(({ from, to, weight }) => `${from} ${to} ${weight}`);
    const xmlEdges = graphml.matchAll(/source="(?<from>\w+)" target="(?<to>\w+)"><data key="weight">(?<weight>[^<]+)/g);
    const expected = arrows(JSON.parse(json).edges);
    expect(expected.length).toBeGreaterThanOrEqual(2);
    expect(arrows(parseCsv(csv))).toEqual(expected);
    expect(arrows([...xmlEdges].map((match) => match.groups))).toEqual(expected);
  });

  test('--edges gives every ordered pair, and flags win over the settings file', async () => {
    const flags = '--edges --bank B0 --bank B1 --bank B3 --lags 2 --replicates 49 --edge-rule strict --format json';
    const pairs = JSON.parse(await output('network', dir, ...flags.split(' ')));
    expect(pairs).toHaveLength(6);
    expect(Object.keys(pairs[0])).toEqual(['from', 'to', 'rho1', 'rho2', 'q', 'p', 'edge']);
    expect(pairs.filter((pair) => pair.edge)).toMatchObject([{ from: 'B0', to: 'B1', p: 1 / 50 }]);
  });

  test('--threshold-graph keeps only the strongest edges', async () => {
    const { stdout, stderr } = await tailwatch('network', dir, '--threshold-graph');
    const threshold = Number(/weigh over (\S+)/.exec(stderr)?.[1]);
    expect(parseCsv(stdout).map(({ from, rho1 }) => [from, Number(rho1) > threshold])).toEqual([['B0', true]]);
  });

  test('--rolling starts on the figures of the same window', async () => {
    const rows = parseCsv(await output('network', dir, '--rolling', '--window', 150, '--from', '2021-01-04'));
    const [summary] = parseCsv(await output('network', dir, '--summary', '--window', 150, '--to', '2021-01-04'));
    expect(rows).toHaveLength(38);
    expect(rows[0]).toEqual({ date: summary.to, index: summary.index, density: summary.density });
  });

  test.each([
    ['--from 2021-01-04', 'a window of 38 dates is too short'],
    ['--rolling', 'its window needs 378 dates of returns, and has 299'],
  ])('%s gets a message and no numbers', async (flags, message) => {
    const result = await tailwatch('network', dir, ...flags.split(' '));
    expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
  });
});
