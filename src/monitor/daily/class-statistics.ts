import { weekOf } from '../../core/dates.js';
import type { Seal } from './seal.js';

/** Counts a move in a square matrix of `size` classes, unless either class is missing. */
export function countMove(matrix: number[][], size: number, from: number, to: number): void {
  if (Number.isNaN(from + to)) return;
  while (matrix.length < size) matrix.push(new Array<number>(size).fill(0));
  matrix[from - 1][to - 1]++;
}

/** At the first seal of a week, counts how the clusters moved over the week before. */
export function countWeeklyMoves({ state, input }: Seal): void {
  if (weekOf(input.day) === weekOf(state.day)) return;
  for (const standing of state.standings.values()) {
    const cluster = weekOf(standing.indicators.lastDay) === weekOf(state.day) ? standing.assessment.cluster : NaN;
    countMove(state.statistics.weekly_clusters, state.scorer.clusterCount, standing.weekCluster, cluster);
    standing.weekCluster = cluster;
  }
}
