// Reads the JSON that Yosys writes for a flat design of word-level cells, so that a product stays a product.
import type { Diagnostics } from '../diagnostics.js';
import { ModuleBuilder } from './builder.js';
import { CombinationalLoop, flatten } from './flatten.js';
import type { Memory, Module, Net, Port, Signal } from './netlist.js';
import { concat, constant, HIGH, slice } from './nets.js';
import { CellLogic } from './yosys-cells.js';
import { signedAccesses } from './yosys-indices.js';
import { spanOf, type Bit, type JsonCell, type JsonModule } from './yosys-json.js';
import { MemoryPorts, type JsonMemory, type Surroundings } from './yosys-memories.js';

export interface WordCell extends JsonCell {
  readonly parameters: Readonly<Record<string, string>>;
}

export interface WordModule {
  /** Flat. Its own `clock` and `reset` are not the design's. */
  readonly module: Module;
  /** By the names that the design gave them. */
  readonly ports: ReadonlyMap<string, Port>;
  /** Those of the wires that were asked for which exist. */
  readonly wires: ReadonlyMap<string, Signal>;
  /** Further inputs, which stand for each `x`, `z` and undriven bit. */
  readonly unknowns: readonly Signal[];
  /** The digits of each register's and each memory word's initial value, the highest first. One may be `x`. */
  readonly powerUp: ReadonlyMap<Signal | Memory, readonly (string | undefined)[]>;
}

type Design = JsonModule & { readonly memories?: Readonly<Record<string, JsonMemory>> };

/** Everything must be clocked by the rising edge of the input `clock`. `tree` is Yosys's dump of the syntax tree. */
export function readYosysWords(
  { json, tree }: { readonly json: string; readonly tree: string },
  diagnostics: Diagnostics,
  clock: string,
  wanted: readonly string[],
): WordModule {
  const modules = Object.entries((JSON.parse(json) as { modules: Record<string, Design> }).modules);
  const top = modules.find(([, { attributes }]) => attributes.top);
  if (!top) return diagnostics.fatal({ start: 0, end: 0 }, 'there is no module with a body here');
  return new Reader(...top, diagnostics, clock, tree).read(wanted);
}

class Reader {
  private readonly builder: ModuleBuilder;
  private readonly drivers = new Map<Bit, { signal: Signal; index: number }>();
  private readonly names = new Map<string, string>();
  private readonly initial = new Map<Bit, string>();
  private readonly unknowns: Signal[] = [];
  private readonly powerUp = new Map<Signal | Memory, readonly (string | undefined)[]>();
  private readonly clockBit?: Bit;

  constructor(
    name: string,
    private readonly design: Design,
    private readonly diagnostics: Diagnostics,
    private readonly clock: string,
    private readonly tree: string,
  ) {
    this.builder = new ModuleBuilder(name);
    this.clockBit = design.ports[clock]?.bits[0];
    for (const [wire, { hide_name: hidden, bits, attributes }] of Object.entries(design.netnames)) {
      if (!hidden && !this.names.has(bits.join()) && !Object.hasOwn(design.ports, wire))
        this.names.set(bits.join(), wire);
      bits.forEach((bit, i) => {
        const digit = attributes.init?.at(-1 - i);
        if (digit === '0' || digit === '1') this.initial.set(bit, digit);
      });
    }
  }

  read(wanted: readonly string[]): WordModule {
    const { builder, design } = this;
    const ports = new Map<string, Port>();
    for (const [name, { direction, bits }] of Object.entries(design.ports)) {
      if (direction !== 'input' && direction !== 'output')
        return this.refuse(design, `port '${name}' is an inout`);
      const signal =
        name === this.clock ? builder.clock : builder.port(direction, builder.signal(name, bits.length));
      ports.set(name, { signal, direction });
      if (direction === 'input') this.drive(bits, signal);
    }
    const cells = (Object.values(design.cells) as WordCell[]).filter(({ type }) => type !== '$scopeinfo');
    const isWrite = ({ type }: WordCell): boolean => type === '$memwr_v2' || type === '$meminit_v2';
    const outputs = new Map(
      cells.filter((cell) => !isWrite(cell)).map((cell) => [cell, this.outputOf(cell)]),
    );
    const logic = new CellLogic(builder, (width) => this.unknown(width));
    for (const [cell, output] of outputs) {
      if (cell.type === '$dff') this.register(cell, output);
      else if (cell.type !== '$memrd') {
        const value = logic.of(cell, (bits) => this.net(bits, cell), output.width);
        builder.assign(output, value ?? this.refuse(cell, `'${cell.type}' is not logic that can be proved`));
      }
    }
    if (design.memories) this.memories(cells, outputs);
    for (const [name, { signal, direction }] of ports)
      if (direction === 'output') builder.assign(signal, this.net(design.ports[name].bits, design));
    const wires = new Map<string, Signal>();
    for (const name of wanted)
      if (Object.hasOwn(design.netnames, name))
        wires.set(name, builder.wire(name, this.net(design.netnames[name].bits, design)));
    try {
      const module = flatten(builder.finish([], [...wires.values()]));
      return { module, ports, wires, unknowns: this.unknowns, powerUp: this.powerUp };
    } catch (error) {
      if (!(error instanceof CombinationalLoop)) throw error;
      const named = new Set(error.path.filter((signal) => !/^net(_?\d+)?$/.test(signal)));
      return this.refuse(
        design,
        `there is a combinational loop through ${[...named].join(', ') || 'this module'}`,
      );
    }
  }

