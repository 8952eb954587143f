import { describeRenaming, Names, type Renaming } from './names.js';
import { sampledNets, walkNet } from './netlist.js';
import type {
  Assertion,
  Constant,
  Instance,
  Memory,
  Module,
  Net,
  Port,
  Reset,
  Signal,
  Wire,
  Write,
} from './netlist.js';
import { concat, constant, isConstant, LOW, mux, netKey, not, or, slice } from './nets.js';

export interface ResetStyle {
  readonly activeLow: boolean;
  readonly asynchronous: boolean;
}

/** A multiplexer's input, and when it is chosen. */
export interface Case {
  readonly when: Net;
  readonly value: Net;
}

/** Longer chains are broken into wires, which keeps lines readable and other tools' parsers shallow. */
const MAX_FAN_IN = 24;

export class ModuleBuilder {
  readonly names = new Names();
  readonly renamings: Renaming[] = [];
  readonly name: string;
  readonly clock: Signal;
  readonly reset: Reset;
  private readonly ports: Port[] = [];
  private readonly sections = new Map<string | undefined, Wire[]>();
  private wires: Wire[] = [];
  private readonly named = new Map<string, Signal>();
  private readonly registers = new Map<Signal, { resetValue: Constant; writes: Write[] }>();
  private readonly memories: Memory[] = [];
  private readonly instances: Instance[] = [];
  private readonly assertions: Assertion[] = [];

  /** The module is renamed rather than take one of `portNames`. */
  constructor(
    name: string,
    style: ResetStyle = { activeLow: false, asynchronous: false },
    portNames: readonly string[] = [],
  ) {
    this.sections.set(undefined, this.wires);
    this.clock = this.port('input', this.signal('clk', 1));
    const comment = `${style.asynchronous ? 'asynchronous' : 'synchronous'}, active ${style.activeLow ? 'low' : 'high'}`;
    this.reset = {
      ...style,
      signal: this.port('input', this.signal(style.activeLow ? 'rst_n' : 'rst', 1, comment)),
    };
    this.name = this.claimForUser(name, portNames.includes(name) ? `${name}_top` : name);
  }

  get outOfReset(): Net {
    return this.reset.activeLow ? this.reset.signal : not(this.reset.signal);
  }

  /** Claims a name that the user chose, and notes it if it has to change. */
  private claimForUser(wanted: string, candidate = wanted): string {
    const name = this.names.claim(candidate);
    if (name !== wanted) this.renamings.push(describeRenaming(wanted, name));
    return name;
  }

  /** A signal that `assign`, `register`, `port` or an instance is yet to drive. */
  signal(name: string, width: number, comment?: string): Signal {
    return { kind: 'signal', name: this.names.claim(name), width, comment };
  }

  userSignal(name: string, width: number, comment?: string): Signal {
    return { kind: 'signal', name: this.claimForUser(name), width, comment };
  }

  port(direction: Port['direction'], signal: Signal): Signal {
    this.ports.push({ direction, signal });
    return signal;
  }

  /** Wires made by `build` are printed under this heading. Sections print in the order of their first use. */
  section<Result>(title: string, build: () => Result): Result {
    const outer = this.wires;
    this.sections.set(title, (this.wires = this.sections.get(title) ?? []));
    const result = build();
    this.wires = outer;
    return result;
  }

  assign(signal: Signal, value: Net): Signal {
    if (signal.width !== value.width) throw new Error(`${signal.name} is assigned ${value.width} bits`);
    this.wires.push({ signal, value });
    return signal;
  }

  wire(name: string, value: Net, comment?: string): Signal {
    return this.assign(this.signal(name, value.width, comment), value);
  }

  /** A net that can be used many times without repeating logic. One built alike before gets the same wire. */
  share(name: string, value: Net, comment?: string): Signal | Constant | (Net & { kind: 'slice' }) {
    if (value.kind !== 'operation' && value.kind !== 'read') return value;
    const key = netKey(value);
    if (!this.named.has(key)) this.named.set(key, this.wire(name, value, comment));
    return this.named.get(key)!;
  }

  /** Like `share`, but always under its own name, where another's would mislead. */
  label(name: string, value: Net): Net {
    return value.kind === 'operation' ? this.wire(name, value) : value;
  }

  slice(net: Net, low: number, width: number, name = 'bits'): Net {
    if (width === net.width) return net;
    if (net.kind !== 'operation' || net.operator !== 'concat')
      return slice(this.share(name, net), low, width);
    let top = net.width;
    const parts = net.operands.flatMap((part) => {
      const bottom = (top -= part.width);
      const [from, to] = [Math.max(low, bottom), Math.min(low + width, bottom + part.width)];
      return from < to ? [this.slice(part, from - bottom, to - from, name)] : [];
    });
    return concat(parts);
  }

