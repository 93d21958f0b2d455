import type { VNode } from 'preact';
import type { CountrySoundness, SoundnessContext } from '../../../protocol/context.js';
import { capitalised, countryName, formatNumber, formatShare } from '../../logic/format.js';
import { linkTo } from '../../logic/links.js';
import { Select } from '../../parts/controls.js';
import { SignedBar } from '../../parts/marks.js';
import { Empty, Fact, Facts, Loaded, PageHead, Panel } from '../../parts/panel.js';
import { figures, Table, type Column } from '../../parts/table.js';
import { sealedDate } from '../../state/live.js';
import { useYearlyTables } from '../../state/queries.js';
import { parameter } from '../../state/route.js';
import { Scatter } from './scatter.js';
import { SimulatedTables, Unmatched } from './shared.js';

type Year = SoundnessContext['years'][number];

const variableLabel = (name: string): string =>
  capitalised(name.replaceAll('_', ' ').replace(/\b(npl|rwa|gdp|fx)\b/g, (short) => short.toUpperCase()));

const LOADING_COLUMNS: Column<Year['loadings'][number]>[] = [
  { title: 'Variable', cell: ({ variable }) => variableLabel(variable) },
  figures('Index 1', (row) => row.loading1, formatNumber),
  figures('Index 2', (row) => row.loading2, formatNumber),
];

function countryColumns(largest: number): Column<CountrySoundness>[] {
  return [
    {
      title: 'Country',
      cell: ({ country, name }) =>
        country === null ? name : <a href={linkTo('', { country })}>{countryName(name)}</a>,
      class: 'wide',
    },
    figures('Index 1', (row) => row.index1, formatNumber),
    { title: '', cell: ({ index1 }) => <SignedBar share={index1 / largest} />, class: 'gauge neutral' },

    figures('Index 2', (row) => row.index2, formatNumber),
    { title: 'Binary', cell: ({ binary1, binary2 }) => `${binary1}, ${binary2}`, class: 'number muted' },
  ];
}

function Indexes({ soundness, unmatched }: { soundness: SoundnessContext; unmatched: string[] }): VNode {
  const { years } = soundness;
  const known = years.findLast((each) => each.published_on <= (sealedDate.value ?? '')) ?? years[0];
  const { year, loadings } = years.find((each) => `${each.year}` === parameter('year')) ?? known;
  const countries = soundness.countries
    .filter((row) => row.year === year)
    .sort(
      (left, right) => Number(right.country !== null) - Number(left.country !== null) || right.index1 - left.index1,
    );
  const largest = Math.max(...countries.map(({ index1 }) => Math.abs(index1)));
  const options = years.map((each) => [`${each.year}`, `${each.year}`] as const).reverse();
  return (
    <>
      <Panel
        title={`The two indexes in ${year}`}
        aside={<Select name="year" label="Year" options={[['', `Latest known (${known.year})`], ...options]} />}
        class="span-5 picture"
        note="Named dots are the countries of monitored banks."
      >
        <Scatter countries={countries} />
      </Panel>
      <Panel
        title="Countries"
        class="span-4 picture"
        note="Monitored countries come first. Binary is 1 for an index above 0."
      >
        <Table label="Countries" rows={countries} columns={countryColumns(largest)} keyOf={({ code }) => code} />
        <Unmatched what="Monitored countries with no index" names={unmatched} />
      </Panel>
      <Panel title="Loadings" class="span-3 picture">
        <Table label="Loadings" rows={loadings} columns={LOADING_COLUMNS} keyOf={({ variable }) => variable} />
      </Panel>
    </>
  );
}

export function SoundnessPage(): VNode {
  const context = useYearlyTables();
  const soundness = context.data?.soundness;
  return (
    <div class="page">
      <PageHead
        title="Country soundness"
        about="Yearly indexes after Bitetto et al. They place a country among the others, and are no verdict on it."
      >
        <SimulatedTables context={context.data} />
        {soundness && (
          <Facts>
            {[soundness.static_share.index1, soundness.static_share.index2].map((share, at) => (
              <Fact key={at} label={`Of index ${at + 1}`} hint="is geography and culture, not banks">
                {formatShare(share)}
              </Fact>
            ))}
          </Facts>
        )}
      </PageHead>
      <Loaded from={context}>
        {({ unmatched }) =>
          soundness ? (
            <Indexes soundness={soundness} unmatched={unmatched.countries} />
          ) : (
            <Empty>
              This monitor has no soundness tables. Put them in its data folder, as docs/reference/soundness.md
              describes.
            </Empty>
          )
        }
      </Loaded>
    </div>
  );
}
