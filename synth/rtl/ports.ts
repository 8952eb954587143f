import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { totalWidth, type Type } from '../../spec/process/types.js';
import type { VisibleGate } from '../flow/flow.js';

export type PortStyle = 'plain' | 'axi';

function portName(gate: string, part: 'valid' | 'ready' | 'data', style: PortStyle): string {
  return `${gate}_${style === 'axi' ? 't' : ''}${part}`;
}

/** The names that users are promised, which nothing else may take. */
export function fixedPortNames(gates: readonly VisibleGate[], style: PortStyle): string[] {
  const parts = ['valid', 'ready', 'data'] as const;
  return [
    'done',
    ...gates.flatMap(({ name, level }) => (level ? [] : parts.map((part) => portName(name, part, style)))),
  ];
}

export function declarePorts(
  builder: ModuleBuilder,
  gates: readonly VisibleGate[],
  style: PortStyle,
): { done: Signal; gates: GatePort[] } {
  const done = builder.port('output', builder.signal('done', 1, 'the process has ended'));
  // Handshake ports claim their names first, so it is a level gate that gives way in a collision.
  const ports = gates.map(({ name, direction, types, level, interrupts }): GatePort => {
    const port = { name, direction, types, interrupts };
    if (level) return port;
    const signal = (part: 'valid' | 'ready' | 'data', width: number, comment?: string): Signal =>
      builder.userSignal(portName(name, part, style), width, comment);
    const handshake = { valid: signal('valid', 1, `${direction} gate ${name}`), ready: signal('ready', 1) };
    return {
      ...port,
      handshake,
      data: types.length > 0 ? signal('data', totalWidth(types), describeTypes(types)) : undefined,
    };
  });
  const complete = ports.map((port) => {
    const { name, direction, types, handshake } = port;
    const data = handshake
      ? port.data
      : builder.userSignal(name, totalWidth(types), `level gate: ${describeTypes(types)}`);
    if (handshake) builder.port(direction, handshake.valid);
    if (handshake) builder.port(direction === 'input' ? 'output' : 'input', handshake.ready);
    if (data) builder.port(direction, data);
    return { ...port, data };
  });
  return { done, gates: complete };
}

function describeTypes(types: readonly Type[]): string {
  const names = types.map((type) =>
    type.kind === 'enum' && type.members.length <= 8
      ? `${type.name} (${type.members.map((member, i) => `${i} ${member}`).join(', ')})`
      : type.name,
  );
  return types.length > 1 ? `{${names.join(', ')}}` : names[0];
}
