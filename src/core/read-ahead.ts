/** Yields a generator's items lazily. `finish` runs it to its end at once, and buffers the items not yet taken. */
export class ReadAhead<Item> implements Iterable<Item> {
  private rest: Item[] = [];
  private isAbandoned = false;

  constructor(private readonly items: Generator<Item>) {}

  finish(): void {
    if (!this.isAbandoned) this.rest = [...this.items].reverse().concat(this.rest);
  }

  *[Symbol.iterator](): Generator<Item> {
    try {
      for (let next; !(next = this.items.next()).done;) yield next.value;
      // The buffer is reversed, so that `pop` frees each item as it is given.
      for (let item; (item = this.rest.pop());) yield item;
    } finally {
      this.isAbandoned = true;
      this.rest = [];
    }
  }
}
