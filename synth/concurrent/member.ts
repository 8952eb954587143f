// A leaf of a network on its own: its ports, how it offers its events there, and its circuit.
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { freshGateName, plainGate } from '../../spec/process/assembler.js';
import type { Gate, System } from '../../spec/process/model.js';
import type { Type } from '../../spec/process/types.js';
import type { Source, Span } from '../../spec/source.js';
import { preorder, type Event, type Flow } from '../flow/flow.js';
import { footprintOf, type Use } from './footprint.js';
import { nameOf, type Channel, type Group, type Task } from './network.js';
import { systemOf, type Edits } from './system.js';

export interface MemberPort {
  readonly channel: Channel;
  readonly direction: 'input' | 'output';
  readonly types: readonly Type[];
  readonly uses: readonly Use[];
  /** Some parallel operator above synchronises it, so an event may have to wait for ever. */
  readonly linked: boolean;
}

/** How a controller offers the events of one port. */
export interface Manner {
  /** Some are alternatives of a choice whose guards leave others open. */
  readonly chooses: boolean;
  /** Some are offered for a single cycle, after which the controller does something else. */
  readonly fleeting: boolean;
  /** Some can be withdrawn by an interrupt. */
  readonly interrupted: boolean;
}

/** A hidden gate without values has no direction. Each side takes it as an input, and so may choose. */
export function directionOf(channel: Channel, uses: readonly Use[]): MemberPort['direction'] | undefined {
  if (channel.visible) return channel.visible.direction;
  const offers = uses.flatMap(({ action }) => action.offers);
  return offers.every(({ receive }) => receive)
    ? 'input'
    : offers.every(({ send }) => send)
      ? 'output'
      : undefined;
}

export class Member {
  constructor(
    readonly leaf: Task | Group,
    readonly ports: readonly MemberPort[],
    private readonly source: Source,
  ) {}

  /** The same for equal processes with equal parameters and ports. */
  get key(): string | undefined {
    const { leaf, ports } = this;
    if (leaf.kind === 'group') return undefined;
    const shapes = ports.map(({ channel, direction, linked }) => {
      const { level, initial } = channel.visible ?? { level: false, initial: 0n };
      return [leaf.gates.indexOf(channel), direction, linked, level, initial].join();
    });
    const aliases = leaf.gates.map((channel) => leaf.gates.indexOf(channel));
    return [
      leaf.node.id,
      leaf.awaits?.at.id,
      Boolean(leaf.joins),
      leaf.frame.join(),
      aliases.join(),
      ...shapes,
    ].join(' ');
  }

  /** Its gates are the ports, then a request for each port in `asking`, then any farewell. */
  system(asking: readonly number[], exit: Edits['exit']): System {
    const { leaf, ports, source } = this;
    const span = this.span();
    const gates = new Map<Channel, Gate>();
    const add = (channel: Channel, gate: Gate): unknown =>
      gates.set(channel, { ...gate, name: freshGateName(gate.name, gates.values()) });
    for (const port of ports) add(port.channel, this.gateOf(port));
    const requests = new Map(
      asking.map((i): [Channel, Channel] => {
        const { name, span } = gates.get(ports[i].channel)!;
        return [ports[i].channel, { name: `${name}_request`, span }];
      }),
    );
    for (const channel of [...requests.values(), ...(typeof exit === 'object' ? [exit] : [])])
      add(channel, { ...plainGate(channel.name, channel.span), declaredInput: true });
    return systemOf(leaf, { name: nameOf(leaf), span, source, ports: gates }, { requests, exit });
  }

  /**
   * The manner of each port, and last that of its exit. Outputs and exits are never left open in a flow, so each
   * gets an input in front for this. Undefined if the member cannot be synthesised on its own.
   */
  manners(
    exits: boolean,
    elaborate: (system: System, diagnostics: Diagnostics) => Flow,
  ): Manner[] | undefined {
    const { ports } = this;
    const asking = ports.flatMap(({ linked, direction }, i) => (linked && direction === 'output' ? [i] : []));
    const farewell = exits ? { name: 'farewell', span: this.span() } : 'stop';
    let flow: Flow;
    try {
      flow = elaborate(this.system(asking, farewell), new Diagnostics(this.source));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    const manners = mannersIn(flow);
    return [
      ...ports.map((_, i) => manners[asking.includes(i) ? ports.length + asking.indexOf(i) : i]),
      ...(exits ? manners.slice(-1) : []),
    ];
  }

  private span(): Span {
    const { leaf } = this;
    return leaf.kind === 'task'
      ? leaf.node.span
      : ([...footprintOf(leaf).uses.keys()][0]?.span ?? { start: 0, end: 0 });
  }

  /** It has the name that the process itself gives it, so that all instances agree. */
  private gateOf({ channel, direction, types }: MemberPort): Gate {
    const { leaf } = this;
    const formal = leaf.kind === 'task' ? leaf.node.owner.gates[leaf.gates.indexOf(channel)] : undefined;
    const { name, span } = formal ?? channel;
    const gate = channel.visible ?? plainGate(name, span);
    return { ...gate, name, span, signatures: [types], declaredInput: direction === 'input' };
  }
}

function mannersIn({ gates, regions }: Flow): Manner[] {
  const manners = gates.map(() => ({ chooses: false, fleeting: false, interrupted: false }));
  for (const { root, interrupts } of regions) {
    for (const { event } of interrupts) manners[event.gate].chooses = true;
    for (const { events, end } of preorder(root)) {
      for (const { gate } of events) manners[gate].interrupted ||= interrupts.length > 0;
      if (end.kind !== 'select') continue;
      for (const { event } of end.arms) {
        manners[event.gate].chooses = true;
        manners[event.gate].fleeting ||= end.outcomes.length > end.arms.length;
      }
    }
  }
  return manners;
}

/** An event on one of `gates` that is scheduled before an event which the text does not put after it. */
export function findHoldUp(
  flow: Flow,
  gates: readonly number[],
  stepOf: (event: Event) => number,
): Event | undefined {
  for (const { events } of flow.regions.flatMap(({ root }) => preorder(root))) {
    for (const first of events.filter(({ gate }) => gates.includes(gate))) {
      const caused = new Set([first]);
      for (const event of events) {
        if (event.after.some((before) => caused.has(before))) caused.add(event);
        else if (stepOf(event) > stepOf(first)) return first;
      }
    }
  }
  return undefined;
}
