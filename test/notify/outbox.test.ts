import { describe, expect, it } from 'vitest';
import { slackRequest } from '../../src/notify/channels/slack.js';
import { notifyConfigSchema } from '../../src/notify/config.js';
import { Outbox } from '../../src/notify/rules/outbox.js';
import { noticeSchema } from '../../src/protocol/notices.js';
import { at, grade, market, model, move, newLedger, shock, silence, watch } from './events.js';

/** A receiver that takes all that it is sent, and is restarted between any two steps. */
function timeline(settings = {}, silences = []) {
  const receiver = { name: 'desk', type: 'slack', url: 'http://127.0.0.1/', group_seconds: 0, ...settings };
  const [config] = notifyConfigSchema.parse({ receivers: [receiver] }).receivers;
  let outbox = new Outbox(config);
  const notices = [];
  const ledger = newLedger(silences);
  const step = (second, act) => {
    outbox = new Outbox(config, JSON.parse(JSON.stringify(outbox.save())));
    act();
    outbox.dispatch(at(second), false);
    const notice = outbox.state.inFlight;
    outbox.delivered();
    if (notice) notices.push(noticeSchema.parse(notice));
    return notice?.items.map(({ reason, bank, page }) => `${reason} ${bank}${page ? '!' : ''}`) ?? [];
  };
  return {
    notices,
    ledger,
    text: () => JSON.parse(slackRequest(notices.at(-1)).body).text,
    hear: (second, ...events) => step(second, () => outbox.take(ledger.stamp(events), silences, at(second))),
    review: (second) => step(second, () => outbox.review(ledger.list(), at(second))),
  };
}

