import { emptyDay, type Bank, type TradingDay } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import type { Pausable } from '../../core/pausable.js';
import { ReadAhead } from '../../core/read-ahead.js';
import type { Settings } from '../../core/settings.js';
import { StateWriter } from '../../methods/estimators/state.js';
import type { SavedBankIndicators } from '../../methods/indicators/bank-indicators.js';
import { IndicatorCalculator } from '../../methods/indicators/calculator.js';
import type { Model } from '../../methods/clusters/model-file.js';
import type { FrozenEdges } from '../../protocol/network.js';
import { swapModel } from '../daily/model-swap.js';
import type { Seal } from '../daily/seal.js';
import { DailyState, type SavedDailyState } from '../daily/state.js';
import { ANNOUNCE_NONE, sealingDate } from '../daily/seal-date.js';
import { inputsOf, instrumentOf, putInput, type Input } from './inputs.js';

/** A new model, or new edges of the network. A rebuild applies it again between the same two seals. */
export type Amendment = { type: 'model'; model: Model } | { type: 'edges'; edges: FrozenEdges };

/** A date's inputs, and the amendments that came after its seal. */
export interface Step {
  input: TradingDay;
  amendments: Amendment[];
}

/** The state just after the seal of `through`, from which later dates can be run again. `marks` rewind each bank to it. */
export interface Waypoint {
  through: Day;
  state: SavedDailyState;
  marks: Map<string, SavedBankIndicators>;
}

/** A bank's indicators as they are, and its mark at each waypoint at which it was known. */
export interface SavedBank {
  id: string;
  indicators: SavedBankIndicators;
  marks: (SavedBankIndicators | undefined)[];
}

export interface SavedSealedDates {
  state: SavedDailyState;
  waypoints: Omit<Waypoint, 'marks'>[];
  steps: Step[];
  /** Most of the state, so it is made and used a bank at a time. It can be gone through once. */
  banks: Iterable<SavedBank>;
}

const hasCloses = (step: Step): boolean => step.input.closes.length > 0;

/** A waypoint is kept for up to twice `correction_dates`, so its marks must reach back that far. */
function waypointOf(state: DailyState, through: Day): Waypoint {
  return {
    through,
    state: state.save(),
    marks: state.calculator.mark(through, 2 * state.settings.alerts.correction_dates),
  };
}

/**
 * The daily state, a waypoint from before the dates that may still be corrected, and the inputs since.
 * A correction edits those inputs and runs them again, so its result is that of a replay by construction.
 */
export class SealedDates {
  private saving: ReadAhead<SavedBank> | undefined;

  private constructor(
    readonly state: DailyState,
    /** One or two, the oldest first. */
    private waypoints: Waypoint[],
    /** In order of date. The first is the oldest waypoint's own date, kept for the amendments that followed its seal. */
    private steps: Step[],
  ) {}

  /** `steps` after `through` take effect at the next rebuild. */
  static startingAt(
    state: DailyState,
    through: Day,
    steps: Step[] = [{ input: emptyDay(through), amendments: [] }],
  ): SealedDates {
    return new SealedDates(state, [waypointOf(state, through)], steps);
  }

  static restore(banks: readonly Bank[], settings: Settings, saved: SavedSealedDates): SealedDates {
    const calculator = new IndicatorCalculator(banks, settings);
    const waypoints = saved.waypoints.map((waypoint): Waypoint => ({ ...waypoint, marks: new Map() }));
    for (const { id, indicators, marks } of saved.banks) {
      calculator.banks.get(id)?.restore(indicators);
      // Copied, since a view would keep alive all that it was read with.
      marks.forEach((mark, at) => mark && waypoints[at].marks.set(id, { ...mark, numbers: mark.numbers.slice() }));
    }
    return new SealedDates(DailyState.restore(calculator, saved.state), waypoints, saved.steps);
  }

  /** The newest date that can no longer be corrected. */
  get settledThrough(): Day {
    const tooOld = this.steps.filter(hasCloses).at(-1 - this.state.settings.alerts.correction_dates);
    return Math.max(this.waypoints[0].through, tooOld?.input.day ?? -Infinity);
  }

  /** Call just after the date was sealed. */
  record(input: TradingDay): void {
    this.steps.push({ input, amendments: [] });
    this.advanceBase(input.day);
  }

