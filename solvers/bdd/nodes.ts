// Where the nodes of binary decision diagrams live: the unique table, the cache of results, and garbage collection.
import { IntList } from '../../spec/int-list.js';

/** A function: twice the number of a node, plus 1 for its complement. A node's low edge is never a complement. */
export type Edge = number;
export const FALSE: Edge = 0;
export const TRUE: Edge = 1;

/** A node is four words. The last links its chain in the unique table, or the list of free nodes. */
export const [LEVEL, LOW, HIGH, NEXT] = [0, 1, 2, 3];
/** The level of the one terminal node, below every variable. */
const BOTTOM = 2 ** 29;
const FREE = -1;

/** An edge must leave room for the tag of an operation. */
export const MAX_NODES = 2 ** 27;
export const TAG_SHIFT = 28;
/** In the cache, the third operand of a tag from this one on is a plain number, not an edge. */
export const FIRST_PLAIN_TAG = 6;

const FIRST_CAPACITY = 2 ** 10;
const MAX_CACHE = 2 ** 23;
/** Results between two calls of `onWork`. */
const STRIDE = 2 ** 14;

/** Unwinds an operation that has reached `ceiling`. The table is still whole. */
export class TableFull extends Error {}

/** Where an edge's node begins in `nodes`. */
export const offsetOf = (edge: Edge): number => (edge & ~1) << 1;

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

export class NodeTable {
  /** It is replaced when the table grows, so read it again after `make`. */
  nodes = new Int32Array(4 * FIRST_CAPACITY);
  /** The nodes in use, garbage included. */
  used = 1;
  ceiling = MAX_NODES;
  /** No node from this one on has ever been used. */
  end = 1;
  private free = 0;
  private buckets = new Int32Array(FIRST_CAPACITY);
  /** Three operands and a result in each entry. A new result overwrites whatever was in its place. */
  private cache = new Int32Array(4 * FIRST_CAPACITY);
  private credit = STRIDE;

  constructor(private readonly onWork: (amount: number) => void) {
    this.nodes[LEVEL] = BOTTOM;
  }

  level(edge: Edge): number {
    return this.nodes[offsetOf(edge)];
  }

  /** The function where the variable of `level` is 0. That level must not lie below the edge's own. */
  low(edge: Edge, level: number): Edge {
    const at = offsetOf(edge);
    return this.nodes[at] === level ? this.nodes[at + LOW] ^ (edge & 1) : edge;
  }

  high(edge: Edge, level: number): Edge {
    const at = offsetOf(edge);
    return this.nodes[at] === level ? this.nodes[at + HIGH] ^ (edge & 1) : edge;
  }

  make(level: number, low: Edge, high: Edge): Edge {
    if (low === high) return low;
    const complement = low & 1;
    low ^= complement;
    high ^= complement;
    const key = hash(level, low, high);
    const { nodes, buckets } = this;
    for (let node = buckets[key & (buckets.length - 1)]; node !== 0; node = nodes[4 * node + NEXT]) {
      const at = 4 * node;
      if (nodes[at + LOW] === low && nodes[at + HIGH] === high && nodes[at] === level)
        return 2 * node + complement;
    }
    if (this.used >= this.ceiling) throw new TableFull();
    if (this.used === buckets.length) this.grow();
    const node = this.allocate(level, low, high);
    this.link(node, key);
    return 2 * node + complement;
  }

  /** A node that the unique table does not know until `rehash`. */
  allocate(level: number, low: Edge, high: Edge): number {
    if (4 * this.used === this.nodes.length) this.enlarge();
    const { nodes } = this;
    const node = this.free || this.end++;
    const at = 4 * node;
    if (this.free !== 0) this.free = nodes[at + NEXT];
    nodes[at] = level;
    nodes[at + LOW] = low;
    nodes[at + HIGH] = high;
    this.used++;
    return node;
  }

