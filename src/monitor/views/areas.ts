import { formatDay } from '../../core/dates.js';
import { compareText } from '../../core/text.js';
import { slotOf } from '../../indicators/catalogue.js';
import type { Area } from '../../protocol/system.js';
import type { Standing } from '../daily/standing.js';
import type { DailyState } from '../daily/state.js';
import type { YearlyContext } from './yearly-context.js';

const TOTAL_ASSETS = slotOf('TotAst');

const assetsOf = (standing: Standing): number => standing.indicators.reading[TOTAL_ASSETS];

function meansOf(members: readonly Standing[]): Pick<Area, 'mean_cluster' | 'mean_rating' | 'weighting'> {
  // Weighting by assets where some banks have none would drop those banks unseen.
  const hasAssets = members.every((standing) => assetsOf(standing) > 0);
  let total = 0;
  let clusters = 0;
  let ratings = 0;
  for (const standing of members) {
    const weight = hasAssets ? assetsOf(standing) : 1;
    total += weight;
    clusters += weight * standing.assessment.cluster;
    ratings += weight * standing.cluster.level;
  }
  return { mean_cluster: clusters / total, mean_rating: ratings / total, weighting: hasAssets ? 'assets' : 'equal' };
}

/** The mean cluster of each country's or region's ranked banks. */
export function areasOf(state: DailyState, kind: Area['kind'], context: YearlyContext): Area[] {
  const groups = new Map<string, Standing[]>();
  for (const standing of state.ranked) {
    const name = standing.bank[kind];
    if (name !== undefined && !groups.get(name)?.push(standing)) groups.set(name, [standing]);
  }
  return [...groups]
    .sort(([left], [right]) => compareText(left, right))
    .map(([name, members]) => ({
      date: formatDay(state.day),
      kind,
      name,
      banks: members.length,
      ...meansOf(members),
      soundness: (kind === 'country' ? context.soundnessOf(name, state.day)?.index1 : null) ?? null,
    }));
}
