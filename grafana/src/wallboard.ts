// The risk room's dashboard. It shows only the present, and fits a screen 1080 pixels high.
import { BigValueColorMode, TableCellHeight } from '@grafana/grafana-foundation-sdk/common';
import type { DashboardBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { dashboard } from './frame.js';
import { feedState, liveList, liveTiles, rowTiles } from './live.js';
import { alertList } from './panels.js';

const STILL_TRADING = {
  id: 'filterByValue',
  options: {
    type: 'exclude',
    match: 'any',
    filters: ['retired', 'lapsed'].map((value) => ({
      fieldName: 'status',
      config: { id: 'equal', options: { value } },
    })),
  },
};

export function wallboard(): DashboardBuilder {
  return dashboard('wallboard', 'Risk room', [
    feedState([10, 4]),
    liveTiles({
      title: 'As of',
      size: [7, 4],
      query: { queryType: 'status' },
      columns: { tick_age: 'Since the last tick', last_seal: 'Last seal', data: 'Data' },
    }),
    liveTiles({
      title: 'Banks by grade',
      description: 'E is the nearest to collapse. A provisional downgrade counts at once.',
      size: [7, 4],
      query: { queryType: 'grades' },
    }).colorMode(BigValueColorMode.BackgroundSolid),
    rowTiles('bank', {
      title: 'Banks in trouble',
      description:
        'Those that are halted, have had a shock in the last ten closes, or stand at D or E, the worst first. ' +
        'White is a halt, or a new shock that the market does not share.',
      size: [16, 11],
      query: { queryType: 'trouble' },
    }),
    liveList({
      title: 'Riskiest at the last close',
      description: 'By the probability of a collapse within half a year, which is an order of magnitude.',
      size: [8, 11],
      query: { queryType: 'banks' },
      steps: [
        STILL_TRADING,
        { id: 'sortBy', options: { sort: [{ field: 'probability', desc: true }] } },
        { id: 'limit', options: { limitField: 9 } },
      ],
      columns: { id: 'Bank', name: 'Name', grade: 'Grade', return: 'Return', date: 'Date' },
    }).filterable(false),
    liveList({
      title: 'News',
      description: 'Warnings and worse, the newest first, each as the monitor logs it. Times are in UTC.',
      size: [18, 11],
      query: {
        queryType: 'events',
        types: ['grade', 'shock', 'market', 'halt', 'feed'],
        severity: 'warning',
        clock: 'wall',
        limit: 50,
      },
      columns: { time: 'Logged', news: 'News', summary: 'What happened', drivers: 'Moved by' },
    })
      .filterable(false)
      .cellHeight(TableCellHeight.Md),
    alertList({ title: 'Faults of the monitor', size: [6, 11] }, 'monitor'),
  ]).time({ from: 'now-7d', to: 'now' });
}
