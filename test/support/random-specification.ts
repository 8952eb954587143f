// Random synthesisable specifications. Every loop that they hold is either counted or has a visible event.
import { Random } from '../../spec/random.js';

const INTEGERS = [
  'uint1',
  'int1',
  'uint3',
  'int4',
  'uint8',
  'int8',
  'uint16',
  'int16',
  'uint32',
  'int32',
  'int33',
  'uint64',
  'int128',
];
const widthOf = (type) => Number(type.replace(/\D/g, ''));

export function randomSpecification(seed) {
  return new Generator(seed).specification();
}

/** Synthesis options to go with it. */
export function randomOptions(seed) {
  const random = new Random(seed + 1e6);
  const some = (chance, highest) =>
    Object.fromEntries(
      ['alu', 'mul', 'div']
        .filter(() => random.chance(chance))
        .map((name) => [name, 1 + random.below(highest)]),
    );
  return {
    resources: { units: some(0.4, 2), latency: some(0.25, 3), pipelined: Object.keys(some(0.3, 1)) },
    reset: { activeLow: random.chance(0.2), asynchronous: random.chance(0.2) },
    ports: random.chance(0.2) ? 'axi' : 'plain',
  };
}

export class Generator {
  names = 0;
  helpers = [];
  budget = 0;

  constructor(seed) {
    const random = (this.random = new Random(seed));
    this.integers = [random.pick(INTEGERS), random.pick(INTEGERS.slice(2, 10))];
    this.array = `array [3] of ${this.integers[1]}`;
    this.types = [
      ...this.integers,
      ...this.integers,
      'bool',
      ...(random.chance(0.3) ? ['Colour', this.array] : []),
    ];
    const gate = (name) => ({
      name,
      types: this.times(random.chance(0.8) ? 1 : 2, () => random.pick(this.types)),
    });
    this.inputs = ['a', 'b', 'c'].map(gate);
    this.outputs = [...['p', 'q'].map(gate), { name: 'tick', types: [] }];
    this.levels = random.chance(0.15);
    this.interrupts = random.chance(0.3);
    this.processes = this.times(1 + random.below(3), (i) => ({
      name: `P${i}`,
      types: this.times(random.below(4), () => random.pick(this.types)),
    }));
  }

  times(n, make) {
    return Array.from({ length: n }, (_, i) => make(i));
  }

  fresh(type) {
    return { name: `v${this.names++}`, type };
  }

  declare(variables) {
    return variables.map(({ name, type }) => `${name}:${type}`).join(', ');
  }

  specification() {
    const { random } = this;
    const definitions = this.processes.map(({ name, types }) => {
      const parameters = types.map((type) => this.fresh(type));
      this.budget = 6 + random.below(14);
      const [event, scope] = this.event(parameters);
      return `process ${name} (${this.declare(parameters)}) :=\n  ${event} (${this.behaviour(scope, (inner) => this.tail(inner))})\nendproc`;
    });
    const [first] = this.integers;
    let start = this.call(this.processes[0], []);
    if (random.chance(0.12)) {
      // A second process that loops at its own pace, and takes what the first sends on `p`.
      const received = this.outputs[0].types.map((type) => this.fresh(type));
      const send = `r !${this.value(first, received, 2)};`;
      this.helpers.push(
        `Sink := p ${received.map((v) => `?${this.declare([v])}`).join(' ')}; ${send} Sink [] d ?n:uint2; r !${first}(n); Sink`,
      );
      start = `hide p in ${start} |[p]| Sink`;
    }
    const gates = [
      'a',
      'b',
      'c',
      'd',
      'p',
      'q',
      'r',
      'input halt',
      'input poke',
      'tick',
      'level pin',
      'level lamp',
    ];
    return [
      `specification Fuzz [${gates.join(', ')}] : noexit`,
      'type Colour is Red, Green, Blue endtype',
      `function mix (x, y : ${first}) : ${first} := let s = x + y in s xor (s shr 1) endfunc`,
      `behaviour (${start}) >> stop`,
      'where',
      ...definitions,
      ...this.helpers,
      'endspec',
    ].join('\n');
  }

  call({ name, types }, scope) {
    return `${name} (${types.map((type) => this.value(type, scope, 1)).join(', ')})`;
  }

  tail(scope) {
    return this.random.chance(0.04)
      ? this.random.pick(['stop', 'exit'])
      : this.call(this.random.pick(this.processes), scope);
  }

