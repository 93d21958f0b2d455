// From the facts of a company's filings to its reports, each as it was known on the day of a filing.
import { z } from 'zod';
import { toDay } from '../../core/dates.js';
import { compareText } from '../../core/text.js';
import { isoDate } from '../../protocol/fields.js';
import type { TickOf } from '../../protocol/ticks.js';
import type { Shares } from '../source.js';

/** The tags of each figure, best first. Banks change their tags over the years, so the choice is made for each period. */
const TAGS = {
  assets: ['Assets'],
  deposits: ['Deposits'],
  equity: ['StockholdersEquity', 'StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest'],
  preferred: ['PreferredStockIncludingAdditionalPaidInCapitalNetOfDiscount', 'PreferredStockValue'],
  netLoans: [
    'FinancingReceivableExcludingAccruedInterestAfterAllowanceForCreditLoss',
    'LoansAndLeasesReceivableNetReportedAmount',
    'NotesReceivableNet',
  ],
  allowance: [
    'FinancingReceivableAllowanceForCreditLossExcludingAccruedInterest',
    'FinancingReceivableAllowanceForCreditLosses',
    'LoansAndLeasesReceivableAllowance',
  ],
  shortTermDebt: ['ShortTermBorrowings'],
  longTermDebt: ['LongTermDebtAndCapitalLeaseObligationsIncludingCurrentMaturities', 'LongTermDebt'],
  income: ['NetIncomeLoss'],
};

/** Only these forms are read, since others repeat figures, at times rounded. */
const PERIODIC_FORM = /^10-[KQ](\/A)?$/;
const DAYS_PER_MONTH = 365.25 / 12;

const factSchema = z.object({
  start: isoDate.optional(),
  end: isoDate,
  val: z.number(),
  form: z.string(),
  filed: isoDate,
});
type Fact = z.output<typeof factSchema>;

const tagSchema = z.object({ units: z.record(z.string(), z.array(factSchema)) }).optional();

/** Only the tags in use are checked: a large bank has hundreds. */
export const companyFactsSchema = z.object({
  facts: z.object({
    'us-gaap': z
      .object(Object.fromEntries(Object.values(TAGS).flatMap((tags) => tags.map((tag) => [tag, tagSchema]))))
      .default({}),
    dei: z.object({ EntityCommonStockSharesOutstanding: tagSchema }).default({}),
  }),
});
type CompanyFacts = z.output<typeof companyFactsSchema>;

/** In the order of filing. */
function factsOf(tag: z.output<typeof tagSchema>, unit: string): Fact[] {
  const facts = (tag?.units[unit] ?? []).filter(({ form, end, filed }) => PERIODIC_FORM.test(form) && end <= filed);
  return facts.sort((one, other) => compareText(one.filed, other.filed));
}

const monthsBetween = (start: string, end: string): number => Math.round((toDay(end) - toDay(start)) / DAYS_PER_MONTH);

/** The quarter's income. A fourth quarter is filed only as a year, so it is that year less its first nine months. */
function incomeOf(known: Fact[], end: string): { income: number; months: number } | undefined {
  const spans = known.flatMap((fact) => (fact.end === end && fact.start ? [{ ...fact, start: fact.start }] : []));
  const quarter = spans.findLast(({ start }) => monthsBetween(start, end) === 3);
  if (quarter) return { income: quarter.val, months: 3 };
  // As first filed: a restated year less nine months that were not restated would put the whole change in one quarter.
  const whole = spans.find(({ start }) => monthsBetween(start, end) > 3);
  if (!whole) return undefined;
  const part = known.findLast(
    (fact) => fact.start === whole.start && fact.filed <= whole.filed && monthsBetween(fact.end, end) === 3,
  );
  return part
    ? { income: whole.val - part.val, months: 3 }
    : { income: whole.val, months: monthsBetween(whole.start, end) };
}

/** One report for each period when it was first filed, and another whenever a later filing changes a figure. */
export function reportsIn(id: string, { facts }: CompanyFacts): TickOf<'report'>[] {
  const byTag = new Map(Object.entries(facts['us-gaap']).map(([tag, given]) => [tag, factsOf(given, 'USD')]));
  const lastVersions = new Map<string, string>();
  return (byTag.get('Assets') ?? []).flatMap(({ end, filed }): TickOf<'report'>[] => {
    const known = (tag: string): Fact[] => (byTag.get(tag) ?? []).filter((fact) => fact.filed <= filed);
    const balance = (tags: string[]): number =>
      tags.map((tag) => known(tag).findLast((fact) => fact.end === end && !fact.start)).find(Boolean)?.val ?? NaN;
    const { income = NaN, months } = incomeOf(known(TAGS.income[0]), end) ?? {};
    const dollars = {
      total_assets: balance(TAGS.assets),
      total_equity: balance(TAGS.equity),
      common_equity: balance(TAGS.equity) - balance(TAGS.preferred),
      // Many banks have no line of short-term borrowings.
      total_debt: balance(TAGS.longTermDebt) + (balance(TAGS.shortTermDebt) || 0),
      deposits: balance(TAGS.deposits),
      loans: balance(TAGS.netLoans) + balance(TAGS.allowance),
      loan_loss_reserves: balance(TAGS.allowance),
      net_income: income,
    };
    const present = Object.entries(dollars).filter(([, value]) => !Number.isNaN(value));
    const figures = Object.fromEntries(present.map(([name, value]) => [name, value / 1e6]));
    const version = JSON.stringify(figures);
    if (lastVersions.get(end) === version) return [];
    lastVersions.set(end, version);
    return [{ type: 'report', id, period_end: end, available_on: filed, ...figures, period_months: months }];
  });
}

/** Counts of shares come from the cover pages, which give a count of a few days before the filing. */
export function sharesIn(id: string, { facts }: CompanyFacts): Shares[] {
  const counts = factsOf(facts.dei.EntityCommonStockSharesOutstanding, 'shares').filter(({ val }) => val > 0);
  return counts.map(({ end, val }) => ({ type: 'shares', id, date: end, shares: val }));
}
