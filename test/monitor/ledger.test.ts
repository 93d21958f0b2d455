// The ledger's rules on made-up events, and then its agreement with a real monitor's standings.
import { describe, expect, test } from 'vitest';
import { toDay } from '../../src/core/dates.js';
import { numbered } from '../../src/monitor/alerts/announcements.js';
import { Ledger } from '../../src/monitor/alerts/ledger.js';
import { leadingMark } from '../../src/monitor/alerts/marks.js';
import { openLedger } from '../../src/monitor/alerts/opening.js';
import { feedEvent, haltEvent, staleEvent } from '../../src/monitor/alerts/silence-events.js';
import { bankOf, grade, iso, market, move, shock, watch } from '../notify/events.js';
import { closeOf, days, monitorFrom, SAFE, withClose } from './harness.js';
import { closeTo, MON, newWorld, THU, told, troubled, TUE, twoQuotes, WED, weekdaysAfter } from './world.js';

const [FIRST, NEXT] = [{ date: '2023-03-09' }, { date: '2023-03-10' }];
const halt = (evidence, severity) => haltEvent(bankOf('A'), { ...FIRST, since: iso(0), evidence }, severity);
const fault = (topic, status) => feedEvent({ ...FIRST, topic, status, since: iso(0), message: '' });
const stale = (status, more) =>
  staleEvent(bankOf('A'), { ...FIRST, instrument: 'A', feed: 'quotes', status, since: iso(0), ...more });

/** Each step is an event, or those of one seal. A page has a "!", and "-" is no news. */
function timeline(steps, ledger = new Ledger(() => 'SPX')) {
  const inWords = ({ change }) => (change ? `${change.reason}${change.page ? '!' : ''}` : '-');
  const news = steps.map((step) => ledger.stamp([step].flat()).map(inWords).join(' '));
  const marks = ledger.entries().flatMap((entry) => entry.marks);
  return { news: news.join(', '), left: marks.map(({ severity }) => severity).join(' '), marks };
}

test.each([
  [
    'a mild rating is no alert',
    [move('A', 4, 3, 'provisional'), move('A', 4, 3, 'withdrawn'), move('A', 4, 3)],
    '-, -, -',
    '',
  ],
  [
    "a refit's move is none either",
    [move('A', 3, 2), move('A', 2, 4, 'confirmed', { cause: 'refit' })],
    'raised!, -',
    'warning',
  ],
  [
    'a second settled downgrade is a new page',
    [move('A', 3, 2), move('A', 3, 2, 'confirmed', NEXT)],
    'raised!, raised!',
    'warning',
  ],
  [
    'a close that is worse than its quotes pages again',
    [move('A', 3, 2, 'provisional'), move('A', 3, 1)],
    'raised!, raised!',
    'critical',
  ],
  [
    "a later date's quote does not stand in for this date's page",
    [move('A', 3, 2, 'provisional', NEXT), move('A', 3, 2)],
    'raised!, raised!',
    'warning warning',
  ],
  [
    'a milder close adds nothing to a graver page of a later date',
    [move('A', 3, 1, 'provisional', NEXT), move('A', 3, 2)],
    'raised!, -',
    'critical warning',
  ],
  [
    'but it pages where the graver one did not',
    [move('A', 3, 1, 'provisional', { ...NEXT, paging: 'corroborated' }), move('A', 3, 2)],
    'raised, raised!',
    'critical warning',
  ],
  [
    'two levels that one close takes back are one piece of news',
    [
      move('A', 3, 2, 'provisional'),
      move('A', 3, 1, 'provisional'),
      [move('A', 3, 2, 'withdrawn'), move('A', 3, 1, 'withdrawn')],
    ],
    'raised!, raised!, - withdrawn',
    '',
  ],
  [
    'a withdrawal takes only its own level',
    [move('A', 3, 2, 'provisional'), move('A', 3, 1, 'provisional'), move('A', 3, 2, 'withdrawn')],
    'raised!, raised!, withdrawn',
    'critical',
  ],
  [
    "an upgrade leaves a later date's provisional alert",
    [move('A', 3, 2), move('A', 2, 1, 'provisional', NEXT), move('A', 2, 3)],
    'raised!, raised!, -',
    'critical',
  ],
  [
    'an upgrade eases and then resolves',
    [move('A', 3, 1), move('A', 1, 2), move('A', 2, 3)],
    'raised!, eased, resolved',
    '',
  ],
  [
    'a grade eases and resolves too',
    [
      grade('A', 'C', 'E', 0.3, 'confirmed'),
      grade('A', 'E', 'D', 0, 'confirmed'),
      grade('A', 'D', 'C', 0, 'confirmed'),
    ],
    'raised!, eased, resolved',
    '',
  ],
  [
    'a milder shock on a new date is a new page',
    [shock('A', 0.5, 'confirmed'), shock('A', 0.12, 'confirmed', NEXT)],
    'raised!, raised!',
    'critical warning',
  ],
  [
    "a market's fall pages once a date",
    [
      market(['A'], true),
      market(['A', 'B'], false),
      market(['A', 'B'], true, { status: 'confirmed' }),
      market(['A'], true, { ...NEXT, status: 'confirmed' }),
    ],
    'raised!, updated!, confirmed!, raised!',
    'warning warning',
  ],
  [
    "and again on the next date's quotes",
    [market(['A'], true), market(['A'], true, NEXT)],
    'raised!, raised!',
    'warning warning',
  ],
  [
    'a halt pages again only when it is graver',
    [halt('report', 'warning'), halt('quotes', 'critical'), halt('closes', 'critical')],
    'raised!, raised!, confirmed!',
    'warning critical critical',
  ],
  ['a mild halt is remembered and not told', [halt('closes', 'info')], '-', 'info'],
  [
    'a quote ends a halt however it was noticed',
    [halt('report', 'critical'), halt('closes', 'critical'), halt('quotes')],
    'raised!, confirmed!, resolved',
    '',
  ],
  [
    'a late close does not end a reported halt',
    [halt('report', 'critical'), halt('closes', 'critical'), halt('closes')],
    'raised!, confirmed!, -',
    'critical',
  ],
  [
    'each fault of the feed pages, and ends on its own',
    [fault('one', 'silent'), fault('two', 'suspect'), fault('one', 'recovered')],
    'raised!, raised!, eased',
    'warning',
  ],
  ['stale quotes are remembered and not told', [stale('stale')], '-', 'info'],
  ['until they recover', [stale('stale'), stale('recovered'), stale('stale', { feed: 'closes' })], '-, -, -', ''],
])('%s', (_name, steps, news, left) => {
  expect(timeline(steps)).toMatchObject({ news, left });
});

