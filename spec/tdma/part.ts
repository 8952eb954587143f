import type { Action, TdmaSystem } from './system.js';

/** Some of a system's flows with their cores, as a system of its own. The routers keep their numbers. */
export interface Part {
  readonly system: TdmaSystem;
  /** Their numbers in the whole system. */
  readonly flows: readonly number[];
  readonly cores: readonly number[];
}

/** No core of these flows may send any other. One that receives another is taken to get it at once. */
export function partOf(whole: TdmaSystem, flows: readonly number[]): Part {
  const cores = [...new Set(flows.flatMap((flow) => [whole.flows[flow].from, whole.flows[flow].to]))];
  const routers = new Set(flows.flatMap((flow) => whole.flows[flow].route));
  const action = (each: Action): Action => {
    if (each.kind === 'wait') return each;
    const flow = flows.indexOf(each.flow);
    return flow >= 0 ? { ...each, flow } : { kind: 'wait', min: 0, max: 0, next: each.next };
  };
  const system: TdmaSystem = {
    ...whole,
    flows: flows
      .map((flow) => whole.flows[flow])
      .map((flow) => ({ ...flow, from: cores.indexOf(flow.from), to: cores.indexOf(flow.to) })),
    cores: cores.map((core) => {
      const { name, states } = whole.cores[core];
      return { name, states: states.map((state) => ({ ...state, actions: state.actions.map(action) })) };
    }),
    wheels: whole.wheels.map((wheel, router) => {
      if (!wheel || !routers.has(router)) return undefined;
      const slots = wheel.slots.map((slot) => ({ ...slot, flow: flows.indexOf(slot.flow) }));
      return { period: wheel.period, slots: slots.filter((slot) => slot.flow >= 0) };
    }),
  };
  return { system, flows, cores };
}

/** Joins the groups of flows that any of `ties` has members of. */
export function joined(
  groups: readonly (readonly number[])[],
  ties: readonly (readonly number[])[],
): (readonly number[])[] {
  let result = [...groups];
  for (const tie of ties) {
    const tied = result.filter((group) => tie.some((flow) => group.includes(flow)));
    if (tied.length > 1)
      result = [...result.filter((group) => !tied.includes(group)), tied.flat().sort((a, b) => a - b)];
  }
  return result;
}

/** The smallest groups of flows that share no core. */
export function groupsByCore({ flows, cores }: TdmaSystem): (readonly number[])[] {
  const ofCore = cores.map((): number[] => []);
  flows.forEach(({ from, to }, flow) => [from, to].forEach((core) => ofCore[core].push(flow)));
  return joined(
    flows.map((_, flow) => [flow]),
    ofCore,
  );
}
