import { orNull } from '../../core/numbers.js';
import { artClassCount } from '../../methods/art/art.js';
import { artDrivers, clusterDrivers } from '../../methods/clusters/drivers.js';
import { gradeDrivers } from '../../methods/grade/drivers.js';
import type { Grading } from '../../methods/grade/grader.js';
import type { Reading } from '../../methods/indicators/catalogue.js';
import type { Announcement } from '../../protocol/events.js';
import type { Driver } from '../../protocol/fields.js';
import { isWorse, transitionEvent, type Occasion } from '../alerts/announcements.js';
import type { HeldClass } from './held-class.js';
import type { Seal } from './seal.js';
import type { Standing } from './standing.js';
import type { DailyState } from './state.js';

/** The earlier figures that a change's drivers are compared with. */
export interface Before {
  reading: Reading;
  grading: Grading;
}

function driversOf(state: DailyState, standing: Standing, held: HeldClass, from: number, before: Before): Driver[] {
  const { reading } = standing.indicators;
  if (held.scheme === 'art')
    return artDrivers(state.art, before.reading, reading, held.level > from ? 'downgrade' : 'upgrade');
  const isByFloor = held.level < from && held.level < held.raw;
  if (isByFloor) return gradeDrivers(before.grading, standing.grader.last, 'downgrade');
  return clusterDrivers(state.scorer, before.reading, reading, from, held.level);
}

/** Leave `before` out where a refit or a new model caused the change. The event then has no drivers. */
export function confirmedChange(
  state: DailyState,
  standing: Standing,
  held: HeldClass,
  { from, before, ...occasion }: Occasion & { from: number; before?: Before },
): Announcement<'transition'> {
  return transitionEvent(standing.bank, {
    ...occasion,
    from,
    scheme: held.scheme,
    to: held.level,
    status: 'confirmed',
    score: orNull(standing.assessment.score),
    drivers: before ? driversOf(state, standing, held, from, before) : [],
    artClasses: artClassCount(state.art),
    paging: state.settings.alerts.page_on_classes,
    isCorroborated: standing.corroboratesOn(state.day),
    grading: before && standing.grader.last,
  });
}

function changeOf({ state, date }: Seal, standing: Standing, held: HeldClass): Announcement | undefined {
  const { scheme, level, published, rebasedTo } = held;
  const { previous } = standing.indicators;
  const grading = standing.grader.previous;
  // On the day of a refit, the market is the cause only if the close is worse than the class that the refit gave.
  const hasFallenSinceRefit = isWorse(scheme, level, rebasedTo) && level === held.raw;
  // If the refit left fewer classes, a bank can fall into the top class and keep its number.
  const isHiddenFall =
    hasFallenSinceRefit && level === published && held.wasBelowTop && level === artClassCount(state.art);
  if (!held.isNews && !isHiddenFall) return undefined;
  const from = isHiddenFall ? rebasedTo : published;
  const isDowngrade = isWorse(scheme, level, from);
  if (!Number.isNaN(rebasedTo) && !(isDowngrade && hasFallenSinceRefit))
    return confirmedChange(state, standing, held, { date, from, cause: 'refit' });
  const before = { reading: isDowngrade ? previous : (held.anchor ?? previous), grading };
  return confirmedChange(state, standing, held, { date, from, cause: 'market', before });
}

export function announceTransitions(seal: Seal): void {
  const { state, events } = seal;
  for (const standing of state.standings.values()) {
    standing.restrain(standing.indicators.lastDay < state.day && state.closeWatch.isSilent(standing.bank.id));
    for (const held of standing.classes) {
      const event = events && changeOf(seal, standing, held);
      if (event) events.push(event);
      held.markPublished();
    }
  }
}
