// Warns when a model fails to tell banks apart as they stand today. This needs the banks' current windows of returns
// and changes daily, so it is worked out on demand and not stored in the model file.
import { formatDay, type Day } from '../../core/dates.js';
import type { Pausable } from '../../core/pausable.js';
import { compareText, listed } from '../../core/text.js';
import type { BankIndicators, Market } from '../indicators/bank-indicators.js';
import { emptyReading } from '../indicators/catalogue.js';
import type { IndicatorCalculator } from '../indicators/calculator.js';
import { isCrowded, RISKY_CLUSTERS, sampleWarnings } from './fit-warnings.js';
import { NO_MODEL_ID } from './model-file.js';
import type { Scorer } from './scorer.js';

/** A fall against a rising index lowers beta, which offsets the volatility: the clusters' worst case. */
const INDEX_RISE = 0.02;
const MOST_NAMED = 5;

/** Finds a bank's cluster if its next close were half of its last. */
function clusterIfHalved(scorer: Scorer, calculator: IndicatorCalculator, day: Day): (bank: BankIndicators) => number {
  const [reading, assessment] = [emptyReading(), scorer.newAssessment()];
  const market: Market = {
    indexPrice: (id) => calculator.indexPaths.lastClose(id) * (1 + INDEX_RISE),
    usdPerUnit: (currency) => calculator.usdPerUnit(currency),
  };
  const unknown = { volume: NaN, marketCap: NaN, bid: NaN, ask: NaN };
  return (indicators) => {
    indicators.peek({ id: indicators.bank.id, day, close: indicators.lastClose / 2, ...unknown }, market, reading);
    scorer.assess(reading, assessment);
    return assessment.cluster;
  };
}

function* warningsOnLastDate(scorer: Scorer, calculator: IndicatorCalculator): Pausable<string[]> {
  const warnings: string[] = [];
  const banks = [...calculator.banks.values()];
  const day = banks.reduce((last, { lastDay }) => Math.max(last, lastDay), -Infinity);
  const assessment = scorer.newAssessment();
  const rated = banks
    .filter(({ lastDay }) => day - lastDay <= calculator.settings.alerts.rank_lapse_days)
    .map((indicators) => {
      scorer.assess(indicators.reading, assessment);
      return { indicators, cluster: assessment.cluster };
    })
    .filter(({ cluster }) => !Number.isNaN(cluster));

  const risky = rated.filter(({ cluster }) => cluster <= RISKY_CLUSTERS).length;
  if (isCrowded(risky, rated.length, scorer.clusterCount)) {
    warnings.push(
      `On ${formatDay(day)}, ${risky} of ${rated.length} banks are in clusters 1 and 2, so those ratings single ` +
        'nobody out. Go by the grade and the rank.',
    );
  }

  const halved = clusterIfHalved(scorer, calculator, day + 1);
  const unmoved: string[] = [];
  for (const { indicators, cluster } of rated) {
    if (cluster > 1 && halved(indicators) >= cluster) unmoved.push(indicators.bank.id);
    yield;
  }
  if (unmoved.length === 0) return warnings;
  warnings.push(
    `On ${formatDay(day)}, ${unmoved.length} of ${rated.length} banks could halve in a day, with the index up ` +
      `${100 * INDEX_RISE}%, and not move to a riskier cluster: ${listed(unmoved.sort(compareText), MOST_NAMED)}. ` +
      'Rely on grades and shocks to catch a fall.',
  );
  return warnings;
}

/** Every warning about the clusters: those from the fit, and those from the banks' last closes. */
export function* currentWarnings(scorer: Scorer, calculator: IndicatorCalculator): Pausable<string[]> {
  const { model } = scorer;
  if (model.id === NO_MODEL_ID) return model.warnings;
  // A model file from an older release lacks the warnings about its sample.
  return [
    ...new Set([...model.warnings, ...sampleWarnings(model), ...(yield* warningsOnLastDate(scorer, calculator))]),
  ];
}
