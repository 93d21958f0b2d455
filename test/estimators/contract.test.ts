import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { DEFAULT_SETTINGS } from '../../src/core/settings.js';
import { AgeWeightedTail } from '../../src/methods/estimators/age-weighted-tail.js';
import { Ewma } from '../../src/methods/estimators/ewma.js';
import { Layout } from '../../src/methods/estimators/layout.js';
import { LowerTail } from '../../src/methods/estimators/lower-tail.js';
import { Median, MISSING } from '../../src/methods/estimators/median.js';
import { normalCdf, normalQuantile } from '../../src/methods/estimators/normal.js';
import { Ring } from '../../src/methods/estimators/ring.js';
import { RollingCount } from '../../src/methods/estimators/rolling-count.js';
import { RollingMoments } from '../../src/methods/estimators/rolling-moments.js';
import { StateReader, StateWriter } from '../../src/methods/estimators/state.js';
import { TailMeans } from '../../src/methods/estimators/tail-means.js';
import { missingOwnMeasures, missingPairMeasures } from '../../src/methods/indicators/measures.js';
import { OwnReturns } from '../../src/methods/indicators/own-returns.js';
import { PairedReturns } from '../../src/methods/indicators/paired-returns.js';
import * as naive from './naive.js';

const LAMBDA = 0.94;
const ALPHA = 0.125;
const method = (window, alpha = ALPHA) => ({
  ...DEFAULT_SETTINGS.method,
  window,
  min_returns: 3,
  lambda: LAMBDA,
  alpha,
});

/** An estimator with cells of its own. */
function standalone(make) {
  const layout = new Layout();
  const estimator = make(layout);
  return { estimator, layout, cells: layout.newCells() };
}

/** A ring and what follows it, as one estimator. */
function following(layout, size, Follower) {
  const ring = new Ring(layout, size, 1);
  const follower = new Follower(layout, ring, 0);
  return {
    ring,
    follower,
    push: (cells, value) => {
      cells[ring.push(cells)] = Number.isNaN(value) ? MISSING : value;
      follower.update(cells);
    },
    undo: (cells) => [follower.undo(cells), ring.undo(cells)],
    save: (cells, writer) => ring.save(cells, writer),
    restore: (cells, reader) => [ring.restore(cells, reader), follower.rebuild?.(cells)],
  };
}

/** A lower tail, and a result that is kept from it. */
function keptFromTail(layout, size, make) {
  const tail = following(layout, size, LowerTail);
  return { ...tail, kept: make(tail.follower) };
}

// Whole percents give ties and points in line, and the fine ones give neither.
const dailyReturn = fc.oneof(
  fc.integer({ min: -4, max: 4 }).map((percent) => percent / 100),
  fc.integer({ min: -940_000, max: 600_000 }).map((millionths) => millionths / 1e6),
);
const pair = fc.tuple(dailyReturn, dailyReturn);
const variance = (returns, volatility) =>
  naive.ewma(
    returns.map((r) => r * r),
    LAMBDA,
    volatility ** 2 / 252,
  );

function naiveOwn(all, size) {
  if (all.length < 3) return missingOwnMeasures();
  const returns = all.slice(-size);
  const sigma = Math.sqrt(variance(all, 0.29));
  const scaled = all.map((value, at) => value / Math.sqrt(variance(all.slice(0, at), 0.29))).slice(-size);
  const weighted = naive.weightedTail(returns, returns, LAMBDA, ALPHA);
  const spread = naive.deviation(returns);
  return {
    volatility: Math.sqrt(252) * sigma,
    valueAtRisk: -naive.quantile(returns, ALPHA),
    scaledValueAtRisk: -sigma * naive.quantile(scaled, ALPHA),
    weightedValueAtRisk: -weighted.cutoff,
    shortfall: -naive.tailMean(returns, returns, ALPHA),
    shortfallBeyondNormal: -naive.mean(returns.filter((value) => value < sigma * -1.1503493803760079)),
    weightedShortfall: -weighted.mean,
    marketZScore: spread > 0 ? (1 + 252 * naive.mean(returns)) / (Math.sqrt(252) * spread) : NaN,
    distressGap: naive.quantile(returns, 0.5) - naive.quantile(returns, 0.01),
  };
}

function naivePaired(all, size, { tailBeta }) {
  if (all.length < 3) return missingPairMeasures();
  const [allBank, allIndex] = [0, 1].map((side) => all.map((both) => both[side]));
  const [bank, index] = [allBank.slice(-size), allIndex.slice(-size)];
  const covariance = naive.ewma(
    all.map(([one, other]) => one * other),
    LAMBDA,
    0,
  );
  const beta = covariance / variance(allIndex, 0.17);
  const marginalShortfall = -naive.tailMean(index, bank, ALPHA);
  const weightedMarginalShortfall = -naive.weightedTail(index, bank, LAMBDA, ALPHA).mean;
  // With ties several slopes can be best, and then any of them is right.
  const best = naive.bestQuantileLine(index, bank, ALPHA);
  const isAsGood = naive.quantileLoss(index, bank, tailBeta, ALPHA) <= best.loss + 1e-12;
  return {
    correlation: covariance / Math.sqrt(variance(allBank, 0.29) * variance(allIndex, 0.17)),
    beta,
    reverseBeta: covariance / variance(allBank, 0.29),
    tailBeta: isAsGood && best.loss < Infinity ? tailBeta : best.slope,
    marginalShortfall,
    weightedMarginalShortfall,
    indexShortfall: -naive.tailMean(index, index, ALPHA),
    longRunLoss: 1 - Math.exp(-18 * marginalShortfall),
    weightedLongRunLoss: 1 - Math.exp(-18 * weightedMarginalShortfall),
    betaLongRunLoss: 1 - 0.6 ** beta,
  };
}

