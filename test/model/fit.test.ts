import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { DEFAULT_SETTINGS } from '../../src/core/settings.js';
import { emptyReading, READING_WIDTH, slotOf } from '../../src/methods/indicators/catalogue.js';
import { fitInWorker, fitModel } from '../../src/methods/clusters/fit.js';
import { logModulus } from '../../src/methods/clusters/log-modulus.js';
import { clustersOf, parseModel, serializeModel } from '../../src/methods/clusters/model-file.js';
import { pointsOf, rowOf } from '../../src/methods/clusters/points.js';
import { WeeklySample } from '../../src/methods/clusters/sample.js';
import { Scorer } from '../../src/methods/clusters/scorer.js';
import { assess, FIRST_FRIDAY, fitPlanted, plantedSample, readingOf } from './planted.js';

const readingAt = (sample, row) => rowOf(pointsOf(sample.readings, READING_WIDTH), row);
const rowsOf = (sample) => Array.from(sample.day, (_, row) => readingAt(sample, row));
const plantedClusters = (sample) => Array.from(sample.bank, (bank) => (Number(sample.ids[bank].slice(1)) % 5) + 1);

function clustersUnder(model, sample) {
  const scorer = new Scorer(model);
  return rowsOf(sample).map((reading) => assess(scorer, reading).cluster);
}

/** One row a week, of four banks in turn. */
function sampleOf(count, valuesOf) {
  const sample = new WeeklySample();
  for (let row = 0; row < count; row++) sample.add(`B${row % 4}`, FIRST_FRIDAY + 7 * row, readingOf(valuesOf(row)));
  return sample.toSample();
}

const sample = plantedSample();
const model = fitPlanted(sample);

describe('the weekly sample', () => {
  it('keeps the last warmed-up close of each week, in whatever order the banks of a day come', () => {
    const feed = (ids) => {
      const weekly = new WeeklySample();
      const reused = emptyReading();
      for (const offset of [-4, -1, 0, 3]) {
        for (const id of ids) {
          if (id === 'B' && offset === 0) continue;
          reused[slotOf('Volatility')] = id === 'COLD' ? NaN : offset;
          weekly.add(id, FIRST_FRIDAY + offset, reused);
        }
        weekly.toSample();
      }
      return weekly.toSample();
    };
    const result = feed(['B', 'COLD', 'A']);
    expect(result.ids).toEqual(['A', 'B']);
    expect([...result.bank]).toEqual([0, 1, 0, 1]);
    expect([...result.day].map((day) => day - FIRST_FRIDAY)).toEqual([0, -1, 3, 3]);
    expect(rowsOf(result).map((reading) => reading[slotOf('Volatility')])).toEqual([0, -1, 3, 3]);
    expect(feed(['A', 'B', 'COLD'])).toEqual(result);
  });

  it('refuses a week that has passed', () => {
    const weekly = new WeeklySample();
    weekly.add('A', FIRST_FRIDAY, readingOf({ Volatility: 1 }));
    expect(() => weekly.add('A', FIRST_FRIDAY - 7, readingOf({ Volatility: 1 }))).toThrow(/order of date/);
  });
});

