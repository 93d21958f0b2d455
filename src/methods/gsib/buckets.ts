// The Basel Committee's buckets: ⌊(score − 130) / 100⌋ + 1, with the score rounded half up. Below 130 the bucket is 0.
// Example: a score of 329.5 is in bucket 3, with a capital surcharge of 2.0%.
// Reference: Benoit, section 2.1.

const FIRST_CUT_OFF = 130;
const BUCKET_WIDTH = 100;
const SURCHARGE_PERCENT = [0, 1, 1.5, 2, 2.5];

/** Keeps a score of exactly 129.5 on paper from falling short by a rounding error. */
const ROUNDING_SLACK = 1e-9;

export function bucketOf(score: number): number {
  const rounded = Math.round(score + ROUNDING_SLACK);
  return Math.max(0, Math.floor((rounded - FIRST_CUT_OFF) / BUCKET_WIDTH) + 1);
}

/** A fraction of risk-weighted assets. Each bucket above the fourth adds a whole point. */
export function surchargeOf(bucket: number): number {
  return (bucket <= 4 ? SURCHARGE_PERCENT[bucket] : bucket - 1.5) / 100;
}

function lowestScoreOf(bucket: number): number {
  return FIRST_CUT_OFF - 0.5 + (bucket - 1) * BUCKET_WIDTH;
}

/** The rise in score that reaches the next bucket. */
export function toNextBucket(score: number): number {
  return lowestScoreOf(bucketOf(score) + 1) - score;
}

/** How far the score may fall and keep its bucket; missing in bucket 0. */
export function toLowerBucket(score: number): number {
  const bucket = bucketOf(score);
  return bucket > 0 ? Math.max(0, score - lowestScoreOf(bucket)) : NaN;
}
