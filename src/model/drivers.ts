// Why a bank moved: the factors, and the indicators in each, that did most.
import { orNull } from '../core/numbers.js';
import { FACTORS, INDICATORS, slotOf, type Reading } from '../indicators/catalogue.js';
import { ART_MEASURES, artMeasure } from './art-measures.js';
import { artContributions, hasClasses, type ArtFit } from './art.js';
import type { Model } from './model-file.js';
import { modelSlotOf, weightsOf } from './projection.js';
import type { Scorer } from './scorer.js';

export interface DriverIndicator {
  name: string;
  /** In the indicator's own unit. */
  before: number | null;
  after: number | null;
}

export interface Driver {
  factor: string;
  label: string;
  /** What the factor adds to the bank's score. */
  before: number | null;
  after: number | null;
  indicators: DriverIndicator[];
}

/** `effect` is positive where the item pushed the way that the bank went. */
interface Weighed<Item> {
  item: Item;
  effect: number;
}

const MOST_NAMED = 3;

function changed({ before, after }: DriverIndicator): boolean {
  return before !== after;
}

/** Those that pushed hardest the way the bank went; where none did, those that moved most. */
function strongest<Item>(candidates: Weighed<Item>[]): Item[] {
  const helping = candidates.filter(({ effect }) => effect > 0);
  return (helping.length > 0 ? helping : candidates)
    .toSorted((left, right) => Math.abs(right.effect) - Math.abs(left.effect))
    .slice(0, MOST_NAMED)
    .map(({ item }) => item);
}

function indicatorChange(name: string, slot: number, before: Reading, after: Reading): DriverIndicator {
  return { name, before: orNull(before[slot]), after: orNull(after[slot]) };
}

/** For readings that differ only in what the model does not read. */
function unmodelledChanges(before: Reading, after: Reading): Driver[] {
  return FACTORS.map(({ name: factor, label }) => {
    const indicators = INDICATORS.filter((indicator) => indicator.factor === factor).flatMap(
      ({ name, slot, modelSlot }) =>
        [modelSlot, slot]
          .map((place) => indicatorChange(name, place, before, after))
          .filter(changed)
          .slice(0, 1),
    );
    return { factor, label, before: null, after: null, indicators: indicators.slice(0, MOST_NAMED) };
  })
    .filter(({ indicators }) => indicators.length > 0)
    .slice(0, MOST_NAMED);
}

function driversAmong(candidates: Weighed<Driver>[], before: Reading, after: Reading): Driver[] {
  const moved = candidates.filter(({ item }) => item.indicators.length > 0);
  return moved.length > 0 ? strongest(moved) : unmodelledChanges(before, after);
}

interface Position {
  reading: Reading;
  components: Float64Array;
  standardised: Float64Array;
}

function positionOf({ projection }: Scorer, reading: Reading): Position {
  const components = new Float64Array(projection.width);
  projection.project(reading, components);
  return { reading, components, standardised: projection.standardised.slice() };
}

/** A component speaks for the move by `slope × (value − neutral)`; one that is missing speaks neither way. */
interface Direction {
  slopes: number[];
  neutral: number[];
}

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

function driversAlong(model: Model, before: Position, after: Position, { slopes, neutral }: Direction): Driver[] {
  const pull = ({ components }: Position, axis: number): number =>
    Number.isNaN(components[axis]) ? 0 : slopes[axis] * (components[axis] - neutral[axis]);
  let nextAxis = 0;
  let nextIndicator = 0;
  const candidates = model.factors.map((factor): Weighed<Driver> => {
    const axes = factor.components.map(() => nextAxis++);
    const weights = factor.components.map(weightsOf);
    const indicators = factor.indicators.map(({ name }, at) => {
      const place = nextIndicator++;
      const slope = total(axes.map((axis, component) => slopes[axis] * weights[component][at]));
      const item = indicatorChange(name, modelSlotOf(name), before.reading, after.reading);
      return { item, effect: slope * (after.standardised[place] - before.standardised[place]) };
    });
    const item = {
      factor: factor.name,
      label: FACTORS.find(({ name }) => name === factor.name)?.label ?? factor.name,
      before: orNull(total(axes.map((axis) => before.components[axis]))),
      after: orNull(total(axes.map((axis) => after.components[axis]))),
      indicators: strongest(indicators.filter((indicator) => changed(indicator.item))),
    };
    return { item, effect: total(axes.map((axis) => pull(after, axis) - pull(before, axis))) };
  });
  return driversAmong(candidates, before.reading, after.reading);
}

/** The two centroids that decide between two clusters: their branches', unless they share one. */
function decidingCentroids(model: Model, from: number, to: number): [number[], number[]] | undefined {
  const paths = model.branches.flatMap((branch) => branch.clusters.map((cluster) => ({ branch, cluster })));
  const [origin, target] = [paths[from - 1], paths[to - 1]];
  if (!origin || !target || origin === target) return undefined;
  const level = origin.branch === target.branch ? 'cluster' : 'branch';
  return [origin[level].centroid, target[level].centroid];
}

/** What moved a bank from cluster `from` towards cluster `to`. Without two such clusters, what moved its score. */
export function clusterDrivers(scorer: Scorer, before: Reading, after: Reading, from: number, to: number): Driver[] {
  const centroids = decidingCentroids(scorer.model, from, to);
  if (!centroids) return scoreDrivers(scorer, before, after);
  const [origin, target] = centroids;
  return driversAlong(scorer.model, positionOf(scorer, before), positionOf(scorer, after), {
    slopes: target.map((coordinate, axis) => coordinate - origin[axis]),
    neutral: target.map((coordinate, axis) => (coordinate + origin[axis]) / 2),
  });
}

const rise = (before: number, after: number): number => (after || 0) - (before || 0);

export function scoreDrivers(scorer: Scorer, before: Reading, after: Reading): Driver[] {
  const [start, end] = [positionOf(scorer, before), positionOf(scorer, after)];
  const sign = total(Array.from(start.components, (value, axis) => rise(value, end.components[axis]))) < 0 ? -1 : 1;
  return driversAlong(scorer.model, start, end, {
    slopes: scorer.componentNames.map(() => sign),
    neutral: scorer.componentNames.map(() => 0),
  });
}

/** Here a driver is one of the ART measures, with the indicators that it is made of. */
export function artDrivers(art: ArtFit, before: Reading, after: Reading): Driver[] {
  if (!hasClasses(art)) return [];
  const [start, end] = [artContributions(art, before), artContributions(art, after)];
  const rises = start.map((value, at) => rise(value, end[at]));
  const sign = total(rises) < 0 ? -1 : 1;
  const candidates = art.measures.map((measure, at): Weighed<Driver> => {
    const { label, indicators: names } = ART_MEASURES[measure];
    const hasMoved = !Object.is(artMeasure(measure, before), artMeasure(measure, after));
    const indicators = names.map((name) => indicatorChange(name, slotOf(name), before, after)).filter(changed);
    const item = { factor: measure, label, before: orNull(start[at]), after: orNull(end[at]) };
    return { item: { ...item, indicators: hasMoved ? indicators : [] }, effect: sign * rises[at] };
  });
  return driversAmong(candidates, before, after);
}
