// What both fixtures send after their checkpoint, so that their journals hold more than closes.

/**
 * `earlier` and `unsealed` are the ticks of a sealed date and of the next open one. `changes` corrects a close and adds
 * a bank. `crash` raises an alert on the safest bank with two quotes.
 */
export function journalTicks(banks, earlier, unsealed) {
  const safest = banks.findLast(({ rank }) => rank !== null);
  const corrected = earlier.find(({ id }) => id === safest.id);
  const { date } = unsealed.at(-1);
  const price = safest.close / 4;
  const falls = [1, 2].map((second) => ({ type: 'quote', id: safest.id, time: `${date}T09:00:0${second}Z`, price }));
  const newcomer = { type: 'bank', id: 'NEW', name: 'Simulated newcomer' };
  return {
    safest,
    changes: [{ ...corrected, close: corrected.close * 1.01 }, newcomer],
    crash: [...falls, ...unsealed.filter(({ type }) => type === 'fx')],
  };
}
