// How a column looks follows from its name, and so is the same on every dashboard.
import { MappingType, type DynamicConfigValue, type ValueMapping } from '@grafana/grafana-foundation-sdk/dashboard';
import { CLUSTER_COLOURS, UNRATED_COLOUR } from '../../src/protocol/colours.js';

export type Style = DynamicConfigValue[];

const style = (properties: Record<string, unknown>): Style =>
  Object.entries(properties).map(([id, value]) => ({ id, value }));

function colourMapping(colours: Record<string, string>): ValueMapping[] {
  const options = Object.entries(colours).map(([value, color], index) => [value, { color, index }] as const);
  return [{ type: MappingType.ValueToText, options: Object.fromEntries(options) }];
}

export const CLUSTERS = CLUSTER_COLOURS.map((colour, at) => ({ cluster: at + 1, name: `Cluster ${at + 1}`, colour }));

const fixedColour = (colour: string): object => ({ mode: 'fixed', fixedColor: colour });
const figure = (unit: string, decimals: number): Style => style({ unit, decimals });

const CLUSTER_LEVEL = style({
  color: fixedColour(UNRATED_COLOUR),
  mappings: colourMapping(Object.fromEntries(CLUSTERS.map(({ cluster, colour }) => [cluster, colour]))),
});

/** A mean takes the colour of the cluster that it rounds to. */
const CLUSTER_MEAN = style({
  decimals: 2,
  color: { mode: 'thresholds' },
  thresholds: {
    mode: 'absolute',
    steps: CLUSTERS.map(({ cluster, colour }) => ({ color: colour, value: cluster === 1 ? null : cluster - 0.5 })),
  },
});

export const SEVERITY = style({
  color: fixedColour(UNRATED_COLOUR),
  mappings: colourMapping({ critical: CLUSTER_COLOURS[0], warning: CLUSTER_COLOURS[1] }),
});

const BANK_LINK = { title: 'Open this bank', url: '/d/tailwatch-bank?var-bank=${__value.raw:percentencode}' };

export const STYLES = new Map<string, Style>([
  ...CLUSTERS.map(({ name, colour }): [string, Style] => [name, style({ color: fixedColour(colour) })]),
  ['Rating', CLUSTER_LEVEL],
  ['Nearest cluster', CLUSTER_LEVEL],
  ['Mean cluster', CLUSTER_MEAN],
  ['Mean rating', CLUSTER_MEAN],
  ['Severity', SEVERITY],
  ['Bank', style({ links: [BANK_LINK] })],
  ['Return', figure('percentunit', 2)],
  ['VaR broken', figure('percentunit', 2)],
  ['Density', figure('percentunit', 1)],
  ['Score', figure('none', 2)],
  ['Soundness', figure('none', 2)],
  ...['Index', 'Transmission', 'Reception', 'Net'].map((name): [string, Style] => [name, figure('none', 3)]),
  ['GSIB bucket', style({ displayName: 'G-SIB bucket' })],
  ['To next bucket', figure('suffix: bp', 0)],
]);

export const FILLED_CELL = style({ 'custom.cellOptions': { type: 'color-background', mode: 'basic' } });
export const isColoured = (look: Style): boolean => look.some(({ id }) => id === 'color');