test("an update changes its own date's list of fallers", () => {
  const { marks } = timeline([market(['A'], true), market(['A'], true, NEXT), market(['A', 'B'], false, NEXT)]);
  expect(marks.map(({ event }) => event.banks.length)).toEqual([1, 2]);
});

test('an alert is described by the latest of its gravest marks, and a shock by its latest', () => {
  const dates = weekdaysAfter(MON, 3);
  const { marks } = timeline([0.3, 0.5, 0.12].map((loss, at) => shock('A', loss, 'confirmed', { date: dates[at] })));
  expect([false, true].map((isByDate) => leadingMark(marks, isByDate).date)).toEqual(dates.slice(1));
  expect(leadingMark(marks.toReversed(), false).date).toBe(dates[1]);
});

test('a long fall keeps its last forty shocks, but no fault of the feed is ever dropped', () => {
  const dates = weekdaysAfter(MON, 45);
  const shocks = timeline(dates.map((date) => shock('A', 0.12, 'confirmed', { date })));
  expect(shocks.marks.map(({ date }) => date)).toEqual(dates.slice(5));
  expect(timeline(dates.map((topic) => fault(topic, 'suspect'))).marks).toHaveLength(45);
});

test('events are numbered on from the log, even one that is made from an earlier event', () => {
  expect(numbered([watch('A', 'enter'), halt('report')], 7, 'now')).toMatchObject([
    { seq: 8, time: 'now' },
    { seq: 9, time: 'now' },
  ]);
});

const standingAlerts = ({ ledger }, ...schemes) =>
  schemes.flatMap((scheme) =>
    ledger
      .entriesOf(scheme)
      .flatMap(({ subject, marks }) => marks.map((mark) => `${scheme} ${subject} ${mark.severity}`)),
  );

