import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { toDay } from '../../src/core/dates.js';
import { tradingDays } from '../../src/core/trading-days.js';
import { simulateDataset } from '../../src/index.js';
import { runToEnd } from '../../src/core/pausable.js';
import { currentWarnings } from '../../src/methods/clusters/fitness.js';
import { sampleDataset, WeeklySample } from '../../src/methods/clusters/sample.js';
import { Scorer } from '../../src/methods/clusters/scorer.js';
import { IndicatorCalculator } from '../../src/methods/indicators/calculator.js';
import { output, tailwatch } from '../support/cli.js';
import { MODEL_FIXTURE } from '../support/fixtures.js';
import { scratchFolder } from '../support/scratch.js';
import { startServer, until } from '../support/server.js';
import { FIRST_FRIDAY, fitPlanted, readingOf } from './planted.js';

describe('the warnings about the banks as they stand', () => {
  const data = simulateDataset({ banks: 8, years: 1, seed: 1 });
  const calculator = new IndicatorCalculator(data.banks, data.settings);
  sampleDataset(data, toDay('2025-09-01'), undefined, calculator);

  /** Under a model of one indicator, with a cluster at each of these levels. */
  function warningsUnder(name, levels, banks = calculator) {
    const weekly = new WeeklySample();
    for (let row = 0; row < 40; row++) {
      const values = { Volatility: 0.3, [name]: levels[row % levels.length] };
      weekly.add(`B${row % levels.length}`, FIRST_FRIDAY + 7 * Math.floor(row / levels.length), readingOf(values));
    }
    const model = fitPlanted(weekly.toSample(), { shape: [levels.length] });
    return runToEnd(currentWarnings(new Scorer(model), banks)).filter((warning) => warning.startsWith('On '));
  }

  it('are none where banks are spread out and a halving moves each', () => {
    expect(warningsUnder('Volatility', [1.3, 1, 0.3])).toEqual([]);
  });

  it('say that most banks are in clusters 1 and 2', () => {
    expect(warningsUnder('Volatility', [0.04, 0.02, 0.01])).toEqual([
      expect.stringMatching(/^On 2025-09-01, (\d) of \1 banks are in clusters 1 and 2/),
    ]);
  });

  it('name the banks that could halve without moving', () => {
    expect(warningsUnder('Beta', [9, 6, 1])).toEqual([
      expect.stringMatching(/(\d) of \1 banks could halve .*: (\w+, ){4}\w+ and \d more\./),
    ]);
  });

  it('are none without banks, and change no bank', () => {
    expect(warningsUnder('Beta', [9, 6, 1], new IndicatorCalculator([], data.settings))).toEqual([]);
    const untouched = new IndicatorCalculator(data.banks, data.settings);
    for (const input of tradingDays(data, toDay('2025-09-01'))) untouched.apply(input);
    expect(calculator.mark(0)).toEqual(untouched.mark(0));
  });
});

it("reach fit's output, serve's log and the API, also from a model file that lacks them", async () => {
  const folder = join(scratchFolder(), 'sim');
  await output('simulate', folder, '--banks', 8, '--years', 1);
  const { stderr } = await tailwatch('fit', folder, '--out', join(folder, 'model.json'));
  expect(stderr).toMatch(/warning: The history is short[^]*warning: On 2025-12-31, \d of \d banks/);

  const server = await startServer(['serve', folder, '--model', MODEL_FIXTURE]);
  const { current_warnings: warnings, ...model } = await server.get('/v1/model');
  expect(model).toMatchObject(JSON.parse(readFileSync(MODEL_FIXTURE, 'utf8')));
  expect(warnings).toEqual(expect.arrayContaining([expect.stringMatching(/^The history is short/)]));
  expect(warnings.at(-1)).toMatch(/^On 2025-12-31/);
  await until(() => warnings.every((warning) => server.output.stderr.includes(warning)), 'the warnings in the log');
});
