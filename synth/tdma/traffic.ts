// What the cores' state machines say about when packets are sent.
import {
  actionsOf,
  gcd,
  leastTime,
  reachableStates,
  type Action,
  type Core,
  type TdmaSystem,
} from '../../spec/tdma/system.js';
import { Arcs, type Arc } from './arcs.js';

const MOST_ARCS = 2048;

/** The times at which a receive of a flow may end, given those at which it begins. */
export type Reception = (flow: number, entry: Arc) => readonly Arc[];

/** All the times of a period at which a flow's packets may be sent. By default a receive may end at any time. */
export function releases(system: TdmaSystem, flow: number, period: number, reception?: Reception): Arcs {
  const { from, interval } = system.flows[flow];
  const { states } = system.cores[from];
  const anyTime: Arc[] = [[0, period]];
  const found = new Arcs(period);
  const entries = states.map(() => new Arcs(period));
  const queue: [state: number, entry: Arc][] = [[0, [0, 0]]];
  const ends = (action: Action, [start, end]: Arc): readonly Arc[] => {
    // Past the limit the times are taken to be any, which is safe, and ends the search.
    if (queue.length > MOST_ARCS) return anyTime;
    if (action.kind === 'receive') return reception?.(action.flow, [start, end]) ?? anyTime;
    const least = leastTime(system, action);
    return [[start + least, end + (action.kind === 'wait' ? action.max : least)]];
  };
  entries[0].add(0, 0);
  for (const [state, [start, end]] of queue) {
    for (const action of states[state].actions) {
      for (const next of ends(action, [start, end]))
        if (entries[action.next].add(...next)) queue.push([action.next, next]);
      if (action.kind !== 'send' || action.flow !== flow) continue;
      const phases = Math.min(action.packets, period / gcd(period, interval));
      if (phases > MOST_ARCS) found.add(0, period);
      else
        for (let packet = 0; packet < phases; packet++)
          found.add(start + packet * interval, end + packet * interval);
    }
  }
  return found;
}

/** The flows that a core receives, if it never sends before it has received. */
export function prompts(core: Core): number[] {
  if (unpromptedActions(core).some(([, { kind }]) => kind === 'send')) return [];
  return [...new Set(actionsOf(core).flatMap((action) => (action.kind === 'receive' ? action.flow : [])))];
}

/** The least time from a packet of a flow to its core's next packet of any flow. */
export function spacing(system: TdmaSystem, flow: number): number {
  const { from, interval } = system.flows[flow];
  const { states } = system.cores[from];
  const idle = states.map(() => Infinity);
  for (let round = 0; round < states.length; round++) {
    states.forEach(({ actions }, state) => {
      for (const action of actions)
        idle[state] = Math.min(
          idle[state],
          action.kind === 'send' ? 0 : leastTime(system, action) + idle[action.next],
        );
    });
  }
  const pauses = reachableStates(system.cores[from])
    .flatMap((state) => states[state].actions)
    .map((action) =>
      action.kind !== 'send' || action.flow !== flow ? Infinity : action.packets > 1 ? 0 : idle[action.next],
    );
  return interval + Math.min(...pauses);
}

/** The time of the loop that a core settles in, if it has no choices and keeps its own time. */
export function loopTime(system: TdmaSystem, { states }: Core): number | undefined {
  const entered = new Map<number, number>();
  let [state, time, lastUncertain] = [0, 0, -1];
  while (!entered.has(state)) {
    if (states[state].actions.length !== 1) return undefined;
    const [action] = states[state].actions;
    if (action.kind === 'receive' || (action.kind === 'wait' && action.max > action.min))
      lastUncertain = entered.size;
    entered.set(state, time);
    [state, time] = [action.next, time + leastTime(system, action)];
  }
  return [...entered.keys()].indexOf(state) > lastUncertain ? time - entered.get(state)! : undefined;
}

/** What a core can do without waiting for any packet, so whatever the network does. */
export function unpromptedActions(core: Core): [state: number, action: Action][] {
  const isUnprompted = (action: Action): boolean => action.kind !== 'receive';
  return reachableStates(core, [0], isUnprompted).flatMap((state) =>
    core.states[state].actions.filter(isUnprompted).map((action): [number, Action] => [state, action]),
  );
}

/** The most packets in a tick that the cores can, unprompted and for ever, send through a router. */
export function sustainedLoad(system: TdmaSystem, router: number): number {
  const packets = (action: Action): number =>
    action.kind === 'send' && system.flows[action.flow].route.includes(router) ? action.packets : 0;
  let load = 0;
  for (const core of system.cores) {
    const steps = unpromptedActions(core);
    if (!steps.some(([, action]) => packets(action) > 0)) continue;
    // Lawler's search for the best ratio of a cycle: at a rate that is too low, some cycle gains without end.
    const exceeds = (rate: number): boolean => {
      const gains = core.states.map(() => 0);
      const relax = ([state, action]: [number, Action]): boolean => {
        const gain = gains[state] + packets(action) - rate * leastTime(system, action);
        return gain > gains[action.next] + 1e-10 && (gains[action.next] = gain) > 0;
      };
      return [0, ...core.states].every(() => steps.map(relax).includes(true));
    };
    let [low, high] = [0, 1];
    for (let halving = 0; halving < 64; halving++) {
      if (exceeds((low + high) / 2)) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    load += low;
  }
  return load;
}
