// What the stream says, as signals that the pages read.
import { batch, computed, effect, signal } from '@preact/signals';
import { isEvent, type StreamItem, type TailwatchClient } from '../../client/index.js';
import type { BankSummary, LiveReading } from '../../protocol/banks.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { Heartbeat, Snapshot } from '../../protocol/stream.js';
import type { Status } from '../../protocol/system.js';
import { LISTED_TYPES, mergeEvents } from '../logic/stories.js';
import { session, signOut } from './session.js';

export type Connection =
  | { state: 'connecting' | 'open' }
  | { state: 'lost'; since: number }
  /** For a moment after an outage. Where the stream could not be resumed, `missed` is unknown. */
  | { state: 'back'; since: number; missed: number | undefined };

const REDRAW_MS = 400;
const BACK_NOTICE_MS = 15_000;
const EVENTS_LOADED = 1000;

export const connection = signal<Connection>({ state: 'connecting' });
export const status = signal<Status | undefined>(undefined);
export const banks = signal<readonly BankSummary[]>([]);
export const readings = signal<ReadonlyMap<string, LiveReading>>(new Map());
export const events = signal<readonly MonitorEvent[]>([]);
export const eventHistory = signal<'loading' | 'loaded' | 'failed'>('loading');
/** By the monitor's clock, which a wall screen's own may be far from. */
export const now = signal(Date.now());
/** Counts what changes sealed figures without moving the date: corrections, and whatever happened in an outage. */
const revisions = signal(0);

export const banksById = computed(() => new Map(banks.value.map((bank) => [bank.id, bank])));
export const isConnected = computed(() => connection.value.state !== 'lost');
export const sealedDate = computed(() => status.value?.date ?? null);
/** The newest date that has prices, sealed or not. */
export const newestDate = computed(() => status.value?.open_dates.at(-1) ?? sealedDate.value);
export const clusterCount = computed(() => status.value?.clusters ?? 0);
export const hasModel = computed(() => clusterCount.value > 0);
const modelId = computed(() => status.value?.model.id);
/** Changes whenever figures that were fetched may be out of date. */
export const dataVersion = computed(() =>
  [status.value?.epoch, sealedDate.value, modelId.value, revisions.value].join(),
);

const newestReadings = new Map<string, LiveReading>();
let hasNewReadings = false;
let lacksReadings = true;
let clockOffset = 0;
let isCatchingUp = false;

async function loadEvents(client: TailwatchClient): Promise<void> {
  eventHistory.value = 'loading';
  const page = await client
    .eventLog({ order: 'desc', limit: EVENTS_LOADED, types: LISTED_TYPES })
    .catch(() => undefined);
  const isCurrent = page !== undefined && page.epoch === status.value?.epoch;
  if (isCurrent) events.value = mergeEvents(events.value, page.events);
  eventHistory.value = isCurrent ? 'loaded' : 'failed';
}

/** Fetches all live prices once, since the stream sends only those that move, and a halted bank's does not. */
async function loadReadings(client: TailwatchClient): Promise<void> {
  lacksReadings = false;
  const reply = await client.request<{ readings: LiveReading[] }>('GET', '/v1/readings').catch(() => undefined);
  lacksReadings = reply === undefined;
  for (const reading of reply?.readings ?? []) if (!newestReadings.has(reading.bank)) takeReading(reading);
}

function takeReading(reading: LiveReading): void {
  if (reading.date > (sealedDate.value ?? '')) newestReadings.set(reading.bank, reading);
  hasNewReadings = true;
}

function takeStatus(message: Snapshot | Heartbeat, client: TailwatchClient): void {
  const before = status.value;
  // The monitor was upgraded, so load its new wallboard.
  if (before && before.version !== message.version) location.reload();
  status.value = message;
  if (before?.epoch !== message.epoch) events.value = [];
  if (before?.epoch !== message.epoch || eventHistory.value === 'failed') void loadEvents(client);
  if (lacksReadings) void loadReadings(client);
  if (message.type === 'heartbeat') clockOffset = Date.parse(message.time) - Date.now();
  else takeBanks(message);
}

function takeBanks(snapshot: Snapshot): void {
  isCatchingUp = false;
  banks.value = snapshot.banks;
  for (const [id, { date }] of newestReadings) if (date <= (snapshot.date ?? '')) newestReadings.delete(id);
  readings.value = new Map(newestReadings);
}

function takeConnection(state: 'open' | 'lost'): void {
  const wasLost = connection.value.state === 'lost';
  if (state === 'lost') {
    if (!wasLost) connection.value = { state, since: now.value };
    return;
  }
  isCatchingUp = wasLost && status.value !== undefined;
  connection.value = isCatchingUp ? { state: 'back', since: now.value, missed: 0 } : { state };
  // Quotes are not kept over a restart.
  newestReadings.clear();
  lacksReadings = true;
  revisions.value++;
}

function takeEvent(event: MonitorEvent): void {
  events.value = mergeEvents(events.value, [event]);
  if (event.type === 'correction') revisions.value++;
  const link = connection.value;
  if (isCatchingUp && link.state === 'back' && link.missed !== undefined) {
    connection.value = { ...link, missed: link.missed + 1 };
  }
}

function take(item: StreamItem, client: TailwatchClient): void {
  if (isEvent(item)) takeEvent(item);
  else if (item.type === 'connection') takeConnection(item.state);
  else if (item.type === 'reading') takeReading(item);
  else if (item.type === 'reset') {
    connection.value = { state: 'back', since: now.value, missed: undefined };
    events.value = [];
    eventHistory.value = 'failed';
  } else if (item.type === 'snapshot' || item.type === 'heartbeat') takeStatus(item, client);
}

/** Advances the clock, and shows the new readings in one redraw, since they come by the hundred. */
function tick(): void {
  now.value = Date.now() + clockOffset;
  if (hasNewReadings) readings.value = new Map(newestReadings);
  hasNewReadings = false;
  const link = connection.value;
  if (link.state === 'back' && now.value - link.since > BACK_NOTICE_MS) connection.value = { state: 'open' };
}

function forget(): void {
  newestReadings.clear();
  connection.value = { state: 'connecting' };
  status.value = undefined;
  banks.value = [];
  events.value = [];
}

/** Follows the stream for as long as a session is open. */
export function followMonitor(): void {
  setInterval(() => batch(tick), REDRAW_MS);
  effect(() => {
    const current = session.value;
    if (current.state !== 'open') return forget();
    const subscription = current.client.stream({ readings: true, snapshots: true, types: LISTED_TYPES }).subscribe({
      next: (item) => batch(() => take(item, current.client)),
      // The client reconnects by itself, and fails only when the monitor refuses it.
      error: () => signOut('The monitor no longer accepts this session.'),
    });
    return () => subscription.unsubscribe();
  });
}
