// What the report keeps of a replay: a week at a time, so that its size does not grow with the closes.
import type { Bank, Dataset } from '../../../core/data.js';
import { toDay, weekOf, type Day } from '../../../core/dates.js';
import { Random } from '../../../core/random.js';
import { closingDates } from '../../../core/trading-days.js';
import type { Reading } from '../../../methods/indicators/catalogue.js';
import type { Model } from '../../../methods/clusters/model-file.js';
import type { Seal } from '../../../monitor/daily/seal.js';
import type { DailyState } from '../../../monitor/daily/state.js';
import { areasOf } from '../../../monitor/views/areas.js';
import { systemDay } from '../../../monitor/views/history-day.js';
import { NO_CONTEXT } from '../../../monitor/views/yearly-context.js';
import type { Area } from '../../../protocol/system.js';

export interface Week {
  /** Its last sealed date. */
  day: Day;
  /** Banks in each cluster, cluster 1 first. */
  clusters: number[];
  gsibClusters: number[];
  areas: Area[];
}

export interface SampledRow {
  day: Day;
  reading: Reading;
}

const SAMPLE_ROWS = 1500;
/** A random stream above those that the fit uses. */
export const REPORT_STREAM = 1000;

export class ReportHistory {
  readonly weeks: Week[] = [];
  /** Each bank's rating in each of `weeks`, or 0 for none. */
  readonly ratings = new Map<Bank, Uint8Array>();
  /** A uniform sample of the rated bank-weeks. */
  readonly sample: SampledRow[] = [];
  /** The weekly transition counts of the period that the model was fitted on. */
  inSampleMoves: number[][] = [];
  /** As of the last seal. */
  state: DailyState | undefined;
  private readonly weekEnds: Set<Day>;
  private readonly lastFittedWeek: number;
  private readonly random: Random;
  private rowsSeen = 0;

  constructor(data: Dataset, model: Model, to?: Day) {
    const dates = closingDates(data.prices, to);
    this.weekEnds = new Set(dates.filter((day, at) => weekOf(day) !== weekOf(dates[at + 1])));
    this.lastFittedWeek = weekOf(toDay(model.fitted.until));
    this.random = new Random(model.seed, REPORT_STREAM);
  }

  observe(seal: Seal): void {
    const { state, input } = seal;
    this.state = state;
    if (!this.weekEnds.has(input.day)) return;
    // The move into a week is counted at the first seal of the next.
    if (weekOf(input.day) <= this.lastFittedWeek + 1) {
      this.inSampleMoves = structuredClone(state.statistics.weekly_clusters);
    }
    if (state.ranked.length > 0 || this.weeks.length > 0) this.addWeek(seal);
  }

  private addWeek(seal: Seal): void {
    const { state, input } = seal;
    const gsibClusters = new Array<number>(state.scorer.clusterCount).fill(0);
    for (const { bank, cluster, indicators } of state.ranked) {
      const ratings = this.ratings.get(bank) ?? new Uint8Array(this.weekEnds.size);
      ratings[this.weeks.length] = cluster.level;
      this.ratings.set(bank, ratings);
      if (bank.gsib) gsibClusters[cluster.raw - 1]++;
      this.offer(input.day, indicators.reading);
    }
    const areas = [...areasOf(state, 'region', NO_CONTEXT), ...areasOf(state, 'country', NO_CONTEXT)];
    this.weeks.push({ day: input.day, clusters: systemDay(seal).clusters, gsibClusters, areas });
  }

  /** Reservoir sampling. */
  private offer(day: Day, reading: Reading): void {
    const place = this.rowsSeen < SAMPLE_ROWS ? this.rowsSeen : this.random.below(this.rowsSeen + 1);
    this.rowsSeen++;
    if (place < SAMPLE_ROWS) this.sample[place] = { day, reading: reading.slice() };
  }
}
