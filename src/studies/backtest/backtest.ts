import type { Dataset } from '../../core/data.js';
import { formatDay, toDay, type Day } from '../../core/dates.js';
import { orNull, ratio } from '../../core/numbers.js';
import type { Model } from '../../methods/clusters/model-file.js';
import { noModel } from '../../methods/clusters/no-model.js';
import type { Seal } from '../../monitor/daily/seal.js';
import { replaySeals } from '../../monitor/replay.js';
import { FailureDates } from '../grade/failure-dates.js';
import { GradeStudy } from '../grade/study.js';
import type { GradePath } from '../grade/warning.js';
import { DEFAULT_HORIZONS, loadOf, watchlistEntries } from './alert-load.js';
import { ALERT_KINDS, AlertLog } from './alert-log.js';
import { VolatilityBaseline } from './baseline.js';
import { caveatsOf } from './caveats.js';
import { agreementOn, summariseAgreement, type DailyAgreement } from './cds-agreement.js';
import { judgeFailure, nextWeekday, type Approach } from './early-warning.js';
import type { BacktestOptions, BacktestResult } from './result.js';
import { bySignal, isFlagged, SIGNALS, type Signal } from './signals.js';
import { summariseCoverage, VarCoverage } from './var-coverage.js';

/** Judges the grade and a model by the seals of a replay, and so by exactly what the monitor would have announced. */
export class Backtest {
  readonly approaches: Approach[];
  readonly agreements: DailyAgreement[] = [];
  private readonly fittedUntil: Day;
  private readonly failures: FailureDates;
  private readonly grade: GradeStudy;
  private readonly baseline = new VolatilityBaseline();
  private readonly log = new AlertLog(this.baseline);
  private readonly coverage = new VarCoverage();
  private readonly dates: Day[] = [];
  private readonly ratedBanks = new Set<string>();
  private readonly flaggedDays = bySignal(() => 0);
  private rankedDays = 0;
  private ratedCloses = 0;
  private lastSeal: Day = NaN;

  constructor(
    private readonly data: Dataset,
    private readonly model: Model | undefined,
    private readonly options: BacktestOptions = {},
  ) {
    this.fittedUntil = model ? toDay(model.fitted.until) : -Infinity;
    this.failures = new FailureDates(options.failures);
    this.grade = new GradeStudy(data.settings, this.failures);
    const names = new Map(data.banks.map(({ id, name }) => [id, name]));
    this.approaches = this.failures.first.map((failure) => ({ failure, name: names.get(failure.id), tested: [] }));
  }

  /** Plays the data, once. `onSeal` sees every date, the warm-up included. */
  run(onSeal?: (seal: Seal) => void): BacktestResult {
    const from = Math.max(this.fittedUntil + 1, this.options.from ?? -Infinity);
    const model = this.model ?? noModel(this.data.settings, 'The grade is judged alone.');
    for (const seal of replaySeals(this.data, model, { from, to: this.options.to })) {
      this.observe(seal);
      onSeal?.(seal);
    }
    const figures = this.figures();
    return { ...figures, caveats: caveatsOf(figures, this.data, this.options) };
  }

  /** Read it after `run`. It has the same order as the grade's `warnings`. */
  get gradePaths(): GradePath[] {
    return this.grade.judgedPaths(nextWeekday(this.lastSeal));
  }

  private observe(seal: Seal): void {
    const { state, input, closed } = seal;
    this.lastSeal = input.day;
    this.grade.observe(seal);
    this.baseline.update(state);
    this.log.observe(seal);
    const banksFlagged = bySignal(
      (signal) => state.ranked.filter((bank) => isFlagged(signal, bank, this.baseline)).length,
    );
    this.sightFailingBanks(seal, banksFlagged);
    if (!seal.events) return;

    this.dates.push(input.day);
    this.rankedDays += state.ranked.length;
    for (const signal of SIGNALS) this.flaggedDays[signal] += banksFlagged[signal];
    for (const { bank, rank } of closed) {
      if (Number.isNaN(rank)) continue;
      this.ratedCloses++;
      this.ratedBanks.add(bank.id);
    }
    this.coverage.observe(seal);
    const agreement = this.options.cds && agreementOn(seal, this.options.cds);
    if (agreement) this.agreements.push(agreement);
  }

  private sightFailingBanks({ state, input, events }: Seal, banksFlagged: Record<Signal, number>): void {
    for (const approach of this.approaches) {
      const standing = state.standings.get(approach.failure.id);
      // The close of the day itself is news of the failure, and no warning of it.
      if (!standing || input.day >= approach.failure.day) continue;
      const sighting = {
        day: input.day,
        rank: standing.rank,
        baselineRank: this.baseline.rankOf(standing),
        rating: Number.isNaN(standing.rank) ? NaN : standing.cluster.level,
        peers: state.ranked.length,
        flagged: bySignal((signal) => isFlagged(signal, standing, this.baseline)),
        banksFlagged,
      };
      if (events) approach.tested.push(sighting);
      else approach.beforeTest = sighting;
    }
  }

  private figures(): BacktestResult {
    const { data, model, dates, lastSeal, log } = this;
    const { failures, cds, horizons = DEFAULT_HORIZONS } = this.options;
    const { alpha, days_per_year: daysPerYear } = data.settings.method;
    const bankYears = this.ratedCloses / daysPerYear;
    const failureDays = failures && new Map(this.failures.first.map(({ id, day }) => [id, day]));
    const hindsight = { horizons, lastSeal, bankYears, lastRanked: log.lastRanked, failures: failureDays };
    const coverage = this.coverage.byBank(alpha);
    const extent = { dates: dates.length, banks: this.ratedBanks.size, bank_years: bankYears };
    return {
      model: model?.id ?? null,
      fitted_until: model?.fitted.until ?? null,
      simulated: data.settings.simulated,
      period: dates.length > 0 ? { from: formatDay(dates[0]), to: formatDay(lastSeal), ...extent } : null,
      horizons,
      alpha,
      caveats: [],
      grade: this.grade.result(nextWeekday(lastSeal)),
      failures:
        failures && model ? this.approaches.map((each) => judgeFailure(each, this.fittedUntil, lastSeal)) : null,
      time_flagged: bySignal((signal) => orNull(ratio(this.flaggedDays[signal], this.rankedDays))),
      alerts: model && dates.length > 0 ? ALERT_KINDS.map((kind) => loadOf(kind, log.alerts, hindsight)) : [],
      entries: watchlistEntries(log.alerts, hindsight),
      var: summariseCoverage(coverage),
      var_by_bank: coverage,
      cds: cds && model ? summariseAgreement(this.agreements) : null,
    };
  }
}
