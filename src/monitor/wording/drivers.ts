import { findIndicator } from '../../methods/indicators/catalogue.js';
import type { Driver } from '../../protocol/fields.js';
import { formatIndicator } from './figures.js';

function describeDriver({ label, indicators: [strongest] }: Driver): string {
  if (!strongest) return label;
  const { name, before, after, median } = strongest;
  const change = `${formatIndicator(name, before)} → ${formatIndicator(name, after)}`;
  const indicator = findIndicator(name)?.label;
  if (indicator === undefined || indicator.toLowerCase().startsWith(label.toLowerCase())) return `${label} ${change}`;
  return `${label}: ${median ? 'median ' : ''}${indicator} ${change}`;
}

/** A phrase for each factor, with the indicator that moved it most. */
export function describeDrivers(drivers: readonly Driver[]): string[] {
  // The log may hold events of an older release, which named moves too small to show.
  const isVisible = ({ indicators: [first] }: Driver): boolean =>
    !first || formatIndicator(first.name, first.before) !== formatIndicator(first.name, first.after);
  return drivers.filter(isVisible).map(describeDriver);
}
