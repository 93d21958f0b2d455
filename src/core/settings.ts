import { z } from 'zod';

const share = z.number().gt(0).lt(1);
const positive = z.number().positive();
const count = z.int().min(1);
const twoOrMore = z.int().min(2);

const methodSchema = z
  .strictObject({
    window: z.int().min(3).max(10_000).default(252).describe('How many returns the rolling window holds'),
    min_returns: twoOrMore.default(126).describe('How many returns a bank needs for its market indicators and grade'),
    alpha: share.default(0.05).describe('The tail probability of VaR, ES, MES and the tail beta'),
    lambda: share.default(0.98).describe('The daily decay of the EWMA and of the age weights'),
    days_per_year: count.default(252).describe('The trading days in a year, for annualising'),
    initial_bank_volatility: positive.default(0.29).describe("The yearly volatility at which a bank's EWMA starts"),
    initial_index_volatility: positive.default(0.17).describe('The same for an index'),
    pair_lapse_days: count.default(14).describe('Days with no common close until figures against an index go missing'),
    relisting_days: count.default(365).describe('Days with no close until an instrument starts afresh'),
    covar_alpha: share.default(0.01).describe('The tail probability of ΔCoVaR'),
    lrmes_multiplier: positive.default(18).describe('The factor m in LRMES = 1 − exp(−m·MES)'),
    market_fall: share.default(0.4).describe('The fall of the market that `SRISKBeta` assumes'),
    capital_ratio: share.default(0.08).describe('The capital ratio that SRISK demands outside Europe'),
    capital_ratio_europe: share.default(0.055).describe('The capital ratio that SRISK demands in Europe'),
    report_delay_days: z
      .int()
      .min(0)
      .default(45)
      .describe("Days from a period's end until a report with no `available_on` counts"),
    report_lapse_days: count.default(550).describe("Days from a period's end until its report is too old to use"),
    zscore_span_days: count.default(1450).describe('How many days of reports the Z-score looks back'),
    zscore_min_reports: twoOrMore.default(4).describe('How many reports the Z-score needs'),
    spread_closes: count.default(5).describe('How many closes the bid-ask spread is averaged over'),
    volume_closes: count
      .max(10_000)
      .default(63)
      .describe('How many closes make the median volume that the model reads'),
    recovery_rate: share.default(0.3).describe('The recovery rate of E2C and CreditGrades'),
    barrier_mean: share.default(0.5).describe('Their mean default barrier, as a share of debt'),
    barrier_deviation: positive.default(0.3).describe('The standard deviation of that barrier in CreditGrades'),
    credit_horizon_years: positive.default(5).describe('The horizon of CreditGrades'),
  })
  .refine((method) => method.min_returns <= method.window, 'min_returns cannot exceed window');

const clusteringSchema = z.strictObject({
  shape: z
    .array(count.max(9))
    .min(1)
    .max(9)
    .default([2, 3])
    .describe('The clusters in each branch, riskiest branch first. One number alone asks for flat k-means'),
  starts: count.default(60).describe('How many starts k-means tries for each split'),
  min_presence: share.default(0.5).describe('The share of rows that must have an indicator for it to be kept'),
  explained_variance: share.default(0.6).describe("The share of a factor's variance that its components must explain"),
  min_component_share: share.default(7 / 12).describe('The share of the components that a bank needs to be rated'),
  outlier_iqrs: positive.default(20).describe('Values this many IQRs outside the quartiles do not affect the scaling'),
  clip: positive.default(8).describe('The bound on standardised values, in standard deviations'),
});

const artSchema = z.strictObject({
  min_banks: twoOrMore.default(10).describe('How many banks ART classes need'),
  min_class_size: count.default(5).describe('The fewest banks in a class'),
  max_classes: twoOrMore.default(4).describe('The most classes'),
  folds: twoOrMore.default(10).describe('The folds of the cross-validation that prunes the tree'),
});

/** A lower price must never give a better grade, so the weights of the inputs that it moves cannot be negative. */
const weightsSchema = z.strictObject({
  intercept: z.number().default(-6.98).describe('The constant of the logit'),
  downside_volatility: z.number().min(0).default(1.31).describe('The weight of the logarithm of downside volatility'),
  drawdown: z.number().min(0).default(2).describe('The weight of the drawdown'),
  peak_beta: z.number().default(1.42).describe('The weight of the peak beta'),
});

