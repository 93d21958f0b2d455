// Grafana's alert rules. They go by the wall clock, so they work the same on a live feed and on a replay.
import type { AlertScheme } from '../../src/protocol/alerts.js';
import type { Severity } from '../../src/protocol/fields.js';
import { OF_ENGINE, sqlTarget } from './sql.js';

/** A label of every rule, by which the alert lists and the notification policy choose. */
export type Topic = 'banks' | 'monitor';

interface Rule {
  uid: string;
  title: string;
  severity: Severity;
  /** A template. Grafana would take `$labels` for an environment variable, so it says `.Labels`. */
  summary: string;
  /** Text columns become labels. The rule fires for each row whose one number is above 0. */
  sql: string;
  pending?: string;
  /** Set on one rule alone, so that an outage of QuestDB raises one alert. */
  firesWithoutData?: true;
}

const lastMinutes = (minutes: number, name: string): string =>
  `FROM tailwatch_metrics WHERE ts > dateadd('m', -${minutes}, now()) AND name = 'tailwatch_${name}'`;

/**
 * The alerts that have paged and still stand, in the engine's newest sample however old it is: a monitor that dies
 * must not resolve them. Their labels read "critical grade:SIVB".
 */
const PAGED = `FROM tailwatch_metrics WHERE name = 'tailwatch_alert_paged'
  AND ts = (SELECT ts FROM tailwatch_metrics WHERE name = 'tailwatch_alerts_firing' ORDER BY ts DESC LIMIT 1)`;

/** A warning's rule also matches the alert once it is critical, or worse news would be sent as "resolved". */
function standing(severity: Severity, ...schemes: AlertScheme[]): Pick<Rule, 'severity' | 'sql'> {
  const pattern = `^${severity === 'critical' ? severity : '[a-z]+'} (${schemes.join('|')}):`;
  const subject = "substring(labels::string, strpos(labels::string, ':') + 1, 1000)";
  const labels = [`${subject} ${schemes.includes('market') ? 'market' : 'bank'}`];
  if (schemes.includes('cluster')) {
    const byScheme = (art: string, cluster: string): string =>
      `CASE WHEN labels::string LIKE 'warning art:%' THEN '${art}' ELSE '${cluster}' END`;
    labels.push(
      `${byScheme('art', 'cluster')} scheme`,
      `${byScheme('top', severity === 'critical' ? '1' : '2')} level`,
    );
  }
  return { severity, sql: `SELECT ${labels.join(', ')}, count() alerts ${PAGED} AND labels ~ '${pattern}'` };
}

const BANK_RULES: Rule[] = [
  {
    uid: 'grade-e',
    title: 'Grade E',
    summary: '{{ .Labels.bank }} is at grade E, the nearest to collapse.',
    ...standing('critical', 'grade'),
  },
  {
    uid: 'grade-d',
    title: 'Grade D or worse',
    summary: '{{ .Labels.bank }} was downgraded to D or worse.',
    ...standing('warning', 'grade'),
  },
  {
    uid: 'crash',
    title: 'A loss of a quarter in a day',
    summary: '{{ .Labels.bank }} has lost a quarter or more in one day.',
    ...standing('critical', 'shock'),
  },
  {
    uid: 'shock',
    title: 'A shock',
    summary: '{{ .Labels.bank }} has fallen sharply, in one day or over several.',
    ...standing('warning', 'shock'),
  },
  {
    uid: 'market',
    title: 'A market has fallen',
    summary: 'The banks of {{ .Labels.market }} have fallen together.',
    ...standing('warning', 'market'),
  },
  {
    uid: 'halt-in-trouble',
    title: 'A bank in trouble is halted',
    summary: '{{ .Labels.bank }} has stopped trading after a fall, or at grade D or E.',
    ...standing('critical', 'halt'),
  },
  {
    uid: 'halt',
    title: 'A bank is halted',
    summary: '{{ .Labels.bank }} has stopped trading.',
    ...standing('warning', 'halt'),
  },
  {
    uid: 'critical-downgrade',
    title: 'Downgrade into the riskiest cluster',
    summary: '{{ .Labels.bank }} was downgraded into cluster 1.',
    ...standing('critical', 'cluster'),
  },
  {
    uid: 'downgrade',
    title: 'Downgrade into cluster 2 or the top ART class',
    summary: '{{ .Labels.bank }} was downgraded into cluster 1 or 2, or into the top ART class.',
    ...standing('warning', 'cluster', 'art'),
  },
  {
    uid: 'watchlist',
    title: 'Entry to the watchlist',
    summary: '{{ .Labels.bank }} entered the watchlist.',
    ...standing('warning', 'watchlist'),
  },
];