const ESTIMATORS = {
  Ewma: {
    make: (layout) => new Ewma(layout, LAMBDA, 0.5),
    read: (ewma, cells) => ({ value: ewma.value(cells) }),
    naive: (all) => ({ value: naive.ewma(all, LAMBDA, 0.5) }),
  },
  LowerTail: {
    make: (layout, size) => following(layout, size, LowerTail),
    read: ({ follower: tail }, cells) => ({ low: tail.quantile(cells, ALPHA), meanLoss: tail.meanBelow(cells, 0) }),
    naive: (all, size) => ({
      low: naive.quantile(all.slice(-size), ALPHA),
      meanLoss: naive.mean(all.slice(-size).filter((value) => value < 0)),
    }),
  },
  TailMeans: {
    make: (layout, size) => keptFromTail(layout, size, (tail) => new TailMeans(tail, ALPHA)),
    read({ kept: means }, cells) {
      means.measure(cells);
      return { mean: means.mean(cells) };
    },
    naive: (all, size) => ({ mean: naive.tailMean(all.slice(-size), all.slice(-size), ALPHA) }),
  },
  AgeWeightedTail: {
    make: (layout, size) =>
      keptFromTail(layout, size, (tail) => new AgeWeightedTail(tail, { lambda: LAMBDA, alpha: 0.4 })),
    read({ kept: tail }, cells) {
      tail.measure(cells);
      return { cutoff: tail.cutoff, mean: tail.mean };
    },
    naive: (all, size) => naive.weightedTail(all.slice(-size), all.slice(-size), LAMBDA, 0.4),
  },
  RollingMoments: {
    make: (layout, size) => following(layout, size, RollingMoments),
    read: ({ follower: moments }, cells) => ({ mean: moments.mean(cells), deviation: moments.deviation(cells) }),
    naive: (all, size) => ({ mean: naive.mean(all.slice(-size)), deviation: naive.deviation(all.slice(-size)) }),
  },
  Median: {
    values: fc.oneof(dailyReturn, fc.constant(NaN)),
    make: (layout, size) => following(layout, size, Median),
    read: ({ follower: median }, cells) => ({ median: median.value(cells) }),
    naive: (all, size) => ({ median: naive.quantile(all.slice(-size).filter(Number.isFinite), 0.5) }),
  },
  OwnReturns: {
    make: (layout, size) => new OwnReturns(layout, method(size)),
    read: (own, cells) => ({ ...own.measure(cells) }),
    naive: naiveOwn,
  },
  'PairedReturns, with the quantile regression': {
    values: pair,
    make: (layout, size) => new PairedReturns(layout, method(size), true),
    read: (paired, cells) => ({ ...paired.measure(cells) }),
    naive: naivePaired,
  },
};

function disagreements(actual, expected) {
  const isClose = (one, other) => Object.is(one, other) || Math.abs(one - other) <= 1e-12 + 1e-9 * Math.abs(other);
  return Object.keys(expected)
    .filter((name) => !isClose(actual[name], expected[name]))
    .map((name) => `${name}: ${actual[name]}, expected ${expected[name]}`);
}

function saved({ estimator, cells }) {
  const writer = new StateWriter();
  estimator.save(cells, writer);
  return writer.take();
}

function restoredCopy(original, make) {
  const copy = make();
  copy.estimator.restore(copy.cells, new StateReader(saved(original)));
  return copy;
}

const push = ({ estimator, cells }, value) => estimator.push(cells, ...[value].flat());
const sizes = fc.integer({ min: 3, max: 14 });
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 20_080_915, numRuns: 40 });

