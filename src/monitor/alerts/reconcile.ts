// Brings the ledger in line with the daily state. Events are not enough for that: a warm-up, a bank's first rating, a
// refit, a retirement and the calm after a shock all change alerts without an event that the ledger acts on.
import { isRetired } from '../../core/data.js';
import { formatDay } from '../../core/dates.js';
import { artClassCount } from '../../methods/art/art.js';
import { ALERT_SCHEMES } from '../../protocol/alerts.js';
import type { MonitorEvent } from '../../protocol/events.js';
import { GRADE_D, gradeOrNull } from '../../protocol/grades.js';
import type { Standing } from '../daily/standing.js';
import type { DailyState } from '../daily/state.js';
import { severityOf } from './announcements.js';
import { isDated, type LedgerScheme } from './claims.js';
import { gradeSeverity, shockDepth, shockSeverity } from './grade-events.js';
import type { Ledger } from './ledger.js';
import type { Mark } from './marks.js';

type Condition = Pick<Mark, 'level' | 'severity'> & Partial<Pick<Mark, 'key' | 'date' | 'cause' | 'event'>>;

const BANK_SCHEMES = [...ALERT_SCHEMES.filter((scheme) => scheme !== 'market' && scheme !== 'feed'), 'stale'] as const;
const RETIRED = 'is retired, and no longer watched. This is no sign that it is well';

class Reconciler {
  constructor(
    private readonly ledger: Ledger,
    private readonly state: DailyState,
    private readonly time: string,
    private readonly refits: ReadonlyMap<string, MonitorEvent>,
  ) {}

  bank(standing: Standing): void {
    const { state, ledger } = this;
    const { bank, cluster, art, grader } = standing;
    const { id } = bank;
    if (isRetired(bank, state.day)) {
      for (const scheme of BANK_SCHEMES) {
        if (ledger.marksOf(scheme, id).length > 0)
          ledger.put({ scheme, subject: id, marks: [], ending: scheme === 'stale' ? undefined : RETIRED });
      }
      return;
    }
    // A bank that cannot be classed or graded has given no evidence, so its alert stays as it is.
    if (cluster.level > 0)
      this.hold(
        'cluster',
        id,
        { level: cluster.level, severity: severityOf('cluster', cluster.level, 0) },
        `now has rating ${cluster.level}`,
      );
    if (art.level > 0) {
      const event = this.refits.get(id);
      const condition = { level: art.level, severity: severityOf('art', art.level, artClassCount(state.art)) };
      const ending = 'is no longer in the top ART class: the monthly refit moved the thresholds';
      this.hold('art', id, event ? { ...condition, event, date: event.date, cause: 'refit' } : condition, ending);
    }
    const { grade } = grader.last;
    if (grade >= 0) this.hold('grade', id, { level: grade, severity: gradeSeverity(grade) }, 'has a better grade');
    this.hold(
      'watchlist',
      id,
      standing.onWatchlist ? { level: 0, severity: 'warning' } : undefined,
      'has left the watchlist',
    );
    const remains = grade >= GRADE_D ? `, but is still at grade ${gradeOrNull(grade)}` : '';
    const calm = `has had no shock and no new low for ${state.settings.grade.shock_closes} closes${remains}`;
    this.hold('shock', id, grader.isShaken ? this.lastShock(standing) : undefined, calm);
  }

  /** Needed only when the monitor begins. After that, every halt has an event. */
  halt({ bank }: Standing): void {
    const verdict = this.state.closeWatch.verdictOn(bank.id);
    if (!verdict || verdict === 'feed' || isRetired(bank, this.state.day)) return;
    this.add('halt', bank.id, { key: 'closes', level: 0, severity: verdict });
  }

  /** A market's alert ends when none of the banks that fell with it has an alert on a shock. */
  markets(): void {
    for (const { subject, marks } of this.ledger.entriesOf('market')) {
      const banks = marks.flatMap(({ event }) => (event?.type === 'market' ? event.banks : []));
      if (banks.some(({ id }) => this.ledger.marksOf('shock', id).length > 0)) continue;
      this.hold(
        'market',
        subject,
        undefined,
        'is calm again: none of the banks that fell with it still has an alert on a shock',
      );
    }
  }

  drift(): void {
    this.hold(
      'drift',
      '',
      this.state.drift.warning === null ? undefined : { level: 0, severity: 'warning' },
      'fits the data again',
    );
  }

  private lastShock({ shocks }: Standing): Condition | undefined {
    const shock = shocks.at(-1);
    if (!shock) return undefined;
    const severity = shockSeverity(shock.grading.return, this.state.settings.grade);
    const date = formatDay(shock.day);
    return { key: date, date, severity, level: shockDepth(severity, shock.grading.return) };
  }

  private add(scheme: LedgerScheme, subject: string, condition: Condition): void {
    const { ledger } = this;
    const unannounced = { key: '', since: this.time, date: null, cause: 'warm_up', event: null } as const;
    const mark = { ...unannounced, ...condition, provisional: false, page: false, serial: ++ledger.serial };
    ledger.put({ scheme, subject, marks: [mark, ...ledger.marksOf(scheme, subject)] });
  }

  /** Adds, updates or removes an alert's confirmed mark to match `condition`. Provisional marks are left alone. */
  private hold(scheme: LedgerScheme, subject: string, condition: Condition | undefined, ending: string): void {
    const marks = this.ledger.marksOf(scheme, subject);
    const settled = marks.find((mark) => !mark.provisional);
    if (!condition || condition.severity === 'info') {
      if (settled) this.ledger.put({ scheme, subject, marks: marks.filter((mark) => mark.provisional), ending });
    } else if (!settled) this.add(scheme, subject, condition);
    else if (!isDated(scheme) && settled.level !== condition.level) {
      const { level, severity, event = null } = condition;
      this.ledger.put({
        scheme,
        subject,
        marks: marks.map((mark) => (mark === settled ? { ...mark, level, severity, event } : mark)),
      });
    }
  }
}

/** Call after each change of the daily state, with its events. Leave `events` out when the monitor has just begun. */
export function reconcile(ledger: Ledger, state: DailyState, time: string, events?: readonly MonitorEvent[]): void {
  const refits = new Map(
    events?.flatMap((event) => (event.type === 'transition' && event.cause === 'refit' ? [[event.bank, event]] : [])),
  );
  const reconciler = new Reconciler(ledger, state, time, refits);
  for (const standing of state.standings.values()) {
    reconciler.bank(standing);
    if (!events) reconciler.halt(standing);
  }
  reconciler.markets();
  reconciler.drift();
}
