import type { Ports } from '../../spec/tdma/ports.js';
import { windowsOf, type Action, type TdmaSystem } from '../../spec/tdma/system.js';

/** A system at one moment, without its times. */
export interface Snapshot {
  /** The flow of each packet in a port, the head first. */
  queue(port: number): readonly number[];
  /** The packets in a flow's buffer at its receiver. */
  arrived(flow: number): number;
  /** The actions of which a core is doing one. */
  doing(core: number): readonly Action[];
}

/**
 * Finds the ports whose packets can never move again. The wheels never stop, so a deadlock is not a state
 * without successors. All that might still happen is gathered, hopefully, until nothing is added. A port that
 * is left out is then stuck for certain.
 */
export class StuckFinder {
  /** By flow and hop. */
  private readonly hasSlot: boolean[][];

  constructor(
    private readonly system: TdmaSystem,
    private readonly layout: Ports,
  ) {
    this.hasSlot = system.flows.map(({ route }, flow) =>
      route.map((router) => windowsOf(system, router, flow).length > 0),
    );
  }

  stuckPorts(now: Snapshot): number[] {
    const { system } = this;
    const { ports, along } = this.layout;
    const waiting = new Set([...ports.keys()].filter((port) => now.queue(port).length > 0));
    if (waiting.size === 0) return [];
    const possible = new Map(
      system.cores.flatMap((_, core) => now.doing(core).map((action) => [action, core] as const)),
    );
    const may = { send: new Set<number>(), receive: new Set<number>() };

    const mayArrive = (flow: number): boolean => {
      const front = along[flow].findLastIndex((port) => now.queue(port).includes(flow));
      const isComing = front >= 0 || may.send.has(flow);
      return (
        now.arrived(flow) > 0 ||
        (isComing && !along[flow].slice(Math.max(0, front)).some((port) => waiting.has(port)))
      );
    };
    const mayMove = (port: number): boolean => {
      const [flow] = now.queue(port);
      const hop = along[flow].indexOf(port);
      const next = along[flow].at(hop + 1);
      if (!this.hasSlot[flow][hop]) return false;
      if (next === undefined) return now.arrived(flow) < system.buffer || may.receive.has(flow);
      return now.queue(next).length < system.buffer || !waiting.has(next);
    };
    const progress = (): number => possible.size + may.send.size + may.receive.size - waiting.size;
    for (let before = NaN; waiting.size > 0 && before !== progress();) {
      before = progress();
      for (const [action, core] of possible) {
        if (action.kind !== 'wait') may[action.kind].add(action.flow);
        if (action.kind === 'receive' && !mayArrive(action.flow)) continue;
        for (const next of system.cores[core].states[action.next].actions) possible.set(next, core);
      }
      for (const port of waiting) if (mayMove(port)) waiting.delete(port);
    }
    return [...waiting];
  }
}
