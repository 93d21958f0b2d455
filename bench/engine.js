// The cost of a bank-close: all 72 indicators, the hits, the grade, and the assignment to a cluster and an ART class.
import { tradingDays } from '../dist/core/trading-days.js';
import { IndicatorCalculator } from '../dist/methods/indicators/calculator.js';
import { artClassOf, fitArt } from '../dist/methods/art/art.js';
import { fitModel } from '../dist/methods/clusters/fit.js';
import { sampleDataset } from '../dist/methods/clusters/sample.js';
import { Scorer } from '../dist/methods/clusters/scorer.js';
import { simulateDataset } from '../dist/studies/simulation/simulate.js';
import { median, report } from './support/measure.js';

/** Before this the windows are not full, and a close is cheaper. */
const WARM_DATES = 260;
/** The sizes take turns, so that a host that changes its speed affects them alike. */
const ROUNDS = 5;

const sample = simulateDataset({ banks: 48, years: 3, seed: 1 });
const scorer = new Scorer(fitModel(sampleDataset(sample), { settings: sample.settings, seed: 1 }));

function microsecondsEach(data) {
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
const sizes = [
  [256, 2],
  [2560, 2],
  [256, 20],
  [26, 20],
].map(([banks, years]) => ({ banks, years, data: simulateDataset({ banks, years, seed: 1 }), costs: [] }));
microsecondsEach(sizes[0].data);
for (let round = 0; round < ROUNDS; round++) for (const { data, costs } of sizes) costs.push(microsecondsEach(data));
for (const { banks, years, costs } of sizes) {
  const times = (median(costs) / median(sizes[0].costs)).toFixed(2);
  const range = `${Math.min(...costs).toFixed(2)} to ${Math.max(...costs).toFixed(2)}`;
  report(
    `${banks} banks, ${years} years`,
    `median ${median(costs).toFixed(2)} µs (${range}), ${times} times the first`,
  );
}
