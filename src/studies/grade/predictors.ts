/** What the grade is judged beside: plain volatility, and the clusters' score. */
export const PREDICTORS = ['grade', 'volatility', 'score'] as const;
export type Predictor = (typeof PREDICTORS)[number];

/** A bank at one close. `grade` is the announced one, from 0 for A to 4 for E. A missing value is NaN. */
export type Figures = Record<Predictor | 'probability', number>;

export function byPredictor<Value>(valueOf: (predictor: Predictor) => Value): Record<Predictor, Value> {
  return Object.fromEntries(PREDICTORS.map((name) => [name, valueOf(name)])) as Record<Predictor, Value>;
}
