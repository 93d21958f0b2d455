import type { Day } from '../../core/dates.js';
import { compareText } from '../../core/text.js';

/** The day of a collapse or a rescue. A bank may have several. */
export interface Failure {
  id: string;
  day: Day;
}

/** For this long after a failure, an alert about the bank is no warning and is not judged. */
const AFTERMATH_DAYS = 364;

export class FailureDates {
  /** Each bank's first failure, in order of date. */
  readonly first: Failure[] = [];
  private readonly byBank = new Map<string, Day[]>();

  constructor(failures: readonly Failure[] = []) {
    for (const failure of failures.toSorted((left, right) => left.day - right.day || compareText(left.id, right.id))) {
      if (this.byBank.get(failure.id)?.push(failure.day)) continue;
      this.byBank.set(failure.id, [failure.day]);
      this.first.push(failure);
    }
  }

  /** Whether the bank failed from `from` to `to`, both included. */
  isWithin(id: string, from: Day, to: Day): boolean {
    return this.byBank.get(id)?.some((day) => day >= from && day <= to) ?? false;
  }

  isInYearFrom(id: string, day: Day): boolean {
    return this.isWithin(id, day - AFTERMATH_DAYS, day);
  }
}
