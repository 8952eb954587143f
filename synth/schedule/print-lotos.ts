// A schedule as LOTOS/HD: the events of each step in parallel, and the steps joined by `>>`.
import { PROCESS_KEYWORDS } from '../../spec/process/tokens.js';
import { arrayType, formatValue, scalarsOf, unpack, type Type } from '../../spec/process/types.js';
import { jumpsOf, type Event, type Jump, type Region, type VisibleGate } from '../flow/flow.js';
import { applied, atom, constantPhrase, type Phrase } from '../flow/notation.js';
import {
  hardwareType,
  sourcesOf,
  wiringUnder,
  type Computed,
  type Memory,
  type Value,
} from '../flow/values.js';
import { followersOfPorts, type Machine, type Phase } from './machine.js';

const MAX_INLINE = 80;
const MAX_INDENT = 20;
/** Each thread's `exit` lists the values of all, so more threads than this are joined in groups. */
const MAX_THREADS = 16;

export function printScheduled(name: string, machine: Machine): string {
  const { gates, start, regions, memories = [] } = machine.schedule.flow;
  const gateList = gates.length > 0 ? ` [${gates.map((gate) => gate.name).join(', ')}]` : '';
  const lines = [
    `specification ${name}${gates.length > 0 ? ` [${gates.map(declaration).join(', ')}]` : ''} : noexit`,
  ];
  const first = start.args.map((arg) => constantPhrase(arg as Value & { kind: 'constant' }, false).text);
  lines.push(`behaviour ${call(start.target, gateList, [...first, ...memories.map(blank)])}`);
  if (regions.length > 0) lines.push('where');
  const followers = followersOfPorts(machine);
  const processes = regions.map((region) => new RegionPrinter(region, machine, gateList, followers).print());
  return [...lines, ...processes, 'endspec', ''].join('\n');
}

function declaration({ name, level, direction, types, initial }: VisibleGate): string {
  if (!level) return direction === 'input' && types.length === 0 ? `input ${name}` : name;
  const scalars = types.flatMap(scalarsOf).map(hardwareType);
  const first = unpack(scalars, initial).map((value, i) => formatValue(scalars[i], value));
  return initial === 0n ? `level ${name}` : `level ${name} = ${nested(types[0], first)}`;
}

/** Every process takes every RAM. Its first value does not matter, since a region fills it. */
function blank({ word, depth }: Memory): string {
  return word.kind === 'int' ? '0' : formatValue(arrayType(word, depth), 0n);
}

function call(target: Region | undefined, gateList: string, args: readonly string[]): string {
  return target ? `${target.name}${gateList}${args.length > 0 ? ` (${args.join(', ')})` : ''}` : 'stop';
}

/** Takes as many scalars off the list as one value of the type has, and writes that value. */
function nested(type: Type, scalars: string[]): string {
  return type.kind === 'array'
    ? `[${Array.from({ length: type.length }, () => nested(type.element, scalars)).join(', ')}]`
    : scalars.shift()!;
}

class RegionPrinter {
  private readonly lines: string[] = [];
  private readonly names = new Map<Value, string>();
  private readonly uses = new Map<string, number>();
  private readonly gates: readonly VisibleGate[];
  /** Under `[>` a call cannot be the last thing, so a jump exits with the number of its target instead. */
  private readonly targets: readonly (Region | undefined)[];
  /** The long pieces of wiring that have a name on the path being printed. */
  private hoisted = new Map<Value, string>();
  private readonly memories = new Map<Memory, string>();
  private depth = 2;

  constructor(
    private readonly region: Region,
    private readonly machine: Machine,
    private readonly gateList: string,
    private readonly followers: ReadonlySet<Computed>,
  ) {
    this.gates = machine.schedule.flow.gates;
    for (const memory of machine.schedule.flow.memories ?? [])
      this.memories.set(memory, this.fresh(memory.name));
    this.targets =
      region.interrupts.length > 0 ? [...new Set(jumpsOf(region).map(({ target }) => target))] : [];
  }

