// Every type of event that the monitor announces. To add one, declare it in EVENTS and write the rule that raises it.
//
// The client and the wallboard load this file and must not load zod. So it imports only zod's types, and a
// declaration's `fields` is a function, which event-schema.ts calls with zod and the shared fields.
import type { z } from 'zod';
import { formatPercent } from '../core/percent.js';
import type { CommonValues, FieldKit, ValuesOf } from './event-fields.js';
import type { Scheme, Severity } from './fields.js';
import { GRADE_D, GRADE_E } from './grades.js';
import {
  CAUSES,
  describeBankMove,
  describeFallers,
  describeMarketMove,
  describeMove,
  describePrice,
  describeWithdrawal,
  formatPrice,
  subjectOf,
} from './phrases.js';

interface Declaration<Fields extends z.ZodRawShape, Facts extends unknown[], HasAlert extends boolean> {
  /** Its name in a menu of types. */
  label: string;
  /** One line for the reference and the OpenAPI document. */
  description: string;
  /** A caller that asks for an earlier version of the protocol gets it only by naming it. A new type has 2. */
  version: 1 | 2;
  /** Whether it raises or ends an alert, without which it pages nobody. If so, monitor/alerts/claims.ts says how. */
  hasAlert: HasAlert;
  /** Those beyond the fields that every event has. */
  fields: (kit: FieldKit) => Fields;
  /** The rule that raises the event calls this, with whatever facts it needs. */
  severity: (...facts: Facts) => Severity;
  /** The same for the reference, in Markdown. It follows "Its severity is". */
  severityInWords: string;
  /** Plain text, which holds users' names as they are: each page or message escapes it in its own way. */
  sentence: (event: ValuesOf<Fields> & { date: string }) => string;
}

/** Lets the compiler infer the argument of `sentence` from `fields`. */
function declareEvent<Fields extends z.ZodRawShape, Facts extends unknown[], HasAlert extends boolean>(
  declaration: Declaration<Fields, Facts, HasAlert>,
): Declaration<Fields, Facts, HasAlert> {
  return declaration;
}

const ALWAYS_INFO = { severity: (): Severity => 'info', severityInWords: '`info`' };

