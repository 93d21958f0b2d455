// A checkpoint stores the name of each slot of a reading. If the catalogue has changed since, the values are reordered.
import { StateReader, StateWriter } from '../methods/estimators/state.js';
import type { SavedBankIndicators } from '../methods/indicators/bank-indicators.js';
import { READING_NAMES, readingFrom } from '../methods/indicators/catalogue.js';
import type { SavedHeldClass } from '../monitor/daily/held-class.js';
import type { SavedDailyState } from '../monitor/daily/state.js';
import type { SavedBank, SavedSealedDates } from '../monitor/intake/sealed-dates.js';

type Names = readonly string[];

/** The reading is the second list of a bank's numbers. */
export function indicatorsByName(saved: SavedBankIndicators, names: Names): SavedBankIndicators {
  const reader = new StateReader(saved.numbers);
  const writer = new StateWriter();
  writer.list(reader.list());
  writer.list(readingFrom(names, reader.list()));
  while (!reader.isAtEnd) writer.number(reader.number());
  return { ...saved, numbers: writer.take() };
}

export function stateByName(state: SavedDailyState, names: Names): SavedDailyState {
  const moved = (held: SavedHeldClass): SavedHeldClass => ({
    ...held,
    anchor: held.anchor && readingFrom(names, held.anchor),
  });
  const standings = new Map(state.standings);
  for (const [id, each] of standings)
    standings.set(id, { ...each, cluster: moved(each.cluster), art: moved(each.art) });
  return { ...state, standings };
}

function* banksByName(banks: Iterable<SavedBank>, names: Names): Generator<SavedBank> {
  for (const { id, indicators, marks } of banks) {
    const movedMarks = marks.map((mark) => mark && indicatorsByName(mark, names));
    yield { id, indicators: indicatorsByName(indicators, names), marks: movedMarks };
  }
}

export function sealedDatesByName(saved: SavedSealedDates, names: Names): SavedSealedDates {
  if (names.join() === READING_NAMES.join()) return saved;
  return {
    ...saved,
    state: stateByName(saved.state, names),
    waypoints: saved.waypoints.map(({ through, state }) => ({ through, state: stateByName(state, names) })),
    banks: banksByName(saved.banks, names),
  };
}
