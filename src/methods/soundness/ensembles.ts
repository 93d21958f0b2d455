// Two regression ensembles. A random forest is the mean of trees that are each grown on a resample of the rows.
// Gradient boosting starts from the mean, and adds 0.1 × a small tree fitted to the residuals, again and again.
// Example: from 20 rows with the target 1 and as many with the target 3, told apart by one regressor, the forest
// predicts 1.0 and 3.0, and boosting 1.0 and 3.0.
// Reference: as used by Bitetto et al., section 3.
import type { Random } from '../../core/random.js';
import { growTree, type Design, type Sample } from './trees.js';

const TREES = 100;
const LEAF = 5;
const BOOSTING_DEPTH = 3;
const LEARNING_RATE = 0.1;

/** Learns the targets of the training rows, and predicts each group of the design. */
export type Learner = (design: Design, targets: number[], training: number[], random: Random) => Float64Array;

function sampleOf(design: Design, targets: number[], size: number, rowAt: (place: number) => number): Sample {
  const sample = { counts: new Float64Array(design.groups), sums: new Float64Array(design.groups) };
  for (let place = 0; place < size; place++) {
    const row = rowAt(place);
    sample.counts[design.groupOf[row]]++;
    sample.sums[design.groupOf[row]] += targets[row];
  }
  return sample;
}

export const randomForest: Learner = (design, targets, training, random) => {
  const shape = { depth: Infinity, leaf: LEAF, tried: Math.max(1, Math.floor(design.bins.length / 3)) };
  const predictions = new Float64Array(design.groups);
  for (let tree = 0; tree < TREES; tree++) {
    const resample = sampleOf(design, targets, training.length, () => training[random.below(training.length)]);
    growTree(design, resample, shape, random).forEach((value, group) => (predictions[group] += value / TREES));
  }
  return predictions;
};

export const gradientBoosting: Learner = (design, targets, training, random) => {
  const shape = { depth: BOOSTING_DEPTH, leaf: LEAF, tried: design.bins.length };
  const residuals = sampleOf(design, targets, training.length, (place) => training[place]);
  const predictions = new Float64Array(design.groups);
  const add = (tree: Float64Array, rate: number): void =>
    tree.forEach((value, group) => {
      predictions[group] += rate * value;
      residuals.sums[group] -= rate * value * residuals.counts[group];
    });
  // A tree with no split is the mean, from which boosting starts.
  add(growTree(design, residuals, { ...shape, depth: 0 }, random), 1);
  for (let tree = 0; tree < TREES; tree++) add(growTree(design, residuals, shape, random), LEARNING_RATE);
  return predictions;
};
