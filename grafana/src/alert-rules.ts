// Grafana's alert rules. They go by the wall clock, so they work the same on a live feed and on a replay.
import type { Severity } from '../../src/protocol/fields.js';
import { sqlTarget } from './sql.js';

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

const JUST_LOGGED = "NOT superseded AND logged_at > dateadd('m', -15, now())";

const downgrades = (severity: Severity): string => `SELECT bank, scheme, to_level::varchar level, count() downgrades
  FROM tailwatch_transitions
  WHERE ${JUST_LOGGED} AND direction = 'downgrade' AND status != 'withdrawn' AND severity = '${severity}'`;

const lastMinutes = (minutes: number, name: string): string =>
  `FROM tailwatch_metrics WHERE ts > dateadd('m', -${minutes}, now()) AND name = 'tailwatch_${name}'`;

const RISK_RULES: Rule[] = [
  {
    uid: 'critical-downgrade',
    title: 'Downgrade into the riskiest cluster',
    severity: 'critical',
    summary: '{{ .Labels.bank }} was downgraded into cluster 1.',
    sql: downgrades('critical'),
  },
  {
    uid: 'downgrade',
    title: 'Downgrade into cluster 2 or the top ART class',
    severity: 'warning',
    summary: '{{ .Labels.bank }} was downgraded to {{ .Labels.scheme }} {{ .Labels.level }}.',
    sql: downgrades('warning'),
  },
  {
    uid: 'watchlist',
    title: 'Entry to the watchlist',
    severity: 'warning',
    summary: '{{ .Labels.bank }} entered the watchlist.',
    sql: `SELECT bank, count() entries FROM tailwatch_events
      WHERE ${JUST_LOGGED} AND type = 'watchlist' AND action = 'enter'`,
  },
  {
    uid: 'stale-feed',
    title: 'A feed has gone quiet',
    severity: 'warning',
    summary: 'No {{ .Labels.detail }}.',
    sql: `SELECT detail, count() silences FROM tailwatch_events WHERE ${JUST_LOGGED} AND action = 'stale'`,
  },
];

const HEALTH_RULES: Rule[] = [
  {
    uid: 'not-serving',
    title: 'The monitor is not serving',
    severity: 'critical',
    summary: 'No engine has reported ready for a minute, or QuestDB cannot be read.',
    // A gateway reports ready too, but only an engine has a backlog.
    sql: `SELECT 1 - coalesce(ready, 0) down FROM (SELECT max(value) ready ${lastMinutes(1, 'ready')}
      AND process IN (SELECT process ${lastMinutes(1, 'history_backlog_writes')}))`,
    pending: '1m',
    firesWithoutData: true,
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

function provisioned({ uid, title, severity, summary, sql, pending = '0s', firesWithoutData }: Rule): object {
  const relativeTimeRange = { from: 900, to: 0 };
  const isAboveZero = { type: 'threshold', expression: 'A', conditions: [{ evaluator: { type: 'gt', params: [0] } }] };
  return {
    uid: `tailwatch-${uid}`,
    title,
    condition: 'B',
    for: pending,
    noDataState: firesWithoutData ? 'Alerting' : 'OK',
    execErrState: firesWithoutData ? 'Alerting' : 'KeepLast',
    labels: { severity },
    annotations: { summary },
    data: [
      { refId: 'A', datasourceUid: 'questdb', relativeTimeRange, model: sqlTarget(sql, 'table').build() },
      { refId: 'B', datasourceUid: '__expr__', relativeTimeRange, model: { refId: 'B', ...isAboveZero } },
    ],
  };
}

export function alertRules(): object {
  const group = (name: string, interval: string, rules: Rule[]): object => {
    return { orgId: 1, name, folder: 'Tailwatch', interval, rules: rules.map(provisioned) };
  };
  return {
    apiVersion: 1,
    groups: [group('Bank risk', '10s', RISK_RULES), group('Monitor health', '30s', HEALTH_RULES)],
  };
}
