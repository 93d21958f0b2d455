// How a column looks follows from its name, and so is the same on every dashboard.
import {
  MappingType,
  SpecialValueMatch,
  type DynamicConfigValue,
  type ValueMapping,
  type ValueMappingResult,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { CLUSTER_COLOURS, GRADE_COLOURS, UNRATED_COLOUR } from '../../src/protocol/colours.js';
import { GRADES } from '../../src/protocol/grades.js';

export type Style = DynamicConfigValue[];

export const style = (properties: Record<string, unknown>): Style =>
  Object.entries(properties).map(([id, value]) => ({ id, value }));

const { E: RED, D: ORANGE, A: BLUE } = GRADE_COLOURS;
const GREEN = 'dark-green';

const valueMapping = (options: Record<string, ValueMappingResult>): ValueMapping => {
  return { type: MappingType.ValueToText, options };
};
const fixedColour = (colour: string): object => ({ mode: 'fixed', fixedColor: colour });
const figure = (unit: string, decimals: number): Style => style({ unit, decimals });
const mapped = (...mappings: ValueMapping[]): Style => style({ color: fixedColour(UNRATED_COLOUR), mappings });

/** `base` holds below the first step. */
function stepped(base: string, ...steps: [from: number, colour: string][]): Style {
  const all = [[null, base], ...steps].map(([value, color]) => ({ color, value }));
  return style({ color: { mode: 'thresholds' }, thresholds: { mode: 'absolute', steps: all } });
}

/** For health figures, whose absence is itself a fault. */
const RED_IF_MISSING = style({
  mappings: [
    {
      type: MappingType.SpecialValue,
      options: { match: SpecialValueMatch.Null, result: { text: 'unknown', color: RED } },
    },
  ],
});

const GRADE = mapped(valueMapping(Object.fromEntries(GRADES.map((grade) => [grade, { color: GRADE_COLOURS[grade] }]))));
const GRADE_LEVEL = mapped(
  valueMapping(Object.fromEntries(GRADES.map((text, at) => [at + 1, { text, color: GRADE_COLOURS[text] }]))),
);

/** A model may have any number of clusters: the ramp starts at the riskiest, and its last colour goes on. */
const CLUSTER_LEVEL = mapped(
  valueMapping(Object.fromEntries(CLUSTER_COLOURS.map((color, at) => [at + 1, { color }]))),
  { type: MappingType.RangeToText, options: { from: CLUSTER_COLOURS.length, to: null, result: { color: BLUE } } },
);

/** A mean takes the colour of the cluster that it rounds to. */
const CLUSTER_MEAN = [
  ...style({ decimals: 2 }),
  ...stepped(RED, ...CLUSTER_COLOURS.slice(1).map((colour, at): [number, string] => [at + 1.5, colour])),
];

/** Only bad news has a warm colour, whatever the severity of an upgrade. */
const NEWS = mapped(
  valueMapping({
    critical: { text: '▼ critical', color: RED },
    warning: { text: '▼ warning', color: ORANGE },
    upgrade: { text: '▲ upgrade', color: BLUE },
  }),
);

const YES_IS_BAD = mapped(valueMapping({ yes: { color: RED }, no: { color: GREEN } }));
const WRAPPED = style({ 'custom.wrapText': true, 'custom.minWidth': 260 });
const BANK_LINK = { title: 'Open this bank', url: '/d/tailwatch-bank?var-bank=${__value.raw:percentencode}' };

const each = (names: string[], look: Style): [string, Style][] => names.map((name) => [name, look]);

export const STYLES = new Map<string, Style>([
  ...GRADES.map((grade): [string, Style] => [`Grade ${grade}`, style({ color: fixedColour(GRADE_COLOURS[grade]) })]),
  ...each(['Grade', 'Provisional'], GRADE),
  ['Closing grade', GRADE_LEVEL],
  ...each(['Rating', 'Nearest cluster'], CLUSTER_LEVEL),
  ...each(['Mean cluster', 'Mean rating'], CLUSTER_MEAN),
  ['News', NEWS],
  ['Bank', style({ links: [BANK_LINK], unit: 'string' })],
  ...each(['What happened', 'Moved by', 'Detail', 'Error'], WRAPPED),
  ...each(['Return', 'VaR broken'], figure('percentunit', 2)),
  ...each(['Density', 'Probability'], figure('percentunit', 1)),
  ['At D or E', [...figure('percentunit', 0), ...style({ color: fixedColour(RED) })]],
  ...each(['Score', 'Soundness', 'Shock at', 'Downgrade at'], figure('none', 2)),
  ...each(['Index', 'Equal index', 'Transmission', 'Reception', 'Net'], figure('none', 3)),
  ['GSIB bucket', style({ displayName: 'G-SIB bucket' })],
  ['SRISK', style({ unit: 'currencyUSD' })],
  ['To next bucket', figure('suffix: bp', 0)],
  ['Logged', style({ unit: 'time:MM-DD HH:mm:ss' })],
  ['Days old', stepped('text', [8, ORANGE])],
  ['Last sample', [...stepped(GREEN, [30, RED]), ...RED_IF_MISSING, ...style({ unit: 'dtdurations' })]],
  ['Last tick', style({ color: fixedColour(UNRATED_COLOUR), unit: 'dtdurations' })],
  ['Engine ready', [...stepped(RED, [1, GREEN]), ...RED_IF_MISSING]],
  ['Feed faults', [...stepped(GREEN, [1, RED]), ...RED_IF_MISSING]],
  ['History problems', stepped(UNRATED_COLOUR, [0, GREEN], [1, RED])],
  ['Ready', stepped(RED, [1, GREEN])],
  ['Model drifted', stepped(GREEN, [1, ORANGE])],
  ['Suspended', YES_IS_BAD],
  ['Halted', mapped(valueMapping({ true: { text: 'yes', color: RED }, false: { text: 'no' } }))],
]);

/** In pixels. Left alone, a table shares its width equally, and its sentences are cut off. */
const WIDTHS = new Map([
  ...['Grade', 'Was', 'Now', 'Rank', 'Rating'].map((name) => [name, 80] as const),
  ...['Date', 'Bank', 'Scheme', 'Status', 'Cause', 'Event', 'Action', 'Return'].map((name) => [name, 110] as const),
  ['News', 120],
  ['Logged', 140],
  ['Moved by', 380],
]);

const FILLED_CELL = style({ 'custom.cellOptions': { type: 'color-background', mode: 'basic' } });

/** What a column adds to its style in a table. */
export function cellStyle(name: string): Style {
  const isColoured = STYLES.get(name)?.some(({ id }) => id === 'color');
  return [...(isColoured ? FILLED_CELL : []), ...(WIDTHS.has(name) ? style({ 'custom.width': WIDTHS.get(name) }) : [])];
}
