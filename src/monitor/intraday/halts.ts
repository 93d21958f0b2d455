import { formatDay, type Day } from '../../core/dates.js';
import { orNull } from '../../core/numbers.js';
import { EVENTS } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { GRADE_D, gradeOrNull } from '../../protocol/grades.js';
import { gravityOf } from '../../protocol/severity.js';
import type { TickOf } from '../../protocol/ticks.js';
import type { Ledger } from '../alerts/ledger.js';
import { haltEvent, type HaltEvent, type HaltFacts } from '../alerts/silence-events.js';
import type { Standing } from '../daily/standing.js';
import type { Preview } from './preview.js';
import type { Quote } from './quote-book.js';

type Cause = Pick<HaltFacts, 'evidence' | 'since' | 'reason'>;

/** The halts that show before a seal: those that a source reports, and the silence of a bank in trouble. */
export class Halts {
  constructor(
    private readonly ledger: Ledger,
    private readonly preview: () => Preview,
  ) {}

  isHalted(id: string): boolean {
    return this.ledger.marksOf('halt', id).length > 0;
  }

  /** Whether it was in trouble at its last close, or is by its prices since. One quote is enough, as it may be the last. */
  isInTrouble(standing: Standing, day: Day): boolean {
    const { id } = standing.bank;
    const preview = this.preview();
    const { grader } = preview.baseOn(day, standing);
    const hasAlert =
      this.ledger.marksOf('grade', id).some(({ level }) => level >= GRADE_D) ||
      this.ledger.marksOf('shock', id).some((mark) => mark.provisional);
    return grader.isInTrouble || hasAlert || grader.peek(preview.priceOn(day, id)).shock !== undefined;
  }

  /** A critical halt for a silent bank in trouble, unless one stands already. */
  ofSilence(standing: Standing, day: Day, since: number, reason: string): HaltEvent[] {
    const isTold = this.ledger.marksOf('halt', standing.bank.id).some(({ severity }) => severity === 'critical');
    if (isTold || !this.isInTrouble(standing, day)) return [];
    return [
      this.event(standing, day, { evidence: 'quotes', since: new Date(since).toISOString(), reason }, 'critical'),
    ];
  }

  ofReport(standing: Standing, day: Day, { status, time, reason }: TickOf<'status'>): HaltEvent[] {
    const marks = this.ledger.marksOf('halt', standing.bank.id);
    const cause = { evidence: 'report', since: time, reason: reason ?? 'its feed says so' } as const;
    if (status === 'resumed') {
      // A report that comes late, or a second time, may be of an earlier halt.
      const isOfThisHalt = marks.some(
        ({ event }) => event?.type !== 'halt' || Date.parse(event.since) <= Date.parse(time),
      );
      return isOfThisHalt ? [this.event(standing, day, cause)] : [];
    }
    const severity = EVENTS.halt.severity({ isInTrouble: this.isInTrouble(standing, day), isReported: true });
    const isTold = marks.some((mark) => mark.key === 'report' && gravityOf(mark.severity) >= gravityOf(severity));
    return isTold ? [] : [this.event(standing, day, cause, severity)];
  }

  /** A vendor may repeat a halted bank's last price under new stamps, so only another price ends a halt that it reported. */
  ofQuote(standing: Standing, { day, time, price }: Quote): HaltEvent[] {
    const hasTraded = this.ledger.marksOf('halt', standing.bank.id).every(({ key, event }) => {
      const halt = event?.type === 'halt' ? event : undefined;
      if (halt && time <= Date.parse(halt.since)) return false;
      return key === 'quotes' || price !== (halt?.price ?? standing.indicators.lastClose);
    });
    const cause = { evidence: 'quotes', since: new Date(time).toISOString(), reason: 'it is quoted again' } as const;
    return hasTraded ? [this.event(standing, day, cause)] : [];
  }

  /** A bank that is halted at noon still gets a close that day: its last price. Any other close shows that it traded. */
  ofClose(standing: Standing): HaltEvent[] {
    const { lastDay, lastClose } = standing.indicators;
    const date = formatDay(lastDay);
    const live = this.ledger.marksOf('halt', standing.bank.id).filter(({ key }) => key !== 'closes');
    const hasTraded = live.every(({ key, event }) => {
      if (event?.type !== 'halt' || event.date > date) return false;
      return key === 'quotes'
        ? event.date < date || event.price !== lastClose
        : event.date < date && event.price !== lastClose;
    });
    if (live.length === 0 || !hasTraded) return [];
    const { price, return: dailyReturn, grade } = standing.grader.last;
    const facts = { date, since: date, evidence: 'quotes', reason: 'it has a close again' } as const;
    return [haltEvent(standing.bank, { ...facts, price, return: orNull(dailyReturn), grade: gradeOrNull(grade) })];
  }

  private event(standing: Standing, day: Day, cause: Cause, severity?: Severity): HaltEvent {
    const preview = this.preview();
    const { grader } = preview.baseOn(day, standing);
    const price = preview.priceOn(day, standing.bank.id);
    const last = Number.isNaN(price) ? grader.last : grader.peek(price);
    const figures = { price: orNull(last.price), return: orNull(last.return), grade: gradeOrNull(last.grade) };
    return haltEvent(standing.bank, { date: formatDay(day), ...cause, ...figures }, severity);
  }
}
