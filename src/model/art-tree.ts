// Atheoretical regression trees: least-squares splits of sorted scores, pruned as in Breiman et al. (1984).
import { Random } from '../core/random.js';
import type { Settings } from '../core/settings.js';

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

/** A split outlasts the stronger ones below it only because they hold it up, so it falls with them. */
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

function growTree(sorted: Float64Array, minSize: number): TreeNode {
  const sums = new Float64Array(sorted.length + 1);
  for (let at = 0; at < sorted.length; at++) sums[at + 1] = sums[at] + sorted[at];

  const grow = (start: number, end: number): TreeNode => {
    const mean = (sums[end] - sums[start]) / (end - start);
    let bestCut = 0;
    let bestGain = 0;
    for (let cut = start + minSize; cut <= end - minSize; cut++) {
      if (sorted[cut - 1] === sorted[cut]) continue;
      const excess = sums[cut] - sums[start] - mean * (cut - start);
      const gain = (excess * excess * (end - start)) / ((cut - start) * (end - cut));
      if (gain <= bestGain) continue;
      bestCut = cut;
      bestGain = gain;
    }
    if (bestCut === 0) return { mean, links: [], split: undefined };
    const below = grow(start, bestCut);
    const above = grow(bestCut, end);
    const threshold = (sorted[bestCut - 1] + sorted[bestCut]) / 2;
    return { mean, links: linksOf(bestGain, below, above), split: { threshold, below, above } };
  };
  return grow(0, sorted.length);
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

/** One penalty for each pruned tree that is small enough, smallest tree first. */
function candidatePenalties(tree: TreeNode, maxClasses: number): number[] {
  const strengths = [...tree.links.map(strengthOf), 0];
  const penalties = [Infinity];
  for (let at = 0; at < Math.min(tree.links.length, maxClasses); at++) {
    const penalty = Math.sqrt(strengths[at] * strengths[at + 1]);
    if (thresholdsAt(tree, penalty).length < maxClasses) penalties.push(penalty);
  }
  return penalties;
}

/** The cut-offs between the classes of ascending scores; none where one class does best. */
export function findThresholds(sorted: Float64Array, settings: Settings['art'], seed: number): number[] {
  const tree = growTree(sorted, settings.min_class_size);
  const penalties = candidatePenalties(tree, settings.max_classes);
  const folds = Math.min(settings.folds, sorted.length);
  const foldOf = new Random(seed).shuffle(new Int32Array(sorted.length).map((_, at) => at % folds));
  const errors = penalties.map(() => 0);
  const buffer = new Float64Array(sorted.length);
  for (let fold = 0; fold < folds; fold++) {
    let kept = 0;
    for (let at = 0; at < sorted.length; at++) if (foldOf[at] !== fold) buffer[kept++] = sorted[at];
    // The limits shrink with the sample: else ten banks, nine in a fold, could never show that they make two classes.
    const share = kept / sorted.length;
    const trained = growTree(buffer.subarray(0, kept), Math.max(1, Math.floor(settings.min_class_size * share)));
    for (let at = 0; at < sorted.length; at++) {
      if (foldOf[at] !== fold) continue;
      for (let size = 0; size < penalties.length; size++) {
        errors[size] += (sorted[at] - predict(trained, penalties[size] * share, sorted[at])) ** 2;
      }
    }
  }
  return thresholdsAt(tree, penalties[errors.indexOf(Math.min(...errors))]);
}
