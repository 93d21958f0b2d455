import { describe, expect, it } from 'vitest';
import { toDay } from '../../src/core/dates.js';
import { tradingDays } from '../../src/core/trading-days.js';
import { StateWriter } from '../../src/methods/estimators/state.js';
import { IndicatorCalculator } from '../../src/methods/indicators/calculator.js';
import { DEFAULT_SETTINGS } from '../../src/core/settings.js';
import { RecentMaximum } from '../../src/methods/estimators/recent-maximum.js';
import { Grader, GradeRules, probabilityOf } from '../../src/methods/grade/grader.js';
import { isMarketWide, marketMove } from '../../src/methods/grade/market-move.js';
import { readingsByDay } from '../../src/methods/indicators/history.js';
import { slotOf } from '../../src/methods/indicators/catalogue.js';
import { ANY_PRICE, GRADES } from '../../src/protocol/grades.js';
import { FRIDAY, worldData } from '../monitor/world.js';

const rules = new GradeRules(DEFAULT_SETTINGS);
const flat = (count, price = 100) => new Array(count).fill(price);

function graded(closes, beta = 1) {
  const grader = new Grader(rules);
  const gradings = closes.map((close) => (grader.push(close, beta), { ...grader.last }));
  return { grader, gradings, shocks: gradings.flatMap(({ shock }, at) => (shock ? `${shock} ${at}` : [])) };
}

it('finds the highest of any number of recent values, as a plain search does', () => {
  const values = Array.from({ length: 200 }, (_, at) => (at % 11 === 0 ? NaN : (at * 7919) % 23));
  const recent = new RecentMaximum(9);
  values.forEach((value, at) => {
    recent.push(value);
    for (const count of [1, 4, 9]) {
      const present = values.slice(Math.max(0, at + 1 - count), at + 1).filter((each) => !Number.isNaN(each));
      expect(recent.ofLast(count)).toBe(present.length > 0 ? Math.max(...present) : NaN);
    }
  });
});

describe('the grade', () => {
  it('begins with the 126th return, and follows the formula', () => {
    const { gradings } = graded([...flat(126), 50], 2);
    expect(gradings[125].grade).toBeNaN();
    const volatility = Math.sqrt(0.98 ** 126 * 0.29 ** 2 + 252 * 0.02 * 2 * 0.25);
    const z = -6.98 + 1.31 * Math.log(volatility) + 2 * 0.5 + 1.42 * 2;
    expect(probabilityOf(gradings[126])).toBeCloseTo(1 / (1 + Math.exp(-z)), 12);
    expect(GRADES[gradings[126].grade]).toBe('E');
  });

  it("leaves today's beta out, clips the peak, and keeps it while there is none", () => {
    const { grader } = graded(flat(130), 0.4);
    const peakAfter = (beta) => (grader.push(100, beta), grader.last.peakBeta);
    expect([9, 2].map(peakAfter)).toEqual([1, 3.5]);
    expect(flat(70, NaN).map(peakAfter).at(-1)).toBe(2);
  });

  it('falls at once, and rises only after ten closes that were better by a margin', () => {
    const { gradings } = graded([...flat(200), 45, ...flat(30, 100)]);
    const letters = gradings.slice(199).map(({ grade }) => GRADES[grade]);
    expect(letters.join('')).toMatch(/^AD{10}C/);
  });

  it('is D at least after a slide of half, however gentle', () => {
    const { gradings } = graded([...flat(200), ...flat(63).map((price, at) => price * 0.5 ** ((at + 1) / 63))]);
    expect(gradings.slice(-2).map(({ grade }) => GRADES[grade])).toEqual(['B', 'D']);
  });

  it('falls at any price where the peak beta has jumped', () => {
    const { grader } = graded(flat(200).map((price, at) => price * (1 + (at % 2) / 50)));
    grader.push(102, 3.5);
    expect(grader.triggers.downgradePrice).toBe(ANY_PRICE);
  });

  it('is not moved by a declared split', () => {
    const { grader } = graded([...flat(200), 88]);
    const before = { ...grader.peek(80), price: 20 };
    grader.split(4);
    expect(grader.peek(20)).toEqual(before);
  });
});

