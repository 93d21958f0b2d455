// Why a bank moved: the factors, and the indicators in each, that did most. A factor's effect is Σ slope × change over
// its components, where the slopes point from the old centroid to the new one, or are all 1 for the score. Only what
// moved the same way as the bank, by enough to show in print, is named, so a move may have no driver. The rule is ours.
// Example: in a model of Volatility alone, with the mean 0.25 and sd 0.1, a rise from 30% to 60% gives one driver,
// whose factor went from 0.12 to 2.20.
import { orNull } from '../../core/numbers.js';
import type { DIRECTIONS, Driver } from '../../protocol/fields.js';
import { ART_MEASURES, artMeasure, type ArtMeasure } from '../art/art-measures.js';
import { artContributions, hasClasses, type ArtFit } from '../art/art.js';
import { emptyReading, INDICATORS, slotOf, type Indicator, type Reading } from '../indicators/catalogue.js';
import { showsChange } from '../indicators/printing.js';
import { clustersOf, type Model } from './model-file.js';
import type { ProjectedFactor } from './projection.js';
import type { Scorer } from './scorer.js';

export type DriverIndicator = Driver['indicators'][number];
type Direction = (typeof DIRECTIONS)[number];

/** 1 where the bank became riskier, and −1 where it became safer. */
type Way = 1 | -1;

const MOST_NAMED = 3;

/** What is missing adds nothing to a score. */
const rise = (before: number, after: number): number => (after || 0) - (before || 0);

function sumOver<Item>(items: readonly Item[], term: (item: Item, at: number) => number): number {
  let sum = 0;
  for (let at = 0; at < items.length; at++) sum += term(items[at], at);
  return sum;
}

function wayOf(direction: Direction | undefined, scoreRise: number): Way {
  return (direction ? direction === 'upgrade' : scoreRise < 0) ? -1 : 1;
}

/** Describes the places with the largest positive effects, skipping any for which `name` returns undefined. */
function strongest<Named>(effects: readonly number[], name: (place: number) => Named | undefined): Named[] {
  const places = [...effects.keys()].filter((place) => effects[place] > 0);
  const named: Named[] = [];
  for (const place of places.sort((left, right) => effects[right] - effects[left])) {
    const item = name(place);
    if (item !== undefined && named.push(item) === MOST_NAMED) break;
  }
  return named;
}

/** Undefined unless the printed value moved in the direction of `way`. One that appears or lapses always counts. */
function indicatorChange(
  { name, unit, higherIsSafer }: Pick<Indicator, 'name' | 'unit' | 'higherIsSafer'>,
  before: number,
  after: number,
  way: Way,
): DriverIndicator | undefined {
  if (way * (higherIsSafer ? before - after : after - before) <= 0) return undefined;
  const change = { name, before: orNull(before), after: orNull(after) };
  return showsChange(unit, change.before, change.after) ? change : undefined;
}

interface Position {
  reading: Reading;
  components: Float64Array;
  standardised: Float64Array;
}

// Reused, since a seal may explain thousands of moves, and a typed array is slow to make.
const [START, END] = [0, 1].map((): Position => ({
  reading: emptyReading(),
  components: new Float64Array(INDICATORS.length),
  standardised: new Float64Array(INDICATORS.length),
}));

function locate({ projection }: Scorer, reading: Reading, position: Position): void {
  position.reading = reading;
  projection.project(reading, position.components);
  position.standardised.set(projection.standardised);
}

/** A direction among the components. Each pulls along it by `slope × (value − neutral)`, or by 0 if it is missing. */
interface Line {
  slopes: number[];
  neutral: number[];
}

function scoreLine({ componentNames }: Scorer, way: Way): Line {
  return { slopes: componentNames.map(() => way), neutral: componentNames.map(() => 0) };
}

function factorDriver(factor: ProjectedFactor, slopes: readonly number[], way: Way): Driver | undefined {
  const { name, label, axes } = factor;
  const [before, after] = [START, END].map(({ components }) => sumOver(axes, (axis) => components[axis]));
  if (way * rise(before, after) <= 0) return undefined;
  const effects = factor.indicators.map(({ place, weights }) => {
    const slope = sumOver(axes, (axis, at) => slopes[axis] * weights[at]);
    return slope * (END.standardised[place] - START.standardised[place]);
  });
  const indicators = strongest(effects, (at): DriverIndicator | undefined => {
    const indicator = INDICATORS[slotOf(factor.indicators[at].name)];
    const { slot, modelSlot } = indicator;
    const change = indicatorChange(indicator, START.reading[modelSlot], END.reading[modelSlot], way);
    return change && modelSlot !== slot ? { ...change, median: true } : change;
  });
  if (indicators.length === 0) return undefined;
  return { factor: name, label, before: orNull(before), after: orNull(after), indicators };
}

