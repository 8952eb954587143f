// The small pieces that every kind of network is made of.
import type { ModuleBuilder, ResetStyle } from '../../spec/netlist/builder.js';
import type { Module, Net, Signal } from '../../spec/netlist/netlist.js';
import { and, arithmetic, constant, equal, HIGH, LOW, mux, not, xor } from '../../spec/netlist/nets.js';
import { bitsFor } from '../../spec/process/types.js';
import { Block } from './block.js';

/** Builds each module once for all that ask with equal parameters. */
export class Library {
  private readonly modules = new Map<string, Module>();

  constructor(readonly reset?: ResetStyle) {}

  module(name: string, parameters: unknown, build: (block: Block) => Module): Module {
    const key = JSON.stringify([name, parameters]);
    if (!this.modules.has(key)) this.modules.set(key, build(new Block(name, this.reset)));
    return this.modules.get(key)!;
  }

  /**
   * A FIFO whose user minds `empty` and `full`. A word may be put and got in one cycle while it is empty, if the
   * user takes that word from `put_data`.
   */
  fifo(width: number, depth: number, { showsFill = false } = {}): Module {
    return this.module(`${showsFill ? 'counted_' : ''}fifo_${depth}x${width}`, [], (block) => {
      const [put, data, get] = [block.input('put'), block.input('put_data', width), block.input('get')];
      const fill = block.state('fill', bitsFor(depth));
      countUpAndDown(block, fill, put, get);
      if (depth === 1) {
        const word = block.state('word', width);
        block.write(word, put, data);
        block.output('oldest', word);
      } else block.output('oldest', ring(block, 'words', depth, { put, data, get }));
      block.output('empty', is(fill, 0));
      block.assert(
        not(and(put, not(get), block.output('full', is(fill, depth)))),
        'a word is put into a full queue',
      );
      if (showsFill) block.port('output', fill);
      return block.close('A queue. Its user minds whether it is empty or full.');
    });
  }
}

export function is(net: Net, value: number): Net {
  return equal(net, constant(value, net.width));
}

export function plusOne(net: Net): Net {
  return arithmetic('add', net, constant(1, net.width));
}

/** A register that counts from 0 to `size` - 1, and round again. */
export function wheel(
  builder: ModuleBuilder,
  name: string,
  size: number,
  turns: Net = HIGH,
  { width = bitsFor(size - 1), comment }: { width?: number; comment?: string } = {},
): Signal {
  const count = builder.register(builder.signal(name, width, comment));
  const wrapped = mux(is(count, size - 1), constant(0, width), plusOne(count));
  builder.write(count, turns, 2 ** width === size ? plusOne(count) : wrapped);
  return count;
}

/** A memory that is written and read in turn, round and round. Gives its oldest word. */
export function ring(
  block: Block,
  name: string,
  depth: number,
  { put, data, get }: Readonly<Record<'put' | 'data' | 'get', Net>>,
): Net {
  const pointer = (name: string, moves: Net): Net => (depth === 1 ? LOW : wheel(block, name, depth, moves));
  const [tail, head] = [pointer('write_at', put), pointer('read_at', get)];
  const memory = block.memory(name, data.width, depth, [{ enable: put, address: tail, value: data }]);
  return { kind: 'read', memory, address: head, width: data.width };
}

export function countUpAndDown(block: Block, count: Signal, up: Net, down: Net): void {
  const step = mux(up, constant(1, count.width), constant(-1, count.width));
  block.write(count, xor(up, down), arithmetic('add', count, step));
}

/** Whether any of some conditions holds. */
export function some(block: Block, name: string, conditions: readonly Net[]): Net {
  return block.label(name, block.any(name, conditions));
}

/** The value whose condition holds, of conditions that exclude each other. */
export function chosen(block: Block, name: string, conditions: readonly Net[], values: readonly Net[]): Net {
  const cases = conditions.map((when, index) => ({ when, value: values[index] }));
  return block.label(name, block.select(name, cases));
}
