// A netlist as words: what each output and the next value of each register are, given the registers and the inputs.
import type { Words } from '../../../solvers/words/store.js';
import type { Word } from '../../../solvers/words/word.js';
import type { Net, Signal } from '../../../spec/netlist/netlist.js';
import { RESET_CYCLES, type Storage, type Subject } from '../subject.js';

/** A register, or one word of a memory. */
export interface Cell {
  readonly storage: Storage;
  readonly address: number;
  readonly symbol: Word;
  next: Word;
}

interface Write {
  readonly enable: Word;
  readonly value: Word;
  readonly address?: Word;
}

export class Machine {
  readonly cells: Cell[] = [];
  /** By a cell's symbol. */
  readonly indices = new Map<Word, number>();
  /** The cells just after reset. */
  readonly start: readonly Word[];
  /** What they held before it. */
  readonly powerUp: readonly Word[];
  private readonly signals = new Map<Signal, Word>();
  /** Each memory's first cell and its write ports. */
  readonly memories: { readonly first: number; readonly depth: number; readonly writes: readonly Write[] }[] =
    [];
  private readonly contents = new Map<Storage, Word[]>();

  constructor(
    readonly words: Words,
    readonly subject: Subject,
  ) {
    const { module, foreign } = subject;
    for (const { signal } of module.registers) this.signals.set(signal, this.declare(signal, 1)[0]);
    for (const memory of module.memories) this.declare(memory, memory.depth);
    for (const { signal, direction } of module.ports)
      if (direction === 'input') this.signals.set(signal, words.symbol(signal.width));
    this.signals.set(module.reset.signal, words.constant(Number(module.reset.activeLow), 1));
    if (foreign) {
      this.powerUp = this.cells.map(({ storage, address }) =>
        this.initialValue(foreign.powerUp.get(storage)?.[address] ?? 'x'.repeat(storage.width)),
      );
      this.start = this.afterReset(foreign);
      this.signals.set(foreign.reset, words.constant(Number(foreign.activeLow), 1));
    } else {
      const values = module.registers.map(({ resetValue }) => resetValue.value);
      this.start = this.powerUp = this.cells.map(({ storage }, i) =>
        i < values.length ? words.constant(values[i], storage.width) : words.symbol(storage.width),
      );
    }
    this.connect();
  }

  signal(signal: Signal): Word {
    return this.signals.get(signal)!;
  }

  /** What is not known of it comes from one symbol of the same width. */
  private initialValue(digits: string): Word {
    const { words } = this;
    const any = words.symbol(digits.length);
    return words.concat(
      Array.from(digits.matchAll(/([01]+)|[^01]+/g), ({ 0: { length }, 1: known, index }) =>
        known
          ? words.constant(BigInt(`0b${known}`), length)
          : words.slice(any, digits.length - index - length, length),
      ),
    );
  }

  private afterReset({ reset, activeLow }: NonNullable<Subject['foreign']>): readonly Word[] {
    const { words, cells, indices } = this;
    this.signals.set(reset, words.constant(Number(!activeLow), 1));
    this.connect();
    const valids = this.subject.gates.flatMap(({ direction, handshake }) =>
      handshake && direction === 'input' ? this.signal(handshake.valid) : [],
    );
    let values = this.powerUp;
    for (let cycle = 0; cycle < RESET_CYCLES; cycle++) {
      const before = values;
      const apply = words.substitution((part) => {
        if (part.op !== 'symbol') return undefined;
        return valids.includes(part) ? words.false : (before[indices.get(part)!] ?? words.symbol(part.width));
      });
      values = cells.map(({ next }) => apply(next));
    }
    return values;
  }

  private declare(storage: Storage, depth: number): Word[] {
    const symbols = Array.from({ length: depth }, () => this.words.symbol(storage.width));
    symbols.forEach((symbol, address) =>
      this.indices.set(symbol, this.cells.push({ storage, address, symbol, next: symbol }) - 1),
    );
    this.contents.set(storage, symbols);
    return symbols;
  }