describe('the factors', () => {
  it('take the log-modulus, which keeps the sign', () => {
    expect([9, -9].map(logModulus)).toEqual([Math.log(10), -Math.log(10)]);
    expect([0, NaN, -Infinity].map(logModulus)).toEqual([0, NaN, -Infinity]);
  });

  it('match the PCA of two indicators worked by hand', () => {
    // Log-moduli of 3 ± 1 that agree in three rows of four: a correlation of 0.5, once MZScore is negated.
    const first = (row) => (row % 2 ? 1 : -1);
    const second = (row) => (row % 8 < 2 ? -first(row) : first(row));
    const values = (row) => ({ Volatility: Math.expm1(3 + first(row)), MZScore: Math.expm1(3 - second(row)) });
    const pair = sampleOf(40, values);
    const [factor] = fitPlanted(pair, { shape: [2] }).factors;
    expect(factor.indicators[1]).toMatchObject({ sign: -1, mean: expect.closeTo(-3, 10) });
    expect(factor.indicators[1].sd).toBeCloseTo(Math.sqrt(40 / 39), 10);
    expect(factor.explained_variance).toEqual([expect.closeTo(0.75, 10), expect.closeTo(0.25, 10)]);
    expect(factor.cronbach_alpha).toBeCloseTo(2 / 3, 10);
    expect(factor.components).toHaveLength(1);
    expect(factor.components[0].loadings).toEqual([expect.closeTo(Math.SQRT1_2, 10), expect.closeTo(Math.SQRT1_2, 10)]);

    const scorer = new Scorer(fitPlanted(pair, { shape: [2], explained_variance: 0.8 }));
    expect(scorer.componentNames).toEqual(['IndivMktRisk1', 'IndivMktRisk2']);
    const rows = rowsOf(pair).map((reading) => assess(scorer, reading).components);
    const deviation = (axis) => Math.sqrt(rows.reduce((sum, row) => sum + row[axis] ** 2, 0) / 39);
    expect([deviation(0), deviation(1)]).toEqual([expect.closeTo(0.75, 10), expect.closeTo(0.25, 10)]);
  });

  it('leave a wild value out of the scaling, and clip it when scoring', () => {
    const fitted = fitPlanted(sampleOf(101, (row) => ({ Volatility: row === 100 ? 1e9 : 0.2 + row / 1000 })));
    expect(fitted.factors[0].indicators[0].sd).toBeLessThan(0.03);
    const scorer = new Scorer(fitted);
    expect(assess(scorer, readingOf({ Volatility: 1e9 })).cluster).toBe(1);
    expect(scorer.projection.standardised[0]).toBe(8);
  });

  it('say what was left out and what would bring it back', () => {
    const values = (row) => ({ Volatility: row / 100, VaR: 0.1, ...(row < 49 && { MktCap: row }) });
    const leftOut = fitPlanted(sampleOf(100, values)).left_out;
    expect(leftOut).toHaveLength(71);
    expect(leftOut.find(({ indicator }) => indicator === 'VaR').reason).toBe('it does not vary');
    expect(leftOut.find(({ indicator }) => indicator === 'MktCap')).toMatchObject({
      reason: expect.stringContaining('49%'),
      needs: 'market_cap in prices.csv',
    });
  });
});