  event(scope, input = this.random.chance(0.5), gate = this.random.pick(input ? this.inputs : this.outputs)) {
    if (!input)
      return [
        `${gate.name} ${gate.types.map((type) => `!(${this.value(type, scope, 2)})`).join(' ')};`,
        scope,
      ];
    const received = gate.types.map((type) => this.fresh(type));
    return [
      `${gate.name} ${received.map((v) => `?${this.declare([v])}`).join(' ')};`,
      [...scope, ...received],
    ];
  }

  /** `finish` writes the end of each path. */
  behaviour(scope, finish) {
    const { random } = this;
    if (this.budget-- <= 0 || random.chance(0.08)) return finish(scope);
    const rest = (inner = scope) => `(${this.behaviour(inner, finish)})`;
    const variable = this.fresh(random.pick(this.types));
    const defined = () => this.value(variable.type, scope, 2);
    const kind = random.below(20);
    if (kind < 7) {
      const [event, inner] = this.event(scope);
      return `${event}\n  ${rest(inner)}`;
    }
    if (kind < 9) return `let ${this.declare([variable])} = ${defined()} in ${rest([...scope, variable])}`;
    if (kind < 10)
      return `hide g in g ?${this.declare([variable])} [${variable.name} = (${defined()})]; ${rest([...scope, variable])}`;
    if (kind < 13) return this.guarded(scope, rest);
    if (kind < 14) {
      const arms = this.inputs.slice(random.below(2)).map((gate, i) => {
        const [event, inner] = this.event(scope, true, gate);
        return `${i > 0 && random.chance(0.4) ? `[${this.value('bool', scope, 2)}] -> ` : ''}${event} ${rest(inner)}`;
      });
      if (random.chance(0.3)) arms.push(`poke; ${rest()}`);
      if (random.chance(0.3))
        arms.push(`[${this.value('bool', scope, 1)}] -> ${this.event(scope, false)[0]} ${rest()}`);
      return arms.join('\n  [] ');
    }
    if (kind < 15) {
      if (this.levels && random.chance(0.7)) {
        const sample = this.fresh('uint3');
        return random.chance(0.5)
          ? `lamp !${this.value('uint3', scope, 1)}; ${rest()}`
          : `pin ?${this.declare([sample])}; ${rest([...scope, sample])}`;
      }
      return `${random.pick(['i', `wait ${random.below(4)}`, `wait ${this.value('uint3', scope, 1)}`])}; ${rest()}`;
    }
    const results = [variable, this.fresh(random.pick(this.types))];
    return `(${this.terminating(scope, results)})\n  >> accept ${this.declare(results)} in ${rest([...scope, ...results])}`;
  }

  guarded(scope, rest) {
    const { random } = this;
    const type = random.pick(this.integers);
    const [x, y, c, d] = [type, type, 'bool', 'bool'].map((of) => `(${this.value(of, scope, 1)})`);
    const guards = random.pick([
      [c, `not ${c}`],
      [c, `not ${c}`],
      [`${x} < ${y}`, `${x} = ${y}`, `${x} > ${y}`],
      [c, d, 'true'],
    ]);
    return guards.map((guard) => `[${guard}] -> ${rest()}`).join('\n  [] ');
  }

  /** A behaviour that exits with the results' types. */
  terminating(scope, results) {
    const { random } = this;
    const exit = (given) => (inner) =>
      `exit(${results.map(({ type }, i) => (given.includes(i) ? this.value(type, inner, 2) : `any ${type}`)).join(', ')})`;
    const part = (inner, given) => {
      const left = this.budget;
      this.budget = Math.min(left, 1 + random.below(4));
      const text = `(${this.behaviour(inner, exit(given))})`;
      this.budget = left - 2;
      return text;
    };
    const kind = random.below(this.interrupts ? 8 : 5);
    if (kind < 2) return `${part(scope, [0])} ||| ${part(scope, [1])}`;
    if (kind < 3) {
      const passed = this.fresh(random.pick(this.types));
      const [event, inner] = this.event(scope);
      return `hide m in (${event} m !(${this.value(passed.type, inner, 2)}); ${part(inner, [0])}) |[m]| (m ?${this.declare([passed])}; ${part([...scope, passed], [1])})`;
    }
    if (kind < 4) return this.countedLoop(scope, results);
    if (kind < 5) return part(scope, [0, 1]);
    const [event, inner] = random.chance(0.6) ? ['halt;', scope] : this.event(scope, true);
    return `${kind < 7 ? part(scope, [0, 1]) : this.countedLoop(scope, results)} [> ${event} ${part(inner, [0, 1])}`;
  }

