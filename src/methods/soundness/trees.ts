// Regression trees on binned regressors. A node takes the split that saves the most squared error, and a leaf predicts
// its mean. Rows that share all their bins form one group, so a fit on two binary indexes handles four groups and not
// hundreds of rows. That is what makes a grid of thousands of fits quick.
// Example: with the regressor 1, 2, 3, 4 and the targets 1, 3, 10, 12, a tree of one split predicts 2, 2, 11, 11.
// Reference: Breiman et al. (1984).
import type { Random } from '../../core/random.js';

const MOST_BINS = 64;

export interface Design {
  /** Each row's group. */
  groupOf: number[];
  /** For each regressor, each group's bin. */
  bins: Uint8Array[];
  groups: number;
}

/** Each group's number of training rows and the sum of their targets. A group with none is only predicted. */
export interface Sample {
  counts: Float64Array;
  sums: Float64Array;
}

export interface TreeShape {
  depth: number;
  /** The fewest rows in a leaf. */
  leaf: number;
  /** How many regressors each split chooses among. */
  tried: number;
}

function binned(values: readonly number[]): number[] {
  const distinct = [...new Set(values)].sort((left, right) => left - right);
  const step = Math.min(1, MOST_BINS / distinct.length);
  const binOf = new Map(distinct.map((value, rank) => [value, Math.floor(rank * step)]));
  return values.map((value) => binOf.get(value) ?? 0);
}

/** Takes a list of values for each regressor. */
export function designOf(regressors: readonly number[][]): Design {
  const columns = regressors.map(binned);
  const groupByBins = new Map<string, number>();
  const firstRows: number[] = [];
  const groupOf = columns[0].map((_, row) => {
    const key = columns.map((column) => column[row]).join();
    const group = groupByBins.get(key) ?? firstRows.push(row) - 1;
    groupByBins.set(key, group);
    return group;
  });
  const bins = columns.map((column) => Uint8Array.from(firstRows, (row) => column[row]));
  return { groupOf, bins, groups: firstRows.length };
}

interface Split {
  bins: Uint8Array;
  /** The last bin on the left. */
  last: number;
  /** The fall in squared error. */
  gain: number;
}

const binCounts = new Float64Array(MOST_BINS);
const binSums = new Float64Array(MOST_BINS);

function bestSplitOn(bins: Uint8Array, groups: readonly number[], sample: Sample, leaf: number): Split | undefined {
  let [count, sum, top] = [0, 0, 0];
  for (const group of groups) {
    binCounts[bins[group]] += sample.counts[group];
    binSums[bins[group]] += sample.sums[group];
    count += sample.counts[group];
    sum += sample.sums[group];
    top = Math.max(top, bins[group]);
  }
  let best: Split | undefined;
  let [leftCount, leftSum] = [0, 0];
  for (let last = 0; last <= top; last++) {
    leftCount += binCounts[last];
    leftSum += binSums[last];
    binCounts[last] = binSums[last] = 0;
    if (leftCount < leaf || count - leftCount < leaf) continue;
    const gain = leftSum ** 2 / leftCount + (sum - leftSum) ** 2 / (count - leftCount) - sum ** 2 / count;
    if (!best || gain > best.gain) best = { bins, last, gain };
  }
  return best;
}

/** Grows one tree by least squares, and gives its prediction for each group. */
export function growTree(design: Design, sample: Sample, shape: TreeShape, random: Random): Float64Array {
  const predictions = new Float64Array(design.groups);
  const regressors = [...design.bins];

  const bestSplit = (groups: readonly number[]): Split | undefined => {
    let best: Split | undefined;
    // If none of the regressors tried can split this node, the search goes on through the rest.
    for (const [place, bins] of random.shuffle(regressors).entries()) {
      if (best && place >= shape.tried) break;
      const split = bestSplitOn(bins, groups, sample, shape.leaf);
      if (split && (!best || split.gain > best.gain)) best = split;
    }
    return best;
  };

  const grow = (groups: readonly number[], depth: number): void => {
    const count = groups.reduce((total, group) => total + sample.counts[group], 0);
    const split = depth < shape.depth && groups.length > 1 && count >= 2 * shape.leaf ? bestSplit(groups) : undefined;
    if (split) {
      const sides: number[][] = [[], []];
      for (const group of groups) sides[Number(split.bins[group] > split.last)].push(group);
      for (const side of sides) grow(side, depth + 1);
      return;
    }
    const mean = groups.reduce((total, group) => total + sample.sums[group], 0) / count;
    for (const group of groups) predictions[group] = mean;
  };

  grow([...predictions.keys()], 0);
  return predictions;
}
