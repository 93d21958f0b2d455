import type { VNode } from 'preact';
import { counted } from '../../../core/text.js';
import type { BankDay, BankDetail } from '../../../protocol/banks.js';
import { changesIn, hitThresholds } from '../../logic/bank-history.js';
import { formatMove, formatNumber, formatWhole } from '../../logic/format.js';
import { Choice, chosen, chosenDays, type Options } from '../../parts/controls.js';
import { SIGNS } from '../../parts/marks.js';
import { PALETTE } from '../../parts/palette.js';
import { Loaded, Panel } from '../../parts/panel.js';
import type { Mark } from '../../parts/plot-options.js';
import { TimeChart } from '../../parts/time-chart.js';
import { clusterCount, hasModel } from '../../state/live.js';
import { daysBack } from '../../state/queries.js';
import { useResource, type Resource } from '../../state/resource.js';

const MEASURES: Options = [
  ['', 'Historical'],
  ['VaRBRW', 'Age-weighted'],
  ['VaRHW', 'Volatility-scaled'],
];
const MARK_COLOURS = { downgrade: PALETTE.bad, upgrade: PALETTE.accent, watchlist: PALETTE.warm };
const NOT_RATED = 'It was rated on fewer than two closes of this period. A rating needs half a year of closes.';

function RatingCharts({ history }: { history: BankDay[] }): VNode {
  const dates = history.map((day) => day.date);
  const marksOn = (field: 'rating' | 'score'): Mark[] =>
    changesIn(history).flatMap(({ at, kind }) => {
      const value = history[at][field];
      if (value === null || (field === 'rating' && kind === 'watchlist')) return [];
      return { at, value, text: SIGNS[kind], colour: MARK_COLOURS[kind], offset: [0, kind === 'watchlist' ? -0.9 : 0] };
    });
  const describe = (at: number): string => {
    const { rating, score, rank, peers } = history[at];
    return rank === null ? 'not rated' : `rating ${rating}, score ${formatNumber(score)}, rank ${rank} of ${peers}`;
  };
  const common = { dates, describe, whyEmpty: NOT_RATED };
  return (
    <div class="rating-charts">
      <h3>Rating: lower is riskier</h3>
      <TimeChart
        {...common}
        label="Rating through time"
        series={[{ label: 'Rating', values: history.map((day) => day.rating), colour: PALETTE.text, kind: 'step' }]}
        marks={marksOn('rating')}
        range={[0.5, clusterCount.value + 0.5]}
        ticks={Array.from({ length: clusterCount.value }, (_, at) => at + 1)}
        format={formatWhole}
      />
      <h3>Score: higher is riskier</h3>
      <TimeChart
        {...common}
        label="Score through time"
        series={[{ label: 'Score', values: history.map((day) => day.score), colour: PALETTE.text, kind: 'line' }]}
        marks={marksOn('score')}
        format={(score) => formatNumber(score, Number.isInteger(score) ? 0 : 1)}
      />
    </div>
  );
}

function HitChart({ history, measure }: { history: BankDay[]; measure: string }): VNode {
  const thresholds = hitThresholds(history, measure);
  const isHit = (at: number): boolean => history[at].hits.includes(measure);
  const hits = history.flatMap(({ return: value }, at) => (isHit(at) && value !== null ? { at, value } : []));
  return (
    <TimeChart
      label="Returns against value at risk"
      dates={history.map((day) => day.date)}
      series={[
        { label: 'Return', values: history.map((day) => day.return), colour: PALETTE.muted, kind: 'bars' },
        { label: 'VaR', values: thresholds, colour: PALETTE.warm, kind: 'line' },
      ]}
      marks={hits.map((hit) => ({ ...hit, text: SIGNS.hit, colour: PALETTE.bad }))}
      format={(value) => formatMove(value).replace('.0%', '%')}
      describe={(at) =>
        `return ${formatMove(history[at].return)} against ${formatMove(thresholds[at])}${isHit(at) ? ': a hit' : ''}`
      }
      whyEmpty="It has fewer than two returns in this period."
    />
  );
}

export function useBankHistory(id: string): Resource<BankDay[]> {
  const days = chosenDays();
  const indicators = MEASURES.map(([name]) => name || 'VaR');
  return useResource(
    `${id}:${days}`,
    async (client) => (await client.bankHistory(id, { from: daysBack(days), indicators })).history,
  );
}

export function BankCharts({
  history,
  detail,
}: {
  history: Resource<BankDay[]>;
  detail: BankDetail | undefined;
}): VNode {
  const measure = chosen('var', MEASURES) || 'VaR';
  const tally = detail?.hits[measure];
  const hitCount = tally?.window ? `${counted(tally.count, 'hit')} in the last ${tally.window} closes. ` : '';
  return (
    <>
      {hasModel.value && (
        <Panel
          title="Rating and score"
          note={`${SIGNS.downgrade} downgrade, ${SIGNS.upgrade} upgrade, ${SIGNS.watchlist} enters the watchlist.`}
        >
          <Loaded from={history}>{(data) => <RatingCharts history={data} />}</Loaded>
        </Panel>
      )}
      <Panel
        title="Value at risk against returns"
        aside={<Choice name="var" label="Measure" options={MEASURES} />}
        note={`${hitCount}Bars are returns, the line is the loss that the close before gave as its VaR, and ${SIGNS.hit} is a hit.`}
      >
        <Loaded from={history}>{(data) => <HitChart history={data} measure={measure} />}</Loaded>
      </Panel>
    </>
  );
}
