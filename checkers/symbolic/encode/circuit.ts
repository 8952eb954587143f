// Circuits as diagrams, with the same states and transitions as `circuitSpace` gives, but inputs of any width.
import type { Harness } from '../../../simulators/netlist/harness.js';
import type { Range } from '../../../simulators/process/interpreter.js';
import type { Bdd, BddOptions } from '../../../solvers/bdd/bdd.js';
import { NodeLimitError } from '../../../solvers/bdd/bdd.js';
import { equationsOf } from './circuit-equations.js';
import { layoutOf, type Layout, type Slot, type Visibility } from './circuit-layout.js';
import { byNeighbours, bySlices, type Order } from './circuit-order.js';
import { intensionalSystem, type Equations, type IntensionalSystem } from './intensional.js';

export interface DrivenCircuit {
  readonly harness: Harness;
  /** Bounds on the integers of inputs, by gate or pin. */
  readonly ranges: ReadonlyMap<string, Range>;
  readonly visibility: Visibility;
  /** Leaves out the clock edges at which no handshake completes and nothing changes. */
  readonly dropIdle?: boolean;
}

/** Each first order is tried with this many nodes, and the one that needs fewest is kept. */
const TRIAL_NODES = 300_000;

/** Whether the two can share the variables of their labels. */
export function showAlike(a: DrivenCircuit, b: DrivenCircuit): boolean {
  const [first, second] = [a, b].map(({ harness, visibility }) => {
    const events = new Map<string, Slot>();
    layoutOf(harness, visibility, events);
    return [...events.keys()].sort().join();
  });
  return first === second;
}

/** The circuits, which must show alike, with their variables interleaved. */
export function circuitSystems(
  newBdd: (options?: BddOptions) => Bdd,
  circuits: readonly DrivenCircuit[],
): IntensionalSystem[] {
  const events = new Map<string, Slot>();
  const layouts: Layout[] = circuits.map(({ harness, visibility }) => layoutOf(harness, visibility, events));
  const encode = (bdd: Bdd, order: Order): Equations[] => {
    for (const [field, bit] of order) field.variables[bit] = bdd.declare(field.role === 'state' ? 2 : 1);
    return circuits.map((circuit, i) => equationsOf(bdd, layouts[i], circuit));
  };
  const orders = [bySlices(layouts), byNeighbours(layouts)];
  const sizes = orders.map((order) => {
    const trial = newBdd({ maxNodes: TRIAL_NODES });
    try {
      encode(trial, order).forEach((equations) => intensionalSystem(equations).relation());
      return trial.collect();
    } catch (error) {
      if (error instanceof NodeLimitError) return Infinity;
      throw error;
    }
  });
  const bdd = newBdd();
  bdd.reorders = true;
  return encode(bdd, orders[Number(sizes[1] < sizes[0])]).map(intensionalSystem);
}
