import { InputError } from '../../core/errors.js';
import type { Method } from '../../core/settings.js';
import type { Model } from '../../methods/clusters/model-file.js';
import { Scorer } from '../../methods/clusters/scorer.js';
import { EVENTS, type Announcement } from '../../protocol/events.js';
import { eventId, sortEvents } from '../alerts/announcements.js';
import { confirmedChange } from './rating-alerts.js';
import { NO_DRIFT, type DailyState } from './state.js';
import { updateWatchlist } from './watchlist.js';

/** Centroids mean nothing for indicators that were computed with other constants. */
export function checkModelFits(model: Model, method: Method): void {
  const differences = (Object.keys(method) as (keyof Method)[])
    .filter((name) => model.method[name] !== method[name])
    .map((name) => `${name} is ${model.method[name]} in the model and ${method[name]} here`);
  if (differences.length === 0) return;
  throw new InputError(`The model was fitted with other settings: ${differences.join('; ')}. Fit it again.`);
}

/** Rates every bank's last reading under a new model at once, so that the events show the effect of the model alone. */
export function swapModel(state: DailyState, model: Model, date: string, revision?: string): Announcement[] {
  const occasion = { date, cause: 'model', revision } as const;
  const message = `Model ${model.id}, fitted up to ${model.fitted.until}, replaces ${state.scorer.model.id}.`;
  const events: Announcement[] = [
    {
      id: eventId('model', 'swap', date, revision),
      type: 'model',
      date,
      action: 'swap',
      model: model.id,
      message,
      severity: EVENTS.model.severity('swap'),
      page: false,
    },
  ];
  state.scorer = new Scorer(model);
  state.drift = NO_DRIFT;
  state.statistics.weekly_clusters = [];
  state.assessAll();
  state.rank();
  for (const standing of state.standings.values()) {
    const held = standing.cluster;
    standing.weekCluster = NaN;
    held.rebase(standing.assessment.cluster, state.scorer.clusterCount);
    standing.restrain(state.closeWatch.isSilent(standing.bank.id));
    if (held.isNews && standing.isActiveOn(state.day)) {
      events.push(confirmedChange(state, standing, held, { ...occasion, from: held.published }));
    }
    held.markPublished();
  }
  updateWatchlist(state, occasion, events);
  return sortEvents(events);
}
