// Queries for QuestDB's Grafana plugin, and the pieces of SQL that the dashboards share.
import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';

export const QUESTDB = { type: 'questdb-questdb-datasource', uid: 'questdb' };

const FORMATS = { series: 0, table: 1 };
export type Format = keyof typeof FORMATS;

export const oneLine = (sql: string): string => sql.replace(/\s+/g, ' ').trim();

/** The SDK has no builder for either of our data sources. */
export function target(fields: object): Builder<Dataquery> {
  return { build: () => ({ ...fields, _implementsDataqueryVariant: () => undefined }) };
}

export function sqlTarget(sql: string, format: Format, refId = 'A'): Builder<Dataquery> {
  const code = FORMATS[format];
  const query = { queryType: 'sql', rawSql: oneLine(sql), format: code, selectedFormat: code };
  return target({ refId, datasource: QUESTDB, ...query });
}

/** A variable as a literal. Grafana doubles single quotes, but also escapes double ones, which QuestDB would keep. */
export const textOf = (variable: string): string => `replace(\${${variable}:sqlstring}, '\\"', '"')`;

export const IN_RANGE = 'NOT superseded AND $__timeFilter(ts)';

/** Sealed dates up to the end of the time range. */
export const SEALED = 'FROM tailwatch_system WHERE NOT superseded AND ts <= $__toTime';

export const ON_LAST_DATE = `NOT superseded AND ts = (SELECT max(ts) ${SEALED})`;

/** Each bank's newest row. A bank whose market was shut has none on the last date, so it looks a week back. */
export const NEWEST_RATINGS = `(SELECT * FROM tailwatch_ratings
  WHERE NOT superseded AND ts >= (SELECT dateadd('d', -7, max(ts)) ${SEALED}) AND ts <= $__toTime
  LATEST ON ts PARTITION BY bank) newest`;

/** QuestDB would take a bare `rank` for the window function. */
export const RANK = 'newest.rank';

/** Rows that the first release wrote have a score and no probability. */
export const RISKIEST_FIRST = 'coalesce(probability, -1) DESC, coalesce(score, -1e9) DESC';

/** Events up to the end of the time range, plus a day, since a market in the east is a date ahead of UTC. */
export const LOGGED = "NOT superseded AND ts <= dateadd('d', 1, $__toTime)";
export const NEWEST_FIRST = 'ORDER BY ts DESC, seq DESC LIMIT 100';

export const DATE = `to_str(ts, 'yyyy-MM-dd') "Date"`;

/** A severity alone would show an upgrade into cluster 2, or a downgrade that is withdrawn, as a warning. */
const news = (direction: string, status: string): string => `CASE WHEN ${status} = 'withdrawn' THEN 'withdrawn'
  WHEN ${direction} = 'upgrade' THEN 'upgrade' ELSE severity::varchar END "News"`;

export const TRANSITION_COLUMNS = `${news('direction', 'status')}, scheme "Scheme", from_level "Was", to_level "Now",
  status "Status", cause "Cause", drivers "Moved by"`;

/** A field of an event that has no column of its own. */
export const fieldOf = (name: string): string => `json_extract(json, '.${name}')::varchar`;

/** For `tailwatch_events`. */
export const BANK_NEWS = "type IN ('grade', 'shock', 'halt')";
export const NEWS_COLUMNS = `${news(fieldOf('direction'), 'action')}, detail "What happened"`;

/** A bucket of 0 means that the bank is in the G-SIB table but below the cut-off. NULL means that it is not there. */
export const GSIB_COLUMNS = 'gsib_bucket "GSIB bucket", gsib_to_next_bucket "To next bucket"';

/** Picks the engines' rows of `tailwatch_metrics`: gateways report `ready` too, but have no history backlog. */
export const OF_ENGINE = `process IN (SELECT process FROM tailwatch_metrics
  WHERE ts > dateadd('h', -1, now()) AND name = 'tailwatch_history_backlog_writes')`;
