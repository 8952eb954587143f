// Ranks the channels that always drain, each above those that its packets rely on. A channel that gets no rank
// may be in a deadlock. The escape ranking is the condition of Duato, "A Necessary and Sufficient Condition for
// Deadlock-Free Adaptive Routing in Wormhole Networks", with the escape channels found rather than given.
import { lowestBit } from '../../simulators/kernel/bits.js';
import type { Digraph } from '../../solvers/scc.js';
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { IntList } from '../../spec/int-list.js';
import { GRANT, type RouteGraph } from './route-graph.js';

export const UNRANKED = -1;
/** Each takes 8 bytes, and the facts about as much again. */
const MAX_PREMISES = 2 ** 27;

/** Facts that follow from all their premises, or from any one. The first facts are "this channel drains". */
class Implications {
  /** By fact: how many premises it still lacks, and its last use as a premise, from 1. */
  private readonly lacks = new IntList();
  private readonly lastUse = new IntList();
  private readonly earlierUse = new IntList();
  private readonly conclusion = new IntList();

  constructor(private readonly channels: number) {
    for (let channel = 0; channel < channels; channel++) this.fact();
  }

  fact(lacks = 0): number {
    this.lacks.push(lacks);
    this.lastUse.push(0);
    return this.lacks.length - 1;
  }

  needs(fact: number, premise: number): void {
    this.lacks.items[fact]++;
    this.helps(fact, premise);
  }

  /** For a fact that was made lacking one premise, and that any one proves. */
  helps(fact: number, premise: number): void {
    if (this.conclusion.length === MAX_PREMISES)
      throw new LimitError(`the search for escape channels passed ${withCommas(MAX_PREMISES)} dependencies`);
    this.conclusion.push(fact);
    this.earlierUse.push(this.lastUse.items[premise]);
    this.lastUse.items[premise] = this.conclusion.length;
  }

  ranks(): Int32Array {
    const { channels } = this;
    const [lacks, lastUse, earlierUse, conclusion] = [
      this.lacks,
      this.lastUse,
      this.earlierUse,
      this.conclusion,
    ].map((list) => list.view());
    const level = new Int32Array(lacks.length);
    const proved = new Int32Array(lacks.length);
    let count = 0;
    for (let fact = 0; fact < lacks.length; fact++) if (lacks[fact] === 0) proved[count++] = fact;
    for (let index = 0; index < count; index++) {
      const premise = proved[index];
      const above = level[premise] + Number(premise < channels);
      for (let use = lastUse[premise]; use > 0; use = earlierUse[use - 1]) {
        const fact = conclusion[use - 1];
        if (lacks[fact] === 0) continue;
        level[fact] = Math.max(level[fact], above);
        if (--lacks[fact] === 0) proved[count++] = fact;
      }
    }
    return level.slice(0, channels).map((rank, channel) => (lacks[channel] === 0 ? rank : UNRANKED));
  }
}

/** Each channel above every channel that it depends on. */
export function acyclicRanks({ first, target }: Digraph): Int32Array {
  const implications = new Implications(first.length - 1);
  for (let channel = 0; channel < first.length - 1; channel++)
    for (let edge = first[channel]; edge < first[channel + 1]; edge++)
      implications.needs(channel, target[edge]);
  return implications.ranks();
}

/**
 * A channel drains if every packet in it moves on. A packet at a position moves on if
 * - each channel that it may be granted behind other packets drains,
 * - it moves on from each position that it may be granted empty, since it may still hold this one then, and
 * - in each decision in which it waits, some channel on offer drains.
 */
export function escapeRanks(graph: RouteGraph, checkpoint: () => void): Int32Array {
  const { vcs } = graph.network.router;
  const implications = new Implications(graph.buffers.count * vcs);
  const movesOn = new Int32Array(graph.size);

  const addDecision = (fact: number, first: number, end: number): void => {
    let isSettled = false;
    for (let offer = first; offer < end; offer++) {
      const grant = graph.offerGrant.items[offer];
      // A head that can be dropped never waits, and a queued offer's channels drain anyway.
      if (grant !== GRANT.ATOMIC) isSettled = true;
      if (grant !== GRANT.QUEUED) continue;
      for (let rest = graph.offerVcs.items[offer]; rest !== 0; rest &= rest - 1)
        implications.needs(fact, graph.offerBuffer.items[offer] * vcs + lowestBit(rest));
    }
    if (isSettled) return;
    const someDrains = implications.fact(1);
    implications.needs(fact, someDrains);
    for (let offer = first; offer < end; offer++) {
      for (let rest = graph.offerVcs.items[offer]; rest !== 0; rest &= rest - 1)
        implications.helps(someDrains, graph.offerBuffer.items[offer] * vcs + lowestBit(rest));
    }
  };

  const addPosition = (position: number): void => {
    const fact = movesOn[position];
    for (let rest = graph.held[position]; rest !== 0; rest &= rest - 1)
      implications.needs(graph.bufferOf(position) * vcs + lowestBit(rest), fact);
    for (let move = graph.firstMove[position]; move < graph.endMove[position]; move++) {
      if (graph.offerGrant.items[graph.moveOffer.items[move]] === GRANT.ATOMIC)
        implications.needs(fact, movesOn[graph.moveTarget.items[move]]);
    }
    for (let end = graph.endOffer[position]; end > graph.firstOffer[position];) {
      const first = graph.offerDecision.items[end - 1];
      addDecision(fact, first, end);
      end = first;
    }
  };

  graph.forEach(() => {
    for (let index = 0; index < graph.reachedCount; index++)
      movesOn[graph.reached[index]] = implications.fact();
    for (let index = 0; index < graph.reachedCount; index++) addPosition(graph.reached[index]);
  }, checkpoint);
  return implications.ranks();
}
