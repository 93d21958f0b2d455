import { TSNE } from '@keckelt/tsne';
import type { Day } from '../../../core/dates.js';
import { Random } from '../../../core/random.js';
import { clustersOf, type Model } from '../../../methods/clusters/model-file.js';
import { drawRows, typicalGap } from '../../../methods/clusters/points.js';
import { Scorer } from '../../../methods/clusters/scorer.js';
import { REPORT_STREAM, type SampledRow } from './history.js';

export interface MapPoint {
  x: number;
  y: number;
  cluster: number;
  /** Undefined for a centroid. */
  day?: Day;
}

export const PERPLEXITY = 30;
/** With fewer rows, t-SNE would make them all each other's neighbours. */
export const MIN_MAP_ROWS = 3 * PERPLEXITY;
/** The most rows on the map, since the work grows with their square. */
const MAP_ROWS = 400;
const STEPS = 250;
const LEARNING_RATE = 30;

/** Makes t-SNE repeatable. The library draws random numbers only for its starting positions. */
class SeededTsne extends TSNE {
  constructor(private readonly random: Random) {
    super({ perplexity: PERPLEXITY, epsilon: LEARNING_RATE });
  }

  override gaussRandom(): number {
    return this.random.normal();
  }
}

/** The t-SNE map (van der Maaten and Hinton, 2008) of some bank-weeks and the centroids. Empty for too few rows. */
export function mapOf(model: Model, sample: readonly SampledRow[]): MapPoint[] {
  if (sample.length < MIN_MAP_ROWS) return [];
  const random = new Random(model.seed, REPORT_STREAM + 2);
  const scorer = new Scorer(model);
  const rows = drawRows(sample.length, MAP_ROWS, random).map((row) => {
    const assessment = scorer.newAssessment();
    scorer.assess(sample[row].reading, assessment);
    return { components: assessment.components, cluster: assessment.cluster, day: sample[row].day };
  });
  const centroids = clustersOf(model).map(({ centroid }, at) => ({
    components: centroid,
    cluster: at + 1,
    day: undefined,
  }));
  const points = [...rows, ...centroids];
  const squaredGap = (one: ArrayLike<number>, other: ArrayLike<number>): number => {
    const gap = typicalGap(one, other);
    // Rows with no component in common are as far apart as clipping allows.
    return (Number.isNaN(gap) ? 2 * model.clustering.clip : gap) ** 2;
  };
  const tsne = new SeededTsne(random);
  tsne.initDataDist(points.map((one) => points.map((other) => squaredGap(one.components, other.components))));
  for (let step = 0; step < STEPS; step++) tsne.step();
  return (tsne.getSolution() as number[][]).map(([x, y], at) => ({
    x,
    y,
    cluster: points[at].cluster,
    day: points[at].day,
  }));
}
