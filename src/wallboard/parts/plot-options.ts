// Turns a chart's description into uPlot's options.
import uPlot from 'uplot';
import { CANVAS_FONT, PALETTE } from './palette.js';
import type { Size } from './size.js';

export interface Series {
  label: string;
  values: (number | null)[];
  colour: string;
  kind: 'line' | 'dashed' | 'step' | 'bars' | 'area';
}

/** A sign drawn on the chart. */
export interface Mark {
  /** The index of its date. */
  at: number;
  value: number;
  text: string;
  colour: string;
  /** In rem, rightwards and downwards. */
  offset?: [number, number];
  /** For a mark on a filled area, which needs no outline. */
  isPlain?: boolean;
}

/** A date's piece of the strip below a chart. */
export interface Shade {
  text: string;
  colour: string;
  ink: string;
}

export interface Chart {
  /** Trading dates, or times where the chart is of one day. */
  dates: string[];
  isIntraday?: boolean;
  shades?: (Shade | null)[];
  series: Series[];
  format: (value: number | null) => string;
  marks?: Mark[];
  range?: [number, number];
  ticks?: number[];
}

const DAY = 86_400;
const DAY_TICKS = [1, 2, 7, 14, 30, 60, 90, 180, 365, 730, 1825].map((days) => days * DAY);
const TICK_LABELS = [
  [365 * DAY, '{YYYY}', null, null, null, null, null, null, 1],
  [28 * DAY, '{MMM}', '{MMM} {YYYY}', null, null, null, null, null, 0],
  [DAY, '{D} {MMM}', null, null, null, null, null, null, 1],
];

const TIME_TICKS = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 14_400];
const TIME_LABELS = [
  [60, '{HH}:{mm}'],
  [1, '{HH}:{mm}:{ss}'],
];
/** In rem. */
const STRIP_HEIGHT = 1.1;

function seriesOptions({ colour, kind }: Series, rem: number): uPlot.Series {
  const common = { stroke: colour, width: rem / 8, points: { show: false } };
  if (kind === 'dashed') return { ...common, dash: [rem / 2, rem / 3] };
  if (kind === 'step') return { ...common, paths: uPlot.paths.stepped?.({ align: 1 }) };
  if (kind === 'bars') return { ...common, width: 0, fill: colour, paths: uPlot.paths.bars?.({ size: [0.7, rem, 1] }) };
  return kind === 'area' ? { ...common, width: 0, fill: colour } : common;
}

function drawMarks(plot: uPlot, marks: readonly Mark[], rem: number): void {
  const { ctx: context } = plot;
  const unit = rem * uPlot.pxRatio;
  context.save();
  context.font = `700 ${1.1 * unit}px ${CANVAS_FONT}`;
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  context.strokeStyle = PALETTE.panel;
  context.lineWidth = unit / 4;
  context.lineJoin = 'round';
  for (const { at, value, text, colour, offset = [0, 0], isPlain } of marks) {
    const x = plot.valToPos(plot.data[0][at], 'x', true) + offset[0] * unit;
    const y = plot.valToPos(value, 'y', true) + offset[1] * unit;
    context.fillStyle = colour;
    if (!isPlain) context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
  context.restore();
}

/** A shade covers the move up to its date, so that the newest has a width too. */
function drawShades(plot: uPlot, shades: readonly (Shade | null)[], rem: number): void {
  const { ctx: context, bbox, data } = plot;
  const unit = rem * uPlot.pxRatio;
  const top = bbox.top + bbox.height + unit / 5;
  const xOf = (at: number): number => plot.valToPos(data[0][Math.max(0, at)], 'x', true);
  context.save();
  context.font = `700 ${0.8 * unit}px ${CANVAS_FONT}`;
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  let first = 0;
  shades.forEach((shade, at) => {
    if (at < shades.length - 1 && shade?.text === shades[at + 1]?.text) return;
    const left = xOf(first - 1);
    // The last run of shades may be only a day wide, so it extends into the margin, where its letter fits.
    const width = xOf(at) - left + (at === shades.length - 1 ? unit : 0);
    first = at + 1;
    if (!shade) return;
    context.fillStyle = shade.colour;
    context.fillRect(left, top, width, STRIP_HEIGHT * unit);
    context.fillStyle = shade.ink;
    if (width >= 0.8 * unit) context.fillText(shade.text, left + width / 2, top + 0.55 * STRIP_HEIGHT * unit);
  });
  context.restore();
}

export function plotData({ dates, series }: Chart): uPlot.AlignedData {
  return [dates.map((date) => Date.parse(date) / 1000), ...series.map(({ values }) => values)];
}

/** `chart` gives the newest description, so that new data needs no new plot. */
export function plotOptions(chart: () => Chart, size: Size, onPoint: (at: number | undefined) => void): uPlot.Options {
  const { width, height, rem } = size;
  const { series, range, ticks, isIntraday, shades } = chart();
  const strip = shades ? (STRIP_HEIGHT + 0.2) * rem : 0;
  const axis = { stroke: PALETTE.muted, font: `${0.85 * rem}px ${CANVAS_FONT}`, ticks: { show: false }, gap: rem / 3 };
  return {
    width,
    height,
    padding: [rem / 2, 1.9 * rem, 0, 0],
    ...(!isIntraday && { tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), 'Etc/UTC') }),
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: { y: range ? { range } : {} },
    axes: [
      {
        ...axis,
        size: 1.4 * rem + strip,
        gap: axis.gap + strip,
        space: 5 * rem,
        incrs: isIntraday ? TIME_TICKS : DAY_TICKS,
        values: isIntraday ? TIME_LABELS : TICK_LABELS,
        grid: { show: false },
      },
      {
        ...axis,
        size: 3.8 * rem,
        space: 1.9 * rem,
        grid: { stroke: PALETTE.grid, width: 1 },
        values: (_plot, values) => values.map(chart().format),
        ...(ticks && { splits: ticks }),
      },
    ],
    series: [{}, ...series.map((each) => seriesOptions(each, rem))],
    hooks: {
      draw: [
        (plot) => drawShades(plot, chart().shades ?? [], rem),
        (plot) => drawMarks(plot, chart().marks ?? [], rem),
      ],
      setCursor: [({ cursor }) => onPoint(cursor.idx ?? undefined)],
    },
  };
}
