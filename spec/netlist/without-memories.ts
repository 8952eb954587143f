import { flatten } from './flatten.js';
import type { Memory, Module, Net, Register, Signal, Wire, Write } from './netlist.js';
import { and, constant, equal, mux, slice } from './nets.js';

/** The same circuit with a register for each word of a memory, and flat if it had any. A reset clears those words. */
export function withoutMemories(top: Module): Module {
  const module = flatten(top);
  if (module.memories.length === 0) return top;
  const added: Wire[] = [];
  // No legal name has a square bracket, so these collide with none.
  const wire = (memory: Memory, value: Net): Signal => {
    const signal = {
      kind: 'signal',
      name: `${memory.name}[net ${added.length}]`,
      width: value.width,
    } as const;
    added.push({ signal, value });
    return signal;
  };
  const words = new Map(
    module.memories.map((memory) => {
      const { name, width, depth } = memory;
      return [
        memory,
        Array.from({ length: depth }, (_, i): Signal => ({ kind: 'signal', name: `${name}[${i}]`, width })),
      ];
    }),
  );
  const replaced = (net: Net): Net => {
    if (net.kind === 'operation') return { ...net, operands: net.operands.map(replaced) };
    if (net.kind !== 'read') return net;
    const address = wire(net.memory, replaced(net.address));
    let level: Net[] = words.get(net.memory)!;
    for (let bit = 0; bit < address.width; bit++) {
      const below = level;
      level = Array.from({ length: Math.ceil(below.length / 2) }, (_, i) =>
        wire(
          net.memory,
          mux(slice(address, bit, 1), below[2 * i + 1] ?? constant(0, net.width), below[2 * i]),
        ),
      );
    }
    return level[0];
  };
  const rewritten = (write: Write): Write => ({
    enable: replaced(write.enable),
    value: replaced(write.value),
  });

  const registers: Register[] = module.registers.map((register) => ({
    ...register,
    writes: register.writes.map(rewritten),
  }));
  for (const [memory, signals] of words) {
    const ports = memory.writes.map(({ enable, address, value }) =>
      [enable, address, value].map((net) => wire(memory, replaced(net))),
    );
    signals.forEach((signal, i) => {
      const writes = ports
        .filter(([, address]) => i < 2 ** address.width)
        .map(([enable, address, value]) => ({
          enable: and(enable, equal(address, constant(i, address.width))),
          value,
        }));
      registers.push({ signal, resetValue: constant(0, signal.width), writes });
    });
  }
  const wires = module.wires.map((own) => ({ ...own, value: replaced(own.value) }));
  const assertions = module.assertions.map((assertion) => ({
    ...assertion,
    holds: replaced(assertion.holds),
  }));
  return flatten({ ...module, wires: [...wires, ...added], registers, assertions, memories: [] });
}
