import { formatDay, type Day } from '../../core/dates.js';
import { countWhile } from '../../core/search.js';
import { artClassCount } from '../../methods/art/art.js';
import { sortedPresent } from '../../methods/clusters/points.js';
import type { Grading } from '../../methods/grade/grader.js';
import { isMarketWide, type Move } from '../../methods/grade/market-move.js';
import type { Announcement } from '../../protocol/events.js';
import { severityOf, type Occasion } from '../alerts/announcements.js';
import { gradeEvent, marketEvent, shockEvent, type Setting, type Verdict } from '../alerts/grade-events.js';
import { differ } from './held-class.js';
import type { Seal } from './seal.js';
import type { SealedShock, Standing } from './standing.js';
import type { DailyState } from './state.js';

/**
 * Orders the graded banks by z, the logit of their probability of collapse, so that a page can give its bank's rank.
 */
export class GradeRanks {
  private readonly ascending: Float64Array;

  constructor(gradings: readonly Grading[]) {
    this.ascending = sortedPresent(new Float64Array(gradings.map(({ z }) => z)));
  }

  /** The rank of a bank at `z`. `counted` is the z that it has in the list, so that it is not ranked behind itself. */
  placeOf(z: number, counted: number = z): Pick<Setting, 'grade_rank' | 'graded'> {
    const { ascending } = this;
    const noRiskier = countWhile(ascending.length, (at) => ascending[at] <= z);
    const riskier = ascending.length - noRiskier - Number(counted > z);
    return { grade_rank: Number.isNaN(z) ? null : riskier + 1, graded: ascending.length };
  }
}

/**
 * Only a provisional event names a role in the network. A confirmed one must be the same in replay, and the network's
 * edges depend on when a worker finished.
 */
export function systemicRoles(
  state: DailyState,
  { bank, art }: Standing,
  status: 'provisional' | 'confirmed',
): Setting['systemic'] {
  const roles: Setting['systemic'] = [];
  if (severityOf('art', art.level, artClassCount(state.art)) !== 'info') roles.push('art');
  if (status === 'provisional' && state.network?.figures()?.leaders.includes(bank.id)) roles.push('network');
  return roles;
}

/** Builds confirmed grade, shock and market events from the daily state. */
export class SealedGrades {
  private ranks: GradeRanks | undefined;

  constructor(
    private readonly state: DailyState,
    private readonly occasion: Occasion,
  ) {}

  grade(standing: Standing, before: Grading): Announcement<'grade'> {
    const { bank, grader } = standing;
    const setting = this.settingOf(standing, grader.last, this.state.calculator.marketMove(bank));
    return gradeEvent(bank, [before, grader.last], setting, { ...this.occasion, status: 'confirmed' });
  }

  shock(standing: Standing, shock: SealedShock): Announcement<'shock'> {
    const setting = this.settingOf(standing, shock.grading, shock.market);
    return shockEvent(standing.bank, shock, setting, this.verdictOn(shock.day), this.state.settings.grade);
  }

  /** Undefined where none of the index's banks had a market-wide shock on that date. */
  market(index: string, day: Day): Announcement<'market'> | undefined {
    const shocked = [...this.state.standings.values()].flatMap((standing) => {
      const shock = standing.bank.index === index ? standing.shockOn(day) : undefined;
      return shock?.isMarketWide ? { market: shock.market, event: this.shock(standing, shock) } : [];
    });
    if (shocked.length === 0) return undefined;
    const shocks = shocked.map(({ event }) => event);
    return marketEvent(index, shocked[0].market, shocks, this.verdictOn(day), true);
  }

  private verdictOn(day: Day): Verdict {
    return { ...this.occasion, date: formatDay(day), status: 'confirmed' };
  }

  private settingOf(standing: Standing, { z }: Grading, market: Move): Setting {
    const { state } = this;
    this.ranks ??= new GradeRanks(state.active().map(({ grader }) => grader.last));
    return {
      market,
      ...this.ranks.placeOf(z, standing.grader.last.z),
      systemic: systemicRoles(state, standing, 'confirmed'),
    };
  }
}

export function recordShocks({ state, input, closed }: Seal): void {
  for (const standing of closed) {
    const grading = standing.grader.last;
    if (!grading.shock) continue;
    const market = state.calculator.marketMove(standing.bank);
    standing.addShock({
      day: input.day,
      grading: { ...grading },
      market,
      isMarketWide: isMarketWide(grading, market, state.settings.grade),
    });
  }
}

export function announceGrades({ state, input, date, closed, events }: Seal): void {
  if (!events) return;
  const sealed = new SealedGrades(state, { date, cause: 'market' });
  const fallenMarkets = new Set<string>();
  for (const standing of closed) {
    const { last, previous } = standing.grader;
    if (differ(previous.grade, last.grade)) events.push(sealed.grade(standing, previous));
    const shock = last.shock && standing.shockOn(input.day);
    if (shock) events.push(sealed.shock(standing, shock));
    if (shock?.isMarketWide && standing.bank.index !== undefined) fallenMarkets.add(standing.bank.index);
  }
  events.push(...[...fallenMarkets].flatMap((index) => sealed.market(index, input.day) ?? []));
}