describe('the alerts that stand', () => {
  test('are those that the banks show, from the start and through refits and a crash', () => {
    const { monitor, play, banks } = monitorFrom();
    const seen = new Set();
    const check = () => {
      const top = Math.max(...banks().map(({ art_class }) => art_class));
      const shown = banks().flatMap(({ id, rating, art_class, watchlist, grade }) => [
        ...({ 1: [`cluster ${id} critical`], 2: [`cluster ${id} warning`] }[rating] ?? []),
        ...({ E: [`grade ${id} critical`], D: [`grade ${id} warning`] }[grade] ?? []),
        ...(top > 1 && art_class === top ? [`art ${id} warning`] : []),
        ...(watchlist ? [`watchlist ${id} warning`] : []),
      ]);
      expect(standingAlerts(monitor, 'cluster', 'grade', 'art', 'watchlist').sort()).toEqual(shown.sort());
      for (const alert of shown) seen.add(alert.split(' ')[0]);
    };
    check();
    expect(monitor.ledger.entries().flatMap(({ marks }) => marks.filter(({ page }) => page))).toEqual([]);
    days.slice(0, 45).forEach((day, at) => {
      play([at < 5 || !closeOf(day) ? day : withClose(day, { close: 0.2 * closeOf(day).close, market_cap: null })]);
      check();
    });
    expect([...seen].sort()).toEqual(['art', 'cluster', 'grade', 'watchlist']);
  });

  test('end with a retirement, which is not called good news', () => {
    const { monitor, send, seal } = newWorld();
    seal(MON, { US1: 30 });
    send([{ type: 'bank', id: 'US1', until: MON }]);
    seal(TUE, { US1: null });
    const ending = expect.stringContaining('no sign that it is well');
    expect(monitor.ledger.entries()).toEqual(
      ['grade', 'shock'].map((scheme) => ({ scheme, subject: 'US1', marks: [], ending })),
    );
  });

  test("keep a market's fall until each bank that fell with it is calm", () => {
    const { monitor, seal, ids } = newWorld();
    seal(MON, Object.fromEntries(ids.map((id) => [id, 88])));
    const stands = weekdaysAfter(MON, 13).map((date, at) => {
      seal(date, at === 1 ? { US1: 87 } : {});
      return standingAlerts(monitor, 'market').length;
    });
    expect(stands).toEqual([...Array(11).fill(1), 0, 0]);
    expect(monitor.ledger.entriesOf('market')).toMatchObject([{ ending: expect.stringContaining('calm again') }]);
  });

  test('have a shock, a halt and drift from before the first start, and page nobody for them', () => {
    const { monitor, seal } = newWorld();
    seal(MON, { US1: 50 });
    for (const date of [TUE, WED, THU]) seal(date, { US1: null, US2: null });
    monitor.state.drift = { ...monitor.state.drift, warning: 'far from the fit' };
    const ledger = new Ledger(() => 'US');
    openLedger(ledger, monitor.state, [], new Map(), iso(0));
    expect(standingAlerts({ ledger }, 'shock', 'halt', 'drift')).toEqual([
      'shock US1 critical',
      'halt US1 critical',
      'halt US2 info',
      'drift  warning',
    ]);
    const unpaged = { page: false, provisional: false, cause: 'warm_up', since: iso(0) };
    expect(ledger.marksOf('shock', 'US1')).toMatchObject([{ ...unpaged, key: MON, date: MON, level: 2 }]);
    // Nobody has been told of that halt, so a report of it is news.
    const report = haltEvent(bankOf('US1'), { date: THU, since: iso(0), evidence: 'report' }, 'critical');
    expect(timeline([report], ledger).news).toBe('raised!');
  });
});

