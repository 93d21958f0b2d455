// Colours for what is drawn on a canvas, where the style sheets do not reach.
import { CLUSTER_COLOURS, clusterColour } from '../../protocol/colours.js';
import { clusterCount } from '../state/live.js';

export const PALETTE = {
  text: '#eef2f8',
  muted: '#9ba8bc',
  grid: '#232d3e',
  panel: '#131a26',
  accent: '#7db4ff',
  bad: '#ff7080',
  warm: '#f4843f',
};

export const CANVAS_FONT = 'Inter, system-ui, sans-serif';

export const ratingColour = (rating: number | null): string => clusterColour(rating, clusterCount.value);

/** A rating's colour, and the ink that can be read on it. */
export function ratingStyle(rating: number | null): Record<string, string> {
  const colour = ratingColour(rating);
  const isDark = colour === CLUSTER_COLOURS[0] || colour === CLUSTER_COLOURS.at(-1);
  return { '--rating': colour, '--ink': isDark ? '#fff' : '#10141c' };
}
