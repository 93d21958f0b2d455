// Axes and markers, which all the charts share.
import { scaleLinear, scaleUtc, type ScaleLinear } from 'd3-scale';
import { formatDay, MS_PER_DAY, type Day } from '../../../core/dates.js';
import { html, type Content, type Markup } from '../html.js';

export type Scale = ScaleLinear<number, number>;

/** Widths in the units of a chart's text, so that a label is the same size in each. */
export const WIDTHS = { whole: 1000, half: 486, third: 314 } as const;

export interface Tick {
  value: number;
  label: string;
}

export interface Marker {
  day: Day;
  label: string;
}

/** Tenths of a pixel are fine enough, and keep the file small. */
export const px = (value: number): number => Math.round(10 * value) / 10;

export function svg(width: number, height: number, description: string, content: Content): Markup {
  return html`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${description}">${content}</svg>`;
}

export function spanning(domain: readonly [number, number], range: readonly [number, number]): Scale {
  const [low, high] = domain;
  return scaleLinear(low === high ? [low - 1, high + 1] : domain, range);
}

const MONTH = new Intl.DateTimeFormat('en-US', { month: 'short', year: 'numeric', timeZone: 'UTC' });

export const formatMonth = (day: Day): string => MONTH.format(day * MS_PER_DAY);

const PIXELS_A_TICK = 95;
const WIDEST_LABEL = 72;

export function dateTicks(x: Scale): Tick[] {
  const [left, right] = x.range();
  const offered = scaleUtc()
    .domain(x.domain().map((day) => day * MS_PER_DAY))
    .ticks(Math.floor((right - left) / PIXELS_A_TICK))
    .filter((date) => date.getTime() % MS_PER_DAY === 0);
  // The scale may offer nearly twice the ticks that were asked for.
  const isCrowded = offered.length * WIDEST_LABEL > right - left;
  const dates = offered.filter((_, at) => !isCrowded || at % 2 === 0);
  const areMonths = dates.every((date) => date.getUTCDate() === 1);
  const areYears = areMonths && dates.every((date) => date.getUTCMonth() === 0);
  return dates.map((date) => {
    const value = date.getTime() / MS_PER_DAY;
    return {
      value,
      label: areYears ? String(date.getUTCFullYear()) : areMonths ? formatMonth(value) : formatDay(value),
    };
  });
}

export function bottomAxis(x: Scale, ticks: readonly Tick[], bottom: number): Markup[] {
  return ticks.map(({ value, label }) => {
    const at = px(x(value));
    return html`<path class="tick" d="M${at} ${bottom}v4" /><text x="${at}" y="${bottom + 17}" class="middle"
        >${label}</text
      >`;
  });
}

export function leftAxis(x: Scale, y: Scale, ticks: readonly Tick[]): Markup[] {
  const [left, right] = x.range();
  return ticks.map(({ value, label }) => {
    const at = px(y(value));
    return html`<path class="grid" d="M${left} ${at}H${right}" /><text x="${left - 7}" y="${px(at + 4)}" class="end"
        >${label}</text
      >`;
  });
}

export function shortened(text: string, most: number): string {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}

/** The dates that a chart marks: the end of the model's fit, and the failures. */
export interface Landmarks {
  fittedUntil: Day;
  failures: readonly Marker[];
}

export const LANDMARK_ROOM = 36;
const LABEL_ROOM = 170;

/** Failures too near for a label each share one. */
function failureLabels(x: Scale, failures: readonly Marker[], baseline: number): Markup[] {
  const groups: Marker[][] = [];
  for (const failure of failures) {
    const last = groups.at(-1);
    if (last && x(failure.day) - x(last[0].day) < LABEL_ROOM) last.push(failure);
    else groups.push([failure]);
  }
  return groups.map((group) => {
    const names = group.map(({ label }) => label).join(', ');
    const label = `${names.length > 22 && group.length > 1 ? `${group.length} banks` : shortened(names, 22)} failed`;
    const at = Math.min(x(group[0].day), x.range()[1] - 3 * label.length);
    return html`<text class="middle strong" x="${px(at)}" y="${baseline}">${label}</text>`;
  });
}

export function landmarkLines(x: Scale, { fittedUntil, failures }: Landmarks, top: number, bottom: number): Content {
  const [first, last] = x.domain();
  const rule = (kind: string, day: Day, from: number): Markup =>
    html`<path class="${kind}" d="M${px(x(day))} ${from}V${bottom}" />`;
  const within = failures.filter(({ day }) => day >= first && day <= last);
  const at = x(fittedUntil);
  const [left, right] = x.range();
  const labelY = top - LANDMARK_ROOM + 11;
  return [
    fittedUntil >= first &&
      fittedUntil < last && [
        rule('fit-rule', fittedUntil, top - LANDMARK_ROOM),
        at - left > 40 && html`<text class="end" x="${px(at - 6)}" y="${labelY}">← in sample</text>`,
        right - at > 70 && html`<text x="${px(at + 6)}" y="${labelY}">out of sample →</text>`,
      ],
    within.map(({ day }) => rule('failure-rule', day, top - 3)),
    failureLabels(x, within, top - 8),
  ];
}
