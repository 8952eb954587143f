// Random loops that can be pipelined, and random networks of looping processes.
import { Random } from '../../spec/random.js';
import { Generator } from './random-specification.js';

export const randomLoop = (seed) => new Loops(seed).specification();
export const randomNetwork = (seed) => new Networks(seed).specification();

const PRELUDE = (first) => [
  'type Colour is Red, Green, Blue endtype',
  `function mix (x, y : ${first}) : ${first} := let s = x + y in s xor (s shr 1) endfunc`,
];

class Loops extends Generator {
  specification() {
    const { random } = this;
    const carried = this.times(random.below(4), () => this.fresh(random.pick(this.types)));
    const left = this.fresh('uint3');
    const scope = [left, ...carried];
    const again = (inner) =>
      `Loop (${left.name} - 1${carried.map((v) => `, ${random.chance(0.2) ? v.name : this.value(v.type, inner, random.below(3))}`).join('')})`;
    const begin = (inner) => `Loop (${scope.map(({ type }) => this.value(type, inner, 1)).join(', ')})`;
    const kind = random.below(4);
    const ends = kind === 0 ? [] : kind === 1 ? ['stop'] : ['Start ()', 'Other', 'Start ()', 'stop'];
    const leave = (inner) => {
      const end = random.pick(random.chance(0.9) ? ends.slice(0, 3) : ends);
      const after =
        end === 'Other'
          ? `Other (${this.value('uint3', inner, 1)}, ${this.value(this.integers[1], inner, 1)})`
          : end;
      return this.times(random.below(3), () => this.event(inner, false)[0]).join(' ') + after;
    };
    this.budget = 2 + random.below(6);
    const [event, inner] = this.event(scope, random.chance(0.8));
    const finish = (last) =>
      ends.length > 0 && random.chance(0.1)
        ? `([${this.value('bool', last, 1)}] -> ${leave(last)} [] [true] -> ${again(last)})`
        : again(last);
    const round = `${event} ${this.body(inner, finish)}`;
    const loop =
      ends.length > 0 ? `[${left.name} = 0] -> ${leave(scope)}\n  [] [${left.name} <> 0] -> ${round}` : round;
    const [first, known] = this.event([], true);
    const [count, sum] = [this.fresh('uint3'), this.fresh(this.integers[1])];
    const [step, seen] = this.event([count, sum]);
    return [
      'specification Fuzz [a, b, c, p, q, tick] : noexit',
      ...PRELUDE(this.integers[0]),
      `behaviour ${kind < 2 && random.chance(0.7) ? begin([]) : 'Start ()'}`,
      'where',
      `Start := ${first} ${random.chance(0.2) ? 'wait 2; ' : ''}${begin(known)}`,
      `Loop (${this.declare(scope)}) := ${loop}`,
      `Other (${this.declare([count, sum])}) := [${count.name} = 0] -> ${this.event([sum], false)[0]} Start ()
  [] [${count.name} <> 0] -> ${step} Other (${count.name} - 1, ${this.value(sum.type, seen, 2)})`,
      ...this.helpers,
      'endspec',
    ].join('\n');
  }

  body(scope, finish) {
    const { random } = this;
    if (this.budget-- <= 0) return finish(scope);
    const rest = (inner = scope) => `(${this.body(inner, finish)})`;
    const variable = this.fresh(random.pick(this.types));
    const kind = random.below(12);
    if (kind < 5) {
      const [event, inner] = this.event(scope, random.chance(0.3));
      return `${event}\n  ${rest(inner)}`;
    }
    if (kind < 8)
      return `let ${this.declare([variable])} = ${this.value(variable.type, scope, 3)} in ${rest([...scope, variable])}`;
    if (kind < 10) return `(${this.guarded(scope, rest)})`;
    const part = (given) => {
      const [event, inner] = random.chance(0.7) ? this.event(scope) : ['', scope];
      return `${event} exit(${given ? this.value(variable.type, inner, 2) : `any ${variable.type}`})`;
    };
    const parts = kind < 11 ? `${part(true)} ||| ${part(false)}` : this.guarded(scope, () => part(true));
    return `((${parts}) >> accept ${this.declare([variable])} in ${rest([...scope, variable])})`;
  }
}

