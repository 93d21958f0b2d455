// Small inputs whose answers can be checked by hand, most of them faults that similar tools have had.
import { describe, expect, test } from 'vitest';
import { emptyDay, REPORT_FIGURES } from '../../src/core/data.js';
import { Random } from '../../src/core/random.js';
import { settingsSchema } from '../../src/core/settings.js';
import { Layout } from '../../src/methods/estimators/layout.js';
import { Ring } from '../../src/methods/estimators/ring.js';
import { RollingMoments } from '../../src/methods/estimators/rolling-moments.js';
import { emptyReading, FACTORS, INDICATORS } from '../../src/methods/indicators/catalogue.js';
import { IndicatorCalculator } from '../../src/methods/indicators/calculator.js';
import { srisk } from '../../src/methods/indicators/factors/srisk.js';
import { missingPairMeasures } from '../../src/methods/indicators/measures.js';
import { Toolkit } from '../../src/methods/indicators/toolkit.js';
import { indicatorValues } from '../../src/monitor/views/banks.js';

const repeat = (value, times) => new Array(times).fill(value);
const pricesFrom = (returns) => returns.reduce((prices, r) => [...prices, prices.at(-1) * (1 + r)], [100]);
const close = (id, day, price, more = {}) => ({
  id,
  day,
  close: price,
  volume: NaN,
  marketCap: NaN,
  bid: NaN,
  ask: NaN,
  ...more,
});

function report(day, periodEnd, figures) {
  return {
    id: 'A',
    day,
    periodEnd,
    figures: { ...Object.fromEntries(REPORT_FIGURES.map((name) => [name, NaN])), ...figures },
  };
}

function calculatorWith(method = {}, bank = {}) {
  const settings = settingsSchema.parse({ method: { min_returns: 2, ...method } });
  const calculator = new IndicatorCalculator(
    [{ id: 'A', name: 'A', currency: 'USD', timezone: 'UTC', index: 'IX', ...bank }],
    settings,
  );
  const state = calculator.banks.get('A');
  const step = (day, price, indexPrice?, { more = {}, ...rest } = {}) => {
    const closes = [price && close('A', day, price, more), indexPrice && close('IX', day, indexPrice)].filter(Boolean);
    calculator.apply({ ...emptyDay(day), closes, ...rest });
    return indicatorValues(state.reading);
  };
  return { calculator, state, step };
}

function after(prices, indexPrices = [], method = {}) {
  const { step } = calculatorWith(method);
  return prices.map((price, day) => step(day, price, indexPrices[day])).at(-1);
}

test('the catalogue has the 72 indicators of ten factors', () => {
  expect(FACTORS.map((factor) => factor.indicators.length)).toEqual([8, 7, 18, 9, 3, 5, 7, 3, 3, 9]);
  expect(new Set(INDICATORS.map(({ name }) => name)).size).toBe(72);
});

describe('values and signs', () => {
  test('pure gains have a negative VaR', () => {
    expect(after(pricesFrom(repeat(0.01, 260))).VaR).toBeCloseTo(-0.01, 12);
  });

  test('ES is the mean of the tail, and not the VaR', () => {
    const { ES, VaR } = after(pricesFrom([-0.1, -0.04, ...repeat(0.01, 38)]));
    expect(ES).toBeCloseTo(0.07, 12);
    expect(VaR).toBeCloseTo(-0.0075, 12);
  });

  test('a tail with nothing strictly below the quantile still has its mean', () => {
    const prices = pricesFrom([-0.05, -0.05, ...repeat(0.01, 19)]);
    const { ES, MES } = after(prices, prices);
    expect(ES).toBeCloseTo(0.05, 12);
    expect(MES).toBeCloseTo(0.05, 12);
  });

  test('ESn is missing, and not 0, where no return lies beyond the normal cut-off', () => {
    expect(after(pricesFrom(repeat(0.01, 30))).ESn).toBeNull();
  });

  test('SRISK from a beta of 0.9', () => {
    // After 300 days of such returns at λ = 0.5, the starting variances have left no trace on the beta.
    const moves = Array.from({ length: 300 }, (_, day) => (day % 2 ? 0.01 : -0.01));
    const [prices, index] = [pricesFrom(moves.map((move) => 0.9 * move)), pricesFrom(moves)];
    const { step } = calculatorWith({ lambda: 0.5 });
    const reports = [report(0, 0, { total_assets: 1000, total_equity: 100 })];
    const values = prices
      .map((price, day) => step(day, price, index[day], { more: { marketCap: 100 }, reports }))
      .at(-1);
    expect(values.Beta).toBeCloseTo(0.9, 10);
    expect(values.SRISKBeta).toBeCloseTo(13.90698, 5);
    expect(1 - (0.08 * 900 - values.SRISKBeta) / 92).toBeCloseTo(0.368554, 6);
  });

  test('SRISK is not floored at 0', () => {
    const { measures } = new Toolkit(settingsSchema.parse({}));
    const out = emptyReading();
    const pairs = repeat({ ...missingPairMeasures(), longRunLoss: 0.5 }, 3);
    const books = { ...measures.books, total_assets: 1000, total_equity: 500 };
    srisk.compute({ ...measures, pairs, books, capitalRatio: 0.08, marketCap: 1000, usdPerUnit: 2 }, out, 0);
    expect(out[0]).toBeCloseTo(2 * (40 - 460), 9);
  });
});

