import type { Report, ReportFigures } from '../../core/data.js';
import { dayOf, monthOf, type Day } from '../../core/dates.js';
import { MARKETS } from './markets.js';
import { rounded, wander } from './noise.js';
import type { Profile } from './universe.js';

/** In USD millions. */
const TYPICAL_ASSETS = 90_000;
/** Reports start this long before the prices, so that a Z-score is there from the first day. */
const MONTHS_BEFORE_START = 15;

/** `month` is a running number, as from `monthOf`. */
function lastDayBefore(month: number): Day {
  return (dayOf(Math.floor(month / 12), (month % 12) + 1, 1) ?? NaN) - 1;
}

/** A simulated bank's balance sheet, in millions of its currency, and its quarterly reports. */
export class Books {
  assets: number;
  equity: number;
  private readonly delay: number;
  /** How much it leans on wholesale funding, from −1 to 1. */
  private readonly wholesale: number;
  /** The month after the next report's period. */
  private month: number;
  private periodEnd: Day;
  /** How much worse than usual its loans are doing. */
  private trouble = 0;

  constructor(
    private readonly profile: Profile,
    firstDay: Day,
  ) {
    const { size, market, random } = profile;
    this.assets = (TYPICAL_ASSETS * Math.exp(1.3 * size)) / MARKETS[market].usdPerUnit;
    this.equity = this.assets * this.equityShare();
    this.delay = 20 + random.below(25);
    this.wholesale = Math.tanh(0.5 * profile.fragility + 0.2 * size + 0.5 * random.normal());
    this.month = 3 * Math.floor((monthOf(firstDay) - MONTHS_BEFORE_START) / 3);
    this.periodEnd = lastDayBefore(this.month);
  }

  /** Adds to `reports` those that have come out by `day`. `strain` is 0 in calm times and about 1 in a crisis. */
  publish(day: Day, strain: number, reports: Report[]): void {
    const { bank, random } = this.profile;
    while (this.periodEnd + this.delay <= day) {
      this.trouble = wander(this.trouble, 0.85, 0.3, random) + 0.6 * strain;
      this.assets *= Math.exp(0.008 + 0.012 * random.normal() - 0.02 * strain);
      this.equity = this.assets * this.equityShare();
      const { periodEnd } = this;
      reports.push({ id: bank.id, periodEnd, day: periodEnd + this.delay, figures: this.figures() });
      this.month += 3;
      this.periodEnd = lastDayBefore(this.month);
    }
  }

  private weakness(): number {
    return this.profile.fragility + this.trouble;
  }

  private equityShare(): number {
    return 0.08 * Math.exp(-0.2 * this.weakness() - 0.06 * this.profile.size);
  }

  private figures(): ReportFigures {
    const { assets, equity, wholesale } = this;
    const { random, fragility, size } = this.profile;
    const about = (value: number): number => value * (1 + 0.02 * random.normal());
    const loans = about(assets * (0.58 + 0.08 * wholesale - 0.03 * size));
    const npl = about(loans * 0.015 * Math.exp(0.55 * this.weakness()));
    const rwa = about(assets * (0.55 + 0.02 * fragility - 0.03 * size));
    const returnOnAssets = 0.009 - 0.003 * this.weakness() + 0.002 * Math.exp(0.4 * fragility) * random.normal();
    return {
      total_assets: rounded(assets),
      total_equity: rounded(equity),
      common_equity: rounded(0.92 * equity),
      total_debt: rounded(about((assets - equity) * (0.2 + 0.13 * wholesale))),
      deposits: rounded(about((assets - equity) * (0.7 - 0.15 * wholesale))),
      loans: rounded(loans),
      loan_loss_reserves: rounded(about(0.005 * loans + 0.6 * npl)),
      npl: rounded(npl),
      npa: rounded(1.2 * npl),
      net_income: rounded((assets * returnOnAssets) / 4),
      period_months: 3,
      rwa: rounded(rwa),
      tier1_ratio: rounded((0.9 * equity) / rwa),
      total_capital_ratio: rounded((0.9 * equity) / rwa + 0.025),
    };
  }
}