/** Every round of every process passes a port, or a gate that a port feeds, so silence means that it is stuck. */
class Networks extends Generator {
  specification() {
    const { random } = this;
    const type = (this.type = random.pick(['uint3', 'uint8', 'int8', 'uint16']));
    this.integers = [type, type];
    this.types = [type, 'bool'];
    const size = random.pick([2, 2, 3, 3, 3, 4]);
    const nodes = this.times(size, (i) => ({ name: `N${i}`, inputs: [], outputs: [], meets: [] }));
    const hidden = [];
    const link = (senders, receivers) => {
      const name = `g${hidden.length}`;
      hidden.push(name);
      for (const node of senders) node.outputs.push(name);
      for (const node of receivers) node.inputs.push(name);
      return name;
    };
    /** The gates on which the parallel operator in front of each process synchronises. */
    const sync = nodes.map(() => []);
    const ports = [];
    const port = (node, side) => node[side].push(ports[ports.push(`${side[0]}${ports.length}`) - 1]);
    port(nodes[0], 'inputs');
    port(nodes.at(-1), 'outputs');
    nodes.slice(1).forEach((node, before) => {
      const i = before + 1;
      const from = nodes[random.below(i)];
      const kind = random.below(20);
      if (kind < 2) {
        port(node, 'inputs');
        port(from, 'outputs');
      } else if (kind < 4) {
        // A port that two processes share, by turns or together.
        const [shared] = nodes[0].inputs;
        node.inputs.push(shared);
        if (kind < 3) sync[i].push(shared);
      } else if (kind < 7 && hidden.length > 0) {
        const name = random.pick(hidden);
        node.inputs.push(name);
        sync[i].push(name);
      } else if (kind < 10 && i > 1) {
        const senders = [nodes[0], nodes[1]];
        sync[i].push(kind < 9 ? link(senders, [node]) : link([node], senders));
        if (kind === 9) port(node, 'inputs');
      } else sync[i].push(link([from], [node]));
      if (random.chance(0.25)) sync[i].push(link([node], [from]));
      if (random.chance(0.12)) {
        sync[i].push(link([], []));
        for (const member of [from, node]) member.meets.push(hidden.at(-1));
      }
      if (random.chance(0.2)) port(node, 'inputs');
    });
    const last = nodes.at(-1).outputs[0];
    for (const node of nodes.slice(0, -1))
      if (random.chance(0.1)) node.outputs.push(last);
      else if (node.outputs.length === 0 || random.chance(0.3)) port(node, 'outputs');

    const lamp = random.chance(0.15) ? random.pick(nodes) : undefined;
    lamp?.outputs.push('lamp');

    if (size < 4 && random.chance(0.25)) for (const node of nodes) node.halts = random.chance(0.6);
    const ending = size < 4 && random.chance(0.3);
    const definitions = nodes.map((node) => this.process(node, ending || random.chance(0.05)));
    const gatesOf = ({ inputs, outputs, meets }) => [...inputs, ...outputs, ...meets];
    const late = random.chance(0.2);
    let network = '';
    nodes.forEach((node, i) => {
      const start = `${node.name} [${gatesOf(node)}] (${late && random.chance(0.6) ? 'first' : this.constant(type)}, ${ending && random.chance(0.85) ? 4 : 1 + random.below(7)})`;
      const call = node.halts ? `(${start} [> halt; ${random.pick([start, start, 'stop'])})` : start;
      if (node.halts && nodes.slice(0, i).some(({ halts }) => halts) && random.chance(0.5))
        sync[i].push('halt');
      const operator = sync[i].length > 0 ? `|[${sync[i]}]|` : '|||';
      const sides = random.chance(0.5) ? [call, network] : [network, call];
      network = i === 0 ? call : `(${sides.join(` ${operator} `)})`;
      if (i === 0 || i === size - 1 || late || random.chance(0.6)) return;
      const gates = [...new Set(nodes.slice(0, i + 1).flatMap(gatesOf)), 'halt'];
      definitions.push(`process Part${i} [${gates}] := ${network} endproc`);
      network = `Part${i} [${gates}]`;
    });
    if (hidden.length > 0) network = `hide ${hidden} in ${network}`;
    if (ending && random.chance(0.7))
      network = `(${network}) >> ${ports[0]} ?last:${type}; ${last} !last; ${random.pick(['exit', 'stop'])}`;
    if (late) network = `${ports[0]} ?first:${type}; (${network})`;
    return [
      `specification Fuzz [${ports}, input halt${lamp ? ', level lamp = 1' : ''}]`,
      ...PRELUDE(type),
      `behaviour ${network}`,
      'where',
      ...definitions,
      'endspec',
    ].join('\n');
  }

