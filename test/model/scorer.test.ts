import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { slotOf } from '../../src/methods/indicators/catalogue.js';
import { measureDrift } from '../../src/methods/clusters/drift.js';
import { showsChange } from '../../src/methods/indicators/printing.js';
import { clusterDrivers, scoreDrivers } from '../../src/methods/clusters/drivers.js';
import { Scorer } from '../../src/methods/clusters/scorer.js';
import { describeDrivers } from '../../src/monitor/wording/drivers.js';
import { assess, fitPlanted, plantedReading, plantedSample, readingOf } from './planted.js';

const model = fitPlanted(plantedSample(({ name }) => name !== 'NPA2Ast'));
const scorer = new Scorer(model);
const random = new Random(9);
const without = (cluster, factors) => plantedReading(cluster, random, ({ factor }) => !factors.includes(factor));
const middling = plantedReading(3, random);

describe('the scorer', () => {
  it('scores the sum of the components that a bank has', () => {
    const { components, score, cluster } = assess(scorer, without(2, ['SRISK', 'Size', 'RatioBS', 'CreditBS']));
    const present = [...components].filter(Number.isFinite);
    expect(present).toHaveLength(6);
    expect(score).toBe(present.reduce((sum, value) => sum + value));
    expect(cluster).toBe(2);
  });

  it('leaves a bank with too few components unrated, and clears the last answer', () => {
    const sparse = without(2, ['SRISK', 'Size', 'RatioBS', 'CreditBS', 'CreditMkt']);
    const assessment = assess(scorer, middling);
    scorer.assess(sparse, assessment);
    expect(assessment).toMatchObject({ score: NaN, cluster: NaN });
    expect(scorer.unratedReason(sparse)).toMatch(/has 5 of the model's 10 components and needs 6; it lacks SRISK/);
    expect(scorer.unratedReason(middling)).toBe('');
  });

  it('does not rate a bank on its books while it warms up', () => {
    const cold = without(3, ['IndivMktRisk']);
    expect(assess(scorer, cold).cluster).toBeNaN();
    expect(scorer.unratedReason(cold)).toMatch(/warming up.*126/);
  });

  it('reads the median of volume, not the day’s', () => {
    const frantic = middling.with(slotOf('VolmPx'), 1e6);
    expect(assess(scorer, frantic)).toEqual(assess(scorer, middling));
  });

  it('does not choose between clusters that differ only in what the bank lacks', () => {
    const bySize = structuredClone(model);
    const [first, second] = bySize.branches[0].clusters;
    second.centroid = first.centroid.with(-1, -5);
    const [sizeOnly, sizeless] = [new Scorer(bySize), without(1, ['Size'])];
    expect(assess(sizeOnly, sizeless).cluster).toBeNaN();
    expect(sizeOnly.unratedReason(sizeless)).toMatch(/do not tell the nearest clusters apart; it lacks Size/);
    expect(assess(sizeOnly, plantedReading(1, random)).cluster).toBe(1);
    expect(assess(sizeOnly, without(4, ['Size'])).cluster).toBe(4);
  });
});

describe('drivers', () => {
  const mixed = readingOf({ Volatility: 0.45, VaR: 0.3, E2C: 0.26, T1CapRatio: 0.3 }, middling);
  const factorsOf = (drivers) => drivers.map(({ factor }) => factor);

  it('name what pushed the way that the bank went, strongest first, in its own units', () => {
    const drivers = clusterDrivers(scorer, middling, mixed, 3, 2);
    expect(factorsOf(drivers)).toEqual(['IndivMktRisk', 'CreditMkt']);
    expect(drivers[0].after).toBeGreaterThan(drivers[0].before);
    expect(drivers[0].indicators).toEqual([
      { name: 'Volatility', before: middling[slotOf('Volatility')], after: 0.45 },
      { name: 'VaR', before: middling[slotOf('VaR')], after: 0.3 },
    ]);
    expect(factorsOf(clusterDrivers(scorer, middling, mixed, 3, 4))).toEqual(['RegCapital']);
  });

  it('follow the score up or down, three at most', () => {
    const drivers = scoreDrivers(scorer, middling, plantedReading(5, random));
    expect(drivers.map(({ indicators }) => indicators.length > 0 && indicators.length <= 3)).toEqual([
      true,
      true,
      true,
    ]);
    for (const { before, after } of drivers) expect(after).toBeLessThan(before);
  });

  it('name a factor that lapses or appears', () => {
    const lapsed = readingOf({ T1CapRatio: NaN, Cap2RskCap: NaN, RWA2Ast: NaN }, middling);
    expect(clusterDrivers(scorer, middling, lapsed, 3, 2)).toMatchObject([
      { factor: 'RegCapital', before: expect.any(Number), after: null, indicators: expect.any(Array) },
    ]);
    expect(scoreDrivers(scorer, lapsed, middling)[0].indicators[0]).toMatchObject({ before: null });
  });

  const from = readingOf({ Volatility: 0.3, VaR: 0.022, ES: 0.04 }, middling);
  const namesAfter = (values) =>
    clusterDrivers(scorer, from, readingOf(values, from), 3, 2).flatMap(({ indicators }) =>
      indicators.map(({ name }) => name),
    );

  it('leave out what moved the safe way, or too little to show, even if nothing is left', () => {
    expect(namesAfter({ Volatility: 0.4, VaR: 0.0222, ES: 0.039 })).toEqual(['Volatility']);
    expect(namesAfter({ VaR: 0.0222 })).toEqual([]);
    expect(namesAfter({ Volatility: 0.1 })).toEqual([]);
    expect(namesAfter({ T1CapRatio: 0.9 })).toEqual([]);
    expect(namesAfter({})).toEqual([]);
  });

  it('leave out a factor that became safer as a whole', () => {
    expect(namesAfter({ Volatility: 0.1, ES: 0.042 })).toEqual([]);
  });

  it('keep to the direction that is announced, when the score went the other way', () => {
    const after = readingOf({ Volatility: 0.1, E2C: 0.26 }, from);
    expect(factorsOf(scoreDrivers(scorer, from, after))).toEqual(['IndivMktRisk']);
    expect(factorsOf(scoreDrivers(scorer, from, after, 'downgrade'))).toEqual(['CreditMkt']);
  });

  it('call a median a median', () => {
    const before = readingOf({ VolmPx: 40 }, middling);
    const after = readingOf({ VolmPx: 0.1 }, before);
    after[slotOf('VolmPx')] = 900;
    const drivers = scoreDrivers(scorer, before, after);
    expect(drivers[0].indicators).toEqual([{ name: 'VolmPx', before: 40, after: 0.1, median: true }]);
    expect(describeDrivers(drivers)).toEqual(['illiquidity of the stock: median value traded $40.0m → $0.1m']);
  });
});

it.each([
  ['fraction', 0.00996, 0.01002],
  ['fraction', -0.00001, 0],
  ['number', -0.001, 0.001],
  ['number', 99.999, 100.2],
  ['usd_millions', 999.7, 1001],
  ['usd_millions', 99_990, 100_100],
])('two forms of one figure are no change: %s %d and %d', (unit, before, after) => {
  expect(showsChange(unit, before, after)).toBe(false);
});

describe('drift', () => {
  const banks = Array.from({ length: 40 }, (_, bank) => plantedReading((bank % 5) + 1, random));
  const driftWith = (strange) =>
    measureDrift(
      model,
      banks.map((reading, bank) => assess(scorer, bank < strange ? readingOf({ E2C: 2 }, reading) : reading)),
    );

  it('is not raised by banks like those of the fit, nor by one or two unlike them', () => {
    expect([driftWith(0).drifted, driftWith(2).drifted]).toEqual([false, false]);
    expect(measureDrift(model, [scorer.newAssessment()])).toMatchObject({ drifted: false, share: 0 });
  });

  it('is raised when many lie far out, and names the factor', () => {
    expect(driftWith(40)).toMatchObject({ drifted: true, share: 1, message: expect.stringContaining('on CreditMkt') });
  });
});