  print(): string {
    const { name, parameters, interrupts } = this.region;
    const declared = [
      ...parameters.map((parameter) => this.declared(parameter)),
      ...this.declaredMemories(this.memories),
    ];
    const formals = declared.length > 0 ? ` (${declared.join(', ')})` : '';
    const [root] = this.machine.entries.get(this.region)!.phases;
    if (interrupts.length === 0) this.phases(root);
    else {
      this.bracketed('', () => this.phases(root));
      interrupts.forEach(({ event, jump }, i) =>
        this.bracketed(`${i === 0 ? '[>' : '[]'} ${this.event(event)}; `, () => this.jump(jump)),
      );
      this.dispatch();
    }
    return [`  process ${name}${this.gateList}${formals} : noexit :=`, ...this.lines, '  endproc'].join('\n');
  }

  private phases(phase: Phase): void {
    for (; ; phase = phase.end.state.phases[0]) {
      if (!phase.parent) this.line(`(* step ${phase.state.step} *)`);
      this.define(phase.starting.filter((operation) => !this.followers.has(operation)));
      if (phase.events.length > 0) this.line(this.events(phase.events));
      this.define(phase.starting.filter((operation) => this.followers.has(operation)));
      if (phase.end.kind !== 'next') break;
    }
    const { end } = phase;
    if (end.kind === 'jump') return this.jump(end);
    let heads: string[];
    if (end.kind === 'branch') {
      const { text } = this.phrase(end.condition);
      heads = [`[${text}] -> `, `[not (${text})] -> `];
    } else {
      heads = [
        ...end.arms.map(({ guard, event }) => `[${this.phrase(guard).text}] -> ${this.event(event)}; `),
        '[true] -> i; ',
      ];
      if (end.delay) this.line(`(${this.wait(end.delay)}; exit) >>`);
    }
    end.outcomes.forEach((outcome, i) =>
      this.bracketed(`${i > 0 ? '[] ' : ''}${heads[i]}`, () => this.phases(outcome)),
    );
  }

  /** The definitions of one `let` do not see each other, so a chained operation starts another. */
  private define(operations: readonly Computed[]): void {
    const pending = new Map<Value, string>();
    const flush = (): void => {
      if (pending.size > 0) this.line(`let ${[...pending.values()].join(', ')} in`);
      pending.clear();
    };
    for (const operation of operations) {
      if (operation.operator === 'store') continue;
      if (sourcesOf(operation.operands).some((source) => pending.has(source))) flush();
      const text = this.definition(operation, this.memories);
      pending.set(operation, `${this.declared(operation)} = ${text}`);
    }
    flush();
  }

  private definition(operation: Computed, versions: ReadonlyMap<Memory, string>): string {
    const memory = operation.memory && { ...operation.memory, name: versions.get(operation.memory)! };
    return applied({ ...operation, memory }, (operand) => this.phrase(operand), true).text;
  }

  private declaredMemories(names: ReadonlyMap<Memory, string>): string[] {
    return [...names].map(([{ word, depth }, name]) => `${name}:${arrayType(word, depth).name}`);
  }

  /** The events in parallel, up to the `>>` and the `accept` that pass on what they received. */
  private events(events: readonly Event[]): string {
    const inputsOf = (some: readonly Event[]): Value[] =>
      some.flatMap(({ kind, values }) => (kind === 'input' ? values : []));
    const received = inputsOf(events);
    const size = received.length > 0 ? Math.ceil(events.length / MAX_THREADS) : 1;
    const threads = Array.from({ length: Math.ceil(events.length / size) }, (_, index) => {
      const group = events.slice(index * size, (index + 1) * size);
      const own = new Set(inputsOf(group));
      const results = received.map((value) => (own.has(value) ? this.name(value) : `any ${value.type.name}`));
      const exit = `exit${results.length > 0 ? `(${results.join(', ')})` : ''}`;
      if (group.length > 1) return `(${this.events(group)} ${exit})`;
      const [event] = group;
      const wait = event.delay && event.kind !== 'pause' ? `${this.wait(event.delay)}; ` : '';
      return `${wait}${this.event(event)}; ${exit}`;
    });
    const accept =
      received.length > 0 ? ` accept ${received.map((value) => this.declared(value)).join(', ')} in` : '';
    return `(${threads.join(' ||| ')}) >>${accept}`;
  }