  process({ name, inputs, outputs, meets }, ends) {
    const { random, type } = this;
    const [state, left] = [this.fresh(type), this.fresh('uint3')];
    const gates = [...inputs, ...outputs, ...meets];
    const send = (gate, scope) => `${gate} !(${this.value(type, scope, 2)});`;
    const again = (scope) => `${name} [${gates}] (${this.value(type, scope, 1)}, ${left.name} - 1)`;
    const receive = (gate, scope) => [
      `${gate} ?${this.declare([scope[scope.push(this.fresh(type)) - 1]])};`,
      scope,
    ];
    const rest = (scope) => {
      const events = [...meets.map((gate) => `${gate};`), ...outputs.map((gate) => send(gate, scope))];
      if (random.chance(0.1)) events.push(`wait ${1 + random.below(3)};`);
      const condition = this.value('bool', scope, 1);
      const all = `${events.join(' ')} ${again(scope)}`;
      return random.chance(0.2)
        ? `([${condition}] -> ${all} [] [not (${condition})] -> ${send(outputs[0], scope)} ${again(scope)})`
        : all;
    };
    const scope = [left, state];
    const [fed, ...others] = inputs;
    const style = random.below(12);
    let round;
    if (style < 3 && others.length > 0) {
      round = inputs
        .map((gate) => receive(gate, [...scope]))
        .map(([event, inner]) => `${event} ${rest(inner)}`)
        .join('\n  [] ');
    } else if (style < 5) {
      // A buffer: it takes and gives in any order, so its outputs are alternatives.
      const [event, inner] = receive(fed, [...scope]);
      const next = (value, change) => `${name} [${gates}] (${value}, ${left.name} ${change})`;
      round = [
        `[${left.name} < 7] -> ${event} ${next(this.value(type, inner, 1), '+ 1')}`,
        ...others.map(
          (gate) => `[${left.name} > 5] -> ${receive(gate, [...scope])[0]} ${next(state.name, '- 1')}`,
        ),
        ...outputs.map(
          (gate) =>
            `[${left.name} > 1] -> ${send(gate, scope)} ${meets.map((other) => `${other};`).join(' ')} ${next(state.name, '- 1')}`,
        ),
      ].join('\n  [] ');
    } else if (style < 7 && others.length === 1) {
      const [x, y] = [this.fresh(type), this.fresh(type)];
      const second = random.chance(0.3) ? `${send(outputs[0], scope)} ` : '';
      round = `((${fed} ?x:${type}; exit(x, any ${type}) ||| ${second}${others[0]} ?y:${type}; exit(any ${type}, y))
  >> accept ${this.declare([x, y])} in ${rest([...scope, x, y])})`;
    } else {
      // Replies come last, after the requests that cause them.
      const replies = random.chance(0.6) ? others : [];
      const reads = inputs.filter((gate) => !replies.includes(gate)).map((gate) => receive(gate, scope)[0]);
      const sends = replies.length > 0 && [
        ...outputs.map((gate) => send(gate, scope)),
        ...meets.map((gate) => `${gate};`),
      ];
      round = `${reads.join(' ')} ${sends ? `${sends.join(' ')} ${replies.map((gate) => receive(gate, scope)[0]).join(' ')} ${again(scope)}` : rest(scope)}`;
    }
    const body = ends
      ? `[${left.name} = 0] -> ${random.pick(['exit', 'exit', 'exit', 'exit', 'exit', 'stop'])} [] [${left.name} <> 0] -> (${round})`
      : round;
    return `process ${name} [${gates}] (${this.declare([state, left])}) :=\n  ${body}\nendproc`;
  }
}

/** Depths for some of a network's hidden gates. */
export function randomFifos(text, seed) {
  const random = new Random(seed + 2e6);
  const carrying = new Set(text.match(/\bg\d+(?= !)/g));
  return new Map([...carrying].filter(() => random.chance(0.25)).map((name) => [name, 1 + random.below(3)]));
}