  countedLoop(scope, results) {
    const name = `Loop${this.names++}`;
    const [left, ...carried] = ['uint3', ...results.map(({ type }) => type)].map((type) => this.fresh(type));
    const [event, inner] = this.random.chance(0.5)
      ? ['', [left, ...carried]]
      : this.event([left, ...carried]);
    const next = (from) => results.map(({ type }) => this.value(type, from, 2)).join(', ');
    this.helpers.push(
      `${name} (${this.declare([left, ...carried])}) := [${left.name} = 0] -> exit(${carried.map((v) => v.name).join(', ')})
  [] [${left.name} <> 0] -> ${event} ${name} (${left.name} - 1, ${next(inner)})`,
    );
    return `${name} (${this.value('uint3', scope, 1)}, ${next(scope)})`;
  }

  value(type, scope, depth) {
    const { random } = this;
    const of = (other) => `(${this.value(other, scope, depth - 1)})`;
    const matching = scope.filter((variable) => variable.type === type);
    if (depth <= 0 || random.chance(0.2)) {
      if (matching.length > 0 && random.chance(0.85)) return random.pick(matching.slice(-4)).name;
      const numbers = scope.filter((variable) => variable.type !== this.array);
      if (INTEGERS.includes(type) && numbers.length > 0 && random.chance(0.6))
        return `${type}(${random.pick(numbers).name})`;
      return this.constant(type);
    }
    if (random.chance(0.12)) return `if ${of('bool')} then ${of(type)} else ${of(type)}`;
    const other = random.pick(this.integers);
    const index = () => `if true then ${this.index(scope)} else 0`;
    if (type === 'Colour') return this.value(type, scope, 0);
    if (type === this.array) {
      const element = () => of(this.integers[1]);
      return random.chance(0.4)
        ? `[${this.times(3, element).join(', ')}]`
        : `${of(type)}[${index()} := ${element()}]`;
    }
    if (type === 'bool') {
      if (random.chance(0.25))
        return `${random.pick(['', 'not '])}${of(type)} ${random.pick(['and', 'or', 'xor', '='])} ${of(type)}`;
      const compared = random.chance(0.1) ? random.pick(this.types) : other;
      return `${of(compared)} ${random.pick(compared === other ? ['=', '<>', '<', '<=', '>', '>='] : ['=', '<>'])} ${of(compared)}`;
    }
    const kind = random.below(16);
    if (kind < 9)
      return `${of(type)} ${random.pick(['+', '+', '-', '-', '*', '*', '/', 'mod', 'and', 'or', 'xor'])} ${of(type)}`;
    if (kind < 11)
      return `${of(type)} ${random.pick(['shl', 'shr'])} ${random.chance(0.4) ? random.below(widthOf(type) + 3) : of(random.pick(['uint3', 'uint8', 'uint64']))}`;
    if (kind < 12) return `${random.pick(['-', 'not '])}${of(type)}`;
    if (kind < 13)
      return type === this.integers[0] ? `mix(${of(type)}, ${of(type)})` : `${type}(${of(other)})`;
    if (kind < 14) return `${type}({${of('uint3')}, ${of('bool')}, ${of(this.integers[1])}})`;
    if (kind < 15 && this.types.includes(this.array)) return `${type}(${of(this.array)}[${index()}])`;
    const low = random.below(widthOf(other));
    return `${type}(${of(other)}[${low + random.below(widthOf(other) - low)}:${low}])`;
  }

  /** A constant index must be in range; any other need not be. */
  index(scope) {
    const numbers = scope.filter(({ type }) => type !== this.array);
    return numbers.length > 0
      ? `${this.random.pick(['uint1', 'uint3', 'int4'])}(${this.random.pick(numbers).name})`
      : '1';
  }

  constant(type) {
    const { random } = this;
    if (type === 'bool') return random.pick(['true', 'false']);
    if (type === 'Colour') return random.pick(['Red', 'Green', 'Blue']);
    if (type === this.array) return `[${this.times(3, () => this.constant(this.integers[1])).join(', ')}]`;
    return `${type}(${random.pick([0n, 1n, 2n, 3n, -1n, 1n << BigInt(widthOf(type) - 1), random.bits(widthOf(type))])})`;
  }
}
