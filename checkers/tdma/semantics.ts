// The steps of a symbolic state. A step that nothing else can notice, such as picking an action, is taken at
// once and alone. The others happen in the order of their dates, and ties go to the wheels' turn, then to moves'
// ends, then to cores, then to moves' starts, as in the simulator.
import { atMost, below, limitOf, type Dbm, type Difference } from '../../solvers/dbm.js';
import { LimitError } from '../../spec/diagnostics.js';
import { portsOf, type Ports } from '../../spec/tdma/ports.js';
import { lcm, MAX_TICKS, windowsOf, type TdmaSystem, type Transfer } from '../../spec/tdma/system.js';
import { copied, EMPTY_PORT, later, ORIGIN } from './configuration.js';
import type { Configuration, CoreControl, Moment, QueuedPacket, Step } from './configuration.js';

const OTHER = { kind: 'other' } as const;

/** In turns. It bounds the slots that one packet can be waiting for. */
const LOOK_AHEAD = 4;

type Outcome = Pick<Step, 'next' | 'event'>;

function entering(state: number, at: Moment): CoreControl {
  return { phase: 'entering', state, action: 0, packetsDone: 0, at };
}

export class Semantics {
  readonly layout: Ports;
  /** After this time all the wheels are at 0 again. */
  readonly turn: number;
  private readonly windows: [number, number][][][];
  /** By core and state: whether waits may chain there without end, so that the core must not run ahead. */
  private readonly isPaced: boolean[][];

  constructor(readonly system: TdmaSystem) {
    this.layout = portsOf(system);
    const periods = system.wheels.flatMap((wheel) => wheel?.period ?? []);
    this.turn = periods.length > 0 ? lcm(periods) : system.flows[0].interval;
    if (this.turn === Infinity)
      throw new LimitError(`the routers' periods have no common multiple within ${MAX_TICKS} ticks`);
    this.windows = system.flows.map(({ route }, flow) =>
      route.map((router) => windowsOf(system, router, flow)),
    );
    this.isPaced = system.cores.map(({ states }) => {
      const waits = states.map(({ actions }) => actions.filter((action) => action.kind === 'wait'));
      const afterWait = new Set(waits.flat().map((wait) => wait.next));
      return waits.map((own, state) => own.length > 0 && afterWait.has(state));
    });
  }

  initial(): Configuration {
    const { cores, flows } = this.system;
    return {
      cores: cores.map(() => entering(0, ORIGIN)),
      ports: this.layout.ports.map(() => EMPTY_PORT),
      arrived: flows.map(() => 0),
    };
  }

  /** Some of them may have guards that no point of the zone meets. */
  steps(now: Configuration, zone: Dbm): Step[] {
    const eager = now.cores.findIndex(
      ({ phase, state }, core) => phase === 'entering' && !this.isPaced[core][state],
    );
    if (eager >= 0) return this.enter(now, eager, zone.size, []);
    const ready = now.ports.findIndex((port) => port.phase === 'ready');
    if (ready >= 0) return this.seekSlot(now, ready, zone);
    const sender = now.cores.findIndex((_, core) => this.canSendAhead(now, core, zone));
    if (sender >= 0)
      return [{ guards: [], at: now.cores[sender].at!, ...this.send(now, sender, now.cores[sender].at!) }];

    const events: { at: Moment; port?: number; core?: number }[] = [];
    now.ports.forEach(({ phase, at }, port) => phase === 'moving' && events.push({ at: at!, port }));
    now.cores.forEach(({ at }, core) => at && events.push({ at, core }));
    now.ports.forEach(({ phase, at }, port) => phase === 'due' && events.push({ at: at!, port }));
    const dates = events.map(({ at }) => at.variable);
    const steps = events.flatMap(({ at, port, core }, rank): Step[] => {
      const left = at.variable;
      if (!dates.every((right, other) => zone.admits(left, right, other < rank ? below(0) : atMost(0))))
        return [];
      const guards = dates.map((right, other) => ({
        left,
        right,
        bound: other < rank ? below(0) : atMost(0),
      }));
      guards.push({ left, right: 0, bound: below(this.turn) });
      if (port !== undefined)
        return [
          {
            guards,
            at,
            ...(now.ports[port].phase === 'due' ? this.start(now, port, at) : this.end(now, port, at)),
          },
        ];
      const { phase } = now.cores[core!];
      if (phase === 'entering') return this.enter(now, core!, zone.size, guards);
      return [
        { guards, at, ...(phase === 'sending' ? this.send(now, core!, at) : this.listen(now, core!, at)) },
      ];
    });
    // Turns in which nothing can happen are passed over together.
    const soonest = dates.length > 0 ? Math.min(...dates.map((date) => -limitOf(zone.at(0, date)))) : 0;
    const skipped = this.turn * Math.max(1, Math.floor(soonest / this.turn));
    const guards = dates.map((right) => ({ left: 0, right, bound: atMost(-skipped) }));
    return [...steps, { guards, at: later(ORIGIN, skipped), next: now, event: { kind: 'turn' } }];
  }

