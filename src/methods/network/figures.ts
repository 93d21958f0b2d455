// The systemic risk index S = cᵀAc, where c holds the banks' sizes, and A holds ρ(1) on each edge and 0 elsewhere. A
// bank transmits cᵢ·Σ aᵢⱼcⱼ and receives cᵢ·Σ aⱼᵢcⱼ. Its contribution is the mean of the two, so that these sum to S.
// Example: sizes of 2 and 1 and one edge of weight 0.3 give S = 0.6, and each bank a contribution of 0.3.
// Reference: Baumöhl et al., equation 2, after Das (2016). The contributions of their equation 3 do not sum to S.
import { formatDay } from '../../core/dates.js';
import type { NetworkBank, NetworkEdge, NetworkView } from '../../protocol/network.js';
import { byId } from './membership.js';
import type { Panel } from './panel.js';
import type { Quantilograms } from './quantilogram.js';

export type Figures = Pick<NetworkView, 'date' | 'window' | 'index' | 'density' | 'banks' | 'edges'>;

function unconnected(id: string, size: number): NetworkBank {
  return { id, transmission: 0, reception: 0, net: 0, contribution: 0, size, out_degree: 0, in_degree: 0 };
}

export function figuresOf(panel: Panel, quantilograms: Quantilograms, adjacency: Uint8Array): Figures {
  const banks = panel.ids.map((id, at) => unconnected(id, panel.sizes[at]));
  const edges: NetworkEdge[] = [];
  banks.forEach((source, from) => {
    banks.forEach((target, to) => {
      if (!adjacency[from * banks.length + to]) return;
      const weight = quantilograms.rho(from, to, 1);
      const flow = source.size * weight * target.size;
      edges.push({ from: source.id, to: target.id, weight });
      source.transmission += flow;
      source.out_degree++;
      target.reception += flow;
      target.in_degree++;
    });
  });
  let index = 0;
  for (const bank of banks) {
    bank.net = bank.transmission - bank.reception;
    bank.contribution = (bank.transmission + bank.reception) / 2;
    index += bank.transmission;
  }
  const date = formatDay(panel.days[panel.days.length - 1]);
  return {
    date,
    window: { from: formatDay(panel.days[0]), to: date, dates: panel.days.length },
    index,
    density: edges.length / (banks.length * (banks.length - 1)),
    banks: banks.sort((left, right) => right.net - left.net || byId(left, right)),
    edges,
  };
}
