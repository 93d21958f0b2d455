import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readModelFile } from '../../src/cli/model-io.js';
import { output, tailwatch } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const folder = scratchFolder();
const at = (...parts) => join(folder, ...parts);

beforeAll(() => output('simulate', at('sim'), '--banks', 10, '--years', 2));

describe('tailwatch fit', () => {
  it('writes the same file whatever the folder holds after --until', async () => {
    cpSync(at('sim'), at('earlier'), { recursive: true });
    const [header, ...rows] = readFileSync(at('sim', 'prices.csv'), 'utf8').split('\n');
    writeFileSync(at('earlier', 'prices.csv'), [header, ...rows.filter((row) => row < '2025-04-03')].join('\n'));

    const summary = await output('fit', at('sim'), '--until', '2025-04-02', '--out', at('models', 'cut.json'));
    await output('fit', at('earlier'), '--out', at('models', 'earlier.json'));
    expect(readFileSync(at('models', 'cut.json'), 'utf8')).toBe(readFileSync(at('models', 'earlier.json'), 'utf8'));
    expect(readdirSync(at('models'))).toHaveLength(2);

    const model = await readModelFile(at('models', 'cut.json'));
    expect(model).toMatchObject({ simulated: true, left_out: [], fitted: { until: '2025-04-02' } });
    expect(summary).toContain(`Model ${model.id}: ${model.fitted.rows} weekly rows of 10 simulated banks`);
  });

  it('fits on closes alone, in the shape asked for, and says what more it could use', async () => {
    const firstColumns = (name) => readFileSync(at('sim', name), 'utf8').replace(/^([^,]*,[^,]*,[^,]*),.*$/gm, '$1');
    const bare = scratchFolder({
      'banks.csv': readFileSync(at('sim', 'banks.csv')),
      'prices.csv': firstColumns('prices.csv'),
    });
    const summary = await output('fit', bare, '--out', at('bare.json'), '--shape', '3', '--drop-outliers');
    const model = await readModelFile(at('bare.json'));
    expect(model.factors.map(({ name }) => name)).toEqual(['IndivMktRisk', 'BetaCorrel', 'SysRisk']);
    expect(model).toMatchObject({ drop_outliers: true, branches: [{ clusters: [{}, {}, {}] }] });
    expect(summary).toMatch(/market_cap in prices.csv: .*MktCap/);
  });

  it.each([
    [['--until', '2024-03-01'], /Too little data/],
    [['--shape', '2,0'], /1 to 9 clusters/],
  ])('refuses %j and writes nothing', async (flags, message) => {
    const { code, stderr } = await tailwatch('fit', at('sim'), '--out', at('refused.json'), ...flags);
    expect([code, existsSync(at('refused.json'))]).toEqual([1, false]);
    expect(stderr).toMatch(message);
  });

  it('names a model file that cannot be read', async () => {
    await expect(readModelFile(at('absent.json'))).rejects.toThrow(/absent.json: there is no such file/);
    await expect(readModelFile(at('sim', 'banks.csv'))).rejects.toThrow(/Cannot read the model .*banks.csv/);
  });
});
