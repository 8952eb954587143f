// A network, or a part of one, as a system that can be synthesised or interpreted.
import { Assembler, plainGate } from '../../spec/process/assembler.js';
import type { Behaviour, BehaviourShape, Formula, Gate, Process, System } from '../../spec/process/model.js';
import { childrenOf } from '../../spec/process/syntax.js';
import type { Source, Span } from '../../spec/source.js';
import { footprintOf, offersOf } from './footprint.js';
import type { Channel, Launch, Network, Task } from './network.js';
import { defineQueue } from './queues.js';

/** Changes to the text. A request and a farewell are inputs without values. */
export interface Edits {
  /** Each event on one of these channels first waits for an event on its request. */
  readonly requests?: ReadonlyMap<Channel, Channel>;
  /** The exit that ends the network becomes `stop`, or first waits for an event on this channel. */
  readonly exit?: 'stop' | Channel;
}

export interface Heading extends Pick<Process, 'name' | 'span'> {
  readonly source: Source;
  /** The top's gates. Every other channel is hidden. */
  readonly ports: ReadonlyMap<Channel, Gate>;
}

export function systemOf(network: Network, heading: Heading, edits: Edits = {}): System {
  const { source, ports, span } = heading;
  const assembler = new Assembler(source);
  const top = assembler.declare(heading, [...ports.values()]);
  const slots = new Map([...ports.keys()].map((channel, slot) => [channel, slot]));
  const slotOf = (channel: Channel): number => {
    if (!slots.has(channel)) slots.set(channel, slots.size);
    return slots.get(channel)!;
  };
  const unused: Channel = { name: 'unused', span };
  const { exit } = footprintOf(network);
  const compose = (part: Network): Behaviour => {
    if (part.kind === 'scope' || part.kind === 'group') return compose(part.body);
    if (part.kind === 'parallel') {
      const sync = [...part.sync].flatMap((channel) => [channel, edits.requests?.get(channel) ?? []].flat());
      const [left, right] = [compose(part.left), compose(part.right)];
      return assembler.behaviour(top, part.span, { kind: 'parallel', sync: sync.map(slotOf), left, right });
    }
    const { callee, channels, args } =
      part.kind === 'queue'
        ? { callee: defineQueue(assembler, part, exit), channels: [part.from, part.to], args: [] }
        : new Copier(assembler, part, edits, unused).entry();
    return assembler.behaviour(top, callee.span, {
      kind: 'call',
      callee,
      actuals: channels.map(slotOf),
      args,
    });
  };
  const next = compose(network);
  const hidden = [...slots.keys()].slice(ports.size);
  const names = hidden.map(({ name }) => name);
  assembler.define(
    top,
    assembler.behaviour(top, span, { kind: 'hide', hidden: hidden.map(slotOf), names, next }),
  );
  return assembler.system();
}

/** A process of the text, with the channels that its slots stand for. */
interface Copy {
  readonly process: Process;
  readonly root: Behaviour;
  readonly gates: readonly (Channel | undefined)[];
  readonly outermost: boolean;
}

/** Copies the processes that a task reaches. Each copy takes the task's channels as further gates, before its own. */
class Copier {
  private readonly channels: Channel[];
  private readonly copies = new Map<string, Copy>();

  constructor(
    private readonly assembler: Assembler,
    private readonly task: Task,
    private readonly edits: Edits,
    unused: Channel,
  ) {
    const used = [...footprintOf(task).uses.keys()];
    const requests = used.flatMap((channel) => edits.requests?.get(channel) ?? []);
    this.channels = [...used, ...requests, ...(typeof edits.exit === 'object' ? [edits.exit] : []), unused];
  }

  entry(): { callee: Process; channels: readonly Channel[]; args: readonly Formula[] } {
    const { assembler, channels, task } = this;
    const { node, frame, gates } = task;
    const { owner, span } = node;
    const known = owner.variables.filter(({ slot }) => frame[slot] !== undefined);
    const values = known.map(
      ({ type, slot }) => ({ kind: 'constant', type, span, value: frame[slot] }) as const,
    );
    const isCall = node === owner.body && !task.awaits;
    let callee: Process;
    if (isCall) callee = this.copyOf(owner, gates, true);
    else {
      callee = assembler.declare(owner, this.formals(), [], owner.variables);
      let next = this.copy({ process: callee, root: node, gates, outermost: true });
      if (task.awaits)
        next = assembler.behaviour(callee, task.awaits.at.span, this.launch(task.awaits, 'receive', next));
      const definitions = known.map((variable, i) => ({ variable, value: values[i] }));
      assembler.define(callee, assembler.behaviour(callee, span, { kind: 'let', definitions, next }));
    }
    for (const copy of this.copies.values()) assembler.define(copy.process, this.copy(copy));
    const own = isCall ? gates.map((channel) => channels[this.placeOf(channel)]) : [];
    return { callee, channels: [...channels, ...own], args: isCall ? values : [] };
  }

