// How central a bank is. Its betweenness is the share of the shortest paths from s to t that pass through it, averaged
// over all ordered pairs of other banks. Its eigenvector centrality is its entry in the leading eigenvector of A + Aᵀ.
// Example: a chain of three banks with equal weights has betweenness 0.0, 0.5, 0.0 and centrality 0.71, 1.00, 0.71.
// Reference: Baumöhl et al. report both measures.
import type { NetworkEstimate } from './estimate.js';

function successorsOf(adjacency: Uint8Array, banks: number): number[][] {
  const places = Array.from({ length: banks }, (_, place) => place);
  return places.map((from) => places.filter((to) => adjacency[from * banks + to]));
}

/** For each bank, the share of the shortest paths from `source` that pass through it, summed over their ends. */
function dependencies(source: number, successors: readonly number[][]): Float64Array {
  const distance = new Int32Array(successors.length).fill(-1);
  const paths = new Float64Array(successors.length);
  distance[source] = 0;
  paths[source] = 1;
  const reached = [source];
  for (const bank of reached) {
    for (const next of successors[bank]) {
      if (distance[next] < 0) {
        distance[next] = distance[bank] + 1;
        reached.push(next);
      }
      if (distance[next] === distance[bank] + 1) paths[next] += paths[bank];
    }
  }
  const dependency = new Float64Array(successors.length);
  for (const bank of reached.slice(1).reverse()) {
    for (const next of successors[bank]) {
      if (distance[next] === distance[bank] + 1)
        dependency[bank] += (paths[bank] / paths[next]) * (1 + dependency[next]);
    }
  }
  return dependency;
}

/** By Brandes's algorithm. Paths follow the edges' directions, and weights play no part. */
export function betweenness(adjacency: Uint8Array, banks: number): Float64Array {
  const successors = successorsOf(adjacency, banks);
  const total = new Float64Array(banks);
  for (let source = 0; source < banks; source++) {
    dependencies(source, successors).forEach((dependency, bank) => (total[bank] += dependency));
  }
  return total.map((sum) => sum / ((banks - 1) * (banks - 2)));
}

const MAX_ITERATIONS = 10_000;
const CONVERGED = 1e-13;

/** The leading eigenvector of a symmetric matrix with no negative entry, scaled to a top of 1. NaN for all zeros. */
export function leadingEigenvector(matrix: Float64Array, size: number): Float64Array {
  // Without a shift, power iteration would oscillate for ever on a bipartite graph, such as a star.
  const shift = matrix.reduce((largest, entry) => Math.max(largest, entry), 0);
  let vector = new Float64Array(size).fill(1);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const previous = vector;
    const product = previous.map((own, row) => {
      let sum = shift * own;
      for (let column = 0; column < size; column++) sum += matrix[row * size + column] * previous[column];
      return sum;
    });
    const top = Math.max(...product);
    vector = product.map((value) => value / top);
    if (!vector.some((value, at) => Math.abs(value - previous[at]) > CONVERGED)) break;
  }
  return vector.map((value) => (value < Math.sqrt(CONVERGED) ? 0 : value));
}

/**
 * Eigenvector centrality on the positive weights, with the two directions of a pair added up. On the directed graph it
 * would be undefined wherever there is no cycle, as in most calm windows.
 */
export function eigenvectorCentrality({ ids, adjacency, quantilograms }: NetworkEstimate): Float64Array {
  const banks = ids.length;
  const weight = (from: number, to: number): number =>
    adjacency[from * banks + to] * Math.max(0, quantilograms.rho(from, to, 1));
  const matrix = Float64Array.from(adjacency, (_, pair) => {
    const [from, to] = [Math.floor(pair / banks), pair % banks];
    return weight(from, to) + weight(to, from);
  });
  return leadingEigenvector(matrix, banks);
}
