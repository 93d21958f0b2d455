import { formatDay } from '../../core/dates.js';
import { positiveOrMissing } from '../../core/numbers.js';
import { compareText } from '../../core/text.js';
import { slotOf } from '../../methods/indicators/catalogue.js';
import type { Area } from '../../protocol/system.js';
import type { Standing } from '../daily/standing.js';
import type { DailyState } from '../daily/state.js';
import type { YearlyContext } from './yearly-context.js';

const TOTAL_ASSETS = slotOf('TotAst');

class WeightedSums {
  weight = 0;
  clusters = 0;
  ratings = 0;

  add(weight: number, { assessment, cluster }: Standing): void {
    this.weight += weight;
    this.clusters += weight * assessment.cluster;
    this.ratings += weight * cluster.level;
  }
}

class Group {
  private readonly equally = new WeightedSums();
  private readonly byAssets = new WeightedSums();

  add(standing: Standing): void {
    this.equally.add(1, standing);
    this.byAssets.add(positiveOrMissing(standing.indicators.reading[TOTAL_ASSETS]), standing);
  }

  means(): Pick<Area, 'banks' | 'mean_cluster' | 'mean_rating' | 'weighting'> {
    // If any bank has no figure for its assets, all count equally, so that none is silently left out.
    const hasAssets = !Number.isNaN(this.byAssets.weight);
    const { weight, clusters, ratings } = hasAssets ? this.byAssets : this.equally;
    const weighting = hasAssets ? 'assets' : 'equal';
    return { banks: this.equally.weight, mean_cluster: clusters / weight, mean_rating: ratings / weight, weighting };
  }
}

/** The mean cluster of each country's or region's ranked banks. */
export function areasOf(state: DailyState, kind: Area['kind'], context: YearlyContext): Area[] {
  const groups = new Map<string, Group>();
  for (const standing of state.ranked) {
    const name = standing.bank[kind];
    if (name === undefined) continue;
    let group = groups.get(name);
    if (!group) groups.set(name, (group = new Group()));
    group.add(standing);
  }
  return [...groups]
    .sort(([left], [right]) => compareText(left, right))
    .map(([name, group]) => ({
      date: formatDay(state.day),
      kind,
      name,
      ...group.means(),
      soundness: (kind === 'country' ? context.soundnessOf(name, state.day)?.index1 : null) ?? null,
    }));
}