const gradeSchema = z.strictObject({
  weights: weightsSchema.prefault({}),
  thresholds: z
    .array(share)
    .length(4)
    .refine((all) => all.every((each, at) => at === 0 || each > all[at - 1]), 'must rise')
    .default([0.001, 0.004, 0.015, 0.06])
    .describe('The probabilities at which B, C, D and E begin'),
  drawdown_closes: twoOrMore.default(253).describe('How many closes the drawdown looks back'),
  slide_closes: twoOrMore.default(64).describe('How many closes a slide looks back'),
  beta_closes: count.default(63).describe('How many closes the peak beta looks back'),
  most_beta: z.number().min(1).default(3.5).describe('The cap on the peak beta'),
  slide_to_d: share.default(0.5).describe('A bank that has slid this far is at D or worse'),
  upgrade_closes: count.default(10).describe('For how many closes a bank must be better before its grade rises'),
  upgrade_margin: z.number().min(0).default(0.35).describe('By how much it must be better, in units of the logit'),
  shock_sigmas: positive.default(4).describe("A day's loss of this many daily volatilities is a shock"),
  least_shock: share.default(0.1).describe("A day's loss below this is never a shock"),
  sure_shock: share.default(0.2).describe("A day's loss of this or more is always a shock"),
  slide_shock: share.default(0.3).describe('A slide of this size is a shock'),
  critical_loss: share.default(0.25).describe("A day's loss of this or more is critical, and never market-wide"),
  shock_closes: count.default(10).describe('For how many closes after a shock a bank counts as in trouble'),
  market_banks: count.default(5).describe('With this many banks on an index, their median stands for the market'),
  market_share: share.default(0.5).describe("A shock is market-wide if the market lost this share of the bank's loss"),
});

export const CLASS_PAGING = ['corroborated', 'always'] as const;

const alertsSchema = z.strictObject({
  page_on_classes: z
    .enum(CLASS_PAGING)
    .default('corroborated')
    .describe(
      'With `always`, ratings, ART classes and the watchlist page by themselves. With `corroborated`, only a rating does, and only at grade D or E or with a shock',
    ),
  upgrade_closes: count.default(10).describe('How many better closes in a row raise a rating or an ART class'),
  watchlist_enter: share.default(0.1).describe('A bank joins the watchlist when it ranks in this riskiest share'),
  watchlist_leave: share.default(0.2).describe('It leaves when it ranks outside this share'),
  rank_lapse_days: count.default(14).describe('Days with no close until a bank leaves the ranks'),
  correction_dates: count.max(250).default(10).describe('How many sealed dates a correction may reach back'),
  max_days_ahead: count.default(14).describe('How many days past the last seal a message may be dated'),
  stale_quote_seconds: count.default(300).describe('Seconds of trading with no quote until quotes count as stale'),
  stale_close_dates: count.default(2).describe('How many missed closes make an instrument stale'),
  halt_close_dates: count.default(3).describe('How many missed closes halt a bank that is not in trouble'),
});

/** Memory and time grow with the square of the banks. */
export const MAX_NETWORK_BANKS = 1000;

const networkSchema = z.strictObject({
  banks: twoOrMore
    .max(MAX_NETWORK_BANKS)
    .default(100)
    .describe('How many banks the rolling network covers, the largest by USD market cap'),
  window: count.max(10_000).default(378).describe('How many dates the rolling window holds'),
  returns: z
    .enum(['two-day', 'plain'])
    .default('two-day')
    .describe('`two-day` is the mean of two log returns, which evens out time zones but inflates lag 1'),
  carry_dates: z.int().min(0).default(5).describe('Over how many dates a holiday carries the last price'),
  tau: share.default(0.05).describe('A return below this quantile is a hit'),
  lags: count.max(60).default(10).describe('How many lags are tested'),
  replicates: count.max(1_000_000).default(1000).describe('How many samples the bootstrap draws'),
  block_length: z
    .union([z.number().min(1), z.literal('politis-white')])
    .default(5)
    .describe("The mean length of the bootstrap's blocks. `politis-white` estimates it from the data"),
  edge_rule: z
    .enum(['plain', 'benjamini-hochberg', 'strict'])
    .default('plain')
    .describe(
      '`plain` needs p up to `level`, `benjamini-hochberg` holds the false discovery rate to `level`, and `strict` needs Q above that of every sample',
    ),
  level: share.default(0.05).describe('The level of the test, or the false discovery rate'),
  seed: z.uint32().default(1).describe('The seed of the bootstrap'),
  schedule: z
    .enum(['weekly', 'monthly', 'quarterly', 'never'])
    .default('monthly')
    .describe('How often the edges are tested anew'),
});

/** tailwatch.json. */
export const settingsSchema = z.strictObject({
  indexes: z
    .strictObject({
      global: z.string().min(1).optional().describe('The id of the world index'),
      sector: z.string().min(1).optional().describe("The id of the bank sector's index"),
    })
    .prefault({}),
  simulated: z.boolean().default(false).describe('Marks the data as simulated wherever it is shown'),
  method: methodSchema.prefault({}).describe('The constants behind the indicators'),
  clustering: clusteringSchema.prefault({}).describe('How the clusters are fitted'),
  art: artSchema.prefault({}).describe('How the ART classes are fitted each month'),
  grade: gradeSchema.prefault({}).describe('The constants of the grade and of shocks'),
  alerts: alertsSchema.prefault({}).describe('When the monitor raises and ends its alerts'),
  network: networkSchema.prefault({}).describe('How the contagion network is estimated'),
});

export type Settings = z.output<typeof settingsSchema>;
export type Method = Settings['method'];
export type GradeSettings = Settings['grade'];
export type ClassPaging = (typeof CLASS_PAGING)[number];
export type NetworkSettings = Settings['network'];

export const DEFAULT_SETTINGS: Settings = settingsSchema.parse({});