describe('drift', () => {
  const deviationAfter = (window, values) => {
    const layout = new Layout();
    const ring = new Ring(layout, window, 1);
    const moments = new RollingMoments(layout, ring, 0);
    const cells = layout.newCells();
    for (const value of values) {
      cells[ring.push(cells)] = value;
      moments.update(cells);
    }
    return moments.deviation(cells);
  };

  test('a window of zeros has a deviation of exactly 0, whatever came before', () => {
    for (const extra of [0, 1, 2]) expect(deviationAfter(3, [0.01, -0.03, 0.02, ...repeat(0, 3 + extra)])).toBe(0);
  });

  test('a huge value leaves no trace once it is out of the window', () => {
    const last = [0.6225, 0, 1.14, 0, 0.3];
    expect(deviationAfter(5, [9.54e8, ...last])).toBeCloseTo(deviationAfter(5, last), 15);
  });
});

describe('zero and missing', () => {
  test('zero returns warm up and decay the variance, and a result of 0 is 0', () => {
    const { Volatility, VaR, ES, MZScore } = after([100, 100, 100]);
    expect(Volatility).toBeCloseTo(0.29 * 0.98, 14);
    expect([VaR, ES, MZScore]).toEqual([0, 0, null]);
    expect(after([100, 100, 100, 101]).Volatility).toBeCloseTo(
      Math.sqrt(0.29 ** 2 * 0.98 ** 3 + 252 * 0.02 * 1e-4),
      14,
    );
  });

  test('whatever rests on returns is missing until there are 126', () => {
    const prices = pricesFrom(Array.from({ length: 126 }, (_, day) => Math.sin(day) / 50));
    expect(Object.values(after(prices.slice(0, -1), prices, { min_returns: 126 }))).toEqual(repeat(null, 72));
    expect(after(prices, prices, { min_returns: 126 })).toMatchObject({ VaR: expect.any(Number), TailBeta: 1 });
  });

  test('zeros that no bank could report are missing, and negative equity is kept', () => {
    const reports = [
      report(0, 0, { total_assets: 0, tier1_ratio: 0, total_equity: -50, total_debt: 0, npl: 0, loans: 9 }),
    ];
    expect(calculatorWith().step(0, 10, undefined, { reports, more: { marketCap: 100 } })).toMatchObject({
      ...{ TotAst: null, T1CapRatio: null, ComEqy2Ast: null, Debt2EV: null },
      ...{ TotEqy: -50, PBRatio: -2, TotDebt: 0, NPL2Loan: 0 },
    });
  });

  test('money is missing until there is a rate, and then takes the latest', () => {
    const { step } = calculatorWith({}, { currency: 'EUR' });
    expect(step(0, 10, undefined, { more: { marketCap: 100 } }).MktCap).toBeNull();
    step(1, undefined, undefined, { fx: [{ currency: 'EUR', day: 1, usdPerUnit: 1.5 }] });
    expect(step(2, 20).MktCap).toBe(300);
  });

  test('only the latest period is read, and it lapses after 550 days', () => {
    const { step } = calculatorWith();
    step(100, 10, undefined, { reports: [report(100, 90, { total_assets: 2 })] });
    expect(step(101, 10, undefined, { reports: [report(101, 0, { total_assets: 1 })] }).TotAst).toBe(2);
    expect(step(640, 10).TotAst).toBe(2);
    expect(step(641, 10).TotAst).toBeNull();
  });
});

describe('calendars and splits', () => {
  const random = new Random(1);
  const prices = pricesFrom(Array.from({ length: 200 }, () => 0.02 * random.normal()));

  test('a bank that is its index has a tail beta of 1, whichever of them has holidays', () => {
    const bank = prices.map((price, day) => (day % 7 === 3 ? undefined : price));
    const index = prices.map((price, day) => (day % 11 === 5 ? undefined : price));
    const common = prices.filter((_, day) => bank[day] && index[day]);
    const { TailBeta, Correl, Beta } = after(bank, index);
    expect(TailBeta).toBe(1);
    expect(after(common, common)).toMatchObject({ Correl, Beta });
    expect(Correl).toBeLessThanOrEqual(1);
  });

  test('a pair is missing once its last common date is over 14 days old', () => {
    expect(after(prices.slice(0, 114), prices.slice(0, 100)).Beta).not.toBeNull();
    expect(after(prices.slice(0, 115), prices.slice(0, 100)).Beta).toBeNull();
  });

  test('a declared split is no return, and leaves the market value as it was', () => {
    const { step, state } = calculatorWith();
    step(0, 100, 10, { more: { marketCap: 1000 } });
    step(1, 101, 11);
    expect(step(2, 50.5, 6, { splits: ['A', 'IX'].map((id) => ({ id, day: 2, ratio: 2 })) }).MktCap).toBe(1010);
    expect(state.lastReturn).toBe(0);
    expect({ ...step(3, 51, 6.5), MktCap: null }).toEqual(after([100, 101, 101, 102], [10, 11, 12, 13]));
  });

  test("a hit is a return below minus the previous close's VaR", () => {
    const { step, state } = calculatorWith({ window: 21, min_returns: 21 });
    pricesFrom([-0.05, -0.04, ...repeat(0.01, 19), -0.045, 0.01]).forEach((price, day) => step(day, price));
    expect(state.hits.map(({ measure, count }) => [measure, count.hits, count.trials])[0]).toEqual(['VaR', 1, 2]);
  });
});
