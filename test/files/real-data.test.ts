import { expect, it } from 'vitest';
import { formatDay } from '../../src/core/dates.js';
import { auditDataset, describeSuspectMoves } from '../../src/files/audit.js';
import { factorSupport } from '../../src/files/audit/factors.js';
import { readDataFolder } from '../../src/files/data-folder.js';
import { cellsOf, tablesOf } from '../../src/files/import/rows.js';
import { readVendorFiles } from '../../src/files/import/read-files.js';
import { describeWithRealData, sharedPath } from '../support/shared-data.js';

async function rowsOf(name, options = {}) {
  return [...cellsOf(tablesOf(await readVendorFiles([sharedPath('data', 'vendor-files', name)], options))[0])];
}

describeWithRealData("vendors' files", () => {
  it.each([
    ['yahoo_null_dax.csv', { id: 'DAX' }, '1990-04-12', 'DAX', 1909.869995],
    ['yahoo_sivb.csv', {}, '2023-03-09', 'SIVB', 106.040001, 38_746_500],
    ['yfinance_multiheader_cfg.csv', {}, '2014-09-24', 'CFG', expect.closeTo(16.2264, 4), 60_450_900],
    ['stooq_en_dax.csv', { id: 'DAX' }, '2010-01-04', 'DAX', 6048.3, 104_762_719],
    ['investing_en_ftse.csv', { id: 'FTSE' }, '2025-12-31', 'FTSE', 9931.38, 176_050_000],
    ['investing_fr_cac_monthly.csv', { id: 'CAC', anyFrequency: true }, '2021-11-30', 'CAC', 7163.1, 68_240_000],
    ['nasdaq_aapl.csv', {}, '2020-02-28', 'AAPL', 273.36, 106_721_200],
    ['bloomberg_na_pltr.csv', { id: 'PLTR' }, '2025-02-28', 'PLTR', 84.92, 125_977_426, 199_167.6745],
    ['bloomberg_pltr.xlsx', {}, '2025-02-28', 'PLTR', 84.92],
    ['refinitiv_eikon_wide.csv', {}, '2010-01-04', 'GS.N', 173.08],
    ['refinitiv_eikon_wide.csv', {}, '2010-01-04', '.SPX', 1132.99],
    ['crsp_monthly_negative.csv', { anyFrequency: true }, '1972-12-29', '59328', 49.75, NaN, 137.2105],
    ['german_semicolon_dbk.csv', { id: 'DBK' }, '2020-01-16', 'DBK', 7.629, 13_169_865],
    ['german_semicolon_wide_mcap.csv', {}, '1999-12-30', 'JPM', NaN, NaN, 63_766.28],
    ['fred_dot_dexuseu.csv', { as: 'fx' }, '1999-01-04', 'EUR', 1.1812],
  ])('%s', async (name, options, ...expected) => {
    const row = (await rowsOf(name, options)).find(([date, id]) => date === expected[0] && id === expected[1]);
    expect(row.slice(0, expected.length)).toEqual(expected);
  });

  it("reads the ECB's zipped history, and its day alike", async () => {
    const ratesIn = async (name) => (await readVendorFiles([sharedPath('data', 'recorded', 'ecb', name)])).fx;
    const [history, day] = [await ratesIn('eurofxref-hist.zip'), await ratesIn('eurofxref.csv')];
    expect(history.find((rate) => rate.currency === 'EUR' && formatDay(rate.day) === '1999-01-04').usdPerUnit).toBe(
      1.1789,
    );
    expect(day).toHaveLength(29);
    expect(history.filter((rate) => rate.day === day[0].day)).toEqual(day);
  });

  it('leaves out holidays and padding', async () => {
    expect(await rowsOf('yahoo_null_dax.csv')).toHaveLength(86);
    expect((await rowsOf('yahoo_sivb.csv')).at(-1)[0]).toBe('2023-03-09');
  });

  it.each([
    ['yfinance_empty_sivb.csv', /failed download/],
    ['investing_fr_cac_monthly.csv', /monthly/],
    ['crsp_monthly_negative.csv', /monthly/],
  ])('refuses %s', (name, message) => expect(rowsOf(name)).rejects.toThrow(message));
});

describeWithRealData('the audit of real histories', () => {
  async function audited(name) {
    const data = await readDataFolder(sharedPath('data', name));
    const findings = [...auditDataset(data), ...factorSupport(data)];
    expect(findings.filter((finding) => finding.level === 'suspect')).toEqual([]);
    return (kind) => findings.filter((finding) => finding.kind === kind && finding.level === 'warning');
  }
  const ids = (findings) => findings.map((finding) => finding.id);

  it("finds Signature's halt and the three feeds that stop, and calls no fall a fault", async () => {
    const warnings = await audited('us-2023');
    expect(warnings('gap').map(({ id, from }) => [id, formatDay(from)])).toEqual([['SBNY', '2023-03-13']]);
    expect(ids(warnings('stops'))).toEqual(['FRC', 'SBNY', 'SIVB']);
    expect(ids(warnings('factor'))).toEqual(['SRISK', 'CreditMkt', 'CreditBS', 'RatioBS', 'RegCapital', 'Size']);
  });

  it('calls none of the runs of 2023 and 2024 a fault, with the market as evidence or without', async () => {
    const data = await readDataFolder(sharedPath('data', 'us-wide-2014-2026'));
    const alone = { ...data, banks: [], settings: { ...data.settings, indexes: {} } };
    expect(data.prices.ids).toEqual(expect.arrayContaining(['SIVB', 'SBNY', 'FRC', 'PACW', 'WAL', 'SI', 'FLG']));
    expect([data, alone].map(describeSuspectMoves)).toEqual([undefined, undefined]);
  });

  it("finds the indexes that end, and does not take NatWest's fall to a third for a split", async () => {
    const warnings = await audited('global-2004-2024');
    expect(ids(warnings('stops'))).toEqual(['CAC', 'CSGN', 'IBEX', 'SMI', 'TSX']);
    expect(ids(warnings('factor'))).toEqual([
      'SRISK',
      'CreditMkt',
      'CreditBS',
      'RatioBS',
      'RegCapital',
      'LiquidityMkt',
    ]);
  });
});
