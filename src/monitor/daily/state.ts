import type { Bank } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import type { Settings } from '../../core/settings.js';
import { compareText } from '../../core/text.js';
import type { BankIndicators } from '../../methods/indicators/bank-indicators.js';
import type { IndicatorCalculator, SavedMarket } from '../../methods/indicators/calculator.js';
import type { ArtFit } from '../../methods/art/art.js';
import type { Model } from '../../methods/clusters/model-file.js';
import { Scorer } from '../../methods/clusters/scorer.js';
import type { ClassStatistics } from '../../protocol/system.js';
import { CloseWatch, type SavedCloseWatch } from './close-watch.js';
import { NetworkWatch, type SavedNetworkWatch } from './network-watch.js';
import { Standing, type SavedStanding } from './standing.js';

interface DriftState {
  /** The warning in force that the model no longer fits the data. */
  readonly warning: string | null;
  /** How many dates in a row have shown drift while there is no warning, or none while there is one. */
  readonly contraryDates: number;
}

export const NO_DRIFT: DriftState = { warning: null, contraryDates: 0 };

/** A stored format: all but the banks' indicators. It shares nothing mutable with the state that it was taken from. */
export interface SavedDailyState {
  day: Day;
  model: Model;
  art: ArtFit;
  market: SavedMarket;
  standings: Map<string, SavedStanding>;
  closeWatch: SavedCloseWatch;
  drift: DriftState;
  statistics: ClassStatistics;
  network: SavedNetworkWatch | undefined;
}

/** All that follows from the sealed dates. Only `sealDate` advances it. */
export class DailyState {
  /** The last date with closes. */
  day: Day = -Infinity;
  scorer: Scorer;
  art: ArtFit = { reason: 'ART classes begin with the first full month of readings' };
  readonly settings: Settings;
  readonly standings = new Map<string, Standing>();
  /** Riskiest first. */
  ranked: Standing[] = [];
  readonly closeWatch: CloseWatch;
  drift: DriftState = NO_DRIFT;
  statistics: ClassStatistics = { weekly_clusters: [], monthly_art: [], art_months: [] };
  network: NetworkWatch | undefined;

  constructor(
    readonly calculator: IndicatorCalculator,
    model: Model,
    withNetwork: boolean,
  ) {
    this.settings = calculator.settings;
    this.scorer = new Scorer(model);
    this.closeWatch = new CloseWatch(this.settings);
    this.network = withNetwork ? new NetworkWatch(this.settings) : undefined;
    for (const indicators of calculator.banks.values()) this.follow(indicators);
  }

  /** The calculator's banks must be as they were at the save. One that was added since starts with no history. */
  static restore(calculator: IndicatorCalculator, saved: SavedDailyState): DailyState {
    const state = new DailyState(calculator, saved.model, false);
    state.day = saved.day;
    state.art = saved.art;
    state.drift = saved.drift;
    state.statistics = structuredClone(saved.statistics);
    calculator.restoreMarket(saved.market);
    state.closeWatch.restore(saved.closeWatch);
    state.network = saved.network && new NetworkWatch(calculator.settings, saved.network);
    for (const [id, standing] of saved.standings) state.standings.get(id)?.restore(standing);
    state.assessAll();
    state.rank();
    return state;
  }

  save(): SavedDailyState {
    return {
      day: this.day,
      model: this.scorer.model,
      art: this.art,
      market: this.calculator.saveMarket(),
      standings: new Map([...this.standings].map(([id, standing]) => [id, standing.save()])),
      closeWatch: this.closeWatch.save(),
      drift: this.drift,
      statistics: structuredClone(this.statistics),
      network: this.network?.save(),
    };
  }

  get banks(): Bank[] {
    return Array.from(this.standings.values(), (standing) => standing.bank);
  }

  /** The banks that are not retired and have a recent close. */
  active(): Standing[] {
    return [...this.standings.values()].filter((standing) => standing.isActiveOn(this.day));
  }

  /** Adds a bank, or changes its description. */
  setBank(bank: Bank): void {
    this.follow(this.calculator.add(bank));
  }

  private follow(indicators: BankIndicators): void {
    const { bank } = indicators;
    const known = this.standings.get(bank.id);
    if (known) known.indicators = indicators;
    else this.standings.set(bank.id, new Standing(indicators, this.scorer.newAssessment(), this.settings.alerts));
    this.closeWatch.setBank(bank);
  }

  assessAll(): void {
    for (const standing of this.standings.values()) {
      if (standing.assessment.components.length !== this.scorer.projection.width)
        standing.assessment = this.scorer.newAssessment();
      this.scorer.assess(standing.indicators.reading, standing.assessment);
    }
  }

  rank(): void {
    const isRanked = (standing: Standing): boolean =>
      !Number.isNaN(standing.assessment.score) && standing.isActiveOn(this.day);
    // Yesterday's order is nearly today's, which makes the sort cheap.
    const ranked = this.ranked.filter(isRanked);
    for (const standing of this.standings.values()) {
      if (!isRanked(standing)) standing.rank = NaN;
      else if (Number.isNaN(standing.rank)) ranked.push(standing);
    }
    ranked.sort(
      (left, right) => right.assessment.score - left.assessment.score || compareText(left.bank.id, right.bank.id),
    );
    ranked.forEach((standing, place) => (standing.rank = place + 1));
    this.ranked = ranked;
  }
}