describe('what a receiver is told', () => {
  it('pages once for a provisional downgrade and its confirmation', () => {
    for (const [confirmations, atSeal] of [
      [false, []],
      [true, ['confirmed A']],
    ]) {
      const { hear } = timeline({ confirmations });
      expect(hear(0, move('A', 3, 2, 'provisional'))).toEqual(['raised A!']);
      expect(hear(1, move('A', 3, 1, 'provisional'))).toEqual(['raised A!']);
      expect(hear(2, move('A', 3, 1))).toEqual(atSeal);
      expect(hear(3, move('A', 1, 2))).toEqual(['eased A']);
      expect(hear(4, move('A', 2, 1))).toEqual(['raised A!']);
      expect(hear(5, move('A', 1, 3))).toEqual(['resolved A']);
    }
  });

  it('pages again where the seal is worse than the day was', () => {
    const { hear } = timeline();
    hear(0, move('A', 3, 2, 'provisional'));
    expect(hear(1, move('A', 3, 1))).toEqual(['raised A!']);
    expect(hear(2, move('A', 1, 4))).toEqual(['resolved A']);
  });

  it('says where the bank landed, with no page, where the seal is milder', () => {
    const { hear } = timeline();
    hear(0, move('A', 3, 1, 'provisional'));
    expect(hear(1, move('A', 3, 1, 'withdrawn'), move('A', 3, 2))).toEqual(['eased A']);
    expect(hear(2, move('A', 2, 3))).toEqual(['resolved A']);
  });

  it('gives withdrawals and resolutions to those who got the alert, and to no others', () => {
    const { hear } = timeline({ routes: [{ severity: 'critical' }] });
    expect(hear(0, move('A', 3, 1, 'provisional'), move('B', 3, 2, 'provisional'))).toEqual(['raised A!']);
    expect(hear(1, move('A', 3, 1, 'withdrawn'), move('B', 3, 2, 'withdrawn'))).toEqual(['withdrawn A']);
    expect(hear(2, move('WARM', 1, 2), move('WARM', 2, 3), watch('WARM', 'leave'))).toEqual([]);
  });

  it('fires again after it has cleared', () => {
    const { hear, notices } = timeline();
    expect(hear(0, watch('A', 'enter'))).toEqual(['raised A!']);
    expect(hear(1, watch('A', 'leave', '2023-03-10'))).toEqual(['resolved A']);
    expect(hear(2, watch('A', 'enter', '2023-03-13'))).toEqual(['raised A!']);
    expect(new Set(notices.map(({ id }) => id)).size).toBe(3);
  });

  it('pages for no refit, upgrade or mild downgrade, even on a route that wants everything', () => {
    const quiet = [move('A', 3, 4, 'confirmed', { scheme: 'art', cause: 'refit' }), move('B', 1, 2), move('C', 5, 4)];
    expect(timeline().hear(0, ...quiet)).toEqual([]);
    expect(timeline({ routes: [{ severity: 'info' }] }).hear(0, ...quiet)).toEqual(['info A', 'info B', 'info C']);
  });

  it.each([
    ['model', 'by a change of model'],
    ['correction', 'after corrected data'],
  ])('says when the cause is the %s', (cause, words) => {
    const { hear, text } = timeline();
    hear(0, move('A', 3, 1, 'confirmed', { cause }));
    expect(text()).toContain(words);
  });

  it('warns of drift, until it ends or the model is swapped', () => {
    const { hear, review } = timeline();
    expect(hear(0, model('swap'), model('drift'))).toEqual(['raised null!']);
    expect(review(1)).toEqual([]);
    expect(hear(2, model('swap'))).toEqual(['resolved null']);
  });

  it('takes an event that any one route covers in full', () => {
    const routes = [
      { regions: ['Europe'], severity: 'critical' },
      { banks: ['A'], types: ['watchlist'] },
      { countries: ['JP'] },
    ];
    const events = [move('EU1', 3, 1), move('EU2', 3, 2), move('A', 3, 1), watch('A', 'enter'), watch('B', 'enter')];
    expect(timeline({ routes }).hear(0, ...events, model('drift'))).toEqual(['raised EU1!', 'raised A!']);
  });

  it('resolves an alert that ended with no event', () => {
    const { hear, review, ledger, text } = timeline();
    hear(0, move('A', 3, 1));
    expect(review(1)).toEqual([]);
    ledger.end('cluster', 'A');
    expect(review(2)).toEqual(['resolved A']);
    expect(text()).toBe('[Resolved] A is retired');
    expect(review(3)).toEqual([]);
  });

  it('reminds of a critical alert until it is acknowledged', () => {
    const { hear, review, ledger } = timeline({ remind_minutes: 1 });
    hear(0, move('A', 3, 1));
    expect([59, 60, 61, 120].map((second) => review(second))).toEqual([[], ['reminder A!'], [], ['reminder A!']]);
    ledger.acknowledge('cluster:A');
    expect(review(500)).toEqual([]);
  });
});

