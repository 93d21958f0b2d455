import type { VNode } from 'preact';
import { counted } from '../../../core/text.js';
import type { NetworkEdge, NetworkView } from '../../../protocol/network.js';
import { asSentence, formatNumber } from '../../logic/format.js';
import { strongestEdges } from '../../logic/graph-layout.js';
import { linkTo } from '../../logic/links.js';
import { BankName } from '../../parts/marks.js';
import { Empty, Loaded, Panel } from '../../parts/panel.js';
import { useNetwork } from '../../state/queries.js';

const LISTED = 6;

function Side({ title, edges, end }: { title: string; edges: NetworkEdge[]; end: 'from' | 'to' }): VNode {
  return (
    <div>
      <h3>
        {title} {counted(edges.length, 'bank')}
      </h3>
      <ul class="pairs">
        {strongestEdges(edges, LISTED).map((edge) => (
          <li key={edge[end]}>
            <BankName id={edge[end]} />
            <span class="number">{formatNumber(edge.weight)}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}

function Sides({ id, network }: { id: string; network: NetworkView }): VNode {
  if (!network.banks.some((bank) => bank.id === id)) {
    const reason = network.left_out.find((bank) => bank.id === id)?.reason;
    const fallback = `it was not among the ${network.banks.length} banks that were tested`;
    return <Empty>{asSentence(`it is not in the network: ${reason ?? fallback}`)}</Empty>;
  }
  return (
    <div class="halves">
      <Side title="Passes tail risk to" edges={network.edges.filter(({ from }) => from === id)} end="to" />
      <Side title="Takes it from" edges={network.edges.filter(({ to }) => to === id)} end="from" />
    </div>
  );
}

export function Neighbours({ id }: { id: string }): VNode {
  return (
    <Panel
      title="Network neighbours"
      aside={<a href={linkTo('network', { bank: id })}>See it in the network →</a>}
      note="The strongest links. A link's figure is the correlation of one bank's bad day with the other's on the next."
    >
      <Loaded from={useNetwork()}>{(network) => <Sides id={id} network={network} />}</Loaded>
    </Panel>
  );
}
