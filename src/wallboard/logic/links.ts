// All that a page shows is in its address, after the #, so that any view can be shared.

export interface Route {
  page: string;
  /** What follows the page's name: a bank's id. */
  subject: string;
  query: URLSearchParams;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parseRoute(hash: string): Route {
  const [, page, subject, query] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  return { page, subject: decoded(subject), query: new URLSearchParams(query) };
}

export function linkTo(page: string, query: Record<string, string> = {}, subject = ''): string {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== '')).toString();
  return `#/${page}${subject && `/${encodeURIComponent(subject)}`}${given && `?${given}`}`;
}

export const bankLink = (id: string): string => linkTo('bank', {}, id);
