// From reported amounts to market shares in basis points: 10,000 × amount / total. A category's share is the weighted
// mean of its indicators' shares. Input that would give a wrong score is refused.
// Example: a bank with total exposures of 30, of a total of 1500, has a share of 200 in the category of size.
// Reference: Benoit, equation 1.
import { InputError } from '../../core/errors.js';
import { CATEGORIES, indicatorsOf, type Amount, type GsibRecord, type GsibTotals } from './indicators.js';

const BASIS_POINTS = 10_000;

function fault({ source }: GsibTotals, message: string): InputError {
  return new InputError(source ? `${source}: ${message}` : message);
}

function amountOf(record: GsibRecord, name: Amount): number {
  const amount = record.amounts[name] ?? NaN;
  const whose = `${record.id} in ${record.year}`;
  if (!Number.isFinite(amount)) throw fault(record, `${name} is missing for ${whose}. Give the amount, or 0 for none.`);
  if (amount < 0) throw fault(record, `${name} is negative (${amount}) for ${whose}. Give an amount of 0 or more.`);
  return amount;
}

function checkBanks(records: readonly GsibRecord[]): void {
  const seen = new Set<string>();
  for (const record of records) {
    const { id, year, rwa = NaN } = record;
    if (seen.has(id)) throw fault(record, `${id} has two rows for ${year}. Keep one.`);
    if (rwa < 0) throw fault(record, `rwa is negative (${rwa}) for ${id} in ${year}. Correct it, or leave it empty.`);
    seen.add(id);
  }
}

function givenTotal(totals: GsibTotals, name: Amount): number {
  const total = totals.amounts[name] ?? NaN;
  if (total > 0 && total < Infinity) return total;
  const found = Number.isNaN(total) ? 'missing' : total;
  throw fault(totals, `the denominator of ${name} for ${totals.year} is ${found}. Give a number above 0.`);
}

function sharesOfAmount(records: readonly GsibRecord[], name: Amount, totals?: GsibTotals): number[] {
  const amounts = records.map((record) => amountOf(record, name));
  const total = totals ? givenTotal(totals, name) : amounts.reduce((sum, amount) => sum + amount, 0);
  if (total === 0) {
    throw new InputError(`${name} is 0 for every bank in ${records[0].year}. Give the amounts, or denominators.`);
  }
  const above = records[amounts.findIndex((amount) => amount > total)] as GsibRecord | undefined;
  if (above) {
    throw fault(above, `${name} of ${above.id} is above its denominator (${total}). Use one currency and unit.`);
  }
  return amounts.map((amount) => (amount / total) * BASIS_POINTS);
}

/** A row for each bank of one year, and a column for each of that year's indicators. */
export function indicatorShares(records: readonly GsibRecord[], totals?: GsibTotals): number[][] {
  checkBanks(records);
  const columns = indicatorsOf(records[0].year).map(({ amounts }) =>
    amounts.map((name) => sharesOfAmount(records, name, totals)),
  );
  return records.map((_, bank) =>
    columns.map((parts) => parts.reduce((sum, shares) => sum + shares[bank], 0) / parts.length),
  );
}

/** Turns indicator shares into a column for each category, uncapped. */
export function categoryShares(shares: readonly number[][], year: number): number[][] {
  const indicators = indicatorsOf(year);
  return shares.map((row) =>
    CATEGORIES.map((name) =>
      indicators.reduce((sum, { category, weight }, at) => (category === name ? sum + weight * row[at] : sum), 0),
    ),
  );
}
