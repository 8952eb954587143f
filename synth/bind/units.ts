// Unit sharing: operations in different steps, or on different branches, take turns in one unit. Without a limit
// they do so only where the multiplexers that it takes are smaller than another unit.
import { COMMUTATIVE, type Computed, type Value } from '../flow/values.js';
import { lineage, type Machine, type Phase } from '../schedule/machine.js';
import { classOf, type UnitClass } from '../schedule/resources.js';
import type { Cuts } from '../schedule/schedule.js';
import { areaOf } from './area.js';
import type { DataRegister, Unit } from './binding.js';
import { Paths } from './paths.js';

/** A register, or a constant, wiring or a chained result. */
type Wire = DataRegister | Value;

interface Growing extends Unit {
  readonly operations: Computed[];
  readonly swapped: Set<Computed>;
  /** What its operations compute, and at which widths. */
  readonly kinds: Set<string>;
  /** What already reaches each operand, and the registers that it already feeds. */
  readonly inputs: readonly Set<Wire>[];
  readonly outputs: Set<DataRegister | undefined>;
}

/** An operation that a limit forced into a unit against the clock. */
export interface Misfit {
  readonly operation: Computed;
  /** The sides on which it would fit if its chains were cut there. */
  readonly remedies: readonly (keyof Cuts)[];
  /** How many operations had their unit before it. */
  readonly position: number;
}

export interface UnitBinding {
  readonly unitOf: Map<Computed, Unit>;
  readonly misfits: readonly Misfit[];
  /** The other operations of their units. */
  readonly bystanders: readonly Computed[];
}

/** `inOrder` takes the first free unit of a limited class, not the cheapest, so that all chains run the same way. */
export function bindUnits(
  machine: Machine,
  registerOf: ReadonlyMap<Value, DataRegister>,
  inOrder = false,
): UnitBinding {
  const { states, schedule, origins } = machine;
  const { resources } = schedule;
  const paths = resources.clock === undefined ? undefined : new Paths(machine);
  const unitOf = new Map<Computed, Growing>();
  const phaseOf = new Map<Computed, Phase>();
  const pools: Record<UnitClass, Growing[]> = { alu: [], mul: [], div: [] };
  const misfits: Misfit[] = [];

  const bind = (
    operation: Computed,
    phase: Phase,
    unitClass: UnitClass,
    busy: Set<Growing | undefined>,
  ): void => {
    const [pool, limit] = [pools[unitClass], resources.units[unitClass]];
    const kind =
      unitClass === 'div' ? `${operation.type.width}` : `${operation.operator} ${widthOf(operation)}`;
    const wires = operation.operands.map((operand): Wire =>
      origins.get(operand)?.state === phase.state ? operand : (registerOf.get(operand) ?? operand),
    );
    const result = registerOf.get(operation);
    const full = pool.length >= (limit ?? Infinity);
    const area = areaOf(operation);
    const takesFirst = inOrder && limit !== undefined;

    const offers: { unit: Growing; cost: number; swapped: boolean }[] = [];
    for (const unit of pool) {
      const alike = unit.kinds.has(kind);
      if (busy.has(unit) || !(alike || full || takesFirst)) continue;
      const straight = multiplexerCost(operation, unit, wires[0], wires[1]);
      const crossed = COMMUTATIVE.includes(operation.operator)
        ? multiplexerCost(operation, unit, wires[1], wires[0])
        : Infinity;
      const saved = result && unit.outputs.has(result) ? operation.type.width : 0;
      const cost = Math.min(straight, crossed) - saved + (alike ? 0 : area);
      // Under a limit, a unit that is not opened now is left for another kind of operation.
      if (limit !== undefined || cost < area) offers.push({ unit, cost, swapped: crossed < straight });
    }
    if (!takesFirst) offers.sort((a, b) => a.cost - b.cost);
    // Operations of one state are told apart by its tests, and any others by the state alone.
    const choosing = ({ operations }: Growing): Phase[] => {
      const last = phaseOf.get(operations.at(-1)!)!;
      return last.state === phase.state ? [last, phase] : [];
    };
    let offer = offers.find(
      ({ unit }) => paths?.allows(unit.operations[0], operation, choosing(unit)) ?? true,
    );
    if (offer) paths?.merge(offer.unit.operations[0], operation, choosing(offer.unit));
    else if (full) {
      [offer] = offers;
      const remedies = (['after', 'before'] as const).filter((cut) =>
        offers.some(({ unit }) => paths!.allows(unit.operations[0], operation, choosing(unit), cut)),
      );
      misfits.push({ operation, remedies, position: unitOf.size });
    }
    const unit = offer?.unit ?? pool[pool.push(newUnit(unitClass)) - 1];

    unit.operations.push(operation);
    unit.kinds.add(kind);
    if (offer?.swapped) unit.swapped.add(operation);
    (offer?.swapped ? wires.toReversed() : wires).forEach((wire, i) => unit.inputs[i].add(wire));
    unit.outputs.add(result);
    unitOf.set(operation, unit);
    phaseOf.set(operation, phase);
    busy.add(unit);
  };

  for (const phase of states.flatMap(({ phases }) => phases)) {
    if (phase.starting.length === 0) continue;
    const busy = new Set(
      lineage(phase).flatMap(({ occupying }) => occupying.map((operation) => unitOf.get(operation))),
    );
    for (const operation of phase.starting) {
      const unitClass = classOf(operation);
      if (unitClass) bind(operation, phase, unitClass, busy);
    }
  }
  const crowded = new Set(misfits.map(({ operation }) => unitOf.get(operation)!));
  return { unitOf, misfits, bystanders: [...crowded].flatMap(({ operations }) => operations) };
}

function newUnit(unitClass: UnitClass): Growing {
  const inputs = [new Set<Wire>(), new Set<Wire>()];
  return { unitClass, operations: [], swapped: new Set(), kinds: new Set(), inputs, outputs: new Set() };
}

const widthOf = ({ operands }: Computed): number => operands[0].type.width;
const isConstant = (wire: Wire): boolean => 'kind' in wire && wire.kind === 'constant';

/** In bits of a two-way multiplexer. A constant operand that stops being one also loses what it saved. */
function multiplexerCost(operation: Computed, { inputs }: Growing, ...wires: Wire[]): number {
  let cost = 0;
  wires.forEach((wire, i) => {
    if (inputs[i].has(wire)) return;
    const wasConstant = inputs[i].size === 1 && [...inputs[i]].every(isConstant);
    cost += widthOf(operation);
    if (wasConstant) cost += areaOf(operation, false) - areaOf(operation, true);
  });
  return cost;
}
