// Groups the alerts by bank, so that a person reads and acknowledges a bank's alerts together.
import { groupBy } from '../../core/groups.js';
import type { Alert, AlertScheme } from '../../protocol/alerts.js';
import { gravityOf } from '../../protocol/severity.js';

export interface AlertGroup {
  key: string;
  /** The first is the lead, whose text the group shows. */
  alerts: Alert[];
  severity: Alert['severity'];
  needsAttention: boolean;
}

const CLASS_SCHEMES: AlertScheme[] = ['cluster', 'art', 'watchlist'];
const LEAD_ORDER: AlertScheme[] = ['halt', 'shock', 'grade', ...CLASS_SCHEMES];

export const needsAttention = (alert: Alert): boolean => alert.page && alert.acknowledged === null && !alert.silenced;

export const isClass = ({ scheme }: Alert): boolean => CLASS_SCHEMES.includes(scheme);

const isQuietClass = (alert: Alert): boolean => isClass(alert) && !alert.page;

/** A group is led by a halt, or else the newest and deepest fall, or else a rating, ART class or watchlist alert. */
function byLead(left: Alert, right: Alert): number {
  const kindOf = (alert: Alert): number => (alert.scheme === 'halt' ? 0 : isClass(alert) ? 2 : 1);
  return (
    kindOf(left) - kindOf(right) ||
    (right.date ?? '').localeCompare(left.date ?? '') ||
    (left.return ?? 0) - (right.return ?? 0) ||
    LEAD_ORDER.indexOf(left.scheme) - LEAD_ORDER.indexOf(right.scheme)
  );
}

function groupOf(key: string, alerts: Alert[]): AlertGroup {
  // A class alert that did not page does not count: rating 1 is critical by its level, but alone is no emergency.
  const deciding = alerts.filter((alert) => !isQuietClass(alert));
  return {
    key,
    alerts: alerts.toSorted(byLead),
    severity: deciding.some(({ severity }) => severity === 'critical') ? 'critical' : 'warning',
    needsAttention: alerts.some(needsAttention),
  };
}

export const isOnlyClasses = ({ alerts }: AlertGroup): boolean => alerts.every(isQuietClass);

/** Groups that need attention come first, then the gravest, the halted, the newest and the deepest fall. */
export function groupAlerts(alerts: readonly Alert[]): AlertGroup[] {
  return [...groupBy(alerts, ({ id, bank }) => (bank === null ? id : `bank:${bank}`))]
    .map(([key, own]) => groupOf(key, own))
    .sort(
      (left, right) =>
        Number(right.needsAttention) - Number(left.needsAttention) ||
        Number(isOnlyClasses(left)) - Number(isOnlyClasses(right)) ||
        gravityOf(right.severity) - gravityOf(left.severity) ||
        Number(right.alerts[0].scheme === 'halt') - Number(left.alerts[0].scheme === 'halt') ||
        (right.alerts[0].date ?? '').localeCompare(left.alerts[0].date ?? '') ||
        (left.alerts[0].return ?? 0) - (right.alerts[0].return ?? 0),
    );
}
