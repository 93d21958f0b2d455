import { expect, test } from 'vitest';
import { formatDay, toDay } from '../../src/core/dates.js';
import { takeBatch, takeJournal } from '../../src/monitor/intake/intake.js';
import { deliveryOf } from '../../src/sources/follow/delivery.js';
import { checkpointOf, data, days, monitorFrom, withClose } from '../monitor/harness.js';

/** The banks, indexes and rates of a data set that pass the test, up to a date. */
function part(isKept, until = Infinity) {
  const banks = data.banks.filter(isKept);
  const ids = new Set([...banks.flatMap(({ id, index }) => [id, index]), ...Object.values(data.settings.indexes)]);
  const { ids: all, ...columns } = data.prices;
  const isRow = (row) => ids.has(all[columns.instrument[row]]) && columns.day[row] <= until;
  const rows = Object.entries(columns).map(([name, column]) => [name, column.filter((_, row) => isRow(row))]);
  const currencies = new Set(banks.map(({ currency }) => currency));
  const [reports, splits] = [data.reports, data.splits].map((list) => list.filter(({ id }) => ids.has(id)));
  const fx = data.fx.filter(({ currency, day }) => currencies.has(currency) && day <= until);
  return { ...data, banks, prices: { ids: all, ...Object.fromEntries(rows) }, reports, splits, fx, ids, currencies };
}

// One joins a market that the monitor has, and the others bring an index and a currency of their own.
const foreign = data.banks.find(({ currency }) => currency !== 'USD' && currency !== 'EUR');
const local = data.banks.findLast(({ currency }) => currency === 'USD');
const isNew = (bank) => bank === local || bank.currency === foreign.currency;
const old = part((bank) => !isNew(bank));
const JOINS_AFTER = 13;

function joined() {
  const late = monitorFrom(checkpointOf(old));
  const isOld = ({ id, currency }) => old.ids.has(id) || old.currencies.has(currency);
  late.play(days.slice(0, JOINS_AFTER).map((day) => ({ ...day, ticks: day.ticks.filter(isOld) })));
  const before = late.restarted();
  const folder = part(() => true, toDay(days[JOINS_AFTER - 1].date));
  const occasion = { banks: undefined, rows: new Map(), tomorrow: Infinity, revision: 1 };
  const { newcomers, ticks } = deliveryOf(folder, late.monitor, occasion);
  const outcome = takeBatch(late.monitor, [newcomers, ...ticks], { now: 0, seq: 0, sealing: 'none', rebuild: 'now' });
  return { late, before, outcome, again: () => deliveryOf(folder, late.monitor, occasion) };
}

/** All that does not depend on which peers a bank had in months gone by. */
function figuresOf({ monitor, bank }) {
  const { history } = monitor.state.network.tracker;
  return data.banks.map(({ id }) => {
    const { date, close, grade, probability, rank, cluster, indicators, downgrade_price, shock_price } = bank(id);
    const network = isNew(data.banks.find((each) => each.id === id)) ? undefined : 0;
    return {
      id,
      date,
      close,
      grade,
      probability,
      rank,
      cluster,
      indicators,
      downgrade_price,
      shock_price,
      network: network ?? history.series(id, 5),
    };
  });
}

const ofPrices = (events) =>
  events.filter(({ type }) => type === 'grade' || type === 'shock').map(({ id, page }) => [id, page]);

test('banks that join with their past stand as if they had always been there, and page nobody', () => {
  const { late, outcome, again } = joined();
  const always = monitorFrom();
  always.play(days.slice(0, JOINS_AFTER));
  expect(outcome.rejected).toEqual([]);
  expect(late.bank(foreign.id).indicators.MktCap).toBeGreaterThan(0);
  expect(figuresOf(late)).toEqual(figuresOf(always));
  expect(outcome.events.filter(({ page }) => page)).toEqual([]);
  expect(again()).toMatchObject({ newcomers: undefined, ticks: [] });

  const rows = outcome.history.flatMap(({ banks }) => banks.filter(({ id }) => id === local.id));
  const closes = part((bank) => bank === local, toDay(days[JOINS_AFTER - 1].date)).prices;
  const own = closes.day.filter((_, row) => closes.ids[closes.instrument[row]] === local.id);
  expect(rows.map(({ date }) => date)).toEqual(Array.from(own, formatDay));
  // With a whole window of returns, the network takes them in.
  const { history } = late.monitor.state.network.tracker;
  expect(history.series(local.id, history.days.length).some(Number.isNaN)).toBe(false);
});

test.each(['as it runs', 'from a checkpoint', 'from the journal'])('they stay right through corrections, %s', (how) => {
  const { late, before, outcome } = joined();
  takeJournal(before.monitor, JSON.parse(JSON.stringify(outcome.journal)));
  const monitor = { 'as it runs': late, 'from a checkpoint': late.restarted(), 'from the journal': before }[how];
  const always = monitorFrom();
  always.play(days.slice(0, JOINS_AFTER));
  const [ours, theirs] = [monitor, always].map((each) => {
    const events = each.send(withClose(days[JOINS_AFTER - 9], { close: 1 }, local.id).ticks).events;
    expect(events.map(({ type }) => type)).toContain('correction');
    const later = each.play(days.slice(JOINS_AFTER, 40));
    each.send(withClose(days[32], { close: 1 }, foreign.id).ticks);
    return ofPrices(later);
  });
  expect(theirs.length).toBeGreaterThan(0);
  expect(ours).toEqual(theirs);
  expect(figuresOf(monitor)).toEqual(figuresOf(always));
});
