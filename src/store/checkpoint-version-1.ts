// Version 1 is a single value in V8's format. It holds the whole state of an earlier date, and the steps since.
import { deserialize } from 'node:v8';
import type { Day } from '../core/dates.js';
import { runToEnd } from '../core/pausable.js';
import type { SavedBankIndicators } from '../methods/indicators/bank-indicators.js';
import { IndicatorCalculator, type SavedMarket } from '../methods/indicators/calculator.js';
import { DailyState, type SavedDailyState } from '../monitor/daily/state.js';
import { SealedDates, type Step } from '../monitor/intake/sealed-dates.js';
import type { Checkpoint } from '../monitor/monitor.js';
import { indicatorsByName, stateByName } from './checkpoint-readings.js';
import { stateOfVersion2 } from './checkpoint-version-2.js';
import { UNNAMED_READING } from './unnamed-reading.js';

/** The first byte of V8's format. Later versions start with a record's length, which never begins with this byte. */
const V8_HEADER = 0xff;

interface Version1 extends Omit<Checkpoint, 'sealed'> {
  sealed: {
    base: {
      through: Day;
      state: Omit<SavedDailyState, 'market'> & { engine: SavedMarket & { banks: Map<string, SavedBankIndicators> } };
    };
    steps: Step[];
  };
}

export function isVersion1([first]: Iterable<Uint8Array>): boolean {
  return first[0] === V8_HEADER;
}

export function readVersion1(parts: Iterable<Uint8Array>): unknown {
  return deserialize(Buffer.concat([...parts]));
}

export function migrateVersion1({ sealed: { base, steps }, ...rest }: Version1): Checkpoint {
  const calculator = new IndicatorCalculator(rest.banks, rest.settings);
  for (const [id, saved] of base.state.engine.banks)
    calculator.banks.get(id)?.restore(indicatorsByName(saved, UNNAMED_READING));
  const daily = stateOfVersion2({ ...base.state, market: base.state.engine }, rest.settings);
  const state = DailyState.restore(calculator, stateByName(daily, UNNAMED_READING));
  const sealed = SealedDates.startingAt(state, base.through, steps);
  return { ...rest, sealed: runToEnd(sealed.rebuilt(base.through)).save() };
}