describe('a fit', () => {
  it('recovers planted clusters, the riskiest as 1', () => {
    expect(clustersUnder(model, sample)).toEqual(plantedClusters(sample));
    expect(model.fitted).toEqual({ from: '2020-01-03', until: '2020-07-24', rows: 600, banks: 20 });
    expect(model.warnings).toEqual([expect.stringMatching(/short.* 30 weeks/), expect.stringContaining('calm')]);
    expect(model.diagnostics.levels.map((level) => level.by_k.length)).toEqual([5, 5, 5]);
  });

  it('recovers them with indicators and whole factors missing', () => {
    const lacks = (bank) => (bank % 3 === 0 ? ['SRISK', 'Size', 'RegCapital'] : []);
    const gappy = plantedSample(({ factor }, bank, random) => !lacks(bank).includes(factor) && random.uniform() > 0.02);
    expect(clustersUnder(fitPlanted(gappy), gappy)).toEqual(plantedClusters(gappy));
  });

  it('can be flat', () => {
    const flat = fitPlanted(sample, { shape: [5] });
    expect(flat.branches).toHaveLength(1);
    expect(clustersUnder(flat, sample)).toEqual(plantedClusters(sample));
  });

  it('warns where the order of the clusters is not that of market risk', () => {
    const values = (row) => ({ Volatility: 0.3 - (row % 2) / 10, Beta: row % 2, MES: row % 2 });
    expect(fitPlanted(sampleOf(40, values), { shape: [2] }).warnings[0]).toContain('would rank 2, 1');
  });

  it('warns where a whole branch is one bank', () => {
    const weekly = new WeeklySample();
    const random = new Random(1);
    for (let row = 0; row < 240; row++) {
      const values = { Volatility: (row % 12 === 0 ? 0.4 : 0.5) + 0.01 * random.normal() };
      weekly.add(`B${row % 12}`, FIRST_FRIDAY + 7 * Math.floor(row / 12), readingOf(values));
    }
    expect(fitPlanted(weekly.toSample()).warnings).toContainEqual(
      expect.stringMatching(/^Branch 2 and its 3 clusters are B0 /),
    );
  });

  it('warns of a short history, a calm one and crowded risky clusters, each for its own cause', () => {
    const warningsOf = ({ weeks = 160, crisis = 0.8, risky = 4 }) => {
      const weekly = new WeeklySample();
      for (let week = 0; week < weeks; week++) {
        for (let bank = 0; bank < 12; bank++) {
          const Volatility = week === 9 ? crisis : (bank < risky ? 0.45 : 0.15) + (bank % 3) / 100;
          weekly.add(`B${bank}`, FIRST_FRIDAY + 7 * week, readingOf({ Volatility }));
        }
      }
      return fitPlanted(weekly.toSample()).warnings.filter((warning) => !warning.startsWith('Cluster'));
    };
    expect(warningsOf({})).toEqual([]);
    expect(warningsOf({ weeks: 52 })).toEqual([expect.stringMatching(/short.* 52 weeks/)]);
    expect(warningsOf({ crisis: 0.5 })).toEqual([expect.stringMatching(/calm.* peaked at 50%/)]);
    expect(warningsOf({ risky: 9 })).toEqual([expect.stringMatching(/rated 1 or 2.* 75% of the rows/)]);
  });

  it('drops outliers only when asked, and leaves the sample as it was', () => {
    const spiked = sampleOf(400, (row) => ({ Volatility: 0.2 + (row % 7) / 100, VaR: row === 200 ? 0.3 : row / 1e4 }));
    expect(fitPlanted(spiked, {}, { dropOutliers: true }).diagnostics.dropped_values).toBe(1);
    expect(fitPlanted(spiked).diagnostics.dropped_values).toBe(0);
    expect(readingAt(spiked, 200)[slotOf('VaR')]).toBe(0.3);
  });

  it('gives the same bytes for the same seed, in a worker too', async () => {
    const options = { settings: DEFAULT_SETTINGS, seed: 7 };
    const shares = [];
    const direct = fitModel(sample, options, (done, total) => shares.push(done / total));
    expect(serializeModel(await fitInWorker(sample, options))).toBe(serializeModel(direct));
    expect(shares.at(-1)).toBe(1);
    expect(direct.id).not.toBe(model.id);
  });

  it('refuses too little data, in a worker too', async () => {
    const empty = new WeeklySample().toSample();
    await expect(fitInWorker(empty, { settings: DEFAULT_SETTINGS, seed: 1 })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining('there are 0 weekly rows, and 20 are needed'),
    });
    expect(() => fitPlanted(sampleOf(40, () => ({ Volatility: 0.2 })))).toThrow(/no indicator varies/);
  });
});

describe('the model file', () => {
  const reread = (change) => {
    const value = JSON.parse(serializeModel(model));
    change(value);
    return parseModel(value, 'model.json');
  };

  it('reads back as it was', () => {
    expect(reread(() => {})).toEqual(model);
  });

  it.each([
    [(value) => (value.version = 2), /model.json is a model of version 2, newer/],
    [(value) => delete value.format, /not a Tailwatch model/],
    [(value) => clustersOf(value)[3].centroid.pop(), /a centroid has 9 coordinates for 10/],
    [(value) => value.factors[0].components[0].loadings.pop(), /7 loadings for 8 indicators/],
    [(value) => (value.factors[0].indicators[0].name = '__proto__'), /__proto__ is not an indicator/],
    [(value) => (value.factors[0].indicators[0].sd = 0), /factors.0.indicators.0.sd/],
  ])('is refused when damaged (%#)', (change, message) => {
    expect(() => reread(change)).toThrow(message);
  });
});
