// The figures of docs/reference/backtest.md, against those of an independent batch computation, to the digits that it gives.
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { output } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { describeWithRealData, sharedPath } from '../support/shared-data.js';

const folderOf = (name) => sharedPath('data', name);

/** Each figure to as many decimals as the one that it should equal. */
const toDigitsOf = (expected, figures) =>
  figures.map((figure, at) => figure.toFixed(expected[at].split('.')[1]?.length ?? 0));

const CASES = [
  {
    name: 'us-wide-2003-2014',
    precision: ['0.201', '0.086'],
    rates: ['0.02', '0.09', '0.7', '2.5', '14.5'],
    distress: '0.62',
  },
  {
    name: 'us-wide-2014-2026',
    fit: ['us-wide-2003-2014', '2014-12-31'],
    precision: ['0.125', '0.012', '0.005'],
    rates: ['0.00', '0.01', '0.35', '0.92', '7.7'],
    distress: '0.27',
    mostPagedDays: 0.4,
  },
  {
    name: 'india-2005-2026',
    fit: ['india-2005-2026', '2014-12-31'],
    precision: ['0.111', '0.098', '0.034'],
    rates: ['0.4', '1.0', '2.3', '3.1', '16.9'],
    distress: '0.76',
  },
  {
    name: 'us-2023',
    fit: ['us-2023', '2021-12-31'],
    precision: ['0.423', '0.305', '0.374'],
    rates: ['0.0', '0.3', '6.3', '32', '38'],
    distress: '0.73',
  },
];

describeWithRealData('the grade on real banks', () => {
  describe.each(CASES)('$name', ({ name, fit, precision, rates, distress, mostPagedDays }) => {
    let grade;
    const pagedDays = (cause) => grade.pages.find((load) => load.cause === cause).per_bank_year;

    beforeAll(async () => {
      const model = join(scratchFolder(), 'model.json');
      if (fit) await output('fit', folderOf(fit[0]), '--until', fit[1], '--out', model);
      ({ grade } = JSON.parse(
        await output('backtest', folderOf(name), '--format', 'json', ...(fit ? ['--model', model] : [])),
      ));
    });

    test('has its average precision, beside volatility and the cluster score', () => {
      const figures = grade.precision.flatMap(({ average_precision: figure }) => figure ?? []);
      expect(toDigitsOf(precision, figures)).toEqual(precision);
    });

    test('has its collapse rates', () => {
      const percents = grade.rates.slice(0, 5).map(({ observed }) => 100 * observed);
      expect(toDigitsOf(rates, percents)).toEqual(rates);
    });

    test('has its days of distress', () => expect(pagedDays('distress').toFixed(2)).toBe(distress));

    test('pages on every fall of a quarter', () => {
      expect(grade.unpaged_falls).toEqual([]);
      expect(grade.falls.at(-1)).toMatchObject({ least_loss: 0.25, paged_share: 1 });
    });

    if (mostPagedDays)
      test('pages seldom, whatever the cause', () => expect(pagedDays('all')).toBeLessThanOrEqual(mostPagedDays));
  });

  test('calibrate gives the exact refit of the weights', async () => {
    const { weights } = JSON.parse(await output('calibrate', folderOf('us-wide-2003-2014'))).grade;
    expect(Object.values(weights).map((weight) => weight.toFixed(2))).toEqual(['-6.95', '1.39', '1.90', '1.45']);
  });
});
