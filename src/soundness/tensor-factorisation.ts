// Bayesian CP factorisation of country × indicator × year by Gibbs sampling, after Khan and Ammad-ud-din (2016).
// A cell is the sum, over components, of its country's, its indicator's and its year's factors multiplied.
import type { Random } from '../core/random.js';
import { observedCells, placesOf, type Panel } from './panel.js';
import { drawGamma, drawNormal } from './sampling.js';

const BURN_IN = 100;
const SAMPLES = 100;
const MOST_COMPONENTS = 24;
/** A vague Gamma(1, PRIOR_RATE) prior on each precision, for data of variance 1. */
const PRIOR_RATE = 0.01;
/** Errors are Student's t with this many degrees of freedom, so that one country's crisis does not bend the fit. */
const DEGREES_OF_FREEDOM = 3;

/** Countries, indicators or years. */
interface Mode {
  /** A row of components for each member. */
  factors: Float64Array[];
  /** Each cell's member. */
  memberOf: Int32Array;
  /** Each member's observed cells. */
  cells: number[][];
  /** Each component's prior precision. Learning it fades out the components that are not needed. */
  relevance: Float64Array;
}

class Sampler {
  private readonly rank: number;
  private readonly modes: Mode[];
  /** Each cell's own factor on the precision of its error, which is what makes the error Student's t. */
  private readonly trust: Float64Array;
  /** The precision of each cell's error. */
  private readonly weights: Float64Array;

  constructor(
    private readonly panel: Panel,
    private readonly random: Random,
  ) {
    // Room for a level and a trend of each indicator.
    this.rank = Math.min(2 * panel.indicators.length, MOST_COMPONENTS);
    this.trust = new Float64Array(panel.values.length).fill(1);
    // Starting with little noise lets every component find work before any is faded out.
    this.weights = new Float64Array(panel.values.length).fill(10);
    const observed = observedCells(panel);
    this.modes = [panel.countries, panel.indicators, panel.years].map((members, axis) => {
      const memberOf = Int32Array.from(panel.values.keys(), (cell) => placesOf(panel, cell)[axis]);
      const cells = members.map((): number[] => []);
      for (const cell of observed) cells[memberOf[cell]].push(cell);
      const factors = members.map(() => Float64Array.from({ length: this.rank }, () => random.normal()));
      return { factors, memberOf, cells, relevance: new Float64Array(this.rank).fill(1) };
    });
  }

  sweep(): void {
    const [countries, indicators, years] = this.modes;
    this.drawFactors(countries, indicators, years);
    this.drawFactors(indicators, countries, years);
    this.drawFactors(years, countries, indicators);
    this.drawRelevance(countries);
    for (const cells of indicators.cells) this.drawNoise(cells);
  }

  predict(cell: number): number {
    const { modes } = this;
    const country = modes[0].factors[modes[0].memberOf[cell]];
    const indicator = modes[1].factors[modes[1].memberOf[cell]];
    const year = modes[2].factors[modes[2].memberOf[cell]];
    let sum = 0;
    for (let component = 0; component < this.rank; component++) {
      sum += country[component] * indicator[component] * year[component];
    }
    return sum;
  }

  /** Given the other two modes, each member's factors are a Bayesian linear regression on its cells. */
  private drawFactors(mode: Mode, second: Mode, third: Mode): void {
    const { rank, weights } = this;
    const { values } = this.panel;
    const precision = new Float64Array(rank * rank);
    const regressors = new Float64Array(rank);
    mode.factors.forEach((factors, member) => {
      precision.fill(0);
      factors.fill(0);
      for (let row = 0; row < rank; row++) precision[row * rank + row] = mode.relevance[row];
      for (const cell of mode.cells[member]) {
        const left = second.factors[second.memberOf[cell]];
        const right = third.factors[third.memberOf[cell]];
        for (let row = 0; row < rank; row++) {
          regressors[row] = left[row] * right[row];
          const weighted = weights[cell] * regressors[row];
          factors[row] += weighted * values[cell];
          for (let column = 0; column <= row; column++) precision[row * rank + column] += weighted * regressors[column];
        }
      }
      drawNormal(precision, factors, this.random);
    });
  }

  private drawRelevance({ factors, relevance }: Mode): void {
    for (let component = 0; component < this.rank; component++) {
      const squares = factors.reduce((sum, row) => sum + row[component] ** 2, 0);
      relevance[component] = drawGamma(1 + factors.length / 2, PRIOR_RATE + squares / 2, this.random);
    }
  }

  /** The cells are those of one indicator, which has its own level of noise. */
  private drawNoise(cells: readonly number[]): void {
    const squares = cells.map((cell) => (this.panel.values[cell] - this.predict(cell)) ** 2);
    const total = cells.reduce((sum, cell, at) => sum + this.trust[cell] * squares[at], 0);
    const precision = drawGamma(1 + cells.length / 2, PRIOR_RATE + total / 2, this.random);
    cells.forEach((cell, at) => {
      const rate = (DEGREES_OF_FREEDOM + precision * squares[at]) / 2;
      this.trust[cell] = drawGamma((DEGREES_OF_FREEDOM + 1) / 2, rate, this.random);
      this.weights[cell] = precision * this.trust[cell];
    });
  }
}

/** Fills each missing cell of a standardised panel with its posterior mean. */
export function completeTensor(panel: Panel, random: Random): Float64Array {
  const gaps = [...panel.values.keys()].filter((cell) => Number.isNaN(panel.values[cell]));
  const estimates = panel.values.map((value) => (Number.isNaN(value) ? 0 : value));
  const sampler = new Sampler(panel, random);
  for (let sweep = 0; sweep < BURN_IN + SAMPLES; sweep++) {
    sampler.sweep();
    if (sweep >= BURN_IN) for (const cell of gaps) estimates[cell] += sampler.predict(cell) / SAMPLES;
  }
  return estimates;
}