  private launch({ channel, variables }: Launch, side: 'send' | 'receive', next: Behaviour): BehaviourShape {
    return { kind: 'action', gate: this.placeOf(channel), offers: offersOf(variables, side), next };
  }

  private formals(): Gate[] {
    return this.channels.map(({ name, span }) => plainGate(name, span));
  }

  /** The channels on which the task has no event all share the last place. */
  private placeOf(channel: Channel): number {
    const place = this.channels.indexOf(channel);
    return place < 0 ? this.channels.length - 1 : place;
  }

  private copyOf(original: Process, gates: Copy['gates'], outermost: boolean): Process {
    const key = [original.body.id, outermost, ...gates.map((gate) => gate && this.placeOf(gate))].join();
    if (!this.copies.has(key)) {
      const { parameters, variables, body } = original;
      const formals = [...this.formals(), ...original.gates];
      const process = this.assembler.declare(original, formals, parameters, variables);
      this.copies.set(key, { process, root: body, gates, outermost });
    }
    return this.copies.get(key)!.process;
  }

  private copy({ process, root, gates, outermost }: Copy): Behaviour {
    const { channels, edits } = this;
    const isOutermost = new Map([[root, outermost]]);
    const { launches, joins } = this.task;
    for (const [node, outer] of isOutermost)
      (node === launches?.at ? [] : childrenOf<Behaviour>(node)).forEach((child, i) =>
        isOutermost.set(child, outer && !(node.kind === 'enable' && i === 0)),
      );
    const made = new Map<Behaviour, Behaviour>();
    const of = (node: Behaviour): Behaviour => made.get(node)!;
    const slotOf = (slot: number): number =>
      gates[slot] ? this.placeOf(gates[slot]) : channels.length + slot;
    const requestOf = (slot: number): Channel | undefined => gates[slot] && edits.requests?.get(gates[slot]);
    const after = (first: Channel | undefined, span: Span, shape: BehaviourShape): BehaviourShape => {
      if (!first) return shape;
      const next = this.assembler.behaviour(process, span, shape);
      return { kind: 'action', gate: this.placeOf(first), offers: [], next };
    };
    const shapeOf = (node: Behaviour): BehaviourShape => {
      if (node === launches?.at) {
        const sent = this.launch(
          launches,
          'send',
          this.assembler.behaviour(process, node.span, { kind: 'stop' }),
        );
        return after(edits.requests?.get(launches.channel), node.span, sent);
      }
      switch (node.kind) {
        case 'stop':
          return node;
        case 'exit':
          if (!isOutermost.get(node)) return node;
          if (joins) return after(joins, node.span, { kind: 'stop' });
          return edits.exit === 'stop' ? { kind: 'stop' } : after(edits.exit, node.span, node);
        case 'action':
          return after(requestOf(node.gate), node.span, {
            ...node,
            gate: slotOf(node.gate),
            next: of(node.next),
          });
        case 'hide':
          return { ...node, hidden: node.hidden.map(slotOf), next: of(node.next) };
        case 'choice':
          return { ...node, alternatives: node.alternatives.map(of) };
        case 'call': {
          const passed = node.actuals.map((slot) => gates[slot]);
          const callee = this.copyOf(node.callee, passed, isOutermost.get(node)!);
          return { ...node, callee, actuals: [...channels.keys(), ...node.actuals.map(slotOf)] };
        }
        case 'parallel': {
          const withRequest = (slot: number): number[] =>
            requestOf(slot) ? [slotOf(slot), this.placeOf(requestOf(slot)!)] : [slotOf(slot)];
          const sync = node.sync === 'all' ? node.sync : node.sync.flatMap(withRequest);
          return { ...node, sync, left: of(node.left), right: of(node.right) };
        }
        case 'disable':
        case 'enable':
          return { ...node, left: of(node.left), right: of(node.right) };
        default:
          return { ...node, next: of(node.next) };
      }
    };
    for (const node of [...isOutermost.keys()].reverse())
      made.set(node, this.assembler.behaviour(process, node.span, shapeOf(node)));
    return of(root);
  }
}