export const EVENTS = {
  transition: declareEvent({
    label: 'Ratings and ART classes',
    description: "A bank's rating or ART class has changed.",
    version: 1,
    hasAlert: true,
    fields: ({ z, aboutBank, scheme, direction, status, cause, score, drivers, figure, grade }) => ({
      ...aboutBank,
      scheme,
      from: z.int().describe('The rating or class that it had'),
      to: z.int().describe('The one that it has now. Rating 1 is the riskiest, but ART class 1 the safest'),
      direction,
      status,
      cause,
      score,
      drivers,
      price: z.number().optional().describe('The price that raised a provisional downgrade'),
      move: z
        .object({ price: z.number(), return: figure, grade })
        .optional()
        .describe("On a downgrade that pages, the bank's price, return and grade that day"),
    }),
    severity(scheme: Scheme, level: number, artClasses: number) {
      if (scheme === 'art') return level === artClasses && artClasses > 1 ? 'warning' : 'info';
      return level === 1 ? 'critical' : level === 2 ? 'warning' : 'info';
    },
    severityInWords:
      '`critical` into rating 1, `warning` into rating 2 or the top ART class, and `info` otherwise or after a refit',
    sentence(event) {
      const { scheme, from, to, status, direction, cause, move } = event;
      const change = `from ${scheme === 'cluster' ? 'rating' : 'ART class'} ${from} to ${to}`;
      if (status === 'withdrawn') return `${subjectOf(event)}: the provisional downgrade ${change} is withdrawn`;
      const lead = move
        ? `${describePrice(event, move)}${move.grade ? `; grade ${move.grade}` : ''};`
        : subjectOf(event);
      return `${lead} ${status === 'provisional' ? 'provisionally ' : ''}${direction}d ${change}${CAUSES[cause]}`;
    },
  }),

  watchlist: declareEvent({
    label: 'Watchlist',
    description: 'A bank has entered or left the watchlist of those with the riskiest scores.',
    version: 1,
    hasAlert: true,
    fields: ({ z, aboutBank, level, cause, score, drivers }) => ({
      ...aboutBank,
      action: z.enum(['enter', 'leave']),
      rank: level.describe('Its place by score, where 1 is the riskiest; null if it is no longer ranked'),
      peers: z.int().describe('How many banks are ranked'),
      cause,
      score,
      drivers,
    }),
    severity: (action: 'enter' | 'leave') => (action === 'enter' ? 'warning' : 'info'),
    severityInWords: '`warning` on entering, and `info` on leaving',
    sentence(event) {
      const place = event.rank === null ? 'as it is no longer ranked' : `at rank ${event.rank} of ${event.peers}`;
      return `${subjectOf(event)} ${event.action}s the watchlist ${place}${CAUSES[event.cause]}`;
    },
  }),

  hit: declareEvent({
    label: 'VaR hits',
    description: "A bank's loss on one day has gone beyond its value at risk.",
    version: 1,
    hasAlert: false,
    fields: ({ z, aboutBank }) => ({
      ...aboutBank,
      measure: z.enum(['VaR', 'VaRBRW', 'VaRHW']).describe('The indicator whose value was passed'),
      return: z.number(),
      var: z.number().describe("The previous close's VaR"),
      count: z.int().describe('Hits among the last `window` closes, this one included'),
      window: z.int(),
    }),
    ...ALWAYS_INFO,
    sentence(event) {
      const tally = `hit ${event.count} in ${event.window} closes`;
      return `${subjectOf(event)} moved ${formatPercent(event.return)}, beyond its ${event.measure} of ${formatPercent(event.var)}: ${tally}`;
    },
  }),

  stale: declareEvent({
    label: 'Stale prices',
    description: "A bank's or an index's prices have stopped while its market trades, or have come back.",
    version: 1,
    hasAlert: true,
    fields: ({ z, perhapsAboutBank }) => ({
      ...perhapsAboutBank,
      instrument: z.string().describe('A bank or an index'),
      feed: z.enum(['closes', 'quotes']).describe('Which prices have stopped'),
      status: z.enum(['stale', 'recovered']),
      since: z.string().describe('The date of the last close, or the time of the last quote, before the silence'),
    }),
    ...ALWAYS_INFO,
    sentence(event) {
      const subject = subjectOf(event) ?? event.instrument;
      return event.status === 'stale'
        ? `No ${event.feed} for ${subject} since ${event.since}, though its market trades`
        : `The ${event.feed} of ${subject} are back`;
    },
  }),

  correction: declareEvent({
    label: 'Corrections',
    description: 'Late or corrected data has changed a date that was already sealed.',
    version: 1,
    hasAlert: false,
    fields: ({ z, perhapsAboutBank }) => ({
      ...perhapsAboutBank,
      kind: z.enum(['close', 'report', 'fx', 'split', 'bank']).describe('The type of the tick that changed the date'),
      instrument: z.string().describe('A bank, an index or a currency'),
      late: z.boolean().describe('True where the value was lacking, false where it replaces another'),
    }),
    ...ALWAYS_INFO,
    sentence(event) {
      if (event.kind === 'bank' && event.late)
        return `${subjectOf(event)} was added or retired, which changes the dates up to the last seal`;
      const kind = { close: 'close', report: 'report', fx: 'rate', split: 'split', bank: 'retirement' }[event.kind];
      return `A ${event.late ? 'late' : 'corrected'} ${kind} for ${subjectOf(event) ?? event.instrument} counts from ${event.date}`;
    },
  }),

  model: declareEvent({
    label: 'Model',
    description: 'The cluster model has been replaced, has drifted from the data, or fits it again.',
    version: 1,
    hasAlert: true,
    fields: ({ z }) => ({
      action: z.enum(['swap', 'drift', 'drift_ended']),
      model: z.string().describe('The id of the model now in use'),
      message: z.string(),
    }),
    severity: (action: 'swap' | 'drift' | 'drift_ended') => (action === 'drift' ? 'warning' : 'info'),
    severityInWords: '`warning` for a drift, and `info` otherwise',
    sentence: ({ action, message }) =>
      action === 'swap' ? message : `Model drift${action === 'drift' ? '' : ' has ended'}. ${message}`,
  }),

  network: declareEvent({
    label: 'Network',
    description: 'The contagion network has new figures, or a bank has become a leading transmitter of risk.',
    version: 1,
    hasAlert: false,
    fields: ({ z, perhapsAboutBank }) => ({
      ...perhapsAboutBank,
      action: z.enum(['update', 'leader']).describe("A sealed date's figures, or a new leading transmitter"),
      index: z.number().describe('The systemic index'),
      density: z.number().describe('The share of the possible edges that the network has'),
      banks: z.array(z.object({ id: z.string(), transmission: z.number(), reception: z.number(), net: z.number() })),
    }),
    ...ALWAYS_INFO,
    sentence: (event) =>
      event.action === 'leader'
        ? `${subjectOf(event)} has become a leading transmitter of tail risk`
        : `The systemic index is ${event.index.toFixed(2)}, at a density of ${formatPercent(event.density)}`,
  }),

  grade: declareEvent({
    label: 'Grades',
    description: "A bank's grade has changed, between A and E, which is the nearest to collapse.",
    version: 2,
    hasAlert: true,
    fields: ({ z, bankMove, knownGrade, direction, drivers }) => ({
      ...bankMove,
      from: knownGrade,
      to: knownGrade,
      direction,
      probability: z.number().describe('The chance of a collapse within half a year, as an order of magnitude'),
      drivers,
    }),
    severity: (fallenTo: number) => (fallenTo === GRADE_E ? 'critical' : fallenTo === GRADE_D ? 'warning' : 'info'),
    severityInWords: '`critical` down to E, `warning` down to D, and `info` otherwise',
    sentence: (event) =>
      event.status === 'withdrawn'
        ? describeWithdrawal(event, `downgrade to ${event.to}`)
        : describeBankMove(event, { grades: event }),
  }),

  shock: declareEvent({
    label: 'Shocks',
    description: "A bank's price has fallen sharply, in one day or over several.",
    version: 2,
    hasAlert: true,
    fields: ({ z, bankMove, shockKind, grade }) => ({
      ...bankMove,
      kind: shockKind,
      slide: z.number().describe('The fall from its recent high, or from its last shock'),
      grade,
      market_wide: z.boolean().describe('The market fell too, so its `market` event pages instead'),
    }),
    severity: (loss: number, criticalLoss: number) => (loss >= criticalLoss ? 'critical' : 'warning'),
    severityInWords: "`critical` from a day's loss of `grade.critical_loss`, and `warning` otherwise",
    sentence: (event) =>
      event.status === 'withdrawn'
        ? describeWithdrawal(event, `shock at ${formatPrice(event.price)}`)
        : describeBankMove(event, { shock: event }),
  }),

  market: declareEvent({
    label: 'Market falls',
    description: 'A national market has fallen, and banks have had shocks with it.',
    version: 2,
    hasAlert: true,
    fields: ({ z, aboutBank, status, cause, figure, marketBasis, grade }) => ({
      status,
      cause,
      index: z.string().describe("The market's national index"),
      return: figure,
      slide: figure.describe('The fall from its recent high'),
      basis: marketBasis,
      banks: z
        .array(
          z.object({ id: z.string(), ...aboutBank, price: z.number(), return: figure, grade }).omit({ bank: true }),
        )
        .describe('Those with a market-wide shock on this date, the worst first'),
    }),
    severity: () => 'warning',
    severityInWords: '`warning`',
    sentence: (event) =>
      event.status === 'withdrawn'
        ? `The fall of the market (${event.index}) on ${event.date} is withdrawn, as the closes do not show it`
        : `${describeMarketMove(event)}; ${describeFallers(event.banks)}${CAUSES[event.cause]}`,
  }),

  halt: declareEvent({
    label: 'Halts',
    description: 'A bank has stopped trading while its market trades, or has resumed.',
    version: 2,
    hasAlert: true,
    fields: ({ z, aboutBank, figure, grade }) => ({
      ...aboutBank,
      status: z.enum(['halted', 'resumed']),
      since: z.string().describe('The date of its last close, or the time of its last quote or of the report'),
      reason: z.string(),
      evidence: z
        .enum(['closes', 'quotes', 'report'])
        .describe('Whether its closes or its quotes stopped or came back, or a source reported it'),
      price: figure.describe('Its last price'),
      return: figure.describe('The return at its last price'),
      grade,
    }),
    severity: (bank: { isInTrouble: boolean; isReported: boolean }) =>
      bank.isInTrouble ? 'critical' : bank.isReported ? 'warning' : 'info',
    severityInWords:
      '`critical` for a bank in trouble, `warning` for another whose halt a source reports, and `info` otherwise or on resuming',
    sentence(event) {
      const { price, grade, reason } = event;
      const moved = event.return === null ? '' : `${describeMove(event.return)} `;
      const at = price === null ? '' : `${moved}at ${formatPrice(price)}`;
      if (event.status === 'resumed') return `${subjectOf(event)} trades again${at && `, ${at}`}`;
      const halted = event.evidence === 'report' ? 'is halted' : 'seems halted';
      const since = event.evidence === 'closes' ? ` on ${event.since}` : '';
      return [`${subjectOf(event)} ${halted}: ${reason}`, at && `it was last ${at}${since}`, grade && `grade ${grade}`]
        .filter(Boolean)
        .join('; ');
    },
  }),

  feed: declareEvent({
    label: 'Feed faults',
    description:
      'The incoming ticks have stopped, a date cannot be sealed, or a price is suspect; or the fault is over.',
    version: 2,
    hasAlert: true,
    fields: ({ z, perhapsAboutBank }) => ({
      ...perhapsAboutBank,
      status: z.enum(['silent', 'stuck', 'suspect', 'recovered']),
      topic: z.string().describe('Names the fault, and is the same in the event of its recovery'),
      since: z.string().describe('A date or a time'),
      source: z.string().nullable().describe('The source that failed, where that is known'),
      waiting_for: z
        .array(z.string())
        .describe('The first hundred banks, indexes or currencies whose ticks are missing'),
      instrument: z.string().optional().describe('The one whose price is suspect'),
      message: z.string(),
    }),
    severity: (status: 'silent' | 'stuck' | 'suspect' | 'recovered') =>
      status === 'recovered' ? 'info' : status === 'suspect' ? 'warning' : 'critical',
    severityInWords: '`critical` when silent or stuck, `warning` for a suspect price, and `info` on recovery',
    sentence: ({ message }) => message,
  }),
};

type Declarations = typeof EVENTS;

export type EventType = keyof Declarations;
export type EventOf<Type extends EventType> = {
  [Each in Type]: { type: Each } & CommonValues & ValuesOf<ReturnType<Declarations[Each]['fields']>>;
}[Type];
export type MonitorEvent = EventOf<EventType>;
export type TypeWithoutAlert = {
  [Type in EventType]: Declarations[Type]['hasAlert'] extends false ? Type : never;
}[EventType];

/** An event before the log has given it a place and a time. */
export type Announcement<Type extends EventType = EventType> = {
  [Each in Type]: Omit<EventOf<Each>, 'seq' | 'time'>;
}[Type];

export const EVENT_TYPES = Object.keys(EVENTS) as EventType[];
export const VERSION_1_TYPES = EVENT_TYPES.filter((type) => EVENTS[type].version === 1);
/** The order of a menu: grades, shocks and halts come first. */
export const MENU_TYPES = EVENT_TYPES.toSorted((left, right) => EVENTS[right].version - EVENTS[left].version);

/** The event in one sentence, without its drivers. */
export function describeEvent(event: Announcement): string {
  return (EVENTS[event.type].sentence as (event: Announcement) => string)(event);
}
