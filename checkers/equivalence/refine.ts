// Partition refinement by signatures, after Blom and Orzan, "Distributed Branching Bisimulation Reduction of State
// Spaces". Only states next to a change are signed again, and the largest part of a split block keeps its number, so
// a state moves at most log n times.
import type { Limits } from '../../solvers/limits.js';
import { StateTable } from '../../solvers/state-table.js';
import { grown, IntList } from '../../spec/int-list.js';
import { gather, groupBy, offsetsOf, sortPairs, TAU, type Lts } from '../../spec/lts/lts.js';
import type { Partition } from './quotient.js';

/** The coarsest strong or branching bisimulation. For the latter, internal transitions must lead to lower numbers. */
export function refine(lts: Lts, branching: boolean, limits: Limits): Partition {
  return new Refinement(lts, branching, limits).run();
}

/** In a signature, the label of an internal step to a state of the same block that is being signed too. */
const INERT = 2 ** 31 - 1;

class Refinement {
  private readonly block: Int32Array;
  /** The states, block by block. Within a block those that must be signed again come last, from `dirtyFrom` on. */
  private readonly members: Int32Array;
  private readonly place: Int32Array;
  private readonly start = new IntList();
  private readonly dirtyFrom = new IntList();
  private readonly end = new IntList();
  /** By state: 1 if it is dirty or alone in its block. It is small, so most marks need no other table. */
  private readonly settled: Uint8Array;
  /** The blocks that have dirty states. */
  private waiting = new IntList();
  /** Transitions by target: their sources, which are complemented (~) where a transition can be inert. */
  private readonly incoming: { first: Int32Array; source: Int32Array };
  private readonly signatures = new StateTable();
  private readonly signatureOf: Int32Array;
  /** Scratch: a signature as two lists, and as words. */
  private labels = new Int32Array(64);
  private targets = new Int32Array(64);
  private words = new Uint32Array(128);

  constructor(
    private readonly lts: Lts,
    private readonly branching: boolean,
    private readonly limits: Limits,
  ) {
    const { states, first, label, target } = lts;
    this.block = new Int32Array(states);
    this.signatureOf = new Int32Array(states);
    this.settled = new Uint8Array(states).fill(1);
    this.members = new Int32Array(states);
    for (let state = 0; state < states; state++) this.members[state] = state;
    this.place = this.members.slice();
    const firstIncoming = offsetsOf(target, states);
    const order = new Int32Array(target.length);
    const next = firstIncoming.slice();
    for (let state = 0; state < states; state++) {
      for (let edge = first[state]; edge < first[state + 1]; edge++)
        order[next[target[edge]]++] = branching && label[edge] === TAU ? ~state : state;
    }
    this.incoming = { first: firstIncoming, source: order };
    this.addBlock(0, states);
    this.dirtyFrom.items[0] = 0;
    this.waiting.push(0);
  }

  run(): Partition {
    for (let round = new IntList(); this.waiting.length > 0; round.length = 0) {
      [round, this.waiting] = [this.waiting, round];
      for (let at = 0; at < round.length; at++) this.split(round.items[at]);
    }
    return { block: this.block, count: this.start.length };
  }

  private addBlock(start: number, end: number): void {
    this.start.push(start);
    this.dirtyFrom.push(end);
    this.end.push(end);
  }

  private markDirty(state: number): void {
    if (this.settled[state]) return;
    this.settled[state] = 1;
    const { members, place } = this;
    const block = this.block[state];
    const boundary = this.dirtyFrom.items[block];
    if (boundary === this.end.items[block]) this.waiting.push(block);
    const other = members[boundary - 1];
    members[(place[other] = place[state])] = other;
    members[(place[state] = boundary - 1)] = state;
    this.dirtyFrom.items[block]--;
  }

