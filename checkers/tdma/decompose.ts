// Explores a system in the smallest parts that are provably independent. It starts from the hope that no receiver
// and no shared port holds anything up, and joins the parts for which that is not so.
import type { Limits } from '../../solvers/limits.js';
import { groupsByCore, joined, partOf, type Part } from '../../spec/tdma/part.js';
import { portsOf } from '../../spec/tdma/ports.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';
import { Exploration } from './explore.js';
import { interference, type PortUse } from './footprint.js';
import { canHoldUp, pureReceivers, withReadyReceivers } from './receivers.js';

export interface ExploredPart {
  readonly part: Part;
  readonly exploration: Exploration;
}

type Group = readonly number[];

export class Decomposition {
  private readonly explored = new Map<Group, ExploredPart>();
  /** States that are in no part's graph any more. */
  private spent = 0;

  constructor(
    private readonly system: TdmaSystem,
    private readonly limits: Limits,
    private readonly patience: number,
  ) {}

  /** After a limit, these are the parts so far, and they may not be independent. */
  get parts(): ExploredPart[] {
    return [...this.explored.values()];
  }

  get states(): number {
    return this.parts.reduce((sum, { exploration }) => sum + exploration.graph.nodes, this.spent);
  }

  run(): void {
    const { system, limits } = this;
    let hoped = pureReceivers(system);
    let groups = groupsByCore(withReadyReceivers(system, hoped));
    for (;;) {
      groups = this.settle(withReadyReceivers(system, hoped), groups);
      const others = (receiver: number): number[] => hoped.filter((each) => each !== receiver);
      const inParts = this.states - this.spent;
      const onState = (): void => limits.reached(inParts + ++this.spent, 0);
      const slow = hoped.find((receiver) =>
        canHoldUp(withReadyReceivers(system, others(receiver)), receiver, groups, onState),
      );
      if (slow === undefined) return;
      hoped = others(slow);
      const flows = [...system.flows.keys()].filter((flow) => system.flows[flow].to === slow);
      // Their group is a new one even if it has the same flows, since its receiver is now the real one.
      groups = joined(groups, [flows]).map((group) => (group.includes(flows[0]) ? [...group] : group));
    }
  }

  /** Explores the groups that are new, and joins those that meet in a port, until none do. */
  private settle(system: TdmaSystem, start: readonly Group[]): Group[] {
    const { explored } = this;
    let groups = [...start];
    while (groups.some((group) => !explored.has(group))) {
      for (const [group, { exploration }] of explored)
        if (!groups.includes(group) && explored.delete(group)) this.spent += exploration.graph.nodes;
      for (const group of groups.filter((each) => !explored.has(each))) {
        const [part, before] = [partOf(system, group), this.states];
        const exploration = new Exploration(part.system);
        explored.set(group, { part, exploration });
        exploration.run(this.limits, before, this.patience);
      }
      groups = joined(groups, this.meetings());
    }
    return groups;
  }

  /** Sets of flows, one from each of some parts that cannot be explored apart. */
  private meetings(): number[][] {
    const { ports, along } = portsOf(this.system);
    const users = ports.map(() => new Map<PortUse, number>());
    for (const { part, exploration } of this.parts) {
      exploration.semantics.layout.along.forEach((own, index) => {
        const flow = part.flows[index];
        own.forEach((port, hop) => users[along[flow][hop]].set(exploration.footprint.ports[port], flow));
      });
    }
    return users
      .filter((uses) => uses.size > 1)
      .flatMap((uses) => {
        const flows = [...uses.values()];
        return interference([...uses.keys()], this.system.buffer).map((rivals) =>
          rivals.map((rival) => flows[rival]),
        );
      });
  }
}
