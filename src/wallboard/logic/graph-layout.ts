import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { NetworkEdge } from '../../protocol/network.js';

/** From 0 to 1 on both axes. */
export interface Place {
  x: number;
  y: number;
}

const TICKS = 200;

export function strongestEdges(edges: readonly NetworkEdge[], count: number): NetworkEdge[] {
  return edges.toSorted((left, right) => Math.abs(right.weight) - Math.abs(left.weight)).slice(0, count);
}

/** Each bank's strongest links, two out and one in. Drawing every link of a dense network would show nothing. */
export function backbone(edges: readonly NetworkEdge[]): NetworkEdge[] {
  const sent = new Map<string, number>();
  const reached = new Set<string>();
  return strongestEdges(edges, edges.length).filter(({ from, to }) => {
    const count = sent.get(from) ?? 0;
    const isKept = count < 2 || !reached.has(to);
    sent.set(from, count + 1);
    reached.add(to);
    return isKept;
  });
}

function scaler(values: number[]): (value: number) => number {
  const low = Math.min(...values);
  const span = Math.max(...values) - low;
  return (value) => (span > 0 ? (value - low) / span : 0.5);
}

/** Linked banks are drawn together. The same input gives the same picture. */
export function placeBanks(ids: readonly string[], edges: readonly NetworkEdge[]): Map<string, Place> {
  const nodes = ids.toSorted().map((id) => ({ id, x: NaN, y: NaN }));
  const links = edges.map(({ from, to }) => ({ source: from, target: to }));
  forceSimulation(nodes)
    .force(
      'link',
      forceLink<(typeof nodes)[number], (typeof links)[number]>(links)
        .id((node) => node.id)
        .distance(90),
    )
    .force('charge', forceManyBody().strength(-220))
    .force('collide', forceCollide(40).iterations(2))
    .force('x', forceX().strength(0.14))
    .force('y', forceY().strength(0.18))
    .stop()
    .tick(TICKS);
  const across = scaler(nodes.map((node) => node.x));
  const down = scaler(nodes.map((node) => node.y));
  return new Map(nodes.map(({ id, x, y }) => [id, { x: across(x), y: down(y) }]));
}
