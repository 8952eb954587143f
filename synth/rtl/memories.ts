// A RAM has one port that writes, and one that reads into a register: the shape that tools map to block RAM.
import type { Net } from '../../spec/netlist/netlist.js';
import { and, constant } from '../../spec/netlist/nets.js';
import type { Computed, Memory } from '../flow/values.js';
import type { Phase } from '../schedule/machine.js';
import type { Context } from './context.js';
import type { Controller } from './controller.js';
import type { Storage } from './storage.js';

/** Returns the RAM's name, and the net that holds a loaded word throughout the step after its load. */
export function buildMemory(
  { builder, binding }: Context,
  storage: Storage,
  controller: Controller,
  { name, word, depth }: Memory,
  accesses: readonly (readonly [Computed, Phase])[],
): { name: string; loaded: Net } {
  const [loads, stores] = (['load', 'store'] as const).map((wanted) =>
    accesses.filter(([{ operator }]) => operator === wanted),
  );
  const operand = (label: string, users: typeof accesses, index: number): Net => {
    const cases = users.map(([{ operands }, phase]) => ({
      when: controller.active(phase),
      value: storage.readIn(phase.state, operands[index]),
    }));
    return builder.label(`${name}_${label}`, builder.select(`${name}_${label}`, cases));
  };
  const enable = (label: string, users: typeof accesses): Net => {
    const moments = users.map(([operation, phase]) => {
      const moment = binding.lifetimes.late.has(operation)
        ? controller.ends(phase)
        : controller.begins(phase);
      const condition = operation.operands.at(2);
      return condition ? and(moment, storage.readIn(phase.state, condition)) : moment;
    });
    return builder.label(`${name}_${label}`, builder.any(`${name}_${label}`, moments));
  };

  const write = {
    enable: enable('writes', stores),
    address: operand('write_address', stores, 0),
    value: operand('write_word', stores, 1),
  };
  // Yosys finds no block RAM behind both an asynchronous reset and a test of the address, so that test is spared.
  const words = builder.reset.asynchronous ? 2 ** write.address.width : depth;
  const memory = builder.memory(name, word.width, words, [write]);
  if (loads.length === 0) return { name: memory.name, loaded: constant(0, word.width) };
  const loaded = builder.register(
    builder.signal(`${name}_word`, word.width, `the last word read from ${memory.name}`),
  );
  const address = operand('read_address', loads, 0);
  builder.write(loaded, enable('reads', loads), { kind: 'read', memory, address, width: word.width });
  return { name: memory.name, loaded };
}
