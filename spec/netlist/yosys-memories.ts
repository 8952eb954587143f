// A memory from the cells that are its ports. Read ports are not clocked: a register after one is a cell of its own.
import type { ModuleBuilder } from './builder.js';
import type { Memory, Net } from './netlist.js';
import { and, constant, not, or } from './nets.js';
import { operation } from './yosys-cells.js';
import type { Bit } from './yosys-json.js';
import type { WordCell } from './yosys-words.js';

export interface JsonMemory {
  readonly width: number;
  readonly size: number;
  readonly start_offset: number;
}

/** How the ports are wired. */
export interface Surroundings {
  readonly builder: ModuleBuilder;
  net(bits: readonly Bit[], reader: WordCell): Net;
  unknown(width: number): Net;
  hasSignedIndex(port: WordCell): boolean;
}

type Write = Memory['writes'][number];

export class MemoryPorts {
  readonly memory: Memory;
  /** By address: the digits of each word that has an initial value, the highest first. */
  readonly initial: string[] = [];
  private readonly writes: Write[] = [];
  private readonly writers: (Write & { readonly id: number; readonly mask: Net })[] = [];

  constructor(
    name: string,
    private readonly shape: JsonMemory,
    private readonly around: Surroundings,
  ) {
    this.memory = around.builder.memory(name, shape.width, shape.size, this.writes);
  }

  read(port: WordCell): Net {
    const { memory } = this;
    const { width, depth } = memory;
    const address = this.addressOf(port);
    const word: Net = { kind: 'read', memory, address, width };
    if (depth >= 2 ** address.width) return word;
    const isInside = operation('ult', [address, constant(depth, address.width)]);
    return operation('mux', [isInside, word, this.around.unknown(width)]);
  }

  /** In the order of their `PORTID`. */
  write(port: WordCell): void {
    const { around, memory, writes } = this;
    const { width } = memory;
    const { EN, DATA } = port.connections;
    const share = (net: Net): Net => around.builder.share('net', net);
    const merged = (mask: Net, high: Net, low: Net): Net => share(or(and(mask, high), and(not(mask), low)));
    const [address, mask] = [this.addressOf(port), share(around.net(EN, port))];
    const meets = (other: Write): Net => {
      const bits = Math.max(address.width, other.address.width);
      const addresses = [other.address, address].map((net) => around.builder.resize(net, bits, false));
      return and(other.enable, operation('eq', addresses));
    };
    let value = share(around.net(DATA, port));
    // Two blocks that write the same bit race.
    for (const other of this.writers) {
      if (port.parameters.PRIORITY_MASK.at(-1 - other.id) === '1') continue;
      value = share(
        operation('mux', [meets(other), merged(other.mask, around.unknown(width), value), value]),
      );
    }
    const isWhole = new Set(EN).size === 1;
    if (!isWhole) {
      // The bits that are not enabled keep what the word holds after the earlier ports' writes.
      const kept = writes.reduce<Net>(
        (word, other) => share(operation('mux', [meets(other), other.value, word])),
        { kind: 'read', memory, address, width },
      );
      value = merged(mask, value, kept);
    }
    const enable = isWhole
      ? around.net(EN.slice(0, 1), port)
      : share(not(operation('eq', [mask, constant(0, width)])));
    writes.push({ enable, address, value });
    this.writers.push({ enable, address, value, mask, id: parseInt(port.parameters.PORTID, 2) });
  }

  /** In the order of their `PRIORITY`. False unless the address and the values are constants. */
  initialise(port: WordCell): boolean {
    const { width, size, start_offset: offset } = this.shape;
    const { ADDR, DATA, EN } = port.connections;
    if (!/^[01]+$/.test(ADDR.join('')) || [...ADDR, ...DATA, ...EN].some((bit) => typeof bit === 'number'))
      return false;
    const address = BigInt(`0b${ADDR.toReversed().join('')}`);
    const first = Number(this.isSigned(port) ? BigInt.asIntN(ADDR.length, address) : address) - offset;
    for (let at = Math.max(first, 0); at < Math.min(first + DATA.length / width, size); at++)
      this.initial[at] = EN.map((enabled, i) =>
        enabled === '1' ? DATA[(at - first) * width + i] : (this.initial[at]?.at(-1 - i) ?? 'x'),
      )
        .reverse()
        .join('');
    return true;
  }

  /** Only a memory with negative bounds can tell how 32 bits are read, and simulators take them as an integer. */
  private isSigned(port: WordCell): boolean {
    return port.connections.ADDR.length === 32
      ? this.shape.start_offset < 0
      : this.around.hasSignedIndex(port);
  }

  /** From the first word, and wide enough that an index outside the memory does not wrap into it. */
  private addressOf(port: WordCell): Net {
    const { around } = this;
    const { size, start_offset: offset } = this.shape;
    const [index, isSigned] = [around.net(port.connections.ADDR, port), this.isSigned(port)];
    if (offset === 0 && !isSigned) return around.builder.share('net', index);
    const width = Math.max(index.width, (Math.abs(offset) + size).toString(2).length) + 1;
    const wide = around.builder.resize(index, width, isSigned, 'net');
    return around.builder.share('net', operation('sub', [wide, constant(offset, width)]));
  }
}
