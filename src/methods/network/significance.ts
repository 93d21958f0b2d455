// Which pairs get an edge. Over B replicates, p = (1 + the number with Q* ≥ Q) / (B + 1).
// The plain rule needs p ≤ level, and `strict` the smallest p possible. Benjamini-Hochberg passes the i lowest of all m
// p-values, for the largest i whose p ≤ level·i / m.
// Example: of 999 replicates, 4 and 79 that reach Q give p = 0.005 and 0.080, so the plain rule finds 1 edge.
// Reference: Baumöhl et al., section 2.2. Their Bonferroni level lies below any p that 1,000 replicates can give.
import type { NetworkSettings } from '../../core/settings.js';

type Rule = Pick<NetworkSettings, 'edge_rule' | 'level' | 'replicates'>;

/** Both are indexed by `from * banks + to`. */
export interface PairTests {
  /** NaN from a bank to itself. */
  p: Float64Array;
  /** 1 on an edge. */
  adjacency: Uint8Array;
}

function pValue(exceedances: number, replicates: number): number {
  return (1 + exceedances) / (replicates + 1);
}

/** Undefined where the replicates are enough for an edge to be possible. */
export function whyNoEdgeCanPass({ level, replicates }: Rule): string | undefined {
  if (pValue(0, replicates) <= level) return undefined;
  return `${replicates} replicates cannot give a p-value as low as ${level}: use at least ${Math.ceil(1 / level) - 1}.`;
}

function benjaminiHochberg(p: Float64Array, level: number): number {
  const ascending = p.filter((value) => !Number.isNaN(value)).sort();
  return ascending.findLast((value, at) => value <= level * ((at + 1) / ascending.length)) ?? 0;
}

function highestPassingP(p: Float64Array, rule: Rule): number {
  if (rule.edge_rule === 'strict') return pValue(0, rule.replicates);
  return rule.edge_rule === 'benjamini-hochberg' ? benjaminiHochberg(p, rule.level) : rule.level;
}

export function testPairs(exceedances: Uint32Array, banks: number, rule: Rule): PairTests {
  const p = Float64Array.from(exceedances, (count) => pValue(count, rule.replicates));
  for (let bank = 0; bank < banks; bank++) p[bank * banks + bank] = NaN;
  const highest = highestPassingP(p, rule);
  return { p, adjacency: Uint8Array.from(p, (value) => Number(value <= highest)) };
}
