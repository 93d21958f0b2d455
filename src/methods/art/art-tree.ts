// An atheoretical regression tree. It cuts sorted scores where that saves the most squared error, and each side again:
//   saving = n₁·n₂ / (n₁ + n₂) × (mean₁ − mean₂)²
// Cross-validation picks the saving that a cut must exceed to be kept. A threshold lies midway between two scores.
// Example: with classes of 2 at least, the scores 0, 0.1, 0.2, 0.8, 0.9, 1 get one threshold, at 0.50.
// Reference: Cappelli et al., sections 2 and 3, with the cost-complexity pruning of Breiman et al. (1984).
import { Random } from '../../core/random.js';
import type { Settings } from '../../core/settings.js';

/** Splits that cost-complexity pruning removes together, and the squared error that they save. */
interface Link {
  gain: number;
  splits: number;
}

interface TreeNode {
  mean: number;
  /** Its subtree's links, strongest first. The first holds its own split. */
  links: Link[];
  split?: { threshold: number; below: TreeNode; above: TreeNode };
}

const strengthOf = (link: Link): number => link.gain / link.splits;

/** Pruning a split removes all splits below it, so any of those that are stronger join its own link. */
function linksOf(gain: number, below: TreeNode, above: TreeNode): Link[] {
  const deeper = below.links.concat(above.links).sort((left, right) => strengthOf(right) - strengthOf(left));
  const own = { gain, splits: 1 };
  let absorbed = 0;
  for (; absorbed < deeper.length && strengthOf(deeper[absorbed]) >= strengthOf(own); absorbed++) {
    own.gain += deeper[absorbed].gain;
    own.splits += deeper[absorbed].splits;
  }
  deeper.splice(0, absorbed, own);
  return deeper;
}

/** Ascending scores, their running sums, and the limits on a split. */
interface Growth {
  sorted: Float64Array;
  sums: Float64Array;
  minSize: number;
  /** A node with no more squared error than this would be pruned at every penalty, so it is not grown. */
  minError: number;
}

/** The squared error that a cut before `cut` saves. */
function gainOf(sums: Float64Array, start: number, cut: number, end: number): number {
  const excess = (sums[cut] - sums[start]) * (end - cut) - (sums[end] - sums[cut]) * (cut - start);
  return (excess * excess) / (end - start) / (cut - start) / (end - cut);
}

/** The place of the best cut, or 0 if none is allowed. Equal scores are never parted. */
function bestCut({ sorted, sums, minSize }: Growth, start: number, end: number): number {
  let best = 0;
  let bestGain = 0;
  for (let cut = start + minSize; cut <= end - minSize; cut++) {
    const gain = gainOf(sums, start, cut, end);
    if (gain <= bestGain || sorted[cut - 1] === sorted[cut]) continue;
    best = cut;
    bestGain = gain;
  }
  return best;
}

function grow(growth: Growth, start: number, end: number): TreeNode {
  const { sorted, sums } = growth;
  const mean = (sums[end] - sums[start]) / (end - start);
  const mostError = (end - start) * (sorted[end - 1] - mean) * (mean - sorted[start]);
  const cut = mostError > growth.minError ? bestCut(growth, start, end) : 0;
  if (cut === 0) return { mean, links: [], split: undefined };
  const below = grow(growth, start, cut);
  const above = grow(growth, cut, end);
  const threshold = (sorted[cut - 1] + sorted[cut]) / 2;
  return { mean, links: linksOf(gainOf(sums, start, cut, end), below, above), split: { threshold, below, above } };
}

function growTree(sorted: Float64Array, minSize: number, minError: number): TreeNode {
  const sums = new Float64Array(sorted.length + 1);
  for (let at = 0; at < sorted.length; at++) sums[at + 1] = sums[at] + sorted[at];
  return grow({ sorted, sums, minSize, minError }, 0, sorted.length);
}

/** The node's split, if it is worth `penalty` for each class that it adds. */
function splitKept(node: TreeNode, penalty: number): TreeNode['split'] {
  return node.split && strengthOf(node.links[0]) > penalty ? node.split : undefined;
}

function thresholdsAt(node: TreeNode, penalty: number): number[] {
  const split = splitKept(node, penalty);
  return split ? [...thresholdsAt(split.below, penalty), split.threshold, ...thresholdsAt(split.above, penalty)] : [];
}

function predict(node: TreeNode, penalty: number, score: number): number {
  const split = splitKept(node, penalty);
  return split ? predict(score > split.threshold ? split.above : split.below, penalty, score) : node.mean;
}

/**
 * One penalty for each pruned tree that is small enough, smallest tree first. The bare root is no candidate: one
 * failing bank far from the rest would make it win, and leave a month without classes just when they matter.
 */
function candidatePenalties(tree: TreeNode, maxClasses: number): number[] {
  const strengths = [...tree.links.map(strengthOf), 0];
  const penalties: number[] = [];
  for (let at = 0; at < Math.min(tree.links.length, maxClasses); at++) {
    const penalty = Math.sqrt(strengths[at] * strengths[at + 1]);
    if (thresholdsAt(tree, penalty).length < maxClasses) penalties.push(penalty);
  }
  return penalties;
}

/** The cut-offs between the classes of ascending scores; none where they cannot be split. */
export function findThresholds(sorted: Float64Array, settings: Settings['art'], seed: number): number[] {
  const tree = growTree(sorted, settings.min_class_size, 0);
  const penalties = candidatePenalties(tree, settings.max_classes);
  if (penalties.length === 0) return tree.split ? [tree.split.threshold] : [];
  const folds = Math.min(settings.folds, sorted.length);
  const foldOf = new Random(seed).shuffle(new Int32Array(sorted.length).map((_, at) => at % folds));
  const errors = penalties.map(() => 0);
  const buffer = new Float64Array(sorted.length);
  for (let fold = 0; fold < folds; fold++) {
    let kept = 0;
    for (let at = 0; at < sorted.length; at++) if (foldOf[at] !== fold) buffer[kept++] = sorted[at];
    // The limits shrink with the training set. Otherwise 20 banks, of which a fold trains on 18, could not make 4
    // classes.
    const share = kept / sorted.length;
    const minSize = Math.max(1, Math.floor(settings.min_class_size * share));
    const trained = growTree(buffer.subarray(0, kept), minSize, Math.min(...penalties) * share);
    for (let at = 0; at < sorted.length; at++) {
      if (foldOf[at] !== fold) continue;
      for (let size = 0; size < penalties.length; size++) {
        errors[size] += (sorted[at] - predict(trained, penalties[size] * share, sorted[at])) ** 2;
      }
    }
  }
  return thresholdsAt(tree, penalties[errors.indexOf(Math.min(...errors))]);
}
