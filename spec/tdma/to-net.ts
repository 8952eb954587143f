// A TDMA system as Murai and others' time Petri net. A packet is in turn arrived, ready and in transit at each
// router. A late packet or an overrun takes the token that every transition reads, so the system meets its
// requirements just if the net has no deadlock. Unlike theirs, it has an observer for each packet on its way, and
// priorities that settle ties as the simulator does.
import { NetBuilder } from '../petri/builder.js';
import { ARC_KINDS, between, type ArcKind, type Interval, type PetriNet } from '../petri/net.js';
import { portsOf, type Ports } from './ports.js';
import type { Action, Slot, TdmaSystem } from './system.js';

/** From the highest priority down. Within a rank any order would do, and a fixed one keeps the classes few. */
const RANKS = [
  'late',
  'expire',
  'end',
  'shift',
  'wheel',
  'observe',
  'core',
  'send',
  'overrun',
  'start',
] as const;
const AT_ONCE = between(0, 0);
const RUNNING = 'running';

type Arcs = Partial<Record<ArcKind, readonly string[]>>;

/** Such as `ready.video.R1`. Dots within the user's own names are escaped, so different nodes never share one. */
function named(...parts: (string | number)[]): string {
  const escaped = (found: string): string => `%${found.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return parts.map((part) => String(part).replace(/[%.\p{Cc}]/gu, escaped)).join('.');
}

const after = (earliest: number, latest: number): Interval => ({
  ...between(earliest, latest),
  opensEarly: true,
});

export function toNet(system: TdmaSystem, name: string): PetriNet {
  return new Translation(system).net(name);
}

class Translation {
  private readonly builder = new NetBuilder();
  private readonly layout: Ports;
  /** By rank, its groups of transitions. Those of one group are a free choice. */
  private readonly ranks = RANKS.map((): number[][] => []);
  private readonly waits: number[] = [];

  constructor(private readonly system: TdmaSystem) {
    this.layout = portsOf(system);
  }

  net(name: string): PetriNet {
    const { system, builder } = this;
    builder.name = name;
    this.marked(RUNNING);
    system.flows.forEach((_, flow) => this.flow(flow));
    system.cores.forEach((_, core) => this.core(core));
    system.routers.forEach((_, router) => this.wheel(router));
    // Without a wheel to turn, a system that has simply finished would look like one that has failed.
    if (this.ranks[RANKS.indexOf('wheel')].length === 0) this.ranked('wheel', 'idle', between(1, 1), {});
    // A wait may end at any time, so it must not outrank anything.
    const groups = [...this.ranks.flat(), this.waits].filter((group) => group.length > 0);
    builder.priorities.push(...groups.slice(1).map((lower, index) => ({ higher: groups[index], lower })));
    return builder.build();
  }

  private flow(flow: number): void {
    const { system, layout } = this;
    const { name, route } = system.flows[flow];
    route.forEach((router, hop) => {
      const at = [name, system.routers[router]];
      const [ready, transit] = [named('ready', ...at), named('transit', ...at)];
      const idle = this.marked(named('idle', system.routers[router]));
      const vacant = (cell: number): string =>
        this.marked(named('vacant', ...this.portName(flow, hop), cell));
      // Where flows share a port their order matters, so packets fall through a row of cells.
      const cells = layout.ports[layout.along[flow][hop]].flows.length > 1 ? Math.max(2, system.buffer) : 2;
      const inCell = (cell: number): string =>
        cell === cells - 1 ? this.entrance(flow, hop) : cell === 0 ? ready : named('queued', ...at, cell);
      for (let cell = 1; cell < cells; cell++) {
        const outputs = [inCell(cell - 1), ...(cell < cells - 1 ? [vacant(cell)] : [])];
        this.ranked('shift', named('shift', ...at, cell), AT_ONCE, {
          inputs: [inCell(cell), vacant(cell - 1)],
          outputs,
        });
      }
      for (const [index, slot] of this.usableSlots(router).entries()) {
        if (slot.flow !== flow) continue;
        const arcs = {
          inputs: [ready, idle, this.room(flow, hop + 1)],
          reads: [this.permit(router, index)],
          outputs: [transit],
        };
        this.ranked('start', named('start', ...at, index), AT_ONCE, arcs);
      }
      const outputs = [idle, vacant(0), this.room(flow, hop), this.entrance(flow, hop + 1)];
      if (hop === 0) outputs.push(this.marked(named('clear', name)));
      if (hop === route.length - 1) outputs.push(named('delivered', name));
      this.ranked('end', named('end', ...at), between(system.hopTime, system.hopTime), {
        inputs: [transit],
        outputs,
      });
    });
    this.observers(flow);
  }

  /** A flow's packets arrive in order, so its observers take turns. */
  private observers(flow: number): void {
    const { name, route, latency, interval } = this.system.flows[flow];
    const observers = 1 + Math.min(Math.floor(latency / interval), this.system.buffer * (route.length - 1));
    const turn = (of: string, observer: number): string =>
      this.marked(named(of, name, observer % observers), Number(observer % observers === 0));
    for (let observer = 0; observer < observers; observer++) {
      const timing = named('timing', name, observer);
      this.ranked('observe', named('dismiss', name, observer), AT_ONCE, {
        inputs: [named('delivered', name), turn('oldest', observer), timing],
        outputs: [turn('oldest', observer + 1)],
      });
      this.ranked('observe', named('watch', name, observer), AT_ONCE, {
        inputs: [named('sent', name), turn('newest', observer)],
        outputs: [timing, turn('newest', observer + 1)],
      });
      this.ranked('late', named('late', name, observer), after(latency, latency + 1), {
        inputs: [timing, RUNNING],
        outputs: [named('failed', 'latency', name)],
      });
    }
  }

  private core(core: number): void {
    const { name, states } = this.system.cores[core];
    const place = (state: number): string =>
      this.marked(named('in', name, states[state].name), Number(state === 0));
    states.forEach((state, index) => {
      const choices = state.actions.map((action, choice) => {
        const at = [name, state.name, choice];
        const pick = this.add(named('pick', ...at), AT_ONCE, {
          inputs: [place(index)],
          outputs: [named('doing', ...at)],
        });
        this.action(action, at, place(action.next));
        return pick;
      });
      this.ranks[RANKS.indexOf('core')].push(choices);
    });
  }

  private action(action: Action, at: (string | number)[], next: string): void {
    const [doing, left, pausing] = ['doing', 'left', 'pausing'].map((kind) => named(kind, ...at));
    if (action.kind === 'wait') {
      this.waits.push(
        this.add(named('wait', ...at), between(action.min, action.max), { inputs: [doing], outputs: [next] }),
      );
      return;
    }
    const { flow, packets } = action;
    const { name, route, interval } = this.system.flows[flow];
    this.builder.arc(named('pick', ...at), 'outputs', left, packets);
    this.ranked('core', named('finish', ...at), AT_ONCE, {
      inputs: [doing],
      inhibitors: [left],
      outputs: [next],
    });
    if (action.kind === 'receive') {
      const arcs = {
        inputs: [left, this.entrance(flow, route.length)],
        outputs: [this.room(flow, route.length)],
      };
      this.ranked('core', named('receive', ...at), AT_ONCE, arcs);
      return;
    }
    this.ranked('core', named('pause', ...at), between(interval, interval), {
      inputs: [pausing],
      outputs: [doing],
    });
    this.ranked('send', named('send', ...at), AT_ONCE, {
      inputs: [doing, left, named('clear', name), this.room(flow, 0)],
      outputs: [pausing, this.entrance(flow, 0), named('sent', name)],
    });
    const outputs = [named('failed', 'throughput', name)];
    this.ranked('overrun', named('overrun', ...at), AT_ONCE, { inputs: [doing, left, RUNNING], outputs });
  }

  /** A slot's permit expires as soon as a move would no longer fit, and at the latest when the slot ends. */
  private wheel(router: number): void {
    const { routers, wheels, hopTime } = this.system;
    const slots = this.usableSlots(router);
    const open = (key: string | number, from: string, delay: number, slot: number): void =>
      this.ranked('wheel', named('open', routers[router], key), between(delay, delay), {
        inputs: [from],
        outputs: [named('phase', routers[router], slot), this.permit(router, slot)],
      });
    slots.forEach(({ at, length }, slot) => {
      const previous = (slot + slots.length - 1) % slots.length;
      if (slot === 0) open('first', this.marked(named('phase', routers[router], 'first')), at, slot);
      open(
        slot,
        named('phase', routers[router], previous),
        at - slots[previous].at + (slot === 0 ? wheels[router]!.period : 0),
        slot,
      );
      this.ranked('expire', named('expire', routers[router], slot), after(length - hopTime, length), {
        inputs: [this.permit(router, slot)],
      });
    });
  }

  private usableSlots(router: number): Slot[] {
    const { wheels, flows, hopTime } = this.system;
    return (
      wheels[router]?.slots.filter(
        ({ flow, length }) => length >= hopTime && flows[flow].route.includes(router),
      ) ?? []
    );
  }

  private permit(router: number, slot: number): string {
    return named('permit', this.system.routers[router], slot);
  }

  private portName(flow: number, hop: number): string[] {
    const { router, feeder } = this.layout.ports[this.layout.along[flow][hop]];
    return [this.system.routers[router], hop === 0 ? 'core' : 'router', feeder];
  }

  /** Where a packet is put for a hop. After the last, that is its receiver's buffer. */
  private entrance(flow: number, hop: number): string {
    const { name, route } = this.system.flows[flow];
    return hop < route.length
      ? named('arrived', name, this.system.routers[route[hop]])
      : named('inbox', name);
  }

  private room(flow: number, hop: number): string {
    const { name, route } = this.system.flows[flow];
    return this.marked(
      named('room', ...(hop < route.length ? this.portName(flow, hop) : [name])),
      this.system.buffer,
    );
  }

  private marked(place: string, tokens = 1): string {
    this.builder.place(place).tokens = tokens;
    return place;
  }

  private add(name: string, interval: Interval, arcs: Arcs): number {
    const { builder } = this;
    for (const kind of ARC_KINDS) for (const place of arcs[kind] ?? []) builder.arc(name, kind, place);
    if (!arcs.inputs?.includes(RUNNING)) builder.arc(name, 'reads', RUNNING);
    builder.transition(name).interval = interval;
    return builder.transition(name).index;
  }

  private ranked(rank: (typeof RANKS)[number], name: string, interval: Interval, arcs: Arcs): void {
    this.ranks[RANKS.indexOf(rank)].push([this.add(name, interval, arcs)]);
  }
}
