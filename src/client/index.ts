// `tailwatch/client`: it brings in rxjs, and on Node 20 ws, and nothing of the monitor.
export {
  isEvent,
  TailwatchClient,
  type AccessInfo,
  type ClientOptions,
  type Dates,
  type EventLogQuery,
} from './client.js';
export { TailwatchError } from './errors.js';
export type { PageOptions, SubscriptionNews } from './pages.js';
export type { ConnectionChange, StreamItem, StreamOptions } from './stream.js';
export type { Alert, AlertList } from '../protocol/alerts.js';
export type { BankDay, BankDetail, BankHistory, BankSummary, LiveReading } from '../protocol/banks.js';
export type { Context } from '../protocol/context.js';
export type { EventOf, EventType, MonitorEvent } from '../protocol/events.js';
export type { Driver, Scheme, Severity } from '../protocol/fields.js';
export type { Grade, ShockKind } from '../protocol/grades.js';
export type { NetworkView } from '../protocol/network.js';
export type { Page, PageList } from '../protocol/pages.js';
export type { Heartbeat, Reset, Snapshot, StreamWarning } from '../protocol/stream.js';
export type { Area, EventPage, IndicatorInfo, Regions, Status, SystemDay } from '../protocol/system.js';
export type { IngestReply, Tick } from '../protocol/ticks.js';
export type { WhatIfReply, WhatIfRequest } from '../protocol/what-if.js';
