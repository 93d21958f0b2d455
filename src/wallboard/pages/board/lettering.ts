// Ids are set in a narrow face, and measured, so that each is as large as its tile allows and none is cut short.
import { signal } from '@preact/signals';

const SAMPLE_SIZE = 100;
const FONT = `600 ${SAMPLE_SIZE}px "Barlow Condensed", Inter, sans-serif`;

const ruler = document.createElement('canvas').getContext('2d');
const widths = signal(new Map<string, number>());

// Widths measured before the font had loaded are wrong.
document.fonts.addEventListener('loadingdone', () => (widths.value = new Map()));

function measure(text: string): number {
  if (!ruler) return text.length;
  ruler.font = FONT;
  return ruler.measureText(text).width / SAMPLE_SIZE;
}

/** In em. */
export function widthOf(text: string): number {
  const width = widths.value.get(text) ?? measure(text);
  widths.value.set(text, width);
  return width;
}
