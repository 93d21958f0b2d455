import { EVENTS } from '../../protocol/events.js';
import { aboutBank, eventId } from '../alerts/announcements.js';
import type { Seal } from './seal.js';

export function announceHits({ closed, date, events }: Seal): void {
  if (!events) return;
  for (const { bank, indicators } of closed) {
    if (!indicators.wasHit) continue;
    for (const { wasHit, measure, slot, count } of indicators.hits) {
      if (!wasHit) continue;
      events.push({
        id: eventId('hit', measure, bank.id, date),
        type: 'hit',
        date,
        ...aboutBank(bank),
        measure,
        return: indicators.lastReturn,
        var: indicators.previous[slot],
        count: count.hits,
        window: count.trials,
        severity: EVENTS.hit.severity(),
        page: false,
      });
    }
  }
}
