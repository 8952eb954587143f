import type { StateTable } from './state-table.js';

const RECENT_WORDS = 2 ** 16;
const KEPT_STATES = 64;
const MOST_UNROLLED = 8;

/** Stands before a table's queue, and counts the states that it is offered. */
export interface Sieve {
  /** It has the form of a state space's `visit`, since one more call would cost as much as its work. */
  readonly offer: (label: string, state: Uint32Array) => void;
  offered(): number;
  /** Queues what it still holds. */
  flush(): void;
}

/**
 * Leaves out the states that were offered lately. Most repeats of a search are among them, and they fit in the
 * processor's cache. `first` must be in the table already.
 */
export function recentSieve(table: StateTable, width: number | undefined, first: Uint32Array): Sieve {
  if (!width) {
    let offered = 0;
    const offer = (_label: string, state: Uint32Array): void => {
      offered++;
      table.queue(state);
    };
    return { offer, offered: () => offered, flush: () => undefined };
  }
  const places = Math.max(1, RECENT_WORDS >>> (32 - Math.clz32(width - 1)));
  const recent = new Uint32Array(places * width);
  recent.set(first);
  for (let filled = width; filled < recent.length; filled *= 2) recent.copyWithin(filled, 0, filled);
  const kept = new Uint32Array(KEPT_STATES * width);
  const keptWords = new Int32Array(1);
  const offered = new Float64Array(1);
  const flush = (): void => {
    table.queueAll(kept, keptWords[0]);
    keptWords[0] = 0;
  };
  const eachWord = (code: (i: number | string) => string): string =>
    width <= MOST_UNROLLED
      ? Array.from({ length: width }, (_, i) => `{ ${code(i)} }`).join('\n')
      : `for (let i = 0; i < ${width}; i++) { ${code('i')} }`;
  const scope = { recent, kept, keptWords, offered, flush };
  // The state is always written, and only counted if it is fresh: a branch on that could not be predicted.
  const code = `const { ${Object.keys(scope).join(', ')} } = scope;
  return (label, state) => {
    let hash = 0, differs = 0;
    ${eachWord((i) => `hash = Math.imul(hash ^ (hash >>> 15) ^ state[${i}], 0x9e3779b1 | 0);`)}
    const place = ((hash >>> 16) & ${places - 1}) * ${width}, end = keptWords[0];
    ${eachWord((i) => `const word = state[${i}] | 0; differs |= recent[place + ${i}] ^ word; recent[place + ${i}] = kept[end + ${i}] = word;`)}
    offered[0]++;
    if ((keptWords[0] = end + (((differs | (0 - differs)) >> 31) & ${width})) === ${kept.length}) flush();
  };`;
  const link = new Function('scope', code) as (scope: object) => Sieve['offer'];
  return { offer: link(scope), offered: () => offered[0], flush };
}
