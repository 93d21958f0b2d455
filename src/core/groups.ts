/** Groups items by key, in order of first appearance. The `firstKeys` come before the others, even with no item. */
export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
  firstKeys: readonly Key[] = [],
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>(firstKeys.map((key) => [key, []]));
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