const HEALTH_RULES: Rule[] = [
  {
    uid: 'not-serving',
    title: 'The monitor is not serving',
    severity: 'critical',
    summary: 'No engine has reported ready for a minute, or QuestDB cannot be read.',
    sql: `SELECT 1 - coalesce(ready, 0) down FROM (SELECT max(value) ready ${lastMinutes(1, 'ready')} AND ${OF_ENGINE})`,
    pending: '1m',
    firesWithoutData: true,
  },
  {
    uid: 'stale-feed',
    title: 'A feed has gone quiet',
    severity: 'critical',
    summary: 'Prices are overdue, a source fails or a date is stuck, so a crash may go unseen. See /healthz.',
    sql: `SELECT count() faults ${PAGED} AND labels = 'critical feed'`,
  },
  {
    uid: 'failing-receiver',
    title: "The monitor's pages do not get through",
    severity: 'critical',
    summary: 'The receiver {{ .Labels.receiver }} is failing. See /v1/receivers.',
    sql: `SELECT labels receiver, last(value) failing ${lastMinutes(1, 'notify_failing')}`,
    pending: '2m',
  },
  {
    uid: 'suspended-table',
    title: 'A table is suspended',
    severity: 'critical',
    summary: 'QuestDB has suspended {{ .Labels.name }}, so dashboards and rules see none of its new rows.',
    sql: `SELECT name, CASE WHEN suspended THEN 1 ELSE 0 END stopped FROM wal_tables() WHERE name LIKE 'tailwatch%'`,
  },
  {
    uid: 'history-problem',
    title: 'History is behind or incomplete',
    severity: 'warning',
    summary: 'See /healthz on {{ .Labels.process }}.',
    sql: `SELECT process, min(value) problems ${lastMinutes(1, 'history_problems')}`,
    pending: '2m',
  },
  {
    uid: 'rejected-messages',
    title: 'The monitor refuses messages',
    severity: 'warning',
    summary: 'Messages from the feed were {{ .Labels.result }} in the last five minutes.',
    sql: `SELECT labels result, sum(increase) messages ${lastMinutes(5, 'messages_total')} AND labels != 'accepted'`,
  },
  {
    uid: 'model-drift',
    title: 'The data has drifted from the model',
    severity: 'info',
    summary: 'The data lies far from the fit. Consider a refit.',
    sql: `SELECT max(value) drifted ${lastMinutes(1, 'model_drifted')}`,
  },
];

function provisioned(rule: Rule, topic: Topic): object {
  const { uid, title, severity, summary, sql, pending = '0s', firesWithoutData } = rule;
  const relativeTimeRange = { from: 900, to: 0 };
  const isAboveZero = { type: 'threshold', expression: 'A', conditions: [{ evaluator: { type: 'gt', params: [0] } }] };
  return {
    uid: `tailwatch-${uid}`,
    title,
    condition: 'B',
    for: pending,
    noDataState: firesWithoutData ? 'Alerting' : 'OK',
    execErrState: firesWithoutData ? 'Alerting' : 'KeepLast',
    labels: { severity, topic },
    annotations: { summary },
    data: [
      { refId: 'A', datasourceUid: 'questdb', relativeTimeRange, model: sqlTarget(sql, 'table').build() },
      { refId: 'B', datasourceUid: '__expr__', relativeTimeRange, model: { refId: 'B', ...isAboveZero } },
    ],
  };
}

export function alertRules(): object {
  const group = (name: string, topic: Topic, interval: string, rules: Rule[]): object => {
    return { orgId: 1, name, folder: 'Tailwatch', interval, rules: rules.map((rule) => provisioned(rule, topic)) };
  };
  return {
    apiVersion: 1,
    groups: [group('Bank risk', 'banks', '10s', BANK_RULES), group('Monitor health', 'monitor', '30s', HEALTH_RULES)],
  };
}
