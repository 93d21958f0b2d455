import type { Dataset } from '../../core/data.js';
import { orNull } from '../../core/numbers.js';
import type { NetworkSettings } from '../../core/settings.js';
import type { LeftOut, NetworkBank, NetworkEdge } from '../../protocol/network.js';
import { betweenness, eigenvectorCentrality } from './centrality.js';
import type { NetworkEstimate } from './estimate.js';
import type { Figures } from './figures.js';

export interface GraphBank extends NetworkBank {
  betweenness: number | null;
  eigenvector: number | null;
  name: string;
  country: string | null;
  region: string | null;
}

export interface GraphEdge extends NetworkEdge {
  q: number;
  p: number;
}

/** A network as it is exported. */
export interface Graph extends Pick<Figures, 'window' | 'index' | 'density'> {
  simulated: boolean;
  settings: Omit<NetworkSettings, 'banks' | 'window' | 'schedule'>;
  /** If set, `edges` holds only the edges that weigh more than this. The figures are still those of all edges. */
  threshold: number | null;
  banks: GraphBank[];
  edges: GraphEdge[];
  left_out: LeftOut[];
}

function methodOf(settings: NetworkSettings): Graph['settings'] {
  const { returns, carry_dates, tau, lags, replicates, block_length, edge_rule, level, seed } = settings;
  return { returns, carry_dates, tau, lags, replicates, block_length, edge_rule, level, seed };
}

export function graphOf(estimate: NetworkEstimate, data: Dataset): Graph {
  const { ids, figures, quantilograms } = estimate;
  const places = new Map(ids.map((id, place) => [id, place]));
  const placeOf = (id: string): number => places.get(id) ?? NaN;
  const descriptions = new Map(data.banks.map((bank) => [bank.id, bank]));
  const between = betweenness(estimate.adjacency, ids.length);
  const eigenvector = eigenvectorCentrality(estimate);
  return {
    simulated: data.settings.simulated,
    window: figures.window,
    settings: methodOf(data.settings.network),
    index: figures.index,
    density: figures.density,
    threshold: null,
    banks: figures.banks.map((bank) => ({
      ...bank,
      betweenness: orNull(between[placeOf(bank.id)]),
      eigenvector: orNull(eigenvector[placeOf(bank.id)]),
      name: descriptions.get(bank.id)?.name ?? bank.id,
      country: descriptions.get(bank.id)?.country ?? null,
      region: descriptions.get(bank.id)?.region ?? null,
    })),
    edges: figures.edges.map((edge) => {
      const [from, to] = [placeOf(edge.from), placeOf(edge.to)];
      return { ...edge, q: quantilograms.q(from, to), p: estimate.p[from * ids.length + to] };
    }),
    left_out: estimate.leftOut,
  };
}

const PAPERS_STRONGEST = 100;

/** The paper's threshold: the mean weight of the 100 strongest edges, or of all where there are fewer. */
export function papersThreshold(edges: readonly NetworkEdge[]): number {
  const strongest = Float64Array.from(edges, ({ weight }) => weight)
    .sort()
    .slice(-PAPERS_STRONGEST);
  return strongest.reduce((sum, weight) => sum + weight, 0) / strongest.length;
}

/** Thins a graph that is too dense to draw. Give several windows one threshold to compare them. */
export function thresholdGraph(graph: Graph, threshold: number = papersThreshold(graph.edges)): Graph {
  return { ...graph, threshold: orNull(threshold), edges: graph.edges.filter(({ weight }) => weight > threshold) };
}
