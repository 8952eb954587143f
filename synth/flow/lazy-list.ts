/** A list that takes its items from `source` when they are first needed, and can be walked any number of times. */
export function lazyList<Item>(source: Iterator<Item>): Iterable<Item> {
  const items: Item[] = [];
  return {
    *[Symbol.iterator]() {
      for (let index = 0; ; index++) {
        if (index === items.length) {
          const next = source.next();
          if (next.done) return;
          items.push(next.value);
        }
        yield items[index];
      }
    },
  };
}