  private event({ kind, gate, values }: Event): string {
    if (kind === 'pause') return `${this.wait(values[0])}`;
    const { name, types } = this.gates[gate];
    if (kind === 'input') return name + values.map((value) => ` ?${this.declared(value)}`).join('');
    const phrases = values.map((value) => this.phrase(value, true));
    const scalars = phrases.map(({ text, atomic }) => (atomic ? text : `(${text})`));
    return name + types.map((type) => ` !${nested(type, scalars)}`).join('');
  }

  /** A square bracket after `wait` would start a list of gates. */
  private wait(cycles: Value): string {
    const { text } = this.phrase(cycles, true);
    return `wait ${text.startsWith('[') ? `(${text})` : text}`;
  }

  private jump({ target, args, stores = [] }: Jump): void {
    const versions = new Map(this.memories);
    for (const store of stores) {
      const [text, name] = [this.definition(store, versions), this.fresh(store.memory!.name)];
      this.line(`let ${name} = ${text} in`);
      versions.set(store.memory!, name);
    }
    const given = args.map((arg) => this.phrase(arg).text);
    if (this.targets.length === 0)
      return this.line(call(target, this.gateList, [...given, ...versions.values()]));
    const results = this.targets.flatMap((other) =>
      other === target ? given : (other?.parameters.map(({ type }) => formatValue(type, 0n)) ?? []),
    );
    this.line(`exit(${[this.targets.indexOf(target), ...results, ...versions.values()].join(', ')})`);
  }

  private dispatch(): void {
    const tag = this.fresh('next');
    const memories = new Map([...this.memories.keys()].map((memory) => [memory, this.fresh(memory.name)]));
    const args = this.targets.map(
      (target) => target?.parameters.map(({ names, type }) => ({ name: this.fresh(names[0]), type })) ?? [],
    );
    this.line(
      `>> accept ${[`${tag}:uint16`, ...args.flat().map(({ name, type }) => `${name}:${type.name}`), ...this.declaredMemories(memories)].join(', ')} in`,
    );
    this.targets.forEach((target, i) => {
      this.line(
        `${i > 0 ? '[] ' : '   '}[${tag} = ${i}] -> ${call(target, this.gateList, [
          ...args[i].map(({ name }) => name),
          ...memories.values(),
        ])}`,
      );
    });
  }

  /** Long wiring is named from the bottom up, so that what is left to recurse on is short. */
  private phrase(value: Value, cast = false): Phrase {
    for (const wiring of wiringUnder(value, this.hoisted)) this.shortPhrase(wiring);
    return this.shortPhrase(value, cast);
  }

  private shortPhrase(value: Value, cast = false): Phrase {
    if (value.kind === 'constant') return constantPhrase(value, cast);
    if (value.kind !== 'wiring') return atom(this.name(value));
    if (!this.hoisted.has(value)) {
      const phrase = applied(value, (operand) => this.shortPhrase(operand), true);
      if (phrase.text.length <= MAX_INLINE) return phrase;
      this.hoisted.set(value, this.fresh(value.names[0]));
      this.line(`let ${this.hoisted.get(value)}:${value.type.name} = ${phrase.text} in`);
    }
    return atom(this.hoisted.get(value)!);
  }

  private bracketed(head: string, print: () => void): void {
    const outer = this.hoisted;
    this.hoisted = new Map(outer);
    this.line(`${head}(`);
    this.depth++;
    print();
    this.depth--;
    this.lines[this.lines.length - 1] += ')';
    this.hoisted = outer;
  }

  private declared(value: Value): string {
    return `${this.name(value)}:${value.type.name}`;
  }

  private name(value: Value): string {
    if (!this.names.has(value)) this.names.set(value, this.fresh(value.names[0]));
    return this.names.get(value)!;
  }

  private fresh(wanted = 't'): string {
    const base = wanted.replaceAll("'", '_');
    const earlier = this.uses.get(base) ?? Number(PROCESS_KEYWORDS.has(base.toLowerCase()));
    this.uses.set(base, earlier + 1);
    return earlier === 0 ? base : this.fresh(`${base}_${earlier + 1}`);
  }

  private line(text: string): void {
    this.lines.push('  '.repeat(Math.min(this.depth, MAX_INDENT)) + text);
  }
}
