// Places a reading against a model's frozen scaling and centroids. The cluster is the nearest centroid within the
// nearest branch, and the score is Σ components. Both use only the components that the bank has.
// Example: a model of Volatility alone, with the mean 0.25 and sd 0.1 after the log-modulus and the centroids 2 and −1,
// gives a Volatility of 60% the score 2.20 and the cluster 1.
// Reference: Mercadier et al., section 5.2, who order the centroids by the same sum.
import type { Reading } from '../indicators/catalogue.js';
import { clustersOf, componentNamesOf, NO_MODEL_ID, type Model } from './model-file.js';
import { Projection } from './projection.js';
import { isWarmedUp } from './warm-up.js';

/** `score` and `cluster` are NaN for a bank that is unrated. */
export interface Assessment {
  /** In the order of `Scorer.componentNames`; NaN where the bank lacks the factor. */
  components: Float64Array;
  /** Higher is riskier. */
  score: number;
  /** 1 is the riskiest. */
  cluster: number;
}

const UNDECIDED = -1;

export class Scorer {
  readonly componentNames: string[];
  readonly clusterCount: number;
  readonly projection: Projection;
  /** The branches' centroids, then the clusters'. */
  private readonly centroids: Float64Array[];
  /** Where each branch's clusters start among the centroids, and where the last one's end. */
  private readonly firstCluster: Int32Array;
  private readonly minComponents: number;

  constructor(readonly model: Model) {
    const { branches } = model;
    const clusters = clustersOf(model);
    this.componentNames = componentNamesOf(model.factors);
    this.clusterCount = clusters.length;
    this.projection = new Projection(model.factors, model.clustering.clip);
    this.centroids = [...branches, ...clusters].map(({ centroid }) => Float64Array.from(centroid));
    this.firstCluster = new Int32Array(branches.length + 1).fill(branches.length);
    branches.forEach((branch, at) => (this.firstCluster[at + 1] = this.firstCluster[at] + branch.clusters.length));
    this.minComponents = model.min_components;
  }

  newAssessment(): Assessment {
    return { components: new Float64Array(this.componentNames.length).fill(NaN), score: NaN, cluster: NaN };
  }

  /** Writes to `out` and allocates nothing, since it runs on every tick. */
  assess(reading: Reading, out: Assessment): void {
    const { components } = out;
    const present = this.projection.project(reading, components);
    out.score = NaN;
    out.cluster = NaN;
    if (present < this.minComponents || !isWarmedUp(reading)) return;

    const branchCount = this.firstCluster[0];
    const branch = this.nearest(components, 0, branchCount);
    if (branch === UNDECIDED) return;
    const leaf = this.nearest(components, this.firstCluster[branch], this.firstCluster[branch + 1]);
    if (leaf === UNDECIDED) return;

    let score = 0;
    for (let at = 0; at < components.length; at++) if (!Number.isNaN(components[at])) score += components[at];
    out.score = score;
    out.cluster = leaf - branchCount + 1;
  }

  /** Empty for a reading that is rated. */
  unratedReason(reading: Reading): string {
    if (this.model.id === NO_MODEL_ID) return 'no clusters have been fitted';
    if (!isWarmedUp(reading)) return `warming up: it has fewer than ${this.model.method.min_returns} returns`;
    const assessment = this.newAssessment();
    this.assess(reading, assessment);
    if (!Number.isNaN(assessment.cluster)) return '';
    const lacking = this.componentNames.filter((_, at) => Number.isNaN(assessment.components[at]));
    const total = this.componentNames.length;
    const present = total - lacking.length;
    const cause =
      present < this.minComponents
        ? `it has ${present} of the model's ${total} components and needs ${this.minComponents}`
        : 'the components it has do not tell the nearest clusters apart';
    return lacking.length > 0 ? `${cause}; it lacks ${lacking.join(', ')}` : cause;
  }

  /** A tie goes to the riskier centroid, or is `UNDECIDED` if the two agree on every component that the bank has. */
  private nearest(components: Float64Array, first: number, end: number): number {
    let best = first;
    let isUndecided = false;
    for (let rival = first + 1; rival < end; rival++) {
      const lead = this.leadOf(components, rival, best);
      if (lead > 0) {
        best = rival;
        isUndecided = false;
      } else if (lead === 0) {
        isUndecided ||= this.agreeOnPresent(components, best, rival);
      }
    }
    return isUndecided ? UNDECIDED : best;
  }

  /** By how much the squared distance to `one` is less than that to `other`, in one pass rather than two. */
  private leadOf(components: Float64Array, one: number, other: number): number {
    const near = this.centroids[one];
    const far = this.centroids[other];
    let lead = 0;
    for (let at = 0, width = near.length; at < width; at++) {
      const term = (near[at] - far[at]) * (2 * components[at] - near[at] - far[at]);
      lead += term || 0;
    }
    return lead;
  }

  private agreeOnPresent(components: Float64Array, one: number, other: number): boolean {
    return components.every(
      (value, at) => Number.isNaN(value) || this.centroids[one][at] === this.centroids[other][at],
    );
  }
}