/** The drivers of the move from `START` to `END`, measured along a line. */
function driversAlong({ projection: { factors } }: Scorer, { slopes, neutral }: Line, way: Way): Driver[] {
  const pull = ({ components }: Position, axis: number): number =>
    Number.isNaN(components[axis]) ? 0 : slopes[axis] * (components[axis] - neutral[axis]);
  const effects = factors.map(({ axes }) => sumOver(axes, (axis) => pull(END, axis) - pull(START, axis)));
  return strongest(effects, (at) => factorDriver(factors[at], slopes, way));
}

/** The line between the two centroids that decide between two clusters: their branches', unless they share one. */
function decidingLine(model: Model, from: number, to: number): Line | undefined {
  const branchOf = (cluster: number): Model['branches'][number] | undefined => {
    let reached = 0;
    return cluster >= 1 ? model.branches.find(({ clusters }) => (reached += clusters.length) >= cluster) : undefined;
  };
  const [left, entered] = [branchOf(from), branchOf(to)];
  if (!left || !entered || from === to) return undefined;
  const clusters = clustersOf(model);
  const [{ centroid: origin }, { centroid: target }] =
    left === entered ? [clusters[from - 1], clusters[to - 1]] : [left, entered];
  return {
    slopes: target.map((coordinate, axis) => coordinate - origin[axis]),
    neutral: target.map((coordinate, axis) => (coordinate + origin[axis]) / 2),
  };
}

/**
 * What moved a bank from cluster `from` towards cluster `to`. Clusters can differ by more than risk, so the line
 * between them may give no driver. Then, or if either cluster is unknown, it is what moved the score.
 */
export function clusterDrivers(scorer: Scorer, before: Reading, after: Reading, from: number, to: number): Driver[] {
  const line = decidingLine(scorer.model, from, to);
  if (!line) return scoreDrivers(scorer, before, after);
  const way = to < from ? 1 : -1;
  locate(scorer, before, START);
  locate(scorer, after, END);
  const drivers = driversAlong(scorer, line, way);
  return drivers.length > 0 ? drivers : driversAlong(scorer, scoreLine(scorer, way), way);
}

/** What moved the score in `direction`; by default, the way that it went. */
export function scoreDrivers(scorer: Scorer, before: Reading, after: Reading, direction?: Direction): Driver[] {
  locate(scorer, before, START);
  locate(scorer, after, END);
  const scoreRise = sumOver(scorer.componentNames, (_, axis) => rise(START.components[axis], END.components[axis]));
  const way = wayOf(direction, scoreRise);
  return driversAlong(scorer, scoreLine(scorer, way), way);
}

/** The indicators behind an ART measure's move, or the measure itself if none of them explains it. */
function measureChanges(measure: ArtMeasure, before: Reading, after: Reading, way: Way): DriverIndicator[] {
  const { unit, indicators } = ART_MEASURES[measure];
  const own = indicatorChange({ name: measure, unit }, artMeasure(measure, before), artMeasure(measure, after), way);
  if (!own) return [];
  const parts = indicators
    .map(slotOf)
    .flatMap((slot) => indicatorChange(INDICATORS[slot], before[slot], after[slot], way) ?? []);
  return parts.length > 0 ? parts : [own];
}

/** Here a driver is one of the ART measures. `direction` is by default the way that the ART score went. */
export function artDrivers(art: ArtFit, before: Reading, after: Reading, direction?: Direction): Driver[] {
  if (!hasClasses(art)) return [];
  const [start, end] = [artContributions(art, before), artContributions(art, after)];
  const rises = start.map((value, at) => rise(value, end[at]));
  const way = wayOf(
    direction,
    sumOver(rises, (each) => each),
  );
  return strongest(
    rises.map((each) => way * each),
    (at): Driver | undefined => {
      const factor = art.measures[at];
      const indicators = measureChanges(factor, before, after, way);
      if (indicators.length === 0) return undefined;
      return {
        factor,
        label: ART_MEASURES[factor].label,
        before: orNull(start[at]),
        after: orNull(end[at]),
        indicators,
      };
    },
  );
}
