import { z } from 'zod';

const count = z.int().min(0);

const networkBankSchema = z.object({
  id: z.string(),
  transmission: z.number().describe('The risk that it passes to the others.'),
  reception: z.number().describe('The risk that it takes from the others.'),
  net: z.number().describe('Transmission less reception.'),
  contribution: z.number().describe('The mean of transmission and reception. Contributions sum to the index.'),
  size: z.number().describe('Market cap over its mean in the first full year; 1 without market caps.'),
  out_degree: count.describe('The number of banks that it leads.'),
  in_degree: count.describe('The number of banks that lead it.'),
});

const networkEdgeSchema = z.object({
  from: z.string(),
  to: z.string(),
  weight: z.number().describe('The cross-quantilogram at lag 1. It can be negative.'),
});

const leftOutSchema = z.object({ id: z.string(), reason: z.string() });

export const networkViewSchema = z
  .object({
    date: z.iso.date(),
    window: z.object({ from: z.iso.date(), to: z.iso.date(), dates: count }),
    bootstrap_date: z.iso.date().describe('The last date of the window on which the edges were tested.'),
    index: z.number().describe('The systemic risk index: the sum of the edge weights, scaled by size at both ends.'),
    density: z.number().describe('The share of ordered pairs that have an edge.'),
    banks: z.array(networkBankSchema).describe('Largest net transmitter first.'),
    edges: z.array(networkEdgeSchema),
    left_out: z.array(leftOutSchema),
    leaders: z.array(z.string()).describe('The leading transmitters, strongest first.'),
  })
  .describe('Who passes tail risk to whom, on one date.');

/** A bootstrap's outcome, as the journal keeps it. */
export const frozenEdgesSchema = z.object({
  date: z.iso.date(),
  ids: z.array(z.string()),
  /** Bit `from * ids.length + to` is set on an edge, lowest bit of each byte first. */
  adjacency: z.base64(),
  left_out: z.array(leftOutSchema),
});

export type NetworkBank = z.output<typeof networkBankSchema>;
export type NetworkEdge = z.output<typeof networkEdgeSchema>;
export type LeftOut = z.output<typeof leftOutSchema>;
export type NetworkView = z.output<typeof networkViewSchema>;
export type FrozenEdges = z.output<typeof frozenEdgesSchema>;