describe('a provisional alert', () => {
  const withdrawn = (events) =>
    events.filter(({ status }) => status === 'withdrawn').map(({ type, bank }) => `${type} ${bank}`);
  const waiting = ({ ledger }) => ledger.entries().flatMap(({ marks }) => marks.filter((mark) => mark.provisional));

  test('of a shock and one of a grade are each settled by their own evidence', () => {
    const [graded, shocked] = [closeTo('D'), newWorld()];
    graded.send(twoQuotes('US1', TUE, 88));
    expect(withdrawn(graded.seal(TUE, { US1: 93 }))).toEqual(['shock US1']);
    shocked.send(twoQuotes('US1', TUE, 30));
    expect(withdrawn(shocked.seal(TUE, { US1: 85 }))).toEqual(['grade US1']);
  });

  test("is withdrawn although an earlier date's shock stands", () => {
    const { send, seal } = troubled();
    send(twoQuotes('US1', TUE, 55));
    expect(withdrawn(seal(TUE))).toContain('shock US1');
  });

  test("outlasts the end of an earlier date's shock", () => {
    const { monitor, send, seal } = troubled();
    const dates = weekdaysAfter(MON, 11);
    for (const date of dates.slice(0, 9)) seal(date);
    send(twoQuotes('US1', dates[10], 40));
    seal(dates[9]);
    expect(monitor.ledger.marksOf('shock', 'US1')).toMatchObject([{ date: dates[10], provisional: true }]);
  });

  test('ends with no news where the date before it got there first', () => {
    const { monitor, send, seal } = closeTo('D');
    expect(told(send(twoQuotes('US1', TUE, 93)).events, 'grade')).toHaveLength(1);
    seal(MON, { US1: 93 });
    expect([told(seal(TUE), 'grade'), waiting(monitor)]).toEqual([[], []]);
  });

  test("goes when its close is taken back, and another bank's stays", () => {
    const { send } = newWorld();
    send(['US1', 'US2'].map((id) => ({ type: 'close', id, date: TUE, close: 50 })));
    expect(withdrawn(send([{ type: 'retract', id: 'US1', date: TUE }]).events)).toEqual(['grade US1', 'shock US1']);
  });

  test("of the market is settled by its own index's closes, though one of its banks has none", () => {
    const [elsewhere, halted] = [1, 2].map(() => newWorld({ sizes: { US: 8, GB: 8 } }));
    const ofUs = elsewhere.ids.filter((id) => id.startsWith('US'));
    for (const { send } of [elsewhere, halted]) send(ofUs.flatMap((id) => twoQuotes(id, TUE, 88)));
    expect(told(elsewhere.seal(TUE, Object.fromEntries(ofUs.map((id) => [id, null]))), 'market')).toEqual([]);
    expect(told(halted.seal(TUE, { US1: null }), 'market')).toEqual(['market US withdrawn warning']);
  });

  test.each([
    [100, ['grade US1 withdrawn', 'shock US1 withdrawn']],
    [30, ['grade US1 confirmed', 'shock US1 confirmed']],
  ])("waits for its own bank's close, and at %d is settled by it", (close, expected) => {
    const { monitor, send, seal } = newWorld();
    for (const [at, price] of [50, 30].entries()) send(twoQuotes('US1', TUE, price, `1${at}:00`));
    const settled = (events) => [
      ...new Set(told(events, 'grade', 'shock').map((each) => each.split(' ', 3).join(' '))),
    ];
    expect(settled(seal(MON))).toEqual([]);
    const events = seal(TUE, { US1: close });
    expect(settled(events)).toEqual(expected);
    expect(events.filter(({ type }) => type === 'shock')).toHaveLength(1);
    expect(monitor.ledger.entries().flatMap(({ marks }) => marks.filter((mark) => mark.provisional))).toEqual([]);
  });

  test.each([
    [100, 'withdrawn'],
    [88, 'confirmed'],
  ])('of the market waits for that date, and at %d is %s', (close, status) => {
    const { send, seal, ids } = newWorld({ sizes: { US: 8, GB: 8 } });
    const ofUs = ids.filter((id) => id.startsWith('US'));
    send(ofUs.flatMap((id) => twoQuotes(id, TUE, 88)));
    const markets = (events) => events.filter(({ type }) => type === 'market').map((event) => event.status);
    expect(markets(seal(MON))).toEqual([]);
    expect(markets(seal(TUE, Object.fromEntries(ofUs.map((id) => [id, close]))))).toEqual([status]);
  });
});

describe("an older release's alerts", () => {
  const { monitor, banks } = monitorFrom();
  const { state } = monitor;
  const weak = banks().find(({ rating }) => rating === 2);
  const [sealed, open] = [{ date: banks()[0].date }, { date: days[0].date }];
  function opened(raised, told = []) {
    const ledger = new Ledger(() => undefined);
    openLedger(ledger, state, raised, new Map(told), iso(9));
    return ledger;
  }

  test('are kept where they still wait for a close', () => {
    expect(toDay(sealed.date)).toBe(state.day);
    const kept = (when) => {
      const ledger = opened([
        move(SAFE.id, 3, 1, 'provisional', when),
        stale('stale', { ...when, instrument: SAFE.id }),
      ]);
      return ['cluster', 'stale'].map((scheme) => ledger.marksOf(scheme, SAFE.id).length);
    };
    expect([kept(open), kept(sealed)]).toEqual([
      [1, 1],
      [0, 0],
    ]);
  });

  test.each([
    ['market', true],
    ['warm_up', false],
    ['refit', false],
  ])('keep when they began, and with the cause %s count as paged: %s', (cause, page) => {
    const origin = { since: iso(1), ...sealed, cause, event: null };
    const worse = move(weak.id, 2, 1, 'provisional', open);
    const origins = [{ since: iso(2), ...open, cause: 'market', event: worse }, origin];
    expect(opened([worse], [[`cluster:${weak.id}`, origins]]).marksOf('cluster', weak.id)).toMatchObject([
      { ...origin, level: 2, page },
      { since: iso(2), level: 1, page: true, provisional: true, event: { id: worse.id } },
    ]);
  });
});
