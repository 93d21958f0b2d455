/** The tile of the nearest row above (−1) or below (1) that is most nearly in line with `from`. */
function nearestInRow(tiles: HTMLElement[], from: HTMLElement, way: number): HTMLElement | undefined {
  const origin = from.getBoundingClientRect();
  const beyond = tiles
    .map((tile) => {
      const { top, left, width } = tile.getBoundingClientRect();
      const aside = Math.abs(left + width / 2 - origin.left - origin.width / 2);
      return { tile, ahead: Math.round(way * (top - origin.top)), aside };
    })
    .filter(({ ahead }) => ahead > 0);
  return beyond.sort((left, right) => left.ahead - right.ahead || left.aside - right.aside)[0]?.tile;
}

/** Hundreds of tiles are one stop for Tab, and the arrows move among them. */
export function moveAmongTiles(event: KeyboardEvent, container: HTMLElement): void {
  const tiles = [...container.querySelectorAll<HTMLElement>('.tile')];
  const at = tiles.findIndex((tile) => tile === event.target);
  if (at < 0 || event.altKey || event.metaKey) return;
  const moves = new Map<string, () => HTMLElement | undefined>([
    ['ArrowLeft', () => tiles[at - 1]],
    ['ArrowRight', () => tiles[at + 1]],
    ['ArrowUp', () => nearestInRow(tiles, tiles[at], -1)],
    ['ArrowDown', () => nearestInRow(tiles, tiles[at], 1)],
    ['Home', () => tiles[0]],
    ['End', () => tiles.at(-1)],
  ]);
  const move = moves.get(event.key);
  if (!move) return;
  event.preventDefault();
  move()?.focus();
}