  private outputOf(cell: WordCell): Signal {
    const { Y, Q, DATA } = cell.connections;
    const bits = cell.type === '$memrd' ? DATA : (Y ?? Q);
    if (/^\$_?(a?dlatch|sr|ff)/i.test(cell.type))
      this.refuse(cell, 'this is a latch', 'give the signal a value on every path');
    if (!bits || !cell.type.startsWith('$'))
      this.refuse(cell, `'${cell.type}' has no body that can be proved`);
    return this.drive(bits, this.builder.signal(this.names.get(bits.join()) ?? 'net', bits.length));
  }

  private register(cell: WordCell, signal: Signal): void {
    const { D, Q, CLK } = cell.connections;
    this.requireClock(cell, CLK[0], cell.parameters.CLK_POLARITY.endsWith('1'));
    this.builder.write(this.builder.register(signal), HIGH, this.net(D, cell));
    this.powerUp.set(signal, [Q.reduce<string>((lower, bit) => (this.initial.get(bit) ?? 'x') + lower, '')]);
  }

  private memories(cells: readonly WordCell[], outputs: ReadonlyMap<WordCell, Signal>): void {
    const { builder } = this;
    const signed = signedAccesses(this.tree);
    const around: Surroundings = {
      builder,
      net: (bits, reader) => this.net(bits, reader),
      unknown: (width) => this.unknown(width),
      hasSignedIndex: ({ attributes }) =>
        (attributes.src ?? '').split('|').some((place) => signed.has(place)),
    };
    const memories = new Map<string, MemoryPorts>();
    for (const [name, shape] of Object.entries(this.design.memories!)) {
      const ports = new MemoryPorts(name, shape, around);
      memories.set(name, ports);
      this.powerUp.set(ports.memory, ports.initial);
    }
    const rank = ({ parameters }: WordCell): number =>
      parseInt(parameters.PORTID ?? parameters.PRIORITY ?? '0', 2);
    for (const cell of cells
      .filter(({ type }) => type.startsWith('$mem'))
      .sort((a, b) => rank(a) - rank(b))) {
      const { MEMID, CLK_ENABLE, CLK_POLARITY } = cell.parameters;
      const ports = memories.get(MEMID) ?? memories.get(MEMID.slice(1))!;
      if (cell.type === '$memrd') builder.assign(outputs.get(cell)!, ports.read(cell));
      else if (cell.type === '$memwr_v2') {
        this.requireClock(
          cell,
          cell.connections.CLK[0],
          CLK_ENABLE.endsWith('1') && CLK_POLARITY.endsWith('1'),
        );
        ports.write(cell);
      } else if (!ports.initialise(cell)) this.refuse(cell, 'this initial value is not a constant');
    }
  }

  private requireClock(cell: WordCell, bit: Bit, isRising: boolean): void {
    if (bit !== this.clockBit || !isRising)
      this.refuse(cell, `this register is not clocked by the rising edge of '${this.clock}'`);
  }

  private drive(bits: readonly Bit[], signal: Signal): Signal {
    bits.forEach((bit, index) => {
      if (this.drivers.has(bit) || typeof bit === 'string')
        this.refuse(this.design, `'${signal.name}' has more than one driver`);
      this.drivers.set(bit, { signal, index });
    });
    return signal;
  }

  private net(bits: readonly Bit[], reader: Pick<JsonCell, 'attributes'>): Net {
    const parts: Net[] = [];
    for (let low = 0, width = 1; low < bits.length; low += width, width = 1) {
      const bit = bits[low];
      const driver = this.drivers.get(bit);
      const isUnknown = (other: Bit): boolean => !this.drivers.has(other) && other !== '0' && other !== '1';
      const continues = (other: Bit): boolean => {
        const next = this.drivers.get(other);
        return driver
          ? next?.signal === driver.signal && next.index === driver.index + width
          : isUnknown(bit) && isUnknown(other);
      };
      while (low + width < bits.length && continues(bits[low + width])) width++;
      if (bit === this.clockBit)
        this.refuse(reader, 'the clock is also used as data', 'gate the registers with an enable instead');
      parts.push(
        driver
          ? slice(driver.signal, driver.index, width)
          : isUnknown(bit)
            ? this.unknown(width)
            : constant(Number(bit), 1),
      );
    }
    return concat(parts.reverse());
  }

  private unknown(width: number): Signal {
    const signal = this.builder.port('input', this.builder.signal('unknown', width));
    this.unknowns.push(signal);
    return signal;
  }

  private refuse({ attributes }: Pick<JsonCell, 'attributes'>, message: string, hint?: string): never {
    return this.diagnostics.fatal(
      spanOf(attributes.src ?? this.design.attributes.src, this.diagnostics),
      message,
      hint,
    );
  }
}
