// What must hold for any bank, day, move of the index and model, on the real monitor.
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { noModel } from '../../src/methods/clusters/no-model.js';
import { whatIf } from '../../src/monitor/intraday/what-if.js';
import { ANY_PRICE } from '../../src/protocol/grades.js';
import { encodeCheckpoint } from '../../src/store/checkpoint-format.js';
import { checkpointOf, closeOf, data, days, fit, model, monitorFrom, quote, WARM } from '../monitor/harness.js';

const STARTS = [0, 9, 22, 40];
/** For each model and start, the monitor's checkpoint. */
let checkpoints;

beforeAll(() => {
  checkpoints = [model, fit(7, WARM - 150, [3]), noModel(data.settings, 'None.')].map((each) => {
    const { monitor, play } = monitorFrom(checkpointOf(data, each));
    return STARTS.map(
      (start, at) => (play(days.slice(STARTS[at - 1] ?? 0, start)), [...encodeCheckpoint(monitor.checkpoint())]),
    );
  });
});

const scenes = fc.record({
  model: fc.nat(2),
  start: fc.nat(STARTS.length - 1),
  bank: fc.constantFrom(...data.banks),
  indexMove: fc.double({ min: -0.15, max: 0.15, noNaN: true }),
});

function open({ model, start, bank, indexMove }) {
  const driver = monitorFrom(checkpoints[model][start]);
  const ahead = days.slice(STARTS[start]);
  const { date } = ahead[0];
  const indexPrice = driver.monitor.state.calculator.indexPaths.lastClose(bank.index) * (1 + indexMove);
  driver.send([quote(0, indexPrice, { id: bank.index, date })]);
  let second = 0;
  const quoteTwice = (price) => driver.send([1, 2].map(() => quote(++second, price, { id: bank.id, date }))).events;
  return { ...driver, ahead, quoteTwice, own: driver.bank(bank.id) };
}

const holds = (runs, ...parts) => fc.assert(fc.property(...parts), { seed: 13, numRuns: runs });
const share = (min, max) => fc.double({ min, max, noNaN: true });

test('a lower price never gives a better grade, or a rating above its floor', () => {
  holds(60, scenes, fc.array(share(-0.95, 0.3), { minLength: 2, maxLength: 8 }), (scene, shocks) => {
    const { monitor } = open(scene);
    const outcomes = shocks
      .toSorted((left, right) => right - left)
      .map((shock) => whatIf(monitor, new Map([[scene.bank.id, shock]]), false).banks[0]);
    const grades = outcomes.map(({ grade }) => grade);
    const probabilities = outcomes.map(({ probability }) => probability);
    expect(grades).toEqual(grades.toSorted());
    expect(probabilities).toEqual(probabilities.toSorted((left, right) => left - right));
    for (const { grade, rating } of outcomes) expect(rating ?? 0).toBeLessThanOrEqual({ E: 1, D: 2 }[grade] ?? 5);
  });
});

test("a day's loss of 25% always pages as critical, by quotes and by its close", () => {
  holds(60, scenes, share(0.25, 0.98), (scene, loss) => {
    const page = { type: 'shock', bank: scene.bank.id, severity: 'critical', page: true };
    const [quoted, closed] = [open(scene), open(scene)];
    const price = quoted.own.close * (1 - loss);
    expect(quoted.quoteTwice(price)).toContainEqual(expect.objectContaining({ ...page, status: 'provisional' }));
    const [{ date, ticks, seal }] = closed.ahead;
    // Its whole market falls as far.
    const fallen = ticks.map((tick) => (tick.type === 'close' ? { ...tick, close: tick.close * (1 - loss) } : tick));
    const { events } = closed.send([...fallen, { type: 'close', id: scene.bank.id, date, close: price }, seal]);
    expect(events).toContainEqual(expect.objectContaining({ ...page, status: 'confirmed' }));
    expect(closed.changes).toContain(`raised shock:${scene.bank.id}`);
  });
});

test('a steady fall pages again and again, and gets no all-clear', () => {
  holds(25, scenes, share(0.04, 0.099), (scene, step) => {
    const { id, index } = scene.bank;
    const { send, ahead, own, changes, monitor } = open(scene);
    let [price, pages, isTold] = [own.close, 0, false];
    for (const day of ahead.slice(0, 30)) {
      const mine = closeOf(day, id) && { ...closeOf(day, id), close: (price *= 1 - step), market_cap: null };
      const before = changes.length;
      const { events } = send([...day.ticks.map((tick) => (tick.id === id ? mine : tick)), day.seal]);
      const covers = (event) =>
        event.bank === id || (event.index === index && event.banks.some((each) => each.id === id));
      const isPaged = events.some((event) => event.page && ['shock', 'market'].includes(event.type) && covers(event));
      pages += Number(isPaged);
      if (!(isTold ||= isPaged)) continue;
      expect(
        changes.slice(before).filter((change) => /^(resolved|eased|withdrawn)/.test(change) && change.endsWith(id)),
      ).toEqual([]);
      expect(events.filter((event) => event.bank === id && event.direction === 'upgrade')).toEqual([]);
      expect(monitor.ledger.marksOf('shock', id)).not.toEqual([]);
    }
    expect(pages).toBeGreaterThanOrEqual(3);
  });
});

test.each([
  ['downgrade_price', 'grade'],
  ['shock_price', 'shock'],
])('two quotes just past the %s trigger, and two just short of it do not', (field, type) => {
  holds(80, scenes, (scene) => {
    const { own, quoteTwice } = open(scene);
    fc.pre(own[field] !== null && own[field] < ANY_PRICE);
    const raised = (factor) => quoteTwice(own[field] * factor).filter((event) => event.type === type);
    expect(raised(1 + 1e-6)).toEqual([]);
    expect(raised(1 - 1e-6)).toMatchObject([{ bank: scene.bank.id, status: 'provisional' }]);
  });
});
