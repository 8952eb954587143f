import type { Module, Net, Signal, Write } from './netlist.js';
import { slice } from './nets.js';

/** A write to some bits of a register. */
export type PartialWrite = Write & { readonly target?: Net };

/**
 * Where a write gives some bits their own value, leaves those out: tools otherwise keep a gate for each. Only a
 * register's first write is cut, since any other may have an earlier one to undo.
 */
export function withPartialWrites(module: Module): Module {
  const drivers = new Map(module.wires.map(({ signal, value }) => [signal, value]));
  const cut = (register: Signal, write: Write): PartialWrite => {
    const { value } = write;
    const driver = value.kind === 'signal' ? drivers.get(value) : undefined;
    if (driver?.kind !== 'operation' || driver.operator !== 'concat') return write;
    const own = (part: Net, low: number): number =>
      part.kind === 'slice' && part.signal === register && part.low === low ? part.width : 0;
    const [top, bottom] = [driver.operands[0], driver.operands.at(-1)!];
    const low = own(bottom, 0);
    const width = register.width - low - own(top, register.width - top.width);
    if (width === register.width || width === 0) return write;
    return { ...write, target: slice(register, low, width), value: slice(value as Signal, low, width) };
  };
  const registers = module.registers.map((register) => ({
    ...register,
    writes: register.writes.map((write, i) => (i === 0 ? cut(register.signal, write) : write)),
  }));
  return { ...module, registers };
}
