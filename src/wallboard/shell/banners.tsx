import type { ComponentChildren, VNode } from 'preact';
import { asSentence, counted, formatAge, formatTime } from '../logic/format.js';
import { freshness } from '../state/freshness.js';
import { connection, now } from '../state/live.js';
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

function catchUp(missed: number | undefined): string {
  if (missed === undefined) return 'The stream could not be resumed, so the board and its feed were loaded afresh.';
  return missed === 0 ? 'Caught up: nothing happened meanwhile.' : `Caught up on ${counted(missed, 'event')}.`;
}

export function Banners(): VNode {
  const link = connection.value;
  const health = useResource('', (client) => client.request<{ problems: string[] }>('GET', '/healthz'), {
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
  return (
    <>
      {link.state === 'back' && (
        <Banner tone="calm" title="Connection restored">
          {catchUp(link.missed)}
        </Banner>
      )}
      {feed?.warning && (
        <Banner tone="caution" title={feed.state === 'stale' ? 'Stale data' : 'Prices are late'}>
          {feed.warning}
        </Banner>
      )}
      {health.data && health.data.problems.length > 0 && (
        <Banner tone="caution" title="The monitor has a problem">
          {health.data.problems.map(asSentence).join(' ')}
        </Banner>
      )}
    </>
  );
}
