import type { VNode } from 'preact';
import type { BankSummary } from '../../../protocol/banks.js';
import { Empty } from '../../parts/panel.js';
import { banksById } from '../../state/live.js';
import { useResource } from '../../state/resource.js';
import { BankAlerts, BankEvents } from './alerts.js';
import { BankCharts } from './charts.js';
import { Factors } from './factors.js';
import { BankHead } from './head.js';
import { Indicators } from './indicators.js';
import { Neighbours } from './neighbours.js';
import { WhatIf } from './what-if.js';
import { Yearly } from './yearly.js';

function Bank({ bank }: { bank: BankSummary }): VNode {
  const detail = useResource(bank.id, (client) => client.bank(bank.id), { everySeconds: 5 });
  return (
    <div class="page">
      <BankHead bank={bank} detail={detail.data} />
      <div class="stack span-8">
        <BankCharts id={bank.id} detail={detail.data} />
        <Factors detail={detail} />
        <Neighbours id={bank.id} />
      </div>
      <div class="stack span-4">
        <BankAlerts id={bank.id} />
        <WhatIf bank={bank} />
        <Yearly detail={detail} />
        <BankEvents id={bank.id} />
      </div>
      <Indicators detail={detail} />
    </div>
  );
}

export function BankPage({ id }: { id: string }): VNode {
  const bank = banksById.value.get(id);
  if (bank) return <Bank bank={bank} />;
  return (
    <Empty>
      This monitor has no bank “{id}”. <a href="#/">Go to the board.</a>
    </Empty>
  );
}
