// A store-and-forward network with a wheel of slots in each router, and the cores that use it. See Murai and
// others, "A method for verifying performance requirements and optimizing communication scheduling of
// network-on-chip". Every time here is a whole number of ticks.

export const MAX_TICKS = 2 ** 25;

export interface TdmaFlow {
  readonly name: string;
  /** Cores. */
  readonly from: number;
  readonly to: number;
  /** Routers, each at most once. */
  readonly route: readonly number[];
  /** The limit, from a packet's sending to the end of its last move. */
  readonly latency: number;
  readonly interval: number;
}

export interface Wait {
  readonly kind: 'wait';
  readonly min: number;
  /** May be infinite. */
  readonly max: number;
  readonly next: number;
}

export interface Transfer {
  readonly kind: 'send' | 'receive';
  readonly flow: number;
  readonly packets: number;
  readonly next: number;
}

export type Action = Wait | Transfer;

/** A core that enters a state picks any one of its actions. Without any it stops. */
export interface CoreState {
  readonly name: string;
  readonly actions: readonly Action[];
}

export interface Core {
  readonly name: string;
  /** The first is the initial one. */
  readonly states: readonly CoreState[];
}

export interface Slot {
  readonly at: number;
  readonly length: number;
  readonly flow: number;
}

export interface Wheel {
  readonly period: number;
  /** In order, apart, and within the period. */
  readonly slots: readonly Slot[];
}

export interface TdmaSystem {
  /** Ticks in the file's unit of time. */
  readonly scale: number;
  readonly routers: readonly string[];
  readonly hopTime: number;
  /** Packets in each input port, and in each flow's buffer at its receiver. */
  readonly buffer: number;
  readonly flows: readonly TdmaFlow[];
  readonly cores: readonly Core[];
  /** By router. */
  readonly wheels: readonly (Wheel | undefined)[];
}

export function gcd(a: number, b: number): number {
  while (b > 0) [a, b] = [b, a % b];
  return a;
}

/** Infinite if it is past `limit`. */
export function lcm(values: readonly number[], limit = MAX_TICKS): number {
  const multiple = values.reduce((all, value) => (all > limit ? all : (all / gcd(all, value)) * value), 1);
  return multiple > limit ? Infinity : multiple;
}

/** The same system in ticks that are `factor` times finer. */
export function refined(system: TdmaSystem, factor: number): TdmaSystem {
  const action = (each: Action): Action =>
    each.kind === 'wait' ? { ...each, min: each.min * factor, max: each.max * factor } : each;
  const slot = (each: Slot): Slot => ({ ...each, at: each.at * factor, length: each.length * factor });
  return {
    ...system,
    scale: system.scale * factor,
    hopTime: system.hopTime * factor,
    flows: system.flows.map((flow) => ({
      ...flow,
      latency: flow.latency * factor,
      interval: flow.interval * factor,
    })),
    cores: system.cores.map(({ name, states }) => {
      return { name, states: states.map((state) => ({ ...state, actions: state.actions.map(action) })) };
    }),
    wheels: system.wheels.map(
      (wheel) => wheel && { period: wheel.period * factor, slots: wheel.slots.map(slot) },
    ),
  };
}

export function actionsOf({ states }: Core): Action[] {
  return states.flatMap((state) => state.actions);
}

/** The states that a core can get to by the actions that `passes` takes. */
export function reachableStates(
  { states }: Core,
  from = [0],
  passes: (action: Action) => boolean = () => true,
): number[] {
  const found = new Set(from);
  for (const state of found)
    for (const action of states[state].actions) if (passes(action)) found.add(action.next);
  return [...found];
}

/** An action's least time. A receive may take none. */
export function leastTime({ flows }: TdmaSystem, action: Action): number {
  if (action.kind === 'wait') return action.min;
  return action.kind === 'send' ? action.packets * flows[action.flow].interval : 0;
}

/** The closed stretches of a router's period in which a move of a flow may start. */
export function windowsOf(
  { wheels, hopTime }: TdmaSystem,
  router: number,
  flow: number,
): [first: number, last: number][] {
  return (wheels[router]?.slots ?? [])
    .filter((slot) => slot.flow === flow && slot.length >= hopTime)
    .map(({ at, length }) => [at, at + length - hopTime]);
}

/** The most ticks of any finite time in a system. */
export function longestTime({ scale, hopTime, flows, cores, wheels }: TdmaSystem): number {
  const waits = cores
    .flatMap(actionsOf)
    .flatMap((action) => (action.kind === 'wait' ? [action.min, action.max] : []));
  const times = [
    ...waits,
    ...flows.flatMap((flow) => [flow.latency, flow.interval]),
    ...wheels.map((wheel) => wheel?.period ?? 0),
  ];
  return times.reduce(
    (most, time) => (time < Infinity ? Math.max(most, time) : most),
    Math.max(scale, hopTime),
  );
}
