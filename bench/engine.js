// The cost of a bank-close: all 72 indicators, the hits, the grade, and the assignment to a cluster and an ART class.
import { tradingDays } from '../dist/core/trading-days.js';
import { IndicatorCalculator } from '../dist/methods/indicators/calculator.js';
import { artClassOf, fitArt } from '../dist/methods/art/art.js';
import { fitModel } from '../dist/methods/clusters/fit.js';
import { sampleDataset } from '../dist/methods/clusters/sample.js';
import { Scorer } from '../dist/methods/clusters/scorer.js';
import { simulateDataset } from '../dist/studies/simulation/simulate.js';
import { report } from './support/measure.js';

/** Before this the windows are not full, and a close is cheaper. */
const WARM_DATES = 260;

const sample = simulateDataset({ banks: 48, years: 3, seed: 1 });
const scorer = new Scorer(fitModel(sampleDataset(sample), { settings: sample.settings, seed: 1 }));

function microsecondsEach(banks, years) {
  const data = simulateDataset({ banks, years, seed: 1 });
  const calculator = new IndicatorCalculator(data.banks, data.settings);
  const assessment = scorer.newAssessment();
  let [art, dates, closes, milliseconds, classes] = [undefined, 0, 0, 0, 0];
  for (const input of tradingDays(data)) {
    const started = performance.now();
    const closed = calculator.apply(input);
    if (input.closes.length === 0 || ++dates < WARM_DATES) continue;
    if (!art) {
      art = fitArt(
        closed.map(({ reading }) => reading),
        data.settings.art,
        1,
      );
      continue;
    }
    for (const { reading } of closed) {
      scorer.assess(reading, assessment);
      classes += Number(artClassOf(art, reading) + assessment.cluster > 0);
    }
    milliseconds += performance.now() - started;
    closes += closed.length;
  }
  if (classes === 0) throw new Error('No bank was classed');
  return (1000 * milliseconds) / closes;
}

console.log('A bank-close on one thread, simulated banks with every field');
microsecondsEach(64, 3);
const base = microsecondsEach(256, 2);
report('256 banks, 2 years', `${base.toFixed(2)} µs`);
for (const [banks, years] of [
  [2560, 2],
  [256, 20],
  [26, 20],
]) {
  const cost = microsecondsEach(banks, years);
  report(`${banks} banks, ${years} years`, `${cost.toFixed(2)} µs, ${(cost / base).toFixed(2)} times the first`);
}
