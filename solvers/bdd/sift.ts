// Variable reordering by sifting, after Rudell, "Dynamic Variable Ordering for Ordered Binary Decision Diagrams".
// Nodes are rewritten in place, so every edge keeps its meaning.
import { grown, IntList } from '../../spec/int-list.js';
import { HIGH, LOW, NEXT, offsetOf, type Edge, type NodeTable } from './nodes.js';

/** A block goes no further in a direction once the diagrams have grown by this factor. */
const MAX_GROWTH = 1.2;
/** An order that is good already is left alone once this share of the budget has saved less than that share of the nodes. */
const [TRIAL, MIN_GAIN] = [0.1, 0.05];

/**
 * `blocks` lists the variables from the top, in runs that stay together, and is left in the new order. The table must
 * hold no garbage. Blocks with most nodes go first, until `budget` nodes have been moved.
 */
export function sift(
  table: NodeTable,
  roots: readonly Int32Array[],
  blocks: (readonly number[])[],
  budget: number,
  onWork: (amount: number) => void,
): void {
  const levels = new Levels(table, roots, blocks.flat().length);
  const starts = [0];
  for (const block of blocks) starts.push(starts.at(-1)! + block.length);
  const exchange = (upper: number): void => {
    const [above, below] = [blocks[upper], blocks[upper + 1]];
    const movedBefore = levels.moved;
    for (let i = above.length - 1; i >= 0; i--)
      for (let j = 0; j < below.length; j++) levels.swap(starts[upper] + i + j);
    [blocks[upper], blocks[upper + 1]] = [below, above];
    starts[upper + 1] = starts[upper] + below.length;
    onWork(levels.moved - movedBefore);
  };
  const sizes = new Map(
    blocks.map((block, i) => [
      block,
      levels.sizes.subarray(starts[i], starts[i + 1]).reduce((a, b) => a + b),
    ]),
  );
  const before = table.used;
  try {
    for (const block of blocks.toSorted((a, b) => sizes.get(b)! - sizes.get(a)!)) {
      const allowed = table.used < (1 - MIN_GAIN) * before ? budget : TRIAL * budget;
      if (levels.moved > allowed || sizes.get(block) === 0) break;
      let place = blocks.indexOf(block);
      let best = { place, size: table.used };
      const step = (direction: number): void => {
        exchange(direction > 0 ? place : place - 1);
        place += direction;
      };
      const start = place;
      for (const direction of 2 * place < blocks.length ? [-1, 1] : [1, -1]) {
        while (place !== start) step(direction);
        while (blocks[place + direction] && table.used <= Math.min(MAX_GROWTH * best.size, table.ceiling)) {
          step(direction);
          if (table.used < best.size) best = { place, size: table.used };
        }
      }
      while (place !== best.place) step(Math.sign(best.place - place));
    }
  } finally {
    table.forget();
    table.rehash();
  }
}

/** The nodes of each level as a list, with reference counts, while the unique table is out of use. */
class Levels {
  readonly sizes: Int32Array;
  moved = 0;
  private readonly heads: Int32Array;
  private references: Int32Array;
  /** During a swap: the nodes that end on the lower level, by their children. */
  private lookup = new Int32Array(0);
  private mask = 0;
  private readonly tangled = new IntList();

  constructor(
    private readonly table: NodeTable,
    roots: readonly Int32Array[],
    count: number,
  ) {
    [this.heads, this.sizes] = [new Int32Array(count), new Int32Array(count)];
    const references = (this.references = new Int32Array(2 * table.end));
    const { nodes } = table;
    for (const list of roots) for (const edge of list) references[edge >> 1]++;
    for (let node = 1; node < table.end; node++) {
      if (!table.isLive(node)) continue;
      references[nodes[4 * node + LOW] >> 1]++;
      references[nodes[4 * node + HIGH] >> 1]++;
      this.enlist(node, nodes[4 * node]);
    }
  }

  /** Exchanges the variables of a level and the next. */
  swap(upper: number): void {
    const { table, heads, sizes, tangled } = this;
    const lower = upper + 1;
    const [ofUpper, ofLower] = [heads[upper], heads[lower]];
    this.moved += 1 + sizes[upper] + sizes[lower];
    this.mask = 2 ** (32 - Math.clz32(3 * sizes[upper] + 1)) - 1;
    if (this.lookup.length <= this.mask) this.lookup = new Int32Array(this.mask + 1);
    this.lookup.fill(0, 0, this.mask + 1);
    heads[upper] = heads[lower] = sizes[upper] = sizes[lower] = tangled.length = 0;

    // A node that does not read the lower variable only moves down.
    for (let node = ofUpper, next; node !== 0; node = next) {
      const [low, high] = [table.nodes[4 * node + LOW], table.nodes[4 * node + HIGH]];
      next = table.nodes[4 * node + NEXT];
      if (table.level(low) === lower || table.level(high) === lower) tangled.push(node);
      else this.enlist((this.lookup[this.slotOf(low, high)] = node), lower);
    }
    for (let i = 0; i < tangled.length; i++) {
      const node = tangled.items[i];
      const [low, high] = [table.nodes[4 * node + LOW], table.nodes[4 * node + HIGH]];
      const newLow = this.child(lower, table.low(low, lower), table.low(high, lower));
      const newHigh = this.child(lower, table.high(low, lower), table.high(high, lower));
      this.references[low >> 1]--;
      this.references[high >> 1]--;
      table.nodes[4 * node + LOW] = newLow;
      table.nodes[4 * node + HIGH] = newHigh;
      this.enlist(node, upper);
    }
    // Only nodes of the lower variable can have lost their last parent: their children have been given new ones.
    for (let node = ofLower, next; node !== 0; node = next) {
      next = table.nodes[4 * node + NEXT];
      if (this.references[node] > 0) {
        this.enlist(node, upper);
        continue;
      }
      this.references[table.nodes[4 * node + LOW] >> 1]--;
      this.references[table.nodes[4 * node + HIGH] >> 1]--;
      table.discard(node);
    }
  }

  /** Finds or makes a node of the lower level, and counts one more reference to it. */
  private child(level: number, low: Edge, high: Edge): Edge {
    if (low === high) {
      this.references[low >> 1]++;
      return low;
    }
    const complement = low & 1;
    const slot = this.slotOf(low ^ complement, high ^ complement);
    if (this.lookup[slot] === 0) {
      const node = (this.lookup[slot] = this.table.allocate(level, low ^ complement, high ^ complement));
      if (node >= this.references.length) this.references = grown(this.references, node + 1);
      this.references[low >> 1]++;
      this.references[high >> 1]++;
      this.enlist(node, level);
    }
    this.references[this.lookup[slot]]++;
    return 2 * this.lookup[slot] + complement;
  }

  private slotOf(low: Edge, high: Edge): number {
    const { lookup, mask } = this;
    const { nodes } = this.table;
    let slot = ((Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b)) >>> 7) & mask;
    for (; lookup[slot] !== 0; slot = (slot + 1) & mask) {
      const at = offsetOf(2 * lookup[slot]);
      if (nodes[at + LOW] === low && nodes[at + HIGH] === high) break;
    }
    return slot;
  }

  private enlist(node: number, level: number): void {
    this.table.nodes[4 * node] = level;
    this.table.nodes[4 * node + NEXT] = this.heads[level];
    this.heads[level] = node;
    this.sizes[level]++;
  }
}