  private connect(): void {
    const { words } = this;
    const { wires, registers, memories } = this.subject.module;
    for (const { signal, value } of wires) this.signals.set(signal, this.net(value));
    const writes = new Map<Storage, Write[]>();
    for (const owner of [...registers, ...memories])
      writes.set(
        'signal' in owner ? owner.signal : owner,
        owner.writes.map((write) => ({
          enable: this.net(write.enable),
          value: this.net(write.value),
          address: 'address' in write ? this.net(write.address as Net) : undefined,
        })),
      );
    memories.forEach((memory, i) => {
      const first = this.indices.get(this.contents.get(memory)![0])!;
      this.memories[i] = { first, depth: memory.depth, writes: writes.get(memory)! };
    });
    for (const cell of this.cells)
      cell.next = writes.get(cell.storage)!.reduce((before, { enable, value, address }) => {
        const written = address ? words.mux(words.is(address, cell.address), value, before) : value;
        return words.mux(enable, written, before);
      }, cell.symbol);
  }

  private net(net: Net): Word {
    const { words } = this;
    switch (net.kind) {
      case 'signal':
        return this.signal(net);
      case 'constant':
        return words.constant(net.value, net.width);
      case 'slice':
        return words.slice(this.signal(net.signal), net.low, net.width);
      case 'read':
        return words.pick(this.net(net.address), this.contents.get(net.memory)!);
      case 'operation': {
        const { operator: op, width } = net;
        const args = net.operands.map((operand) => this.net(operand));
        if (op === 'neg') return words.binary('sub', words.constant(0, width), args[0]);
        if (op === 'and' || op === 'or' || op === 'xor') return args.reduce((a, b) => words.binary(op, a, b));
        return words.rebuild({ op, width, args, param: 0 }, args);
      }
    }
  }
}

/** The machine's words in one clock cycle. It computes only what is asked for, and skips what is not selected. */
export class Cycle {
  private readonly values = new Map<Word, Word>();

  /** `known` holds the value of each condition that has been decided. */
  constructor(
    private readonly machine: Machine,
    readonly cells: readonly Word[],
    readonly inputs: ReadonlyMap<Word, Word>,
    readonly known: ReadonlyMap<Word, Word>,
  ) {}

  port(signal: Signal): Word {
    return this.of(this.machine.signal(signal));
  }

  /** The cells after the clock edge. Each value that is worked out passes through `settled`; for a register, with its index. */
  next(settled: (word: Word, register?: number) => Word): Word[] {
    const { words, cells, memories, subject } = this.machine;
    const next = [...this.cells];
    subject.module.registers.forEach((_, i) => (next[i] = settled(this.of(cells[i].next), i)));
    for (const { first, depth, writes } of memories)
      for (const write of writes) {
        const enable = settled(this.of(write.enable));
        if (enable === words.false) continue;
        const [address, value] = [write.address!, write.value].map((word) => settled(this.of(word)));
        const known = address.value === undefined ? undefined : Number(address.value);
        for (let i = known ?? 0; i < depth && i <= (known ?? depth); i++)
          next[first + i] = words.mux(
            enable,
            words.mux(words.is(address, i), value, next[first + i]),
            next[first + i],
          );
      }
    return next;
  }

  of(word: Word): Word {
    if (word.value !== undefined) return word;
    let value = this.values.get(word);
    if (value) return value;
    value = this.compute(word);
    if (value.width === 1) value = this.known.get(value) ?? value;
    this.values.set(word, value);
    return value;
  }

  private compute(word: Word): Word {
    const { words, indices } = this.machine;
    const { op, args } = word;
    if (op === 'symbol') return this.inputs.get(word) ?? this.cells[indices.get(word)!] ?? word;
    const first = this.of(args[0]);
    if (op === 'mux' && first.value !== undefined) return this.of(args[first.value ? 1 : 2]);
    if (op === 'pick' && first.value !== undefined && first.value < args.length - 1)
      return this.of(args[1 + Number(first.value)]);
    if ((op === 'and' && first.value === 0n) || (op === 'or' && first === words.true)) return first;
    return words.rebuild(
      word,
      args.map((arg) => this.of(arg)),
    );
  }
}