  /** Only a core itself looks into its own port. If that is empty, it will be when the next packet is due. */
  private canSendAhead(now: Configuration, core: number, zone: Dbm): boolean {
    const { phase, at } = now.cores[core];
    if (phase !== 'sending' || zone.at(at!.variable, 0) > atMost(LOOK_AHEAD * this.turn)) return false;
    return now.ports[this.layout.along[this.transfer(now, core).flow][0]].phase === 'empty';
  }

  private enter(now: Configuration, core: number, end: number, guards: readonly Difference[]): Step[] {
    const { state, at } = now.cores[core] as Required<CoreControl>;
    const { actions } = this.system.cores[core].states[state];
    const withControl = (control: CoreControl): Configuration => ({
      ...now,
      cores: now.cores.with(core, control),
    });
    if (actions.length === 0)
      return [
        {
          guards,
          at,
          event: OTHER,
          next: withControl({ phase: 'stopped', state, action: 0, packetsDone: 0 }),
        },
      ];
    return actions.map((picked, action): Step => {
      const event = { kind: 'enter', core, action, waits: picked.kind === 'wait' } as const;
      if (picked.kind !== 'wait') {
        const phase = picked.kind === 'send' ? 'sending' : 'listening';
        return { guards, at, event, next: withControl({ phase, state, action, packetsDone: 0, at }) };
      }
      const lasts = [
        { left: end, right: at.variable, bound: atMost(picked.max) },
        { left: at.variable, right: end, bound: atMost(-picked.min) },
      ];
      return {
        guards: [...guards, ...lasts],
        at,
        event,
        next: withControl(entering(picked.next, { variable: end, offset: 0 })),
      };
    });
  }

  /** One step for each window that the head may be in, and one for each that it may be waiting for. */
  private seekSlot(now: Configuration, port: number, zone: Dbm): Step[] {
    const { packets } = now.ports[port];
    const at = now.ports[port].at!;
    const date = at.variable;
    const [{ flow }] = packets;
    const windows = this.windows[flow][this.layout.along[flow].indexOf(port)];
    const step = (due: Moment | undefined, guards: Difference[]): Step => {
      const ports = now.ports.with(port, { phase: due ? 'due' : 'blocked', at: due, packets });
      return { guards, at, event: OTHER, next: { ...now, ports } };
    };
    if (windows.length === 0) return [step(undefined, [])];
    const within = (after: number, upTo: number): Difference[] => [
      { left: 0, right: date, bound: below(-after) },
      { left: date, right: 0, bound: atMost(upTo) },
    ];
    const { period } = this.system.wheels[this.layout.ports[port].router]!;
    const [earliest, latest] = [-limitOf(zone.at(0, date)), limitOf(zone.at(date, 0))];
    const steps: Step[] = [];
    let base = earliest - (earliest % period);
    for (let closed = base - period + windows.at(-1)![1]; closed < latest; base += period) {
      for (const [first, last] of windows) {
        if (closed < latest && base + last >= earliest) {
          steps.push(step(later(ORIGIN, base + first), within(closed, base + first)));
          if (last > first) steps.push(step(at, within(base + first, base + last)));
        }
        closed = base + last;
      }
    }
    return steps;
  }