  /** The unique table is stale until `rehash`. */
  discard(node: number): void {
    this.nodes[4 * node] = FREE;
    this.nodes[4 * node + NEXT] = this.free;
    this.free = node;
    this.used--;
  }

  isLive(node: number): boolean {
    return this.nodes[4 * node] !== FREE;
  }

  /** The result, or -1. `a` is never FALSE, which tells an entry from an empty place. */
  recall(a: Edge, b: Edge, tagged: number): Edge {
    const { cache } = this;
    const at = (hash(a, b, tagged) << 2) & (cache.length - 1);
    return cache[at] === a && cache[at + 1] === b && cache[at + 2] === tagged ? cache[at + 3] : -1;
  }

  remember(a: Edge, b: Edge, tagged: number, result: Edge): Edge {
    const { cache } = this;
    const at = (hash(a, b, tagged) << 2) & (cache.length - 1);
    cache[at] = a;
    cache[at + 1] = b;
    cache[at + 2] = tagged;
    cache[at + 3] = result;
    if (--this.credit === 0) this.pause();
    return result;
  }

  forget(): void {
    this.cache.fill(0);
  }

  /** Frees each node that no root reaches. The others keep their numbers. */
  collect(roots: readonly Int32Array[]): void {
    const { nodes, cache } = this;
    const marked = new Uint8Array(this.end);
    const stack = new IntList();
    const mark = (edge: Edge): void => {
      if (marked[edge >> 1] === 0) stack.push(edge >> 1);
      marked[edge >> 1] = 1;
    };
    marked[0] = 1;
    for (const list of roots) list.forEach(mark);
    while (stack.length > 0) {
      const at = 4 * stack.pop();
      mark(nodes[at + LOW]);
      mark(nodes[at + HIGH]);
    }
    // The free list is built anew and in order, so that nodes made together lie together.
    [this.free, this.used] = [0, this.end];
    for (let node = this.end - 1; node > 0; node--) if (marked[node] === 0) this.discard(node);
    for (let at = 0; at < cache.length; at += 4) {
      const tagged = cache[at + 2];
      const third = tagged >>> TAG_SHIFT >= FIRST_PLAIN_TAG ? 0 : tagged & (2 * MAX_NODES - 1);
      const isLive =
        marked[cache[at] >> 1] & marked[cache[at + 1] >> 1] & marked[third >> 1] & marked[cache[at + 3] >> 1];
      if (!isLive) cache[at] = FALSE;
    }
    this.rehash();
  }

  rehash(): void {
    const { nodes } = this;
    if (4 * this.buckets.length === nodes.length) this.buckets.fill(0);
    else this.buckets = new Int32Array(nodes.length / 4);
    for (let node = 1, at = 4; node < this.end; node++, at += 4)
      if (nodes[at] !== FREE) this.link(node, hash(nodes[at], nodes[at + LOW], nodes[at + HIGH]));
  }

  private link(node: number, key: number): void {
    const bucket = key & (this.buckets.length - 1);
    this.nodes[4 * node + NEXT] = this.buckets[bucket];
    this.buckets[bucket] = node;
  }

  private enlarge(): void {
    const nodes = new Int32Array(2 * this.nodes.length);
    nodes.set(this.nodes);
    this.nodes = nodes;
  }

  private grow(): void {
    this.enlarge();
    this.rehash();
    if (this.cache.length < Math.min(this.nodes.length, 4 * MAX_CACHE)) this.growCache();
  }

  private growCache(): void {
    // An entry's new place is its old one or the same in the upper half, so a copy in each half loses none.
    const cache = new Int32Array(2 * this.cache.length);
    cache.set(this.cache);
    cache.set(this.cache, this.cache.length);
    this.cache = cache;
  }

  private pause(): void {
    this.credit = STRIDE;
    // Work that makes few nodes would otherwise go on with a tiny cache, and could take exponential time.
    if (this.cache.length < 2 ** 20) this.growCache();
    this.onWork(STRIDE);
  }
}