  /** The amendment counts from the first date after `lastSealed`. */
  amend(lastSealed: Day, amendment: Amendment): void {
    this.stepOn(lastSealed).amendments.push(amendment);
  }

  /** True where the input took the place of another. The state is out of date until it is `rebuilt`. */
  correct(input: Input): boolean {
    return putInput(this.stepOn(input.value.day).input, input);
  }

  /** The oldest date from which the state can be run again. */
  get base(): Waypoint {
    return this.waypoints[0];
  }

  /** Replaces all waypoints with this one. The state is out of date until it is `rebuilt`. */
  rebase(base: Waypoint): void {
    this.waypoints = [base];
  }

  holds(input: Input): boolean {
    const step = this.steps.find((each) => each.input.day === input.value.day);
    return inputsOf(step?.input ?? emptyDay(NaN)).some(
      (each) => each.kind === input.kind && instrumentOf(each) === instrumentOf(input),
    );
  }

  /** False where there was no such close. */
  retract(id: string, day: Day): boolean {
    const closes = this.steps.find((step) => step.input.day === day)?.input.closes ?? [];
    const at = closes.findIndex((close) => close.id === id);
    return at >= 0 && closes.splice(at, 1).length > 0;
  }

  /**
   * Runs the dates again on a copy, from the last waypoint before `from`. The present state can be read meanwhile, but
   * must be neither sealed nor corrected.
   */
  *rebuilt(from: Day, onSeal?: (seal: Seal) => void): Pausable<SealedDates> {
    const waypoints = this.waypoints.filter(({ through }, at) => at === 0 || through < from);
    const start = waypoints[waypoints.length - 1];
    const state = DailyState.restore(yield* this.state.calculator.rewound(start.marks), start.state);
    const rebuilt = new SealedDates(state, waypoints, this.steps);
    for (const { input, amendments } of this.steps.filter((step) => step.input.day >= start.through)) {
      yield;
      if (input.day > start.through) {
        const seal = yield* sealingDate(state, input, ANNOUNCE_NONE);
        yield;
        if (seal) onSeal?.(seal);
        yield;
        rebuilt.advanceBase(input.day);
      }
      for (const amendment of amendments) {
        if (amendment.type === 'model') swapModel(state, amendment.model, formatDay(Math.max(0, input.day)));
        else state.network?.freeze(amendment.edges);
      }
    }
    return rebuilt;
  }

  private advanceBase(day: Day): void {
    const newest = this.waypoints[this.waypoints.length - 1];
    const datesSince = this.steps.filter(
      (step) => hasCloses(step) && step.input.day > newest.through && step.input.day <= day,
    );
    if (datesSince.length < this.state.settings.alerts.correction_dates) return;
    this.waypoints = [newest, waypointOf(this.state, day)];
    this.steps = this.steps.filter((step) => step.input.day >= newest.through);
  }

  private stepOn(day: Day): Step {
    const at = this.steps.findLastIndex((step) => step.input.day <= day);
    if (this.steps[at].input.day === day) return this.steps[at];
    this.steps.splice(at + 1, 0, { input: emptyDay(day), amendments: [] });
    return this.steps[at + 1];
  }

  /** The banks are read lazily, as the checkpoint is written, so call `release` before the daily state next changes. */
  save(): SavedSealedDates {
    const waypoints = this.waypoints.map(({ through, state }) => ({ through, state }));
    const steps = this.steps.map(({ input: { day, closes, reports, fx, splits }, amendments }) => {
      return {
        input: { day, closes: [...closes], reports: [...reports], fx: [...fx], splits: [...splits] },
        amendments: [...amendments],
      };
    });
    const banks = (this.saving = new ReadAhead(this.savedBanks()));
    return { state: this.state.save(), waypoints, steps, banks };
  }

  /** Reads into memory the banks that a save under way has yet to ask for, so that they may change. */
  release(): void {
    this.saving?.finish();
    this.saving = undefined;
  }

  private *savedBanks(): Generator<SavedBank> {
    const writer = new StateWriter();
    for (const [id, indicators] of this.state.calculator.banks) {
      yield { id, indicators: indicators.save(writer), marks: this.waypoints.map(({ marks }) => marks.get(id)) };
    }
  }
}
