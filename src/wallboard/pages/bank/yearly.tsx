import type { VNode } from 'preact';
import type { BankDetail } from '../../../protocol/banks.js';
import { countryName, formatNumber, formatShare, formatWhole } from '../../logic/format.js';
import { linkTo } from '../../logic/links.js';
import { Empty, Fact, Facts, Loaded, Panel } from '../../parts/panel.js';
import { useYearlyTables } from '../../state/queries.js';
import type { Resource } from '../../state/resource.js';

function YearlyFacts({ bank: { gsib, soundness } }: { bank: BankDetail }): VNode {
  const staticShare = useYearlyTables().data?.soundness?.static_share.index1 ?? null;
  if (!gsib && !soundness) return <Empty>The monitor has no G-SIB score for it, nor an index for its country.</Empty>;
  return (
    <Facts>
      {gsib && (
        <Fact
          label={`G-SIB score, ${gsib.year}`}
          hint={`${gsib.bucket > 0 ? `bucket ${gsib.bucket}` : 'no bucket'}; ${formatWhole(gsib.to_next_bucket)} bp to the next`}
        >
          <a href={linkTo('gsib')}>{formatWhole(gsib.bcbs)}</a> <small>bp</small>
        </Fact>
      )}
      {soundness && (
        <Fact
          label={`${countryName(soundness.name)}, index of ${soundness.year}`}
          hint={`${formatShare(staticShare)} of it is geography and culture`}
        >
          <a href={linkTo('soundness')}>{formatNumber(soundness.index1)}</a>
        </Fact>
      )}
    </Facts>
  );
}

export function Yearly({ detail }: { detail: Resource<BankDetail> }): VNode {
  return (
    <Panel title="G-SIB and country soundness">
      <Loaded from={detail}>{(bank) => <YearlyFacts bank={bank} />}</Loaded>
    </Panel>
  );
}