  /** Truncates, or extends with zeros or with the sign. */
  resize(net: Net, width: number, signed: boolean, name = 'bits'): Net {
    if (width <= net.width) return this.slice(net, 0, width, name);
    if (!signed) return concat([constant(0, width - net.width), net]);
    const whole = this.share(name, net);
    return concat([...Array<Net>(width - net.width).fill(slice(whole, net.width - 1, 1)), whole]);
  }

  /** The OR of any number of conditions. */
  any(name: string, conditions: readonly Net[]): Net {
    if (conditions.length <= MAX_FAN_IN) return or(...conditions);
    return this.any(
      name,
      chunks(conditions).map((chunk) => this.share(`${name}_part`, or(...chunk))),
    );
  }

  /** A multiplexer whose conditions exclude each other. If none holds, the result is one of the values. */
  select(name: string, cases: readonly Case[]): Net {
    const groups = new Map<string, { value: Net; conditions: Net[] }>();
    for (const { when, value } of cases) {
      const key = netKey(value);
      if (!groups.has(key)) groups.set(key, { value, conditions: [] });
      groups.get(key)!.conditions.push(when);
    }
    // The most frequent value comes last, where it needs no condition.
    const ordered = [...groups.values()].sort((a, b) => a.conditions.length - b.conditions.length);
    const last = ordered.pop()!.value;
    let merged = ordered.map(({ value, conditions }) => ({ value, when: this.any(name, conditions) }));
    const chain = (part: readonly Case[], otherwise: Net): Net =>
      part.reduceRight((rest, { when, value }) => mux(when, value, rest), otherwise);
    while (merged.length > MAX_FAN_IN) {
      merged = chunks(merged).map((part) => ({
        when: this.share(`${name}_chosen`, or(LOW, ...part.map(({ when }) => when))),
        value: this.share(`${name}_part`, chain(part.slice(0, -1), part.at(-1)!.value)),
      }));
    }
    return chain(merged, last);
  }

  register(signal: Signal, resetValue: bigint | Constant = 0n): Signal {
    this.registers.set(signal, {
      resetValue: typeof resetValue === 'bigint' ? constant(resetValue, signal.width) : resetValue,
      writes: [],
    });
    return signal;
  }

  /** A later write beats an earlier one. */
  write(register: Signal, enable: Net, value: Net, comment?: string): void {
    if (register.width !== value.width)
      throw new Error(`${register.name} is written with ${value.width} bits`);
    if (!isConstant(enable, 0n)) this.registers.get(register)!.writes.push({ enable, value, comment });
  }

  memory(name: string, width: number, depth: number, writes: Memory['writes']): Memory {
    this.memories.push({ name: this.names.claim(name), width, depth, writes });
    return this.memories.at(-1)!;
  }

  instance(name: string, module: Module, connections: Readonly<Record<string, Net>>): void {
    this.instances.push({
      name: this.names.claim(name),
      module,
      connections: new Map(Object.entries(connections)),
    });
  }

  assert(holds: Net, message: string): void {
    this.assertions.push({ holds, message });
  }

  /** The module, without the wires and registers that no output, assertion or `observed` signal depends on. */
  finish(comment: readonly string[] = [], observed: readonly Signal[] = []): Module {
    const { name, clock, reset, ports, memories, instances, assertions } = this;
    const shell: Module = {
      name,
      comment,
      clock,
      reset,
      ports,
      memories,
      instances,
      assertions,
      wires: [],
      registers: [],
    };
    const drivers = new Map([...this.sections.values()].flat().map(({ signal, value }) => [signal, value]));
    const live = new Set<Signal>([...observed, ...ports.map(({ signal }) => signal)]);
    const mark = (part: Net): void => {
      if (part.kind === 'signal' || part.kind === 'slice')
        live.add(part.kind === 'slice' ? part.signal : part);
    };
    for (const net of sampledNets(shell)) walkNet(net, mark);
    for (const signal of live) {
      if (drivers.has(signal)) walkNet(drivers.get(signal)!, mark);
      for (const { enable, value } of this.registers.get(signal)?.writes ?? [])
        [enable, value].forEach((net) => walkNet(net, mark));
    }
    const wires = [...this.sections].flatMap(([section, all]) =>
      all.filter(({ signal }) => live.has(signal)).map((wire, i) => (i === 0 ? { ...wire, section } : wire)),
    );
    const registers = [...this.registers].flatMap(([signal, parts]) =>
      live.has(signal) ? [{ signal, ...parts }] : [],
    );
    return { ...shell, wires, registers };
  }
}

function chunks<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / MAX_FAN_IN) }, (_, i) =>
    items.slice(i * MAX_FAN_IN, (i + 1) * MAX_FAN_IN),
  );
}
