// The mean stay in each class of a transition matrix: the periods spent in it / the moves out of it. Unlike a mean of
// finished stays, this also counts those that the end of the data cuts short.
// Example: the counts of moves (8, 2) from the first class and (1, 19) from the second give stays of 5 and 20 periods.
// Reference: Mercadier et al., section 7, report how long banks stay in a cluster. The formula is our own.
import { ratio } from '../../core/numbers.js';
import { sumPresent } from './points.js';

/** NaN for a class that no bank ever left. */
export function meanStays(moves: readonly number[][]): number[] {
  return moves.map((row, from) => ratio(sumPresent(row), sumPresent(row) - row[from]));
}

export function movesSince(moves: readonly number[][], earlier: readonly number[][]): number[][] {
  return moves.map((row, from) => row.map((count, to) => count - (earlier.at(from)?.[to] ?? 0)));
}
