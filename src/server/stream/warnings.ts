// What a subscriber is warned of, on the stream and in a list of pages alike.
import { listed } from '../../core/text.js';
import { unknownNames, type Places } from '../../protocol/filter.js';
import type { Reset } from '../../protocol/stream.js';
import type { Publisher } from '../../runtime/publisher.js';

const CAUSES: Record<Reset['reason'], string> = {
  epoch: 'the log was created, restored or rebuilt since',
  ahead: 'the log ends before that place',
  too_old: 'the events after that place are no longer kept',
};

export const resetWarning = (reason: Reset['reason']): string =>
  `cannot resume: ${CAUSES[reason]}; events may have been missed`;

/** Warns of names in a filter that match no bank. That is no error, since the bank may be added later. */
export async function typoWarning(places: Places, publisher: Publisher): Promise<string | undefined> {
  if (!places.banks && !places.countries && !places.regions) return undefined;
  const unknown = unknownNames(places, (await publisher.snapshot()).banks);
  if (unknown.length === 0) return undefined;
  return `no bank has the id, country or region ${listed(unknown)}, so that matches nothing yet`;
}
