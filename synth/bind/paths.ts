// The combinational paths between units, which sharing must keep short and free of loops.
//
// A timing analyser does not know which step a path belongs to. So two units that feed each other in different
// steps are a loop, and paths of different steps that meet in a unit add up. Each operation starts as a node of its
// own, which the schedule has made safe, and sharing a unit merges nodes.
import { readsOfDecision, readsOfEvent } from '../flow/flow.js';
import type { Computed, Value } from '../flow/values.js';
import {
  CONTROL_DELAY,
  delayOf,
  fitsClock,
  RAM_DELAY,
  SHARING_DELAY,
  WiringDelays,
} from '../schedule/delays.js';
import { lineage, type Machine, type Phase } from '../schedule/machine.js';
import { isLoad } from '../schedule/resources.js';
import type { Cuts } from '../schedule/schedule.js';

/** One side of a node: towards the registers that it reads, or towards those that it feeds. */
interface Side {
  /** The neighbours, and the delay of the wiring to each. */
  readonly links: Map<Node, number>;
  /** The longest path on this side. */
  time: number;
  /** Whether some path ends at a port. A path from port to port could close a loop through another circuit. */
  port: boolean;
}

interface Node {
  delay: number;
  readonly before: Side;
  readonly after: Side;
}

const newSide = (): Side => ({ links: new Map(), time: 0, port: false });

export class Paths {
  private readonly nodes = new Map<Value, Node>();
  private readonly wiring = new WiringDelays();

  constructor(private readonly machine: Machine) {
    const { resources } = machine.schedule;
    const phases = machine.states.flatMap((state) => state.phases);
    for (const phase of phases) {
      for (const operation of phase.starting) {
        const before = this.feeding(operation.operands, phase);
        const node = { delay: delayOf(operation, resources), before, after: newSide() };
        this.nodes.set(operation, node);
        for (const [earlier, delay] of before.links) earlier.after.links.set(node, delay);
      }
      const { events, end } = phase;
      const shown = [...events.flatMap(readsOfEvent), ...('outcomes' in end ? readsOfDecision(end) : [])];
      for (const values of [shown, end.kind === 'jump' ? end.args : []])
        for (const [{ after }, delay] of this.feeding(values, phase).links) {
          after.time = Math.max(after.time, delay + (values === shown ? CONTROL_DELAY : 0));
          after.port ||= values === shown;
        }
    }
    for (const node of [...this.nodes.values()].reverse()) this.reach(node, 'after');
  }

  /**
   * Whether `operation` can join the unit of `first`, or could if its chains on one side were `cut`. The tests that
   * lead to the phases `choosing` drive the unit's multiplexers.
   */
  allows(first: Computed, operation: Computed, choosing: readonly Phase[], cut?: keyof Cuts): boolean {
    const own = this.nodes.get(operation)!;
    const pair = [this.nodes.get(first)!, cut ? { ...own, [cut]: newSide() } : own];
    const befores = [...pair.map(({ before }) => before), this.tests(cut === 'before' ? [] : choosing)];
    const afters = pair.map(({ after }) => after);
    const longest = (sides: readonly Side[]): number => Math.max(...sides.map(({ time }) => time));
    const delay = longest(befores) + this.sharedDelay(first, operation) + longest(afters);
    if (!fitsClock(delay, this.machine.schedule.resources)) return false;
    if (befores.some(({ port }) => port) && afters.some(({ port }) => port)) return false;
    if (befores.every(({ links }) => links.size === 0)) return true;
    const downstream = new Set(pair);
    for (const node of downstream) {
      if (befores.some(({ links }) => links.has(node))) return false;
      for (const next of node.after.links.keys()) downstream.add(next);
    }
    return true;
  }

  /** Only where it `allows` that. */
  merge(first: Computed, operation: Computed, choosing: readonly Phase[]): void {
    const [unit, node] = [this.nodes.get(first)!, this.nodes.get(operation)!];
    unit.delay = this.sharedDelay(first, operation);
    const join = (name: 'before' | 'after', { links, time, port }: Side): void => {
      const side = unit[name];
      [side.time, side.port] = [Math.max(side.time, time), side.port || port];
      for (const [other, delay] of links) {
        const back = other[name === 'before' ? 'after' : 'before'].links;
        back.delete(node);
        back.set(unit, Math.max(delay, side.links.get(other) ?? 0));
        side.links.set(other, back.get(unit)!);
      }
    };
    join('before', node.before);
    join('before', this.tests(choosing));
    join('after', node.after);
    this.nodes.set(operation, unit);
    for (const name of ['before', 'after'] as const) {
      const changed = [unit];
      for (const next of changed) changed.push(...this.reach(next, name));
    }
  }

  private sharedDelay(first: Computed, operation: Computed): number {
    const { resources } = this.machine.schedule;
    const own = Math.max(delayOf(first, resources), delayOf(operation, resources));
    return Math.max(this.nodes.get(first)!.delay, own + SHARING_DELAY);
  }

  /** Passes one side of a node on to the neighbours on its other side, and returns those that changed. */
  private reach(node: Node, name: 'before' | 'after'): Node[] {
    const changed: Node[] = [];
    for (const [other, delay] of node[name === 'before' ? 'after' : 'before'].links) {
      const [side, time] = [other[name], node[name].time + node.delay + delay];
      if (time > side.time || (node[name].port && !side.port)) changed.push(other);
      [side.time, side.port] = [Math.max(side.time, time), side.port || node[name].port];
    }
    return changed;
  }

  private tests(phases: readonly Phase[]): Side {
    const above = phases.flatMap((phase) => lineage(phase).slice(1));
    const conditions = above.flatMap(({ end }) => (end.kind === 'branch' ? end.condition : []));
    return above.length > 0 ? this.feeding(conditions, above[0]) : newSide();
  }

  /** The paths into values that are read in a phase. */
  private feeding(values: readonly Value[], { state }: Phase): Side {
    const side = newSide();
    for (const [source, delay] of this.wiring.into(values)) {
      const fresh = this.machine.origins.get(source)?.state === state;
      if (fresh && isLoad(source)) {
        side.time = Math.max(side.time, RAM_DELAY + delay);
        continue;
      }
      const node = fresh ? this.nodes.get(source) : undefined;
      if (node) side.links.set(node, Math.max(delay, side.links.get(node) ?? 0));
      side.time = Math.max(side.time, (node ? node.before.time + node.delay : 0) + delay);
      side.port ||= node ? node.before.port : fresh;
    }
    return side;
  }
}
