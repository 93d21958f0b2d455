import type { VNode } from 'preact';
import type { BankGsib, Context, GsibContext } from '../../../protocol/context.js';
import { capitalised, formatDate, formatShare, formatWhole } from '../../logic/format.js';
import { Select } from '../../parts/controls.js';
import { BankName, Bar } from '../../parts/marks.js';
import { Empty, Loaded, PageHead, Panel } from '../../parts/panel.js';
import { figures, Table, type Column } from '../../parts/table.js';
import { sealedDate } from '../../state/live.js';
import { useYearlyTables } from '../../state/queries.js';
import { parameter } from '../../state/route.js';
import { SimulatedTables, Unmatched } from './shared.js';

const WEIGHT_COLUMNS: Column<GsibContext['weights'][number]>[] = [
  { title: 'Category', cell: ({ category }) => capitalised(category.replaceAll('_', '-')) },
  figures('Basel', (row) => row.bcbs, formatShare),
  figures('Smart', (row) => row.erc, formatShare),
];

function scoreColumns(highest: number): Column<BankGsib>[] {
  return [
    { title: 'Bank', cell: ({ bank, name }) => (bank === null ? name : <BankName id={bank} />), class: 'wide' },
    figures('Basel score', (bank) => bank.bcbs, formatWhole),
    {
      title: '',
      cell: ({ bcbs, bucket }) => <Bar share={bcbs / highest} tone={bucket ? 'hot' : ''} />,
      class: 'gauge',
    },
    { title: 'Bucket', figure: (bank) => bank.bucket, cell: ({ bucket }) => bucket || <span class="muted">none</span> },
    figures('Surcharge', (bank) => bank.surcharge, formatShare),
    figures('To next bucket', (bank) => bank.to_next_bucket, formatWhole),
    figures('Uncapped', (bank) => bank.uncapped, formatWhole),
    figures('Smart, categories', (bank) => bank.erc_category, formatWhole),
    figures('Smart, indicators', (bank) => bank.erc_indicator, formatWhole),
  ];
}

type Year = GsibContext['earlier'][number];

function Scores({ gsib, unmatched }: { gsib: GsibContext; unmatched: Context['unmatched'] }): VNode {
  const years: Year[] = [gsib, ...gsib.earlier.filter(({ banks }) => banks.length > 0).reverse()];
  const known = years.find((each) => each.published_on <= (sealedDate.value ?? ''));
  const usual = known ?? gsib;
  const shown = years.find((each) => `${each.year}` === parameter('year')) ?? usual;
  const { year, banks, weights, published_on: published } = shown;
  const options = years.map((each) => [`${each.year}`, `${each.year}`] as const);
  const highest = Math.max(...banks.map(({ bcbs }) => bcbs));
  const controls = (
    <div class="controls">
      <span class="muted">
        Counts from {formatDate(published)}. {year !== gsib.year && 'Monitored banks only.'}
      </span>
      <Select name="year" label="Year" options={[['', `Latest${known ? ' known' : ''} (${usual.year})`], ...options]} />
    </div>
  );
  return (
    <>
      <Panel
        title={`Scores on the data of ${year}, in basis points`}
        aside={controls}
        class="span-9 picture"
        note="Buckets are the formula's. Supervisors set some by judgement."
      >
        <Table label="G-SIB scores" rows={banks} columns={scoreColumns(highest)} keyOf={({ id }) => id} />
      </Panel>
      <div class="stack span-3">
        <Panel
          title={`Weights of ${year}`}
          note="The Basel score weighs its five categories alike, and caps substitutability. Benoit's smart scores need no cap: their weights make each category, or each indicator, add as much to the spread of scores."
        >
          {weights ? (
            <Table label="Weights" rows={weights} columns={WEIGHT_COLUMNS} keyOf={({ category }) => category} />
          ) : (
            <Empty>This monitor kept only the weights of {gsib.year}.</Empty>
          )}
        </Panel>
        <Panel title={`Coverage of the newest table, ${gsib.year}`}>
          <p>
            {gsib.banks.filter(({ bank }) => bank !== null).length} of the table's {gsib.banks.length} banks are
            monitored.
          </p>
          {unmatched.banks.length > 0 && <p class="note">Where their ids differ, gsib-ids.csv links them.</p>}
          <Unmatched what="Monitored, but not in the table" names={unmatched.banks} />
          <Unmatched what="In the table, but not monitored" names={unmatched.gsib_ids} />
        </Panel>
      </div>
    </>
  );
}

export function GsibPage(): VNode {
  const context = useYearlyTables();
  const gsib = context.data?.gsib;
  return (
    <div class="page">
      <PageHead
        title="G-SIB scores"
        about="How much a bank's failure would matter, not how likely it is. Scored yearly."
      >
        <SimulatedTables context={context.data} />
      </PageHead>
      <Loaded from={context}>
        {({ unmatched }) =>
          gsib ? (
            <Scores gsib={gsib} unmatched={unmatched} />
          ) : (
            <Empty>
              This monitor has no G-SIB table. Put one in its data folder, as docs/reference/gsib.md describes.
            </Empty>
          )
        }
      </Loaded>
    </div>
  );
}
