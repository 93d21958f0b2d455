// An optional sound and browser notification for a critical page.
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Alert } from '../../protocol/alerts.js';
import { groupAlerts, needsAttention } from '../logic/alert-groups.js';
import { bankLink, linkTo } from '../logic/links.js';
import { useAlerts } from '../state/alerts.js';
import { recall, remember } from '../state/storage.js';

const CHIME_HERTZ = [880, 660, 880, 660];
const NOTE_SECONDS = 0.25;
const VOLUME = 0.3;

const isOn = signal(recall('bell') === 'on');
/** A browser plays nothing until someone has touched the page, as after a reload. */
const isBlocked = signal(false);
let audio: AudioContext | undefined;

function wakeAudio(): void {
  const context = (audio ??= new AudioContext());
  const noteState = (): void => void (isBlocked.value = context.state !== 'running');
  context.onstatechange = noteState;
  noteState();
  void context.resume();
}

function chime(): void {
  // Notes that were queued while it was blocked would sound much later.
  if (audio?.state !== 'running') return;
  const volume = new GainNode(audio, { gain: VOLUME });
  const tone = new OscillatorNode(audio, { type: 'triangle' });
  const start = audio.currentTime;
  CHIME_HERTZ.forEach((hertz, at) => tone.frequency.setValueAtTime(hertz, start + at * NOTE_SECONDS));
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(start + CHIME_HERTZ.length * NOTE_SECONDS);
}

function notify({ bank, id, name, summary }: Alert): void {
  try {
    const notification = new Notification(`Tailwatch: ${name}`, { body: summary, tag: bank ?? id });
    notification.onclick = () => {
      focus();
      location.hash = bank === null ? linkTo('alerts') : bankLink(bank);
    };
  } catch {
    // Phones and pages without HTTPS have no such notifications. The sound remains.
  }
}

function Ringer(): null {
  const alerts = useAlerts().data;
  // By alert, the `since` of the latest bad news that has had its chance to ring.
  const heard = useRef<Map<string, string> | undefined>(undefined);
  useEffect(() => {
    wakeAudio();
    addEventListener('click', wakeAudio);
    return () => removeEventListener('click', wakeAudio);
  }, []);
  useEffect(() => {
    if (!alerts) return;
    // What stood when the page was opened is no news.
    const before = heard.current ?? new Map(alerts.map(({ id, since }) => [id, since]));
    // `since` moves back when the latest news is withdrawn. Silenced news stays unheard, and rings once the silence ends.
    const isNew = ({ id, since, silenced }: Alert): boolean => !silenced && since > (before.get(id) ?? '');
    const pages = alerts.filter((alert) => alert.severity === 'critical' && needsAttention(alert) && isNew(alert));
    heard.current = new Map(alerts.map((each) => [each.id, isNew(each) ? each.since : (before.get(each.id) ?? '')]));
    if (pages.length > 0) chime();
    for (const group of groupAlerts(pages)) notify(group.alerts[0]);
  }, [alerts]);
  return null;
}

function toggle(): void {
  // While sound is blocked, a click only unblocks it, and must not turn the bell off.
  if (isOn.value && isBlocked.value) return;
  isOn.value = !isOn.value;
  remember('bell', isOn.value ? 'on' : undefined);
  if (isOn.value && 'Notification' in window) void Notification.requestPermission();
}

export function Bell(): VNode {
  const needsClick = isOn.value && isBlocked.value;
  return (
    <button
      class={needsClick ? 'warn' : ''}
      aria-pressed={isOn.value}
      title="A sound and a browser notification at each critical page"
      onClick={toggle}
    >
      {needsClick ? 'Click for sound' : `Sound ${isOn.value ? 'on' : 'off'}`}
      {isOn.value && <Ringer />}
    </button>
  );
}
