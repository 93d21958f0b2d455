// Figures as people read them. The methods need this too: a move that does not show in print explains nothing.
import { fixed, formatPercent, MISSING } from '../../core/percent.js';
import type { Unit } from './definition.js';

function formatMillions(millions: number): string {
  const size = Math.abs(millions);
  const [scaled, suffix] = size >= 999_500 ? [size / 1e6, 'tn'] : size >= 999.5 ? [size / 1e3, 'bn'] : [size, 'm'];
  return `${millions <= -0.05 ? '-' : ''}$${scaled.toFixed(scaled >= 99.95 ? 0 : 1)}${suffix}`;
}

export function formatInUnit(unit: Unit, value: number | null): string {
  if (value === null) return MISSING;
  if (unit === 'fraction') return formatPercent(value);
  return unit === 'usd_millions' ? formatMillions(value) : fixed(value, Math.abs(value) >= 99.995 ? 0 : 2);
}

/** Whether a reader would see two different figures. */
export function showsChange(unit: Unit, before: number | null, after: number | null): boolean {
  return before !== after && formatInUnit(unit, before) !== formatInUnit(unit, after);
}
