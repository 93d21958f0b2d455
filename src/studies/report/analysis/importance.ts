// Permutation importance. The paper shuffles the inputs of a regression that imitates the clusters; this asks the
// model itself.
import { Random } from '../../../core/random.js';
import { INDICATORS, type Reading } from '../../../methods/indicators/catalogue.js';
import type { Model, ModelFactor } from '../../../methods/clusters/model-file.js';
import { Scorer } from '../../../methods/clusters/scorer.js';
import { REPORT_STREAM } from './history.js';

export interface Importance {
  /** Which of the tree's splits is measured. */
  split: string;
  rows: number;
  /** For each of the model's factors, the share of rows that change side when it is shuffled. */
  changed: number[];
}

export const SHUFFLES = 5;

function classifierOf(model: Model): (reading: Reading) => number {
  const scorer = new Scorer(model);
  const assessment = scorer.newAssessment();
  return (reading) => {
    scorer.assess(reading, assessment);
    return assessment.cluster;
  };
}

/** A factor's indicators move together, and only among rows that have some, so that no row loses its rating. */
function shareChanged(factor: ModelFactor, readings: readonly Reading[], model: Model, random: Random): number {
  const classify = classifierOf(model);
  const names = new Set(factor.indicators.map(({ name }) => name));
  const slots = INDICATORS.filter(({ name }) => names.has(name)).map(({ modelSlot }) => modelSlot);
  const holders = readings.filter((reading) => slots.some((slot) => !Number.isNaN(reading[slot])));
  const sides = holders.map(classify);
  let changed = 0;
  for (let round = 0; round < SHUFFLES; round++) {
    random.shuffle([...holders]).forEach((donor, row) => {
      const mixed = holders[row].slice();
      for (const slot of slots) mixed[slot] = donor[slot];
      if (!Object.is(classify(mixed), sides[row])) changed++;
    });
  }
  return changed / (SHUFFLES * readings.length);
}

/** The factors' importance to the whole tree, and then to each of its splits alone. */
export function permutationImportance(model: Model, readings: readonly Reading[]): Importance[] {
  const random = new Random(model.seed, REPORT_STREAM + 1);
  const measure = (split: string, branches: Model['branches'], rows: readonly Reading[]): Importance => ({
    split,
    rows: rows.length,
    changed: model.factors.map((factor) => shareChanged(factor, rows, { ...model, branches }, random)),
  });
  const whole = measure('All clusters', model.branches, readings);
  if (model.branches.length === 1) return [whole];

  const trunks = model.branches.map((branch) => ({ ...branch, clusters: branch.clusters.slice(0, 1) }));
  const branchOf = readings.map(classifierOf({ ...model, branches: trunks }));
  const within = model.branches.flatMap((branch, at) => {
    const rows = readings.filter((_, row) => branchOf[row] === at + 1);
    return branch.clusters.length > 1 && rows.length > 1 ? measure(`Within branch ${at + 1}`, [branch], rows) : [];
  });
  return [whole, measure('Between branches', trunks, readings), ...within];
}
