import type { VNode } from 'preact';
import { counted } from '../../../core/text.js';
import { GRADE_D, GRADE_E, GRADES } from '../../../protocol/grades.js';
import type { SystemDay } from '../../../protocol/system.js';
import { currentGrade } from '../../logic/condition.js';
import { formatDollars, formatWhole } from '../../logic/format.js';
import { gradeColour, PALETTE } from '../../parts/palette.js';
import { Loaded, Panel } from '../../parts/panel.js';
import { RatingTimeline } from '../../parts/system-charts.js';
import { TimeChart } from '../../parts/time-chart.js';
import { banks, newestDate } from '../../state/live.js';
import { useSystemHistory } from '../../state/queries.js';
import { showsRatings } from '../../state/scale.js';

type GradedDay = Pick<SystemDay, 'date' | 'grades'>;

const DAYS = 366;
/** The axis reaches at least this share, so that one weak bank in a calm year does not fill the chart. */
const LEAST_TOP = 0.2;

const countFrom = (grades: readonly number[], least: number): number =>
  grades.slice(least).reduce((sum, count) => sum + count, 0);

const shareFrom = ({ grades }: GradedDay, least: number): number | null =>
  grades && countFrom(grades, 0) > 0 ? countFrom(grades, least) / countFrom(grades, 0) : null;

const percent = (share: number | null): string => (share === null ? 'n/a' : `${formatWhole(100 * share)}%`);

function DistressChart({ days }: { days: GradedDay[] }): VNode {
  const [fromD, fromE] = [GRADE_D, GRADE_E].map((least) => days.map((day) => shareFrom(day, least)));
  const top = Math.max(LEAST_TOP, Math.ceil(5 * Math.max(...fromD.map((share) => share ?? 0))) / 5);
  return (
    <TimeChart
      label="The share of banks at grade D or E"
      dates={days.map(({ date }) => date)}
      series={[
        { label: 'D or E', values: fromD, colour: gradeColour('D'), kind: 'area' },
        { label: 'E', values: fromE, colour: gradeColour('E'), kind: 'area' },
        { label: 'Outline', values: fromD, colour: gradeColour('D'), kind: 'line' },
      ]}
      range={[0, top]}
      ticks={[0, top / 2, top]}
      format={percent}
      describe={(at) => `${percent(fromD[at])} at D or E, ${percent(fromE[at])} at E`}
      whyEmpty="The chart starts once banks have had grades on two dates."
    />
  );
}

function ShortfallChart({ days }: { days: SystemDay[] }): VNode {
  const values = days.map(({ srisk }) => srisk);
  const top = Math.max(...values.map((value) => value ?? 0));
  return (
    <TimeChart
      label="Total SRISK"
      dates={days.map(({ date }) => date)}
      series={[{ label: 'SRISK', values, colour: PALETTE.accent, kind: 'line' }]}
      range={[0, Math.max(1, 1.05 * top)]}
      format={formatDollars}
      describe={(at) => `${formatDollars(values[at])}, over the ${formatWhole(days[at].srisk_banks)} banks that report`}
      whyEmpty="The chart starts once SRISK is known on two dates."
    />
  );
}

/** The charts of stress. The network's index is left out: it is weighted by market cap, so a crash lowers it. */
export function Trends(): VNode {
  const history = useSystemHistory(DAYS);
  const grades = GRADES.map((grade) => banks.value.filter((bank) => currentGrade(bank) === grade).length);
  const today = { date: newestDate.value ?? '', grades };
  const last = history.data?.at(-1);
  const hasShortfall = last !== undefined && last.srisk !== null;
  const figure = (
    <span class="headline-figure">
      <small class="muted">
        {countFrom(grades, GRADE_D)} of {countFrom(grades, 0)}
      </small>{' '}
      {percent(shareFrom(today, GRADE_D))}
    </span>
  );
  return (
    <div class="trends">
      <Panel title="Banks at D or E" aside={figure}>
        <Loaded from={history}>
          {(days) => <DistressChart days={[...days.filter(({ date }) => date < today.date), today]} />}
        </Loaded>
      </Panel>
      {showsRatings.value && (
        <Panel title="Ratings over the year" aside={<span class="muted">share of banks</span>}>
          <Loaded from={history}>{(days) => <RatingTimeline history={days} />}</Loaded>
        </Panel>
      )}
      {!showsRatings.value && hasShortfall && (
        <Panel
          title="Total SRISK"
          aside={
            <span class="headline-figure" title="The capital that these banks would lack in a crisis">
              <small class="muted">{counted(last.srisk_banks ?? 0, 'bank')}</small> {formatDollars(last.srisk)}
            </span>
          }
        >
          <Loaded from={history}>{(days) => <ShortfallChart days={days} />}</Loaded>
        </Panel>
      )}
    </div>
  );
}
