import { BigValueColorMode, StackingConfigBuilder, StackingMode } from '@grafana/grafana-foundation-sdk/common';
import type { DashboardBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { asOf, tradingDashboard } from './frame.js';
import { liveAlerts } from './live.js';
import { dailyChart, list, tiles } from './panels.js';
import {
  DATE,
  GSIB_COLUMNS,
  IN_RANGE,
  LOGGED,
  NEWEST_FIRST,
  NEWEST_RATINGS,
  ON_LAST_DATE,
  RANK,
  TRANSITION_COLUMNS,
} from './sql.js';
import { CLUSTERS } from './styles.js';

const BANKS_BY_RATING = CLUSTERS.map(
  ({ cluster, name }) => `sum(CASE WHEN cluster = ${cluster} THEN rated END) "${name}"`,
).join(', ');

export function wallboard(): DashboardBuilder {
  return tradingDashboard('wallboard', 'Risk room', [
    asOf(7),
    tiles({
      title: 'Banks by rating',
      description: 'Cluster 1 is the riskiest. A downgrade counts at once, an upgrade only once it has held.',
      size: [12, 4],
      sql: `SELECT ${BANKS_BY_RATING} FROM tailwatch_clusters WHERE ${ON_LAST_DATE}`,
    }).colorMode(BigValueColorMode.BackgroundSolid),
    tiles({
      title: 'Banks',
      size: [5, 4],
      sql: `SELECT peers "Ranked", watchlist "On the watchlist" FROM tailwatch_system WHERE ${ON_LAST_DATE}`,
    }),
    liveAlerts(),
    list({
      title: 'Riskiest banks',
      description: 'The hundred riskiest, each as of its last sealed close.',
      size: [24, 11],
      sql: `SELECT ${RANK} "Rank", bank "Bank", name "Name", country "Country", rating "Rating", art_class "ART class",
          score "Score", return "Return", CASE WHEN watchlist THEN 'yes' END "Watchlist", ${GSIB_COLUMNS}, ${DATE}
        FROM ${NEWEST_RATINGS} WHERE ${RANK} IS NOT NULL ORDER BY 1 LIMIT 100`,
    }),
    list({
      title: 'Rating changes',
      description: 'A provisional downgrade comes during the day, and the seal confirms or withdraws it.',
      size: [24, 8],
      sql: `SELECT ${DATE}, bank "Bank", name "Name", ${TRANSITION_COLUMNS}
        FROM tailwatch_transitions WHERE ${LOGGED} AND cause != 'refit' ${NEWEST_FIRST}`,
    }),
    dailyChart({
      title: 'Banks by rating, over time',
      size: [12, 8],
      sql: `SELECT ts "time", ${BANKS_BY_RATING} FROM tailwatch_clusters WHERE ${IN_RANGE} ORDER BY 1`,
    })
      .stacking(new StackingConfigBuilder().mode(StackingMode.Normal))
      .fillOpacity(85)
      .lineWidth(0),
    list({
      title: 'Watchlist, feeds and model',
      size: [12, 8],
      sql: `SELECT ${DATE}, type "Event", action "Action", bank "Bank", detail "Detail", severity "Severity"
        FROM tailwatch_events WHERE ${LOGGED} AND action != 'update' ${NEWEST_FIRST}`,
    }),
  ]);
}
