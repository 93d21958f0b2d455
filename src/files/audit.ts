import type { Dataset } from '../core/data.js';
import { formatDay } from '../core/dates.js';
import { compareText, counted, listed } from '../core/text.js';
import { auditBooks } from './audit/books.js';
import { auditCalendar } from './audit/calendar.js';
import { historiesOf, LEVELS, type Finding } from './audit/finding.js';
import { auditMoves } from './audit/moves.js';

/** What looks wrong or missing in a history, gravest first. It only reports: no close is ever dropped for its size. */
export function auditDataset(data: Dataset): Finding[] {
  const histories = historiesOf(data);
  const findings = [...auditMoves(data, histories), ...auditCalendar(data, histories), ...auditBooks(data, histories)];
  return findings.sort(
    (one, other) =>
      LEVELS.indexOf(one.level) - LEVELS.indexOf(other.level) ||
      compareText(one.kind, other.kind) ||
      compareText(one.id ?? '', other.id ?? ''),
  );
}

/** One line on the moves that would raise false alarms, or nothing. Quick enough for every load. */
export function describeSuspectMoves(data: Dataset): string | undefined {
  const suspects = auditMoves(data, historiesOf(data)).filter((finding) => finding.level === 'suspect');
  if (suspects.length === 0) return undefined;
  const examples = suspects.map(({ kind, id, from }) => `${kind} in ${id} on ${formatDay(from ?? 0)}`);
  return `${counted(suspects.length, 'likely fault')} in the closes: ${listed(examples, 3)}.`;
}
