import type { Alert, Silence } from '../../../protocol/alerts.js';

export function alertTitle({ scheme, level, provisional }: Alert): string {
  if (scheme === 'watchlist') return 'Watchlist';
  return `${scheme === 'cluster' ? 'Rating' : 'ART class'} ${level}${provisional ? ', provisional' : ''}`;
}

export function tagOf(alert: Alert | undefined): string | undefined {
  if (alert?.acknowledged) return 'Acknowledged';
  return alert?.silenced ? 'Silenced' : undefined;
}

export function silenceScope({ banks, countries, regions, types, schemes }: Silence): string {
  const limits = [banks, countries, regions, types, schemes].flatMap((names) => names?.join(', ') ?? []);
  return limits.length > 0 ? limits.join('; ') : 'Everything';
}

export function signedBy({ by, comment }: { by: string | null; comment: string | null }): string {
  return `${by ? ` by ${by}` : ''}${comment ? `: “${comment}”` : ''}`;
}
