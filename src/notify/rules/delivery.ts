// Gets one notice to a receiver. A notice that is refused or too large is split, so that as little as possible is lost.
import type { Notice, NoticeItem } from '../../protocol/notices.js';
import { itemsByBank, noticeOf } from './notice.js';
import type { Verdict } from './retry.js';

// A refusal is believed only when it repeats, since a proxy or a deployment may answer 400 for a moment.
const REFUSALS_TO_BELIEVE = 5;

interface Part {
  notice: Notice;
  /** A refused critical page is followed by a `fallback`, which is never given up, and then has a `last try`. */
  role?: 'fallback' | 'last try';
}

/** Each bank's items, the worst bank first. */
function byBank({ items, worst }: Notice): NoticeItem[][] {
  return [...itemsByBank(items, worst).values()].filter((group) => group.length > 0);
}

function halves(groups: readonly NoticeItem[][]): NoticeItem[][] | undefined {
  const middle = groups.length >> 1;
  return middle > 0 ? [groups.slice(0, middle).flat(), groups.slice(middle).flat()] : undefined;
}

/** A critical page with no alert or event behind it, for a test or a fallback. */
export const barePage = (summary: string): NoticeItem => ({
  ...{ reason: 'raised', page: true, severity: 'critical', summary },
  ...{ alert: null, stands: false, bank: null, url: null, event: null },
});

/** Parts get their ids from their content, so after a restart the same parts have the same ids. */
export class NoticeDelivery {
  readonly givenUp: { notice: Notice; problem: string }[] = [];
  hasDelivered = false;
  private readonly parts: Part[];
  private refusals = 0;

  constructor(
    private readonly whole: Notice,
    private readonly publicUrl: string | undefined,
  ) {
    this.parts = [{ notice: whole }];
  }

  /** The notice or part to send now. Undefined once all is delivered or given up. */
  get next(): Notice | undefined {
    return this.parts.at(0)?.notice;
  }

  get canShrink(): boolean {
    return this.smaller() !== undefined;
  }

  /** Takes the verdict on `next`. True if `next` has changed, and false if the same part is to be tried again. */
  take(verdict: Verdict, problem: string): boolean {
    const [{ notice, role }] = this.parts;
    if (verdict === 'delivered') {
      this.hasDelivered = true;
      return this.replaceWith([]);
    }
    if (verdict === 'too_large') return this.replaceWith(this.partsOf(this.smaller() ?? [notice.items]));
    if (verdict !== 'refused' || role === 'fallback' || ++this.refusals < REFUSALS_TO_BELIEVE) return false;
    // The receiver may object to one bank's text alone, so try the banks in halves.
    const smaller = halves(byBank(notice));
    if (smaller) return this.replaceWith(this.partsOf(smaller));
    if (notice.page && notice.severity === 'critical' && role !== 'last try') {
      return this.replaceWith([this.fallbackFor(notice), { notice, role: 'last try' }]);
    }
    this.givenUp.push({ notice, problem });
    return this.replaceWith([]);
  }

  private replaceWith(parts: readonly Part[]): true {
    this.parts.splice(0, 1, ...parts);
    return true;
  }

  /** Ways to shrink the current part, in order: halve its banks, halve its items, drop its one item's event. */
  private smaller(): NoticeItem[][] | undefined {
    const [{ notice }] = this.parts;
    const [item] = notice.items;
    const split = halves(byBank(notice)) ?? halves(notice.items.map((each) => [each]));
    return split ?? (item.event ? [[{ ...item, event: null }]] : undefined);
  }

  private partsOf(groups: readonly NoticeItem[][]): Part[] {
    const { receiver, timestamp, simulated, refused_before } = this.whole;
    return groups.map((items) => {
      const made = noticeOf(items, { receiver, timestamp, simulated, refused_before });
      // Keep the original items: `noticeOf` would reword a paging item, which already sums up its bank's news.
      const pages = items.filter(({ page }) => page);
      return { notice: { ...made, items, summary: made.page && pages.length === 1 ? pages[0].summary : made.summary } };
    });
  }

  /** A fixed text that sends the reader to the wallboard. A receiver that refuses even this is down, and is retried. */
  private fallbackFor({ id, items, receiver, timestamp, simulated, refused_before }: Notice): Part {
    const seq = items.find(({ page }) => page)?.event?.seq;
    const summary = `Tailwatch has a critical alert that this receiver refuses${seq ? ` (event ${seq})` : ''}. Look at the wallboard now`;
    const notice = noticeOf([barePage(summary)], { receiver, timestamp, simulated, refused_before }, this.publicUrl);
    return { notice: { ...notice, id: `${id}_refused` }, role: 'fallback' };
  }
}
