import { emptyDay, type Bank, type TradingDay } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import type { Settings } from '../../core/settings.js';
import type { Model } from '../../model/model-file.js';
import type { FrozenEdges } from '../../protocol/network.js';
import { swapModel } from '../daily/model-swap.js';
import type { Seal } from '../daily/seal.js';
import { DailyState, type SavedDailyState } from '../daily/state.js';
import { ANNOUNCE_NONE, sealDate } from '../pipeline.js';
import { putInput, type Input } from './inputs.js';

/** What a worker or an operator brought in between two seals. */
export type Amendment = { type: 'model'; model: Model } | { type: 'edges'; edges: FrozenEdges };

/** A date's inputs, and the amendments that came after its seal. */
interface Step {
  input: TradingDay;
  amendments: Amendment[];
}

interface Snapshot {
  /** It holds this date's inputs, but not its amendments. */
  through: Day;
  state: SavedDailyState;
}

export interface SavedSealedDates {
  base: Snapshot;
  steps: Step[];
}

const hasCloses = (step: Step): boolean => step.input.closes.length > 0;

/**
 * The daily state as a base from before the dates that may still be corrected, plus the inputs since.
 * A correction edits those inputs and runs them again, so its result is that of a replay by construction.
 */
export class SealedDates {
  private base: Snapshot;
  /** Becomes the base once it is old enough. */
  private nextBase: Snapshot | undefined;
  /** In order of date. The first is the base's own date, and is there for its amendments. */
  private steps: Step[];

  constructor(
    private readonly settings: Settings,
    saved: SavedSealedDates,
  ) {
    this.base = saved.base;
    this.steps = saved.steps;
  }

  static startingAt(state: DailyState, through: Day): SealedDates {
    const steps = [{ input: emptyDay(through), amendments: [] }];
    return new SealedDates(state.settings, { base: { through, state: state.save() }, steps });
  }

  /** The newest date that can no longer be corrected. */
  get settledThrough(): Day {
    const tooOld = this.steps.filter(hasCloses).at(-1 - this.settings.alerts.correction_dates);
    return Math.max(this.base.through, tooOld?.input.day ?? -Infinity);
  }

  /** Call with the state just after the date was sealed. */
  record(input: TradingDay, state: DailyState): void {
    this.steps.push({ input, amendments: [] });
    this.advanceBase(input.day, state);
  }

  /** The amendment counts from the first date after `lastSealed`. */
  amend(lastSealed: Day, amendment: Amendment): void {
    this.stepOn(lastSealed).amendments.push(amendment);
  }

  /** True where the input took the place of another. The state is out of date until `rebuild`. */
  correct(input: Input): boolean {
    return putInput(this.stepOn(input.value.day).input, input);
  }

  rebuild(banks: Iterable<Bank>, onSeal?: (seal: Seal) => void): DailyState {
    const state = DailyState.restore(banks, this.settings, this.base.state);
    this.nextBase = undefined;
    for (const { input, amendments } of this.steps) {
      if (input.day > this.base.through) {
        const seal = sealDate(state, input, ANNOUNCE_NONE);
        if (seal) onSeal?.(seal);
        this.advanceBase(input.day, state);
      }
      for (const amendment of amendments) {
        if (amendment.type === 'model') swapModel(state, amendment.model, formatDay(Math.max(0, input.day)));
        else state.network?.freeze(amendment.edges);
      }
    }
    return state;
  }

  private advanceBase(day: Day, state: DailyState): void {
    const { through } = this.nextBase ?? this.base;
    const datesSince = this.steps.filter(
      (step) => hasCloses(step) && step.input.day > through && step.input.day <= day,
    );
    if (datesSince.length < this.settings.alerts.correction_dates) return;
    this.base = this.nextBase ?? this.base;
    this.nextBase = { through: day, state: state.save() };
    this.steps = this.steps.filter((step) => step.input.day >= this.base.through);
  }

  private stepOn(day: Day): Step {
    const at = this.steps.findLastIndex((step) => step.input.day <= day);
    if (this.steps[at].input.day === day) return this.steps[at];
    this.steps.splice(at + 1, 0, { input: emptyDay(day), amendments: [] });
    return this.steps[at + 1];
  }

  /** Not a copy: serialise it before recording more. */
  save(): SavedSealedDates {
    return { base: this.base, steps: this.steps };
  }
}
