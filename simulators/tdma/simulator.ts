// One run of a TDMA system. At each instant moves end first, then cores go on as far as they can, and then
// moves start. Within each of the three the order makes no difference, so ties need no further rule.
import { portsOf, type Ports } from '../../spec/tdma/ports.js';
import { refined, windowsOf, type Action, type TdmaSystem } from '../../spec/tdma/system.js';
import { PARTS, type Choice } from '../../spec/tdma/trace.js';
import type { Chooser } from './choices.js';
import { StuckFinder } from './stuck.js';

export interface Packet {
  readonly flow: number;
  /** Its place among its flow's packets, from 1. */
  readonly number: number;
  readonly sent: number;
  hop: number;
}

/** Times are in parts of a tick. */
export type TdmaEvent = Readonly<
  | ({ kind: 'enter'; time: number; core: number; state: number } & Choice)
  /** An overrun is a packet that is due and cannot enter its first router. It is lost. */
  | { kind: 'send' | 'overrun' | 'arrive' | 'receive'; time: number; packet: Packet }
  | { kind: 'move'; time: number; packet: Packet; hop: number }
>;

interface RunningCore {
  state: number;
  /** Undefined between actions. */
  action?: Action;
  packetsDone: number;
  /** When it next does something unprompted. */
  wake: number;
}

export class TdmaSimulator {
  now = 0;
  /** In parts of a tick. */
  readonly system: TdmaSystem;
  readonly layout: Ports;
  readonly queues: Packet[][];
  /** By flow, the packets in its receiver's buffer. */
  private readonly arrived: Packet[][];
  private readonly numbers: number[];
  /** By port, when the move of its head ends, if it is moving. */
  private readonly moveEnds: number[];
  private readonly cores: RunningCore[];
  private readonly windows: [number, number][][][];

  constructor(
    system: TdmaSystem,
    private readonly choose: Chooser,
    private readonly onEvent: (event: TdmaEvent) => void,
  ) {
    this.system = refined(system, PARTS);
    this.layout = portsOf(system);
    this.queues = this.layout.ports.map(() => []);
    this.moveEnds = this.layout.ports.map(() => Infinity);
    this.arrived = system.flows.map(() => []);
    this.numbers = system.flows.map(() => 0);
    this.cores = system.cores.map(() => ({ state: 0, packetsDone: 0, wake: 0 }));
    this.windows = system.flows.map(({ route }, flow) =>
      route.map((router) => windowsOf(this.system, router, flow)),
    );
  }

  /** Does all that happens at `now`, and moves on to the next instant at which anything can. */
  step(): void {
    const { queues, moveEnds, cores } = this;
    for (let port = 0; port < queues.length; port++) if (moveEnds[port] === this.now) this.endMove(port);
    cores.forEach((core, index) => this.run(core, index));
    let next = cores.reduce((soonest, core) => Math.min(soonest, core.wake), Infinity);
    for (let port = 0; port < queues.length; port++) {
      const head = queues[port].at(0);
      const start =
        head && moveEnds[port] === Infinity && this.hasRoom(head) ? this.nextStart(head) : Infinity;
      if (start === this.now) {
        // Slots do not overlap, so the router is moving nothing else.
        moveEnds[port] = start + this.system.hopTime;
        this.onEvent({ kind: 'move', time: start, packet: head!, hop: head!.hop });
      }
      next = Math.min(next, start === this.now ? Infinity : start, moveEnds[port]);
    }
    this.now = next;
  }

  stuckPorts(): number[] {
    const { system, cores } = this;
    return new StuckFinder(system, this.layout).stuckPorts({
      queue: (port) => this.queues[port].map((packet) => packet.flow),
      arrived: (flow) => this.arrived[flow].length,
      doing(core) {
        const { action, packetsDone } = cores[core];
        // A send lasts for an interval after its last packet, but has nothing more to give.
        const isSpent = action?.kind === 'send' && packetsDone === action.packets;
        return isSpent ? system.cores[core].states[action.next].actions : action ? [action] : [];
      },
    });
  }

  private nextBuffer({ flow, hop }: Packet): Packet[] {
    return this.queues[this.layout.along[flow][hop + 1]] ?? this.arrived[flow];
  }

  private hasRoom(packet: Packet): boolean {
    return this.nextBuffer(packet).length < this.system.buffer;
  }

  private nextStart({ flow, hop }: Packet): number {
    const windows = this.windows[flow][hop];
    if (windows.length === 0) return Infinity;
    const { period } = this.system.wheels[this.system.flows[flow].route[hop]]!;
    const phase = this.now % period;
    const opening = windows.find(([, last]) => last >= phase)?.[0] ?? period + windows[0][0];
    return this.now + Math.max(0, opening - phase);
  }

  private endMove(port: number): void {
    const packet = this.queues[port].shift()!;
    this.moveEnds[port] = Infinity;
    this.nextBuffer(packet).push(packet);
    if (++packet.hop === this.layout.along[packet.flow].length)
      this.onEvent({ kind: 'arrive', time: this.now, packet });
  }

  private run(core: RunningCore, index: number): void {
    const { now } = this;
    for (;;) {
      const { action } = core;
      if (action?.kind === 'receive' && core.packetsDone < action.packets) {
        const packet = this.arrived[action.flow].shift();
        core.wake = packet ? now : Infinity;
        if (!packet) return;
        core.packetsDone++;
        this.onEvent({ kind: 'receive', time: now, packet });
      } else if (core.wake > now) {
        return;
      } else if (action?.kind === 'send' && core.packetsDone < action.packets) {
        this.send(action.flow);
        core.packetsDone++;
        core.wake = now + this.system.flows[action.flow].interval;
      } else {
        this.enter(core, index, action?.next ?? core.state);
      }
    }
  }

  private enter(core: RunningCore, index: number, state: number): void {
    const { actions } = this.system.cores[index].states[state];
    const choice = actions.length > 0 ? this.choose(index, actions) : undefined;
    core.state = state;
    core.action = choice && actions[choice.action];
    core.packetsDone = 0;
    core.wake = choice ? this.now + (choice.wait ?? 0) : Infinity;
    if (choice) this.onEvent({ kind: 'enter', time: this.now, core: index, state, ...choice });
  }

  private send(flow: number): void {
    const packet = { flow, number: ++this.numbers[flow], sent: this.now, hop: 0 };
    const queue = this.queues[this.layout.along[flow][0]];
    const fits = queue.length < this.system.buffer && !queue.some((earlier) => earlier.flow === flow);
    if (fits) queue.push(packet);
    this.onEvent({ kind: fits ? 'send' : 'overrun', time: this.now, packet });
  }
}
