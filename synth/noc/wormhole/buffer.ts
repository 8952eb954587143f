// A virtual channel's buffer, and the count of credits that guards it from the other end.
import type { Module, Net, Signal } from '../../../spec/netlist/netlist.js';
import { and, constant, HIGH, less, not, or } from '../../../spec/netlist/nets.js';
import { anyBit, type Block } from '../block.js';
import { countUpAndDown, is, ring } from '../parts.js';
import type { Blueprint } from './blueprint.js';

export function bufferModule(blueprint: Blueprint, name: string, width: number): Module {
  const { buffer: depth, holdSwitch } = blueprint.network.router;
  return blueprint.module(name, [], (block) => {
    const [push, flit, pop] = [block.input('push'), block.input('flit', width), block.input('pop')];
    const fill = block.state('fill', blueprint.creditBits, 'the flits held');
    countUpAndDown(block, fill, push, pop);
    block.output('front', ring(block, 'flits', depth, { put: push, data: flit, get: pop }));
    block.output('has_flit', anyBit(fill));
    if (holdSwitch) block.output('has_more', less(constant(1, fill.width), fill, false));
    block.assert(not(and(push, is(fill, depth))), 'a flit arrived without a credit');
    return block.close(`A queue of ${depth} flits. Credits keep it from overflowing.`);
  });
}

/** The room in the buffer at the far end of a channel. */
export function creditCounter(
  blueprint: Blueprint,
  block: Block,
  vc: number,
  returns: Net,
  sends: Net,
): Signal {
  const credits = block.state(
    `credits${vc}`,
    blueprint.creditBits,
    undefined,
    blueprint.network.router.buffer,
  );
  countUpAndDown(block, credits, returns, sends);
  return credits;
}

export function isDrained({ network }: Blueprint, credits: Net): Net {
  return is(credits, network.router.buffer);
}

/** A mask of the channels that packets hold. A packet of one flit can take and free a channel at once. */
export function heldChannels(block: Block, held: Signal, taken: Net, freed: Net): void {
  block.write(held, HIGH, and(or(held, taken), not(freed)));
}