describe.each(Object.entries(ESTIMATORS))('%s', (_, { naive: recompute, values = dailyReturn, ...subject }) => {
  const make = (size) => standalone((layout) => subject.make(layout, size));
  const read = ({ estimator, cells }) => subject.read(estimator, cells);
  const series = (item) => fc.array(item, { minLength: 20, maxLength: 50 });

  test('equals a recomputation from scratch at every step', () => {
    holds(sizes, series(values), (size, all) => {
      const estimator = make(size);
      all.forEach((value, at) => {
        push(estimator, value);
        const actual = read(estimator);
        expect(disagreements(actual, recompute(all.slice(0, at + 1), size, actual))).toEqual([]);
      });
    });
  });

  test('a peek gives the value of a push, and leaves no trace', () => {
    holds(sizes, series(fc.tuple(values, values)), (size, steps) => {
      const [peeked, plain] = [make(size), make(size)];
      steps.forEach(([value, tried], at) => {
        push(peeked, tried);
        const actual = read(peeked);
        const history = [...steps.slice(0, at).map(([earlier]) => earlier), tried];
        expect(disagreements(actual, recompute(history, size, actual))).toEqual([]);
        peeked.estimator.undo(peeked.cells);
        if (at > 0) expect(read(peeked)).toEqual(read(plain));
        for (const estimator of [peeked, plain]) push(estimator, value);
        expect(read(peeked)).toEqual(read(plain));
      });
      expect(saved(peeked)).toEqual(saved(plain));
    });
  });

  test('taken back to a mark, it gives the same bits as one that never went further', () => {
    holds(sizes, series(fc.tuple(values, fc.array(values, { maxLength: 6 }))), (size, steps) => {
      const [rewound, plain] = [make(size), make(size)];
      for (const [value, detour] of steps) {
        const writer = new StateWriter(6);
        rewound.estimator.save(rewound.cells, writer);
        for (const wrong of detour) read((push(rewound, wrong), rewound));
        rewound.layout.resetScalars(rewound.cells);
        rewound.estimator.restore(rewound.cells, new StateReader(writer.take(), true));
        for (const estimator of [rewound, plain]) push(estimator, value);
        expect(read(rewound)).toEqual(read(plain));
      }
    });
  });

  // Short windows never outgrow a tail's first pass, a median's band or a stretch of weights.
  test('the same holds as a long window rolls, with peeks between the pushes', () => {
    const size = 70;
    const all = fc.sample(values, { seed: 7, numRuns: 600, unbiased: true });
    const [peeked, history] = [make(size), []];
    while (all.length > 0) {
      const [tried, value] = all.splice(0, 2);
      push(peeked, tried);
      read(peeked);
      peeked.estimator.undo(peeked.cells);
      const fresh = restoredCopy(peeked, () => make(size));
      if (history.length > 0) expect(read(peeked)).toEqual(read(fresh));
      for (const estimator of [peeked, fresh]) push(estimator, value);
      const actual = read(peeked);
      expect(actual).toEqual(read(fresh));
      if (history.push(value) % 10 === 0) expect(disagreements(actual, recompute(history, size, actual))).toEqual([]);
    }
  });

  test('saved and restored at every step, it gives the same bits as one that never was', () => {
    holds(sizes, series(values), (size, all) => {
      const unbroken = make(size);
      let restored = make(size);
      for (const value of all) {
        restored = restoredCopy(restored, () => make(size));
        for (const estimator of [unbroken, restored]) push(estimator, value);
        expect(read(restored)).toEqual(read(unbroken));
      }
    });
  });
});

test('the tail beta stays exact over a full window that rolls twice, through a halt', () => {
  const random = new Random(5);
  const paired = standalone((layout) => new PairedReturns(layout, method(252, 0.05), true));
  const [bank, index] = [[], []];
  for (let day = 0; day < 760; day++) {
    index.push(0.01 * random.normal());
    bank.push(day > 300 && day < 340 ? 0 : 1.3 * index[day] + 0.02 * random.normal());
    push(paired, [bank[day], index[day]]);
    if (day !== 345 && day !== 759) continue;
    const { slope } = naive.bestQuantileLine(index.slice(-252), bank.slice(-252), 0.05);
    expect(paired.estimator.measure(paired.cells).tailBeta).toBeCloseTo(slope, 12);
  }
});

test('RollingCount equals a recount at every step, through save and restore', () => {
  holds(fc.integer({ min: 1, max: 70 }), fc.array(fc.boolean(), { minLength: 150 }), (size, trials) => {
    const make = () => standalone((layout) => new RollingCount(layout, size));
    let count = make();
    trials.forEach((isHit, at) => {
      count = restoredCopy(count, make);
      push(count, isHit);
      const window = trials.slice(0, at + 1).slice(-size);
      expect([count.estimator.hits(count.cells), count.estimator.trials(count.cells)]).toEqual([
        window.filter(Boolean).length,
        window.length,
      ]);
    });
  });
});

describe('the normal distribution', () => {
  // From the C library's erfc.
  test.each([
    [0, 0.5],
    [0.77, 0.7793500536573503],
    [-0.015, 0.4940160901914378],
    [-1.99, 0.023295467750211837],
    [-2.01, 0.022215594429431502],
    [-4.4, 5.412543907703858e-6],
    [-11.98, 2.2616184522759086e-33],
    [-15, 3.6709661993128594e-51],
  ])('Φ(%d) is right to 13 digits', (x, expected) => {
    expect(Math.abs(normalCdf(x) / expected - 1)).toBeLessThan(1e-13);
  });

  test('Φ⁻¹(5%)', () => expect(normalQuantile(0.05)).toBeCloseTo(-1.6448536269514729, 14));
});
