// How flows travel. Every packet is one flit that says where it belongs, so a network may deliver them in any order:
//
//   a value's part:  { tag, slot, part, bits }     credits:  { tag, count }
//
// The tag tells apart the streams that end at one node. The slot is the event's number modulo the queue's depth.
import { count } from '../../spec/words.js';
import { bitsFor, totalWidth } from '../../spec/process/types.js';
import type { Flow } from '../../spec/system/system.js';
import type { Pair } from '../../spec/tdm/problem.js';

export interface Stream extends Pair {
  readonly tag: number;
  readonly tagBits: number;
}

/** A flow between two nodes. */
export interface Crossing {
  readonly flow: Flow;
  readonly values: Stream;
  readonly credits: Stream;
  readonly slotBits: number;
  readonly partBits: number;
  /** The flits of one event. Part 0 has the lowest bits. */
  readonly parts: number;
  readonly bitsPerPart: number;
}

/** The bits that tell `choices` things apart: none for one. */
function indexBits(choices: number): number {
  return choices > 1 ? bitsFor(choices - 1) : 0;
}

/** `nodes` are by core. */
export function crossingsOf(flows: readonly Flow[], nodes: readonly number[], flitBits: number): Crossing[] {
  const remote = flows.filter(({ from, to }) => nodes[from.core] !== nodes[to.core]);
  const ending = new Map<number, number>();
  for (const node of remote.flatMap(({ from, to }) => [nodes[from.core], nodes[to.core]]))
    ending.set(node, (ending.get(node) ?? 0) + 1);
  const tagged = new Map<number, number>();
  const stream = (source: number, destination: number): Stream => {
    const tag = tagged.get(destination) ?? 0;
    tagged.set(destination, tag + 1);
    return { source, destination, tag, tagBits: indexBits(ending.get(destination)!) };
  };
  const bound = remote.map((flow) => {
    const [sender, receiver] = [nodes[flow.from.core], nodes[flow.to.core]];
    return { flow, values: stream(sender, receiver), credits: stream(receiver, sender) };
  });
  return bound.map((ends) => {
    const { flow } = ends;
    const fitted = fit(ends, flitBits);
    if (fitted) return fitted;
    let enough = flitBits + 1;
    while (bound.some((other) => !fit(other, enough))) enough++;
    return flow.place.refuse(
      `a flit of ${count(flitBits, 'bit')} has no room for the flow '${flow.name}', beside the bits that say where it belongs`,
      `raise the network's router.flit-bits to ${enough} or more`,
    );
  });
}

function fit(ends: Pick<Crossing, 'flow' | 'values' | 'credits'>, flitBits: number): Crossing | undefined {
  const { flow, values, credits } = ends;
  const [width, slotBits] = [totalWidth(flow.types), indexBits(flow.depth)];
  const room = flitBits - values.tagBits - slotBits;
  if (credits.tagBits + bitsFor(flow.depth) > flitBits || room < 0) return undefined;
  if (width <= room) return { ...ends, slotBits, partBits: 0, parts: 1, bitsPerPart: width };
  for (let partBits = 1; partBits < room; partBits++) {
    const parts = Math.ceil(width / (room - partBits));
    if (indexBits(parts) <= partBits)
      return { ...ends, slotBits, partBits, parts, bitsPerPart: room - partBits };
  }
  return undefined;
}
