// Turns a chart's description into uPlot's options.
import uPlot from 'uplot';
import { CANVAS_FONT, PALETTE } from './palette.js';
import type { Size } from './size.js';

export interface Series {
  label: string;
  values: (number | null)[];
  colour: string;
  kind: 'line' | 'step' | 'bars' | 'area';
}

/** A sign drawn on the chart. */
export interface Mark {
  /** Its place among the dates. */
  at: number;
  value: number;
  text: string;
  colour: string;
  /** In rem, rightwards and downwards. */
  offset?: [number, number];
  /** For a mark on a filled area, which needs no outline. */
  isPlain?: boolean;
}

export interface Chart {
  dates: string[];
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

function seriesOptions({ colour, kind }: Series, rem: number): uPlot.Series {
  const common = { stroke: colour, width: rem / 8, points: { show: false } };
  if (kind === 'step') return { ...common, paths: uPlot.paths.stepped?.({ align: 1 }) };
  if (kind === 'bars') return { ...common, width: 0, fill: colour, paths: uPlot.paths.bars?.({ size: [0.7, rem, 1] }) };
  return kind === 'area' ? { ...common, width: 0, fill: colour } : common;
}

function drawMarks(plot: uPlot, marks: readonly Mark[], rem: number): void {
  const { ctx: context } = plot;
  const unit = rem * uPlot.pxRatio;
  context.save();
  context.font = `700 ${0.9 * unit}px ${CANVAS_FONT}`;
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

export function plotData({ dates, series }: Chart): uPlot.AlignedData {
  return [dates.map((date) => Date.parse(date) / 1000), ...series.map(({ values }) => values)];
}

/** `chart` gives the newest description, so that new data needs no new plot. */
export function plotOptions(chart: () => Chart, size: Size, onPoint: (at: number | undefined) => void): uPlot.Options {
  const { width, height, rem } = size;
  const { series, range, ticks } = chart();
  const axis = { stroke: PALETTE.muted, font: `${0.85 * rem}px ${CANVAS_FONT}`, ticks: { show: false }, gap: rem / 3 };
  return {
    width,
    height,
    padding: [rem / 2, 1.9 * rem, 0, 0],
    tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), 'Etc/UTC'),
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: { y: range ? { range } : {} },
    axes: [
      { ...axis, size: 1.4 * rem, space: 5 * rem, incrs: DAY_TICKS, values: TICK_LABELS, grid: { show: false } },
      {
        ...axis,
        size: 3.4 * rem,
        space: 1.9 * rem,
        grid: { stroke: PALETTE.grid, width: 1 },
        values: (_plot, values) => values.map(chart().format),
        ...(ticks && { splits: ticks }),
      },
    ],
    series: [{}, ...series.map((each) => seriesOptions(each, rem))],
    hooks: {
      draw: [(plot) => drawMarks(plot, chart().marks ?? [], rem)],
      setCursor: [({ cursor }) => onPoint(cursor.idx ?? undefined)],
    },
  };
}
