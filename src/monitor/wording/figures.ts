import { MISSING } from '../../core/percent.js';
import { ART_MEASURES } from '../../methods/art/art-measures.js';
import { GRADE_INPUTS } from '../../methods/grade/drivers.js';
import { INDICATORS } from '../../methods/indicators/catalogue.js';
import type { Unit } from '../../methods/indicators/definition.js';
import { formatInUnit } from '../../methods/indicators/printing.js';

export { formatPercent, MISSING } from '../../core/percent.js';

export const wholePercent = (share: number | null): string =>
  share === null ? MISSING : `${Math.round(100 * share)}%`;

/** The unit of everything that a driver can name. */
const UNITS = new Map<string, Unit>([
  ...Object.entries(ART_MEASURES).map(([name, { unit }]) => [name, unit] as const),
  ...[...INDICATORS, ...GRADE_INPUTS].map(({ name, unit }) => [name, unit] as const),
]);

/** A value in its indicator's unit, for people to read. An unknown name has no unit. */
export function formatIndicator(name: string, value: number | null): string {
  return formatInUnit(UNITS.get(name) ?? 'number', value);
}
