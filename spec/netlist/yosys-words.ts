// Reads the JSON that Yosys writes for a flat design of word-level cells, so that a product stays a product.
import type { Diagnostics } from '../diagnostics.js';
import { ModuleBuilder } from './builder.js';
import { CombinationalLoop, flatten } from './flatten.js';
import type { Memory, Module, Net, Port, Signal } from './netlist.js';
import { concat, constant, HIGH, slice } from './nets.js';
import { CellLogic, operation } from './yosys-cells.js';
import { spanOf, type Bit, type JsonCell, type JsonModule } from './yosys-json.js';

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
  /** Each register's and each memory word's initial value, if it has one. */
  readonly powerUp: ReadonlyMap<Signal | Memory, readonly (bigint | undefined)[]>;
}

/** Everything must be clocked by the rising edge of the input `clock`. */
export function readYosysWords(
  json: string,
  diagnostics: Diagnostics,
  clock: string,
  wanted: readonly string[],
): WordModule {
  const modules = Object.entries((JSON.parse(json) as { modules: Record<string, JsonModule> }).modules);
  const top = modules.find(([, { attributes }]) => attributes.top);
  if (!top) return diagnostics.fatal({ start: 0, end: 0 }, 'there is no module with a body here');
  return new Reader(...top, diagnostics, clock).read(wanted);
}

class Reader {
  private readonly builder: ModuleBuilder;
  private readonly drivers = new Map<Bit, { signal: Signal; index: number }>();
  private readonly names = new Map<string, string>();
  private readonly initial = new Map<Bit, string | undefined>();
  private readonly unknowns: Signal[] = [];
  private readonly powerUp = new Map<Signal | Memory, (bigint | undefined)[]>();
  private readonly clockBit?: Bit;

  constructor(
    name: string,
    private readonly design: JsonModule,
    private readonly diagnostics: Diagnostics,
    private readonly clock: string,
  ) {
    this.builder = new ModuleBuilder(name);
    this.clockBit = design.ports[clock]?.bits[0];
    for (const [wire, { hide_name: hidden, bits, attributes }] of Object.entries(design.netnames)) {
      if (!hidden && !this.names.has(bits.join()) && !Object.hasOwn(design.ports, wire))
        this.names.set(bits.join(), wire);
      if (attributes.init) bits.forEach((bit, i) => this.initial.set(bit, attributes.init!.at(-1 - i)));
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
    const outputs = cells.map((cell) => this.outputsOf(cell));
    const logic = new CellLogic(builder, (width) => this.unknown(width));
    cells.forEach((cell, i) => {
      const [output] = outputs[i];
      if (cell.type === '$dff') this.register(cell, output);
      else if (cell.type === '$mem_v2') this.memory(cell, outputs[i]);
      else {
        const value = logic.of(cell, (bits) => this.net(bits, cell), output.width);
        builder.assign(output, value ?? this.refuse(cell, `'${cell.type}' is not logic that can be proved`));
      }
    });
    for (const [name, { signal, direction }] of ports)
      if (direction === 'output') builder.assign(signal, this.net(design.ports[name].bits, design));
    const wires = new Map<string, Signal>();
    for (const name of wanted)
      if (design.netnames[name]?.bits.length === 1)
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

  private outputsOf(cell: WordCell): Signal[] {
    const { Y, Q, RD_DATA } = cell.connections;
    if (/^\$_?(a?dlatch|sr)/i.test(cell.type))
      this.refuse(cell, 'this is a latch', 'give the signal a value on every path');
    if (!(Y ?? Q ?? RD_DATA) || !cell.type.startsWith('$'))
      this.refuse(cell, `'${cell.type}' has no body that can be proved`);
    const words = RD_DATA ? chunks(RD_DATA, parseInt(cell.parameters.WIDTH, 2)) : [Y ?? Q];
    return words.map((bits) =>
      this.drive(bits, this.builder.signal(this.names.get(bits.join()) ?? 'net', bits.length)),
    );
  }

  private register(cell: WordCell, signal: Signal): void {
    const { D, Q, CLK } = cell.connections;
    this.requireClock(cell, CLK[0], cell.parameters.CLK_POLARITY.endsWith('1'));
    this.builder.write(this.builder.register(signal), HIGH, this.net(D, cell));
    this.powerUp.set(signal, [valueOf(Q.map((bit) => this.initial.get(bit)).reverse())]);
  }

  /** Read ports are not clocked: a register after one is a cell of its own. */
  private memory(cell: WordCell, outputs: readonly Signal[]): void {
    const { builder } = this;
    const { connections, parameters } = cell;
    const [width, depth, offset, addressBits] = ['WIDTH', 'SIZE', 'OFFSET', 'ABITS'].map((name) =>
      parseInt(parameters[name], 2),
    );
    if (
      /1/.test(parameters.RD_CLK_ENABLE + parameters.RD_WIDE_CONTINUATION + parameters.WR_WIDE_CONTINUATION)
    )
      this.refuse(cell, "this memory's ports cannot be proved");
    const addresses = (port: string): Net[] =>
      chunks(connections[port], addressBits).map((bits) =>
        builder.share('net', operation('sub', [this.net(bits, cell), constant(offset, addressBits)])),
      );
    const writes: Memory['writes'][number][] = [];
    const memory = builder.memory(parameters.MEMID, width, depth, writes);
    const [enables, data] = ['WR_EN', 'WR_DATA'].map((port) => chunks(connections[port], width));
    addresses('WR_ADDR').forEach((address, i) => {
      this.requireClock(
        cell,
        connections.WR_CLK[i],
        parameters.WR_CLK_ENABLE.at(-1 - i) === '1' && parameters.WR_CLK_POLARITY.at(-1 - i) === '1',
      );
      const value = this.net(data[i], cell);
      if (new Set(enables[i]).size === 1)
        return void writes.push({ enable: this.net(enables[i].slice(0, 1), cell), address, value });
      // The bits that are not enabled keep what the word holds after the earlier ports' writes.
      const mask = builder.share('net', this.net(enables[i], cell));
      const kept = writes.reduce<Net>(
        (word, write) =>
          builder.share(
            'net',
            operation('mux', [
              operation('and', [write.enable, operation('eq', [write.address, address])]),
              write.value,
              word,
            ]),
          ),
        { kind: 'read', memory, address, width },
      );
      const parts = [operation('and', [mask, value]), operation('and', [operation('not', [mask]), kept])];
      const enable = operation('not', [operation('eq', [mask, constant(0, width)])]);
      writes.push({ enable, address, value: builder.share('net', operation('or', parts)) });
    });
    addresses('RD_ADDR').forEach((address, i) => {
      const word: Net = { kind: 'read', memory, address, width };
      const isInside = depth < 2 ** addressBits && operation('ult', [address, constant(depth, addressBits)]);
      builder.assign(outputs[i], isInside ? operation('mux', [isInside, word, this.unknown(width)]) : word);
    });
    this.powerUp.set(
      memory,
      chunks([...parameters.INIT], width)
        .map(valueOf)
        .reverse(),
    );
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

function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: items.length / size }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** Undefined unless every digit is known. The highest comes first. */
function valueOf(digits: readonly (string | undefined)[]): bigint | undefined {
  return digits.every((digit) => digit === '0' || digit === '1') ? BigInt(`0b${digits.join('')}`) : undefined;
}