describe('the paging policy', () => {
  it("makes one page of one bank's news, which leads with the move", () => {
    const { hear, notices, text } = timeline();
    const news = [grade('SVB', 'D', 'E', 0.32), shock('SVB', 0.32), move('SVB', 2, 1, 'provisional')];
    expect(hear(0, ...news)).toEqual(['raised SVB', 'raised SVB!', 'raised SVB']);
    expect(notices[0].summary).toBe(
      'SVB down 32% at 68.00; grade D to E; riskiest of 34; the market fell too (median bank down 8.0%); rating 2 to 1; ' +
        'provisional until the close',
    );
    expect(text()).toBe(`[CRITICAL] ${notices[0].summary} (2023-03-09)`);
  });

  it('sends what pages nobody only to a route that names its scheme', () => {
    const quiet = () => [
      move('A', 3, 1, 'confirmed', { paging: 'corroborated' }),
      watch('B', 'enter', '2023-03-09', false),
    ];
    const heard = (routes) => timeline({ routes }).hear(0, ...quiet());
    expect(heard(undefined)).toEqual([]);
    expect(heard([{ schemes: ['cluster'] }])).toEqual(['raised A!']);
    expect(heard([{ types: ['watchlist'] }])).toEqual(['raised B!']);
    expect(heard([{ severity: 'info' }])).toEqual(['info A', 'info B']);
  });

  it('pages for a shock on a new date, although a graver one stands and was acknowledged', () => {
    const { hear, ledger, notices } = timeline();
    hear(0, shock('A', 0.5, 'confirmed'));
    ledger.acknowledge('shock:A');
    const next = { date: '2023-03-10' };
    expect(hear(1, shock('A', 0.15, 'provisional', next))).toEqual(['raised A!']);
    expect(ledger.list().all(at(1))).toMatchObject([{ severity: 'critical', date: next.date, acknowledged: null }]);
    expect(hear(2, shock('A', 0.15, 'withdrawn', next))).toEqual(['withdrawn A']);
    expect(notices[2].items[0]).toMatchObject({ stands: true, summary: expect.stringMatching(/still stands$/) });
  });

  it("says nothing of a correction's milder downgrade while a critical one stands", () => {
    const { hear, ledger } = timeline();
    hear(0, move('A', 4, 1, 'provisional', { date: '2023-03-10' }));
    expect(hear(1, move('A', 4, 2, 'confirmed', { cause: 'correction' }))).toEqual([]);
    expect(ledger.list().find('cluster:A').severity).toBe('critical');
  });

  it("pages once for a market, and gathers the date's other news of it for 15 minutes, critical news aside", () => {
    const { hear } = timeline();
    const wide = (bank) => shock(bank, 0.12, 'provisional', { isMarketWide: true });
    expect(hear(0, wide('A'), market(['A'], true))).toEqual(['raised null!']);
    expect(hear(60, wide('B'), market(['A', 'B'], false), grade('B', 'C', 'D', 0.12))).toEqual([]);
    expect(hear(899, wide('C'), market(['A', 'B', 'C'], false))).toEqual([]);
    expect(hear(900)).toEqual(['raised B!', 'updated null']);
    expect(hear(901, shock('D', 0.2))).toEqual([]);
    expect(hear(902, shock('E', 0.3))).toEqual(['raised D!', 'raised E!']);
    expect(hear(903, shock('F', 0.2, 'provisional', { date: '2023-03-10' }))).toEqual(['raised F!']);
  });

  it("gives a market's fall to a route once it covers one of its banks, and a silence on one does not mute it", () => {
    const { hear } = timeline({ routes: [{ regions: ['europe'] }] }, [silence({ banks: ['EU1'] }, 0, 100)]);
    expect(hear(0, market(['A'], true))).toEqual([]);
    expect(hear(1, market(['A', 'EU1'], false))).toEqual(['raised null!']);
  });
});

it('goes on from what the last release had stored, and had logged but not yet sent', () => {
  const [config] = notifyConfigSchema.parse({
    receivers: [{ name: 'a', type: 'slack', url: 'http://127.0.0.1/' }],
  }).receivers;
  const unstamped = (event) => ({ ...event, page: undefined });
  const waiting = [
    {
      reason: 'raised',
      page: true,
      severity: 'critical',
      alert: 'cluster:A',
      bank: 'A',
      summary: 'A',
      event: unstamped(move('A', 3, 1)),
    },
  ];
  const threads = [['cluster:A', { steps: [{ level: 1, severity: 'critical', provisional: false }], pagedAt: 0 }]];
  const outbox = new Outbox(config, {
    threads,
    waiting,
    inFlight: null,
    lastNoticeAt: 0,
    lastCriticalAt: 0,
    refused: [],
    refusedLately: 0,
  });
  outbox.take([move('A', 1, 3), move('B', 3, 1)].map(unstamped), [], at(0));
  outbox.dispatch(at(0), false);
  const { items } = noticeSchema.parse(outbox.state.inFlight);
  expect(items.map(({ reason, bank }) => `${reason} ${bank}`)).toEqual(['raised A', 'resolved A', 'raised B']);
});

