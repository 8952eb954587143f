// A module hierarchy as one module whose wires are in the order of evaluation.
import {
  walkNet,
  type Assertion,
  type Memory,
  type Module,
  type Net,
  type Register,
  type Signal,
  type Wire,
  type Write,
} from './netlist.js';

/** Carries the signals around the loop. */
export class CombinationalLoop extends Error {
  constructor(readonly path: readonly string[]) {
    super(`combinational loop: ${path.join(' -> ')}`);
  }
}

/** Signals inside an instance are named `instance.signal`. Throws `CombinationalLoop` if there is one. */
export function flatten(top: Module, checkpoint?: () => void): Module {
  const wires: Wire[] = [...top.wires];
  const registers: Register[] = [...top.registers];
  const memories: Memory[] = [...top.memories];
  const assertions: Assertion[] = [...top.assertions];
  for (const { name, module, connections } of top.instances) {
    checkpoint?.();
    const inner = flatten(module, checkpoint);
    const signals = new Map<Signal, Signal>([
      [inner.clock, top.clock],
      [inner.reset.signal, top.reset.signal],
    ]);
    const copies = new Map(
      inner.memories.map((memory) => [memory, { ...memory, name: `${name}.${memory.name}` }]),
    );
    const copySignal = (signal: Signal): Signal => {
      let copied = signals.get(signal);
      if (!copied) signals.set(signal, (copied = { ...signal, name: `${name}.${signal.name}` }));
      return copied;
    };
    const copy = (net: Net): Net => {
      if (net.kind === 'operation') return { ...net, operands: net.operands.map(copy) };
      if (net.kind === 'read') return { ...net, memory: copies.get(net.memory)!, address: copy(net.address) };
      if (net.kind === 'slice') return { ...net, signal: copySignal(net.signal) };
      return net.kind === 'signal' ? copySignal(net) : net;
    };
    const copyWrite = ({ enable, value }: Write): Write => ({ enable: copy(enable), value: copy(value) });
    for (const { signal, direction } of inner.ports.slice(2)) {
      const outer = connections.get(signal.name)!;
      wires.push(
        direction === 'input'
          ? { signal: copySignal(signal), value: outer }
          : { signal: outer as Signal, value: copySignal(signal) },
      );
    }
    for (const { signal, value } of inner.wires)
      wires.push({ signal: copySignal(signal), value: copy(value) });
    for (const { signal, resetValue, writes } of inner.registers)
      registers.push({ signal: copySignal(signal), resetValue, writes: writes.map(copyWrite) });
    for (const memory of copies.values()) {
      memory.writes = memory.writes.map((write) => ({ ...copyWrite(write), address: copy(write.address) }));
      memories.push(memory);
    }
    for (const { holds, message } of inner.assertions)
      assertions.push({ holds: copy(holds), message: `${name}: ${message}` });
  }
  return {
    ...top,
    wires: inEvaluationOrder(wires, checkpoint),
    registers,
    memories,
    assertions,
    instances: [],
  };
}

function inEvaluationOrder(wires: readonly Wire[], checkpoint?: () => void): Wire[] {
  const drivers = new Map(wires.map((wire) => [wire.signal, wire]));
  const ordered = new Set<Wire>();
  /** The wires being visited, outermost first, each with the wires that it reads and that are left to visit. */
  const path = new Map<Wire, Wire[]>();
  const stack: Wire[] = [];
  const open = (wire: Wire): void => {
    if (ordered.has(wire)) return;
    if (path.has(wire))
      throw new CombinationalLoop(
        [...stack.slice(stack.indexOf(wire)), wire].map(({ signal }) => signal.name).reverse(),
      );
    const read: Wire[] = [];
    walkNet(wire.value, (part) => {
      const driver =
        part.kind === 'slice'
          ? drivers.get(part.signal)
          : part.kind === 'signal'
            ? drivers.get(part)
            : undefined;
      if (driver) read.push(driver);
    });
    if (path.set(wire, read).size % 4096 === 0) checkpoint?.();
    stack.push(wire);
  };
  for (const root of wires) {
    open(root);
    while (stack.length > 0) {
      const next = path.get(stack.at(-1)!)!.pop();
      if (next) open(next);
      else ordered.add(stack.pop()!);
    }
  }
  return [...ordered];
}
