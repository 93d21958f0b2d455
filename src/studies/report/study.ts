// Everything that the page shows, worked out before any of it is drawn.
import { Backtest } from '../backtest/backtest.js';
import type { BacktestOptions, BacktestResult } from '../backtest/result.js';
import type { DailyAgreement } from '../backtest/cds-agreement.js';
import type { Approach } from '../backtest/early-warning.js';
import type { GradePath } from '../grade/warning.js';
import type { Dataset } from '../../core/data.js';
import type { Progress } from '../../core/errors.js';
import { closingDates } from '../../core/trading-days.js';
import { clustersOf, type Model } from '../../methods/clusters/model-file.js';
import { ReportHistory } from './analysis/history.js';
import { permutationImportance, type Importance } from './analysis/importance.js';
import { mapOf, type MapPoint } from './analysis/map.js';
import { networkIndexOf, type NetworkDetail, type NetworkIndex } from './analysis/network-index.js';

export interface ReportOptions extends BacktestOptions {
  /** What to call the data. */
  title: string;
  network?: NetworkDetail;
  onProgress?: Progress;
}

export interface Study {
  title: string;
  data: Dataset;
  model: Model;
  clusters: number;
  backtest: BacktestResult;
  /** In the same order as `backtest.failures`. */
  approaches: Approach[];
  /** In the same order as `backtest.grade.warnings`. */
  gradePaths: GradePath[];
  agreements: DailyAgreement[];
  history: ReportHistory;
  importance: Importance[];
  map: MapPoint[];
  network: NetworkIndex | { reason: string };
}

export async function studyOf(data: Dataset, model: Model, options: ReportOptions): Promise<Study> {
  const { title, to, network = 'quick', onProgress } = options;
  const dates = closingDates(data.prices, to).length;
  let sealed = 0;
  const history = new ReportHistory(data, model, to);
  const judge = new Backtest(data, model, options);
  // The replay is the first half of the work, and the network the second.
  const backtest = judge.run((seal) => {
    history.observe(seal);
    onProgress?.(++sealed, 2 * dates);
  });
  const readings = history.sample.map(({ reading }) => reading);
  return {
    title,
    data,
    model,
    clusters: clustersOf(model).length,
    backtest,
    approaches: judge.approaches,
    gradePaths: judge.gradePaths,
    agreements: judge.agreements,
    history,
    importance: readings.length > 1 ? permutationImportance(model, readings) : [],
    map: mapOf(model, history.sample),
    network: await networkIndexOf(data, network, {
      to,
      onProgress: (done, total) => onProgress?.(total + done, 2 * total),
    }),
  };
}