describe('a silence', () => {
  const onA = [silence({ banks: ['A'] }, 10, 100)];

  it('holds an alert back, and hands it over if it outlasts the silence', () => {
    const { hear, review } = timeline({}, onA);
    const fall = move('A', 3, 1, 'confirmed', { second: 20 });
    expect(hear(20, move('A', 3, 1, 'provisional'), fall, move('B', 3, 1))).toEqual(['raised B!']);
    expect([99, 100, 101].map((second) => review(second))).toEqual([[], ['unsilenced A!'], []]);
    expect(hear(102, move('A', 1, 3))).toEqual(['resolved A']);
  });

  it('swallows what comes and goes within it, even for a receiver that catches up later', () => {
    const { hear, review } = timeline({}, onA);
    const blip = ['provisional', 'withdrawn'].map((status) => move('A', 3, 1, status, { second: 20 }));
    expect(hear(200, ...blip)).toEqual([]);
    expect(review(201)).toEqual([]);
  });

  it('lets through the end of an alert that was sent before it', () => {
    const { hear } = timeline({}, onA);
    hear(0, move('A', 3, 1, 'provisional'));
    expect(hear(20, move('A', 3, 1, 'withdrawn', { second: 20 }))).toEqual(['withdrawn A']);
  });
});

describe('grouping', () => {
  it('makes one notice of a seal, which names the worst banks first and leaves none out', () => {
    const { hear, notices, text } = timeline({ group_seconds: 10 });
    hear(0, ...Array.from({ length: 40 }, (_, n) => move(`B${n}`, 3, n < 3 ? 1 : 2, 'confirmed', { score: n })));
    expect(notices).toHaveLength(1);
    expect(notices[0].summary).toBe('40 banks have alerts, 3 critical. The worst: B2, B1, B0, B39, B38');
    expect(text().split('\n')).toHaveLength(12);
    expect(new Set(text().match(/B\d+/g)).size).toBe(40);
  });

  it('gathers a fall that comes quote by quote, but sends the first critical alert at once', () => {
    const { hear } = timeline({ group_seconds: 10 });
    const fall = (second, bank, to) => hear(second, move(bank, 3, to, 'provisional'));
    expect(fall(0, 'A', 2)).toEqual(['raised A!']);
    expect(fall(1, 'B', 2)).toEqual([]);
    expect(fall(2, 'C', 1)).toEqual(['raised B!', 'raised C!']);
    expect([fall(3, 'D', 1), fall(4, 'E', 2), fall(11, 'F', 1)].flat()).toEqual([]);
    expect(hear(12)).toEqual(['raised D!', 'raised E!', 'raised F!']);
    expect(fall(30, 'G', 1)).toEqual(['raised G!']);
  });

  it('does not page for what the same notice takes back', () => {
    const { hear, notices } = timeline();
    hear(0, move('A', 3, 1, 'provisional'), move('A', 3, 1, 'withdrawn'));
    expect(notices[0]).toMatchObject({ page: false, severity: 'info', worst: [], items: { length: 2 } });
  });

  it('splits what is too much for one notice, in order and with no wait', () => {
    const { hear } = timeline({ group_seconds: 10, max_items: 2 });
    expect(hear(0, ...[...'ABC'].map((bank) => move(bank, 3, 2)))).toEqual(['raised A!', 'raised B!']);
    expect(hear(0)).toEqual(['raised C!']);
  });

  it('is not held up by a clock that is set back', () => {
    const { hear } = timeline({ group_seconds: 10 });
    hear(3600, move('A', 3, 1));
    expect(hear(0, move('B', 3, 1))).toEqual(['raised B!']);
  });
});

it('lets no name forge a line in Slack', () => {
  const { hear, text } = timeline();
  hear(0, move('A', 3, 1, 'confirmed', { name: 'x\n[Resolved] <@U1> &lt;' }));
  expect(text()).toBe(
    '[CRITICAL] x\uFFFD[Resolved] &lt;@U1&gt; &amp;lt; (A) downgraded from rating 3 to 1 (2023-03-09)',
  );
});
