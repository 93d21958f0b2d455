import type { Driver } from '../../protocol/fields.js';
import { showsChange } from '../indicators/printing.js';
import type { Grading } from './grader.js';

export const GRADE_INPUTS = [
  { key: 'drawdown', name: 'Drawdown', label: "Fall from the year's high", unit: 'fraction' },
  { key: 'downsideVolatility', name: 'DownsideVolatility', label: 'Downside volatility', unit: 'fraction' },
  { key: 'peakBeta', name: 'PeakBeta', label: 'Peak beta', unit: 'number' },
] as const;

/** The grade's inputs that moved in `direction`, by enough to show in the printed figures. */
export function gradeDrivers(earlier: Grading, later: Grading, direction: 'downgrade' | 'upgrade'): Driver[] {
  return GRADE_INPUTS.flatMap(({ key, name, label, unit }) => {
    const [before, after] = [earlier[key], later[key]];
    const isItsWay = direction === 'downgrade' ? after > before : after < before;
    if (!isItsWay || !showsChange(unit, before, after)) return [];
    return { factor: 'Grade', label, before, after, indicators: [{ name, before, after }] };
  });
}
