// A locked-down browser may refuse storage. The wallboard then works, and only forgets.

type Store = 'localStorage' | 'sessionStorage';

export function recall(key: string): string | undefined {
  try {
    return sessionStorage.getItem(`tailwatch.${key}`) ?? localStorage.getItem(`tailwatch.${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: string | undefined, store: Store = 'localStorage'): void {
  try {
    for (const each of [localStorage, sessionStorage]) each.removeItem(`tailwatch.${key}`);
    if (value) window[store].setItem(`tailwatch.${key}`, value);
  } catch {
    // Storage is refused, so the value is not kept.
  }
}