  private nextPort(port: number, flow: number): number | undefined {
    const along = this.layout.along[flow];
    return along.at(along.indexOf(port) + 1);
  }

  private start(now: Configuration, port: number, at: Moment): Outcome {
    const { packets } = now.ports[port];
    const [{ flow }] = packets;
    const target = this.nextPort(port, flow);
    const hasRoom =
      (target === undefined ? now.arrived[flow] : now.ports[target].packets.length) < this.system.buffer;
    const next = copied(now);
    next.ports[port] = hasRoom
      ? { phase: 'moving', at: later(at, this.system.hopTime), packets }
      : { phase: 'blocked', packets };
    if (hasRoom) return { next, event: { kind: 'start', port } };
    return { next, event: target === undefined ? { kind: 'refused', flow } : OTHER };
  }

  private end(now: Configuration, port: number, at: Moment): Outcome {
    const [packet, ...rest] = now.ports[port].packets;
    const { flow } = packet;
    const next = copied(now);
    next.ports[port] = rest.length > 0 ? { phase: 'ready', at, packets: rest } : EMPTY_PORT;
    this.wake(next, at, (waiting, head) => this.nextPort(waiting, head) === port);
    const target = this.nextPort(port, flow);
    if (target !== undefined) {
      this.push(next, target, packet, at);
      return { next, event: OTHER };
    }
    const { to } = this.system.flows[flow];
    next.arrived[flow]++;
    if (now.cores[to].phase === 'starved' && this.transfer(now, to).flow === flow)
      next.cores[to] = { ...now.cores[to], phase: 'listening', at };
    return { next, event: { kind: 'arrive', packet } };
  }

  private send(now: Configuration, core: number, at: Moment): Outcome {
    const { flow, packets: total, next: state } = this.transfer(now, core);
    const control = now.cores[core];
    const due = later(at, this.system.flows[flow].interval);
    const [port] = this.layout.along[flow];
    const { packets } = now.ports[port];
    const next = copied(now);
    const packetsDone = control.packetsDone + 1;
    next.cores[core] = packetsDone < total ? { ...control, packetsDone, at: due } : entering(state, due);
    const fits = packets.length < this.system.buffer && packets.every((packet) => packet.flow !== flow);
    if (fits) this.push(next, port, { flow, sent: at }, at);
    return { next, event: { kind: fits ? 'send' : 'overrun', flow } };
  }

  private listen(now: Configuration, core: number, at: Moment): Outcome {
    const { flow, packets, next: state } = this.transfer(now, core);
    const control = now.cores[core];
    const taken = Math.min(now.arrived[flow], packets - control.packetsDone);
    const packetsDone = control.packetsDone + taken;
    const next = copied(now);
    next.arrived[flow] -= taken;
    next.cores[core] =
      packetsDone < packets
        ? { ...control, phase: 'starved', packetsDone, at: undefined }
        : entering(state, at);
    if (taken > 0)
      this.wake(next, at, (waiting, head) => head === flow && this.nextPort(waiting, head) === undefined);
    return { next, event: OTHER };
  }

  private transfer({ cores }: Configuration, core: number): Transfer {
    const { state, action } = cores[core];
    const { actions } = this.system.cores[core].states[state];
    const transfer = actions[action] as Transfer;
    // Where a core does one thing for ever, counting its packets would only multiply the states.
    return actions.length === 1 && transfer.next === state ? { ...transfer, packets: 1 } : transfer;
  }

  private push({ ports }: Configuration, port: number, packet: QueuedPacket, at: Moment): void {
    const packets = [...ports[port].packets, packet];
    ports[port] = packets.length > 1 ? { ...ports[port], packets } : { phase: 'ready', at, packets };
  }

  /** Lets the blocked ports try again whose heads were waiting for the room that has come free. */
  private wake(
    { ports }: Configuration,
    at: Moment,
    waitsForIt: (port: number, head: number) => boolean,
  ): void {
    ports.forEach(({ phase, packets }, port) => {
      if (phase === 'blocked' && waitsForIt(port, packets[0].flow))
        ports[port] = { phase: 'ready', at, packets };
    });
  }
}
