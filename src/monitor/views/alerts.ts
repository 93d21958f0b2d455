import type { Bank } from '../../core/data.js';
import type { Alert } from '../../protocol/alerts.js';
import { describeEvent } from '../../protocol/events.js';
import { gradeOrNull } from '../../protocol/grades.js';
import { alertIdOf, isDated } from '../alerts/claims.js';
import type { Entry } from '../alerts/ledger.js';
import { leadingMark, severityOfMarks, type Mark } from '../alerts/marks.js';

/** An alert as the ledger has it, before people have acknowledged or silenced it. */
export interface StandingAlert extends Omit<Alert, 'acknowledged' | 'silenced'> {
  mark: Mark;
  /** The highest `serial` of its marks. */
  serial: number;
}

/** The summary of an alert that has no event, because it already stood when the monitor began. */
function describeStanding({ scheme }: Entry, name: string, { level, date }: Mark): string {
  if (scheme === 'shock') return `${name} had a shock on ${date}`;
  if (scheme === 'halt') return `${name} has stopped closing, though its market trades`;
  const place = {
    cluster: `at rating ${level}`,
    art: 'in the top ART class',
    grade: `at grade ${gradeOrNull(level)}`,
  };
  return `${name} stands ${place[scheme as keyof typeof place] ?? 'on the watchlist'}`;
}

/** Undefined where the alert has ended, or the entry is of a kind that is not listed. */
export function standingAlert(entry: Entry, banks: ReadonlyMap<string, Bank>): StandingAlert | undefined {
  const { scheme, subject } = entry;
  const marks = entry.marks.filter(({ severity }) => severity !== 'info');
  const severity = severityOfMarks(marks);
  if (severity === 'info' || scheme === 'drift' || scheme === 'stale') return undefined;
  const mark = leadingMark(marks, isDated(scheme));
  const { event, level, since, date, cause } = mark;
  const bank = scheme === 'market' ? undefined : banks.get(subject);
  const name = bank?.name ?? (subject || 'The feed');
  const summaries = (scheme === 'feed' ? marks : [mark]).map((each) =>
    each.event ? describeEvent(each.event) : describeStanding(entry, name, each),
  );
  return {
    id: alertIdOf(scheme, subject),
    ...{ bank: bank?.id ?? null, name, country: bank?.country ?? null, region: bank?.region ?? null },
    ...{ scheme, severity, since, date, cause, mark },
    level: scheme === 'cluster' || scheme === 'art' ? level : null,
    grade: scheme === 'grade' ? gradeOrNull(level) : null,
    // The alert is not provisional if a confirmed mark has the same severity.
    provisional:
      mark.provisional && (isDated(scheme) || !marks.some((each) => !each.provisional && each.severity === severity)),
    page: marks.some(({ page }) => page),
    summary: summaries.join('. '),
    price: (event && 'price' in event ? event.price : null) ?? null,
    return: event && 'return' in event ? event.return : null,
    drivers: event && 'drivers' in event ? event.drivers : [],
    serial: Math.max(...marks.map(({ serial }) => serial)),
  };
}
