// Bayesian CP factorisation: cell(country, indicator, year) = Σ uₖ(country)·vₖ(indicator)·wₖ(year) + noise. Gibbs
// sampling draws each factor in turn given the others, and a gap gets the mean of its predictions.
// Example: beside the countries (−1, −1, −1, −1) and (0.5, 0.5, 0.5, 0.5), the gap in (1, 1, missing, 1) gets 1.0.
// Reference: Khan and Ammad-ud-din (2016), as used by Bitetto et al., section 4.
import type { Random } from '../../core/random.js';
import { observedCells, placesOf, type Panel } from './panel.js';

// More sweeps do not lower the held-out error on the IMF's panel.
const BURN_IN = 50;
const SAMPLES = 50;
/** A vague Gamma(1, PRIOR_RATE) prior on each precision, for data of variance 1. */
const PRIOR_RATE = 0.01;

/** Marsaglia and Tsang's method, for a shape of 1 or more. */
export function drawGamma(shape: number, rate: number, random: Random): number {
  const offset = shape - 1 / 3;
  for (;;) {
    const normal = random.normal();
    const cube = (1 + normal / Math.sqrt(9 * offset)) ** 3;
    if (cube <= 0) continue;
    const bound = normal ** 2 / 2 + offset * (1 - cube + Math.log(cube));
    if (Math.log(random.uniform()) < bound) return (offset * cube) / rate;
  }
}

interface Component {
  /** One array each for the countries, the indicators and the years. */
  factors: Float64Array[];
  /** The prior precision of the countries' factors. Learning it fades out a component that is not needed. */
  relevance: number;
}

class Sampler {
  private readonly components: Component[];
  /** Along each of the three axes, each observed cell's place. The arrays below follow the observed cells too. */
  private readonly places: Int32Array[];
  private readonly residuals: Float64Array;
  /** What each cell's precision is multiplied by. Drawing this gives the errors heavy tails. */
  private readonly trust: Float64Array;
  /** The precision of each cell's error. */
  private readonly weights: Float64Array;
  private readonly regressors: Float64Array;

  constructor(
    private readonly panel: Panel,
    private readonly random: Random,
  ) {
    const axes = [panel.countries, panel.indicators, panel.years];
    const observed = observedCells(panel);
    this.places = axes.map((_, axis) => Int32Array.from(observed, (cell) => placesOf(panel, cell)[axis]));
    this.residuals = Float64Array.from(observed, (cell) => panel.values[cell]);
    this.regressors = new Float64Array(observed.length);
    this.trust = new Float64Array(observed.length).fill(1);
    // Assuming little noise at first lets every component fit something before any is faded out.
    this.weights = new Float64Array(observed.length).fill(10);
    // The components start as a level and a trend of each indicator, which is most of what a panel holds.
    const { length: years } = panel.years;
    this.components = Array.from({ length: 2 * panel.indicators.length }, (_, place) => {
      const isLevel = place < panel.indicators.length;
      const factors = [
        new Float64Array(panel.countries.length),
        Float64Array.from(panel.indicators, (_, indicator) => Number(indicator === place % panel.indicators.length)),
        Float64Array.from(panel.years, (_, year) => (isLevel ? 1 : (2 * year) / (years - 1) - 1)),
      ];
      return { factors, relevance: 1 };
    });
  }

  sweep(): void {
    for (const component of this.components) {
      for (let axis = 0; axis < 3; axis++) this.drawFactors(component, axis);
      const [countries] = component.factors;
      const squares = countries.reduce((sum, factor) => sum + factor ** 2, 0);
      component.relevance = drawGamma(1 + countries.length / 2, PRIOR_RATE + squares / 2, this.random);
    }
    this.drawNoise();
  }

  predict([country, indicator, year]: readonly number[]): number {
    let sum = 0;
    for (const { factors } of this.components) sum += factors[0][country] * factors[1][indicator] * factors[2][year];
    return sum;
  }

  /** Given all else, each factor along the axis is a Bayesian regression on one regressor. */
  private drawFactors({ factors, relevance }: Component, axis: number): void {
    const { residuals, weights, regressors, random } = this;
    const [own, second, third] = [0, 1, 2].map((turn) => factors[(axis + turn) % 3]);
    const [ownPlace, secondPlace, thirdPlace] = [0, 1, 2].map((turn) => this.places[(axis + turn) % 3]);
    const information = new Float64Array(own.length);
    const pull = new Float64Array(own.length);
    for (let cell = 0; cell < residuals.length; cell++) {
      const regressor = (regressors[cell] = second[secondPlace[cell]] * third[thirdPlace[cell]]);
      const weighted = weights[cell] * regressor;
      information[ownPlace[cell]] += weighted * regressor;
      pull[ownPlace[cell]] += weighted * residuals[cell];
    }
    const moves = new Float64Array(own.length);
    for (let place = 0; place < own.length; place++) {
      const precision = information[place] + (axis === 0 ? relevance : 1);
      const mean = (pull[place] + information[place] * own[place]) / precision;
      moves[place] = mean + random.normal() / Math.sqrt(precision) - own[place];
      own[place] += moves[place];
    }
    for (let cell = 0; cell < residuals.length; cell++) residuals[cell] -= moves[ownPlace[cell]] * regressors[cell];
  }

  /** Errors are Student's t with 3 degrees of freedom, so that one country's crisis does not bend the fit. */
  private drawNoise(): void {
    const { residuals, trust, weights, random } = this;
    const indicatorOf = this.places[1];
    const counts = new Float64Array(this.panel.indicators.length);
    const squares = new Float64Array(counts.length);
    for (let cell = 0; cell < residuals.length; cell++) {
      counts[indicatorOf[cell]]++;
      squares[indicatorOf[cell]] += trust[cell] * residuals[cell] ** 2;
    }
    const precisions = counts.map((count, at) => drawGamma(1 + count / 2, PRIOR_RATE + squares[at] / 2, random));
    for (let cell = 0; cell < residuals.length; cell++) {
      const precision = precisions[indicatorOf[cell]];
      // A gamma draw of shape (3 + 1) / 2 is the sum of two exponential ones.
      const gamma = -Math.log((1 - random.uniform()) * (1 - random.uniform()));
      trust[cell] = (2 * gamma) / (3 + precision * residuals[cell] ** 2);
      weights[cell] = precision * trust[cell];
    }
  }
}

/** Gives the posterior mean of each missing cell of a standardised panel. */
export function completeTensor(panel: Panel, random: Random): Float64Array {
  const gaps = [...panel.values.keys()].filter((cell) => Number.isNaN(panel.values[cell]));
  const places = gaps.map((cell) => placesOf(panel, cell));
  const estimates = new Float64Array(panel.values.length);
  const sampler = new Sampler(panel, random);
  for (let sweep = 0; sweep < BURN_IN + SAMPLES; sweep++) {
    sampler.sweep();
    if (sweep >= BURN_IN) gaps.forEach((cell, gap) => (estimates[cell] += sampler.predict(places[gap]) / SAMPLES));
  }
  return estimates;
}
