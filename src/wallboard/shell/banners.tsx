import type { ComponentChildren, VNode } from 'preact';
import { counted } from '../../core/text.js';
import { asSentence, formatAge, formatTime } from '../logic/format.js';
import type { Freshness } from '../logic/freshness.js';
import { freshness } from '../state/freshness.js';
import { connection, now, status } from '../state/live.js';
import { useResource } from '../state/resource.js';

interface BannerProps {
  tone: 'alarm' | 'caution' | 'calm';
  title: string;
  children: ComponentChildren;
}

export function Banner({ tone, title, children }: BannerProps): VNode {
  return (
    <p class={`banner ${tone}`} role={tone === 'calm' ? 'status' : 'alert'}>
      <strong>{title}</strong> <span>{children}</span>
    </p>
  );
}

const FEED_TITLES: Partial<Record<Freshness['state'], string>> = { stale: 'Stale data', late: 'Prices are late' };

function catchUp(missed: number | undefined): string {
  if (missed === undefined) return 'The stream could not be resumed, so the board and its alerts were loaded afresh.';
  return missed === 0 ? 'Caught up: nothing happened meanwhile.' : `Caught up on ${counted(missed, 'event')}.`;
}

export function Banners(): VNode {
  const link = connection.value;
  const health = useResource('', (client) => client.request<{ problems: string[] }>('GET', '/healthz'), {
    on: status.value?.feed_problems.join(),
    everySeconds: 15,
  });
  if (link.state === 'lost') {
    return (
      <Banner key="lost" tone="alarm" title="Connection lost">
        Nothing here has been updated since {formatTime(link.since)}
        {/* A screen reader would announce every second of it. */}
        <span aria-hidden="true">, {formatAge(now.value - link.since)} ago</span>. Trying again.
      </Banner>
    );
  }
  const feed = freshness.value;
  const isTold = (problem: string): boolean => status.value?.feed_problems.includes(problem) ?? false;
  const problems = health.data?.problems.filter((problem) => !isTold(problem)) ?? [];
  return (
    <>
      {link.state === 'back' && (
        <Banner tone="calm" title="Connection restored">
          {catchUp(link.missed)}
        </Banner>
      )}
      {feed?.warning && (
        <Banner tone="caution" title={FEED_TITLES[feed.state] ?? feed.label}>
          {feed.warning}
        </Banner>
      )}
      {problems.length > 0 && (
        <Banner tone="caution" title="The monitor has a problem">
          {problems.map(asSentence).join(' ')}
        </Banner>
      )}
    </>
  );
}