describe('a shock', () => {
  it('needs no warm-up, and a limit counts as reached', () => {
    expect(graded([100, 90]).shocks).toEqual(['day 1']);
    expect(graded([100, 90.01]).shocks).toEqual([]);
  });

  it('takes four sigmas of a wild bank, but never more than 20%', () => {
    const wild = flat(100).map((price, at) => price * (at % 2 ? 1 : 1.09));
    expect(graded([...wild, 81]).shocks).toEqual([]);
    expect(graded([...wild, 80]).shocks).toEqual(['day 100']);
  });

  it('comes again at each further 30% of a steady fall', () => {
    const { shocks, grader } = graded(flat(25).map((price, at) => price * 0.95 ** at));
    expect(shocks).toEqual(['slide 7', 'slide 14', 'slide 21']);
    expect(grader.isShaken).toBe(true);
  });

  it('is over after ten closes with no new low', () => {
    const isShakenAfter = (closes) => graded([100, 85, ...closes]).grader.isShaken;
    expect([flat(9, 86), flat(10, 86), [...flat(8, 86), 84, ...flat(9, 86)]].map(isShakenAfter)).toEqual([
      true,
      false,
      true,
    ]);
  });

  it("is the market's when the median bank lost half as much, unless it is a quarter", () => {
    const settings = DEFAULT_SETTINGS.grade;
    const closing = (price) => graded([...flat(130), price]).grader.last;
    const index = { return: 0.01, slide: 0 };
    const market = marketMove([70, 80, 90, 95, 99].map(closing), index, settings);
    expect(market.return).toBeCloseTo(-0.1);
    expect([80, 79, 95].map((price) => isMarketWide(closing(price), market, settings))).toEqual([true, false, false]);
    expect(isMarketWide(closing(75), { return: -0.2, slide: 0.2 }, settings)).toBe(false);
    expect(marketMove([70, 80, 90, 95].map(closing), index, settings)).toBe(index);
  });
});

it.each([
  [200, 9],
  [600, 2],
])('a bank of %d closes that was saved without its grade gets it back from its windows', (closes, digits) => {
  const data = worldData({ closes });
  const calculator = new IndicatorCalculator(data.banks, data.settings);
  for (const input of tradingDays(data)) {
    const factor = input.day > toDay(FRIDAY) - 6 ? 0.6 : 1;
    calculator.apply({
      ...input,
      closes: input.closes.map((each) => (each.id === 'US3' ? { ...each, close: each.close * factor } : each)),
    });
  }
  const writer = new StateWriter();
  for (const indicators of calculator.banks.values()) {
    const { grader } = indicators;
    const saved = indicators.save(writer);
    grader.save(writer);
    indicators.restore({ ...saved, numbers: saved.numbers.slice(0, -writer.take().length) });
    const { last, isInTrouble } = indicators.grader;
    expect(indicators.grader).not.toBe(grader);
    expect([last.grade, isInTrouble]).toEqual([grader.last.grade, indicators.bank.id === 'US3']);
    expect([last.z, last.peakBeta]).toEqual([
      expect.closeTo(grader.last.z, digits),
      expect.closeTo(grader.last.peakBeta, 9),
    ]);
  }
});

it('a bank, or its index, that comes back after over a year starts afresh', () => {
  const lastReadings = (gone) => {
    const data = worldData({ closes: 600, skips: (id, age) => id === gone && age >= 5 && age < 300 });
    const { reading } = [...readingsByDay(data)].at(-1).closed.find(({ bank }) => bank.id === 'US1');
    return ['Volatility', 'Beta'].map((name) => !Number.isNaN(reading[slotOf(name)]));
  };
  expect(['none', 'US1', 'US'].map(lastReadings)).toEqual([
    [true, true],
    [false, false],
    [true, false],
  ]);
});
