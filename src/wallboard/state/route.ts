import { signal } from '@preact/signals';
import { linkTo, parseRoute } from '../logic/links.js';

export const route = signal(parseRoute(location.hash));

addEventListener('hashchange', () => (route.value = parseRoute(location.hash)));

export const parameter = (name: string): string => route.value.query.get(name) ?? '';

/** Changes the address without adding to the history, so that Back leaves the page and does not undo a filter. */
export function setParameters(changes: Record<string, string>): void {
  const { page, subject, query } = route.value;
  const link = linkTo(page, { ...Object.fromEntries(query), ...changes }, subject);
  route.value = parseRoute(link);
  history.replaceState(null, '', link);
}
