// A core that only receives affects the network only by letting a buffer fill. If it never does, its flows
// behave as if each had a receiver that is always ready, and need not be explored together.
//
// Whether it does is a question about pairs. With its choices fixed, the time at which it takes a packet is the
// latest of the times that each of its flows would impose alone. So the first packet that it holds up is held
// up by one flow, and would be if all others were there whenever they are wanted.
import { Dbm } from '../../solvers/dbm.js';
import { partOf } from '../../spec/tdma/part.js';
import { actionsOf, type Core, type TdmaSystem } from '../../spec/tdma/system.js';
import { momentsOf, ORIGIN } from './configuration.js';
import { Semantics } from './semantics.js';
import { ZoneGraph } from './zone-graph.js';
import { guarded, successor } from './zones.js';

/** The cores that send nothing, but for those that are plainly always ready. */
export function pureReceivers({ cores, flows }: TdmaSystem): number[] {
  return [...cores.keys()].filter((core) => {
    const incoming = flows.filter(({ to }) => to === core).length;
    const isAlwaysReady =
      incoming === 1 &&
      cores[core].states.every(({ actions }) => actions.length > 0) &&
      actionsOf(cores[core]).every(({ kind }) => kind === 'receive');
    return incoming > 0 && !isAlwaysReady && flows.every(({ from }) => from !== core);
  });
}

/** The flows of `receivers` go to new cores that are always ready. All else keeps its number. */
export function withReadyReceivers(system: TdmaSystem, receivers: readonly number[]): TdmaSystem {
  const cores: Core[] = [...system.cores];
  const flows = system.flows.map((each, flow) => {
    if (!receivers.includes(each.to)) return each;
    const ready = { name: 'ready', actions: [{ kind: 'receive', flow, packets: 1, next: 0 } as const] };
    return { ...each, to: cores.push({ name: system.cores[each.to].name, states: [ready] }) - 1 };
  });
  return { ...system, flows, cores };
}

/**
 * Whether a receiver can keep a packet waiting. `groups` are the flows' independent groups if it does not.
 * `onState` is called for each state that is explored.
 */
export function canHoldUp(
  system: TdmaSystem,
  receiver: number,
  groups: readonly (readonly number[])[],
  onState: () => void,
): boolean {
  const feeding = groups.filter((group) => group.some((flow) => system.flows[flow].to === receiver));
  const pairs = feeding.flatMap((first, at) => feeding.slice(at + 1).map((second) => [...first, ...second]));
  return (pairs.length > 0 ? pairs : feeding).some((flows) => {
    const part = partOf(system, flows);
    return blocks(part.system, part.cores.indexOf(receiver), onState);
  });
}

function blocks(system: TdmaSystem, receiver: number, onState: () => void): boolean {
  const semantics = new Semantics(system);
  const initial = semantics.initial();
  const graph = new ZoneGraph(initial, system.buffer);
  graph.add(initial, Dbm.zero(momentsOf(initial, ORIGIN).length));
  for (let node = graph.take(); node; node = graph.take()) {
    onState();
    for (const step of semantics.steps(node.configuration, node.zone)) {
      const enabled = guarded(node.zone, step);
      if (!enabled) continue;
      if (step.event.kind === 'refused' && system.flows[step.event.flow].to === receiver) return true;
      graph.add(step.next, successor(enabled, step, { timesPackets: false }));
    }
  }
  return false;
}