  /** A dirty state reaches a block that the clean ones cannot, so the clean ones stay together and apart. */
  private split(block: number): void {
    const { members, place, signatureOf, signatures } = this;
    const [start, end] = [this.start.items[block], this.end.items[block]];
    if (this.branching && this.dirtyFrom.items[block] > start) this.spreadOverInert(block);
    const from = this.dirtyFrom.items[block];
    const dirty = members.slice(from, end);
    if (this.branching) dirty.sort();
    signatures.clear();
    for (let i = 0; i < dirty.length; i++) signatureOf[dirty[i]] = this.sign(dirty[i], block);

    const { first, order } = groupBy(gather(signatureOf, dirty), signatures.size);
    for (let i = 0; i < order.length; i++) {
      const state = dirty[order[i]];
      members[(place[state] = from + i)] = state;
      this.settled[state] = 0;
    }
    const bounds = new IntList();
    if (from > start) bounds.push(start);
    for (let part = 0; part < first.length; part++) bounds.push(from + first[part]);
    this.separate(block, bounds.view());
  }

  /** Gives each part of a block but the largest a number of its own. Part k lies from `bounds[k]` to `bounds[k + 1]`. */
  private separate(block: number, bounds: Int32Array): void {
    const { members } = this;
    const sizeOf = (part: number): number => bounds[part + 1] - bounds[part];
    let largest = 0;
    for (let part = 1; part + 1 < bounds.length; part++) if (sizeOf(part) > sizeOf(largest)) largest = part;
    this.start.items[block] = bounds[largest];
    this.end.items[block] = this.dirtyFrom.items[block] = bounds[largest + 1];

    const moved = new IntList();
    for (let part = 0; part + 1 < bounds.length; part++) {
      if (sizeOf(part) === 1) this.settled[members[bounds[part]]] = 1;
      if (part === largest) continue;
      for (let at = bounds[part]; at < bounds[part + 1]; at++) {
        this.block[members[at]] = this.start.length;
        moved.push(members[at]);
      }
      this.addBlock(bounds[part], bounds[part + 1]);
    }
    for (let at = 0; at < moved.length; at++) this.markPredecessors(moved.items[at]);
  }

  private markPredecessors(state: number): void {
    const { first, source } = this.incoming;
    for (let edge = first[state]; edge < first[state + 1]; edge++) {
      const before = source[edge];
      if (before >= 0) this.markDirty(before);
      else if (!this.settled[~before] && this.block[~before] !== this.block[state]) this.markDirty(~before);
    }
    this.limits.work(1 + first[state + 1] - first[state]);
  }

  /** Whatever reaches a dirty state by inert steps shares in its signature. */
  private spreadOverInert(block: number): void {
    const { first, source } = this.incoming;
    for (let at = this.end.items[block] - 1; at >= this.dirtyFrom.items[block]; at--) {
      const state = this.members[at];
      for (let edge = first[state]; edge < first[state + 1]; edge++)
        if (source[edge] < 0 && this.block[~source[edge]] === block) this.markDirty(~source[edge]);
    }
  }

  /**
   * A signature lists a state's own transitions only, with an inert one as the number of its target's signature.
   * A state whose transitions add nothing to the newest of those takes that signature as it is.
   */
  private sign(state: number, own: number): number {
    const { first, label, target } = this.lts;
    const degree = first[state + 1] - first[state];
    if (degree > this.labels.length)
      [this.labels, this.targets, this.words] = [
        grown(this.labels, degree),
        grown(this.targets, degree),
        grown(this.words, 2 * degree),
      ];
    const { labels, targets, words, block } = this;
    for (let edge = first[state], i = 0; i < degree; edge++, i++) {
      const to = target[edge];
      const inert = this.branching && label[edge] === TAU && block[to] === own && this.settled[to] === 1;
      labels[i] = inert ? INERT : label[edge];
      targets[i] = inert ? this.signatureOf[to] : block[to];
    }
    this.limits.work(1 + degree);
    const size = sortPairs(labels, targets, 0, degree);
    if (size > 0 && labels[size - 1] === INERT && this.isWithin(size - 1, targets[size - 1]))
      return targets[size - 1];
    for (let i = 0; i < size; i++) {
      words[2 * i] = labels[i];
      words[2 * i + 1] = targets[i];
    }
    return this.signatures.add(words, 2 * size);
  }

  /** Whether the first `size` pairs of the scratch lists are all in a signature. */
  private isWithin(size: number, signature: number): boolean {
    if (size === 0) return true;
    const { labels, targets } = this;
    const words = this.signatures.get(signature);
    let found = 0;
    for (let at = 0; at < words.length && found < size; at += 2)
      if (words[at] === labels[found] && words[at + 1] === targets[found]) found++;
    return found === size;
  }
}
