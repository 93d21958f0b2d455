import { beforeAll, describe, expect, it } from 'vitest';
import { loadContext } from '../../src/runtime/context/load.js';
import { gsibOf, soundnessOf } from '../../src/runtime/context/lookup.js';
import { simulatedContext } from '../../src/runtime/context/simulated.js';
import { toDay } from '../../src/core/dates.js';
import { scoreGsibs } from '../../src/methods/gsib/index.js';
import { contextSchema, emptyContext } from '../../src/protocol/context.js';
import { soundnessIndex } from '../../src/methods/soundness/index.js';
import { allAmounts, gsibCsv, sample } from '../gsib/fixtures.js';
import { codes, panelCsv, panelRows } from '../soundness/fixtures.js';
import { scratchFolder } from '../support/scratch.js';

const bank = (id, country = undefined) => ({ id, name: id, country, currency: 'USD', timezone: 'UTC' });
const asSent = (context) => contextSchema.parse(JSON.parse(JSON.stringify(context)));

describe("a data folder's context", () => {
  const records = sample(20, [2019, 2020]).filter(({ id, year }) => id !== 'b5' || year === 2019);
  const indicators = panelRows(['NAM', 'GBR', 'USA', ...codes(20)]);
  const files = {
    'gsib.csv': gsibCsv(records),
    'gsib-ids.csv': 'id,gsib_id\nONE,b1\nONE.HK,b1\n__proto__,b2\nb3,unmatched\nTYPO,b99\nGONE,b4\n',
    'soundness/fsi.csv': panelCsv(indicators),
    'soundness/static.csv': 'country,name,iso2\nNAM,Namibia,NA\nGBR,United Kingdom,GB\n',
    'country-codes.csv': 'country,code\nUK,GBR\n',
  };
  const banks = [
    bank('b0', 'NA'),
    bank('ONE', 'UK'),
    bank('ONE.HK', 'gb'),
    bank('__proto__', 'USA'),
    bank('b3', 'ZZ'),
    bank('TYPO'),
    bank('b5'),
  ];
  const notes: string[] = [];
  const later = toDay('2022-01-01');
  let context;
  beforeAll(async () => {
    context = await loadContext(scratchFolder(files), banks, { note: (text) => notes.push(text) });
  });

  it('is empty without tables', async () => {
    expect(await loadContext(scratchFolder(), banks)).toEqual(emptyContext());
    expect([gsibOf(emptyContext(), 'b0', later), soundnessOf(emptyContext(), 'NA', later)]).toEqual([null, null]);
  });

  it('is plain JSON', () => expect(asSent(context)).toEqual(context));

  it('matches banks by mapping, or else by id', () => {
    expect(banks.map(({ id }) => gsibOf(context, id, later)?.id)).toEqual([
      'b0',
      'b1',
      'b1',
      'b2',
      undefined,
      undefined,
      undefined,
    ]);
    const { scores } = scoreGsibs(records)[1].banks.find(({ id }) => id === 'b1');
    expect(gsibOf(context, 'ONE', later)).toMatchObject({ bank: 'ONE', year: 2020, ...scores });
  });

  it('matches countries by mapping, code or two-letter code', () => {
    const found = ['NA', 'UK', 'gb', 'USA', 'ZZ', undefined].map(
      (country) => soundnessOf(context, country, later)?.code,
    );
    expect(found).toEqual(['NAM', 'GBR', 'GBR', 'USA', undefined, undefined]);
    const { countries, years } = soundnessIndex({ indicators });
    const index1 = expect.closeTo(years[1].components[0].scores[countries.indexOf('NAM')], 9);
    expect(soundnessOf(context, 'NA', later)).toMatchObject({ name: 'Namibia', year: 2020, index1 });
  });

  it('lists what did not match', () => {
    expect(context.unmatched).toMatchObject({ banks: ['b3', 'TYPO'], countries: ['ZZ'] });
    expect(context.unmatched.gsib_ids).toHaveLength(16);
    for (const remark of [/line 6: b99 has no scores/, /line 7: .*GONE/, /b3 and TYPO\. Map/, /ZZ\. Map/]) {
      expect(notes.join('\n')).toMatch(remark);
    }
  });

  it('shows no year before it was published, and no bank after it left the sample', () => {
    const gsibYears = (id) =>
      ['2020-11-30', '2020-12-01', '2021-11-30', '2021-12-01'].map((date) => gsibOf(context, id, toDay(date))?.year);
    expect(gsibYears('b0')).toEqual([undefined, 2019, 2019, 2020]);
    expect(gsibYears('b5')).toEqual([undefined, 2019, 2019, undefined]);
    const years = ['2020-06-30', '2020-07-01', '2021-06-30', '2021-07-01'].map(
      (date) => soundnessOf(context, 'NA', toDay(date))?.year,
    );
    expect(years).toEqual([undefined, 2019, 2019, 2020]);
  });

  it('refuses a bank mapped to two of one year', async () => {
    const folder = scratchFolder({ 'gsib.csv': files['gsib.csv'], 'gsib-ids.csv': 'id,gsib_id\nONE,b1\nONE,b2\n' });
    await expect(loadContext(folder, banks)).rejects.toThrow(/ONE is mapped to both b. and b. in 2019/);
  });

  it("passes on the worker's complaint", async () => {
    const folder = scratchFolder({ 'soundness/fsi.csv': panelCsv(indicators.slice(0, 6)) });
    await expect(loadContext(folder, banks)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(/Too few countries/),
    });
  });

  it('scores one bank by the denominators beside it', async () => {
    const folder = scratchFolder({
      'gsib/indicators.csv': gsibCsv([{ id: 'b0', year: 2020, rwa: 1000, amounts: allAmounts(250) }]),
      'gsib/denominators.csv': gsibCsv([{ year: 2020, amounts: allAmounts(10_000) }], ['year']),
    });
    const alone = asSent(await loadContext(folder, banks));
    expect(gsibOf(alone, 'b0', later)).toMatchObject({ bucket: 2, surcharge_amount: 15, erc_category: null });
  });
});

describe('a simulated context', () => {
  it.each([1, 200])('is labelled, repeatable and covers %d banks', (count) => {
    const banks = codes(count).map((id, place) => ({ ...bank(id, `X${place % 9}`), gsib: place === count - 1 }));
    const day = toDay('2025-12-31');
    const context = simulatedContext(banks, count, day);
    expect(asSent(context)).toEqual(simulatedContext(banks, count, day));
    expect(context.simulated).toBe(true);
    expect(gsibOf(context, banks.at(-1).id, day).bucket).toBeGreaterThan(0);
    expect(soundnessOf(context, 'X0', toDay('2023-01-01'))).not.toBeNull();
    expect(context.unmatched.countries).toEqual([]);
  });
});
