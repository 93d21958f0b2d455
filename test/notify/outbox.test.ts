import { describe, expect, it } from 'vitest';
import { slackLetter } from '../../src/notify/channels/slack.js';
import { notifyConfigSchema } from '../../src/notify/config.js';
import { advanceBook } from '../../src/notify/rules/alert-book.js';
import { Outbox } from '../../src/notify/rules/outbox.js';
import { noticeSchema } from '../../src/protocol/notices.js';
import { at, condition, iso, model, move, silence, watch } from './events.js';

/** A receiver that takes all that it is sent, and is restarted between any two steps. */
function timeline(settings = {}, silences = []) {
  const receiver = { name: 'desk', type: 'slack', url: 'http://127.0.0.1/', group_seconds: 0, ...settings };
  const [config] = notifyConfigSchema.parse({ receivers: [receiver] }).receivers;
  let outbox = new Outbox(config);
  const notices = [];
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
    text: () => JSON.parse(slackLetter(notices.at(-1)).body).text,
    hear: (second, ...events) => step(second, () => outbox.take(events, silences, at(second))),
    review: (second, book) => step(second, () => outbox.review(book, silences, at(second))),
  };
}

const bookOf = (event) => advanceBook(new Map(), [condition(event.bank, event.to)], [event], iso(0));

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
    expect(hear(1, move('A', 3, 1, 'withdrawn'), move('A', 3, 2))).toEqual(['eased A', 'withdrawn A']);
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
    expect(review(1, new Map())).toEqual([]);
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
    const { hear, review } = timeline();
    const fall = move('A', 3, 1);
    hear(0, fall);
    expect(review(1, bookOf(fall))).toEqual([]);
    expect(review(2, new Map())).toEqual(['resolved A']);
    expect(review(3, new Map())).toEqual([]);
  });

  it('reminds of a critical alert until it is acknowledged', () => {
    const { hear, review } = timeline({ remind_minutes: 1 });
    const fall = move('A', 3, 1);
    const book = bookOf(fall);
    hear(0, fall);
    expect([59, 60, 61, 120].map((second) => review(second, book))).toEqual([[], ['reminder A!'], [], ['reminder A!']]);
    book.get('cluster:A').acknowledged = { by: null, at: iso(121), comment: null };
    expect(review(500, book)).toEqual([]);
  });
});

describe('a silence', () => {
  const onA = [silence({ banks: ['A'] }, 10, 100)];

  it('holds an alert back, and hands it over if it outlasts the silence', () => {
    const { hear, review } = timeline({}, onA);
    const fall = move('A', 3, 1, 'confirmed', { second: 20 });
    expect(hear(20, move('A', 3, 1, 'provisional'), fall, move('B', 3, 1))).toEqual(['raised B!']);
    const book = new Map([...bookOf(fall), ...bookOf(move('B', 3, 1))]);
    expect([99, 100, 101].map((second) => review(second, book))).toEqual([[], ['unsilenced A!'], []]);
    expect(hear(102, move('A', 1, 3))).toEqual(['resolved A']);
  });

  it('swallows what comes and goes within it, even for a receiver that catches up later', () => {
    const { hear, review } = timeline({}, onA);
    const blip = ['provisional', 'withdrawn'].map((status) => move('A', 3, 1, status, { second: 20 }));
    expect(hear(200, ...blip)).toEqual([]);
    expect(review(201, new Map())).toEqual([]);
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
    '[CRITICAL] x\uFFFD[Resolved] &lt;@U1&gt; &amp;lt; (A) downgraded from cluster 3 to 1 (2023-03-09)',
  );
});
