import { measureDrift } from '../../methods/clusters/drift.js';
import { EVENTS } from '../../protocol/events.js';
import { eventId } from '../alerts/announcements.js';
import type { Seal } from './seal.js';

// This many dates in a row must agree, so that one wild week raises no warning and one calm week ends none.
const DATES_TO_WARN = 10;
const DATES_TO_CLEAR = 40;

export function watchDrift({ state, date, events }: Seal): void {
  const { model } = state.scorer;
  const assessments = state.ranked.map((standing) => standing.assessment);
  const { drifted, message } = measureDrift(model, assessments);
  const { warning } = state.drift;
  const contraryDates = drifted === (warning !== null) ? 0 : state.drift.contraryDates + 1;
  if (contraryDates < (drifted ? DATES_TO_WARN : DATES_TO_CLEAR)) {
    state.drift = { warning: warning !== null && drifted ? message : warning, contraryDates };
    return;
  }
  state.drift = { warning: drifted ? message : null, contraryDates: 0 };
  const action = drifted ? 'drift' : 'drift_ended';
  events?.push({
    id: eventId('model', action, date),
    type: 'model',
    date,
    action,
    model: model.id,
    message,
    severity: EVENTS.model.severity(action),
    page: drifted,
  });
}
