// Which variables and gates a behaviour still needs. States keep only those, so equal futures compare equal.
import type { Behaviour, BehaviourOf, Definition, Formula, Specification, Variable } from './model.js';
import { childrenOf } from './syntax.js';

/** A set of slots, one bit each. */
export type SlotSet = bigint;

export function slotSet(slots: readonly number[]): SlotSet {
  if (slots.length < 16) return slots.reduce((set, slot) => set | (1n << BigInt(slot)), 0n);
  // Setting the bits one by one would copy the whole set each time.
  const words: number[] = [];
  for (const slot of slots) words[slot >> 5] |= 1 << slot;
  return Array.from(words).reduceRight((set, word) => (set << 32n) | BigInt(word >>> 0), 0n);
}

export function hasSlot(set: SlotSet, slot: number): boolean {
  return ((set >> BigInt(slot)) & 1n) === 1n;
}

export function slotsIn(set: SlotSet): number[] {
  const digits = set.toString(2);
  return Array.from(digits.matchAll(/1/g), (match) => digits.length - 1 - match.index).reverse();
}

const declared = (variables: readonly Variable[]): SlotSet => slotSet(variables.map(({ slot }) => slot));
const union = (sets: readonly SlotSet[]): SlotSet => sets.reduce((all, set) => all | set, 0n);

export function freeVariables(formula: Formula): SlotSet {
  if (formula.kind === 'constant') return 0n;
  if (formula.kind === 'variable') return 1n << BigInt(formula.variable.slot);
  if (formula.kind !== 'let') return union(formula.operands.map(freeVariables));
  const { definitions, body } = formula;
  const inner = freeVariables(body) & ~declared(definitions.map(({ variable }) => variable));
  return union([inner, ...definitions.map(({ value }) => freeVariables(value))]);
}

function formulasOf(node: Behaviour): readonly (Formula | undefined)[] {
  if (node.kind === 'action') return [node.predicate, ...node.offers.map(({ send }) => send)];
  if (node.kind === 'exit') return node.offers.map(({ send }) => send);
  if (node.kind === 'let') return node.definitions.map(({ value }) => value);
  if (node.kind === 'guard') return [node.condition];
  if (node.kind === 'wait') return [node.cycles];
  return node.kind === 'call' ? node.args : [];
}

export function boundBy(node: Behaviour): readonly Variable[] {
  if (node.kind === 'action') return node.offers.flatMap(({ receive }) => receive ?? []);
  if (node.kind === 'let') return node.definitions.map(({ variable }) => variable);
  if (node.kind === 'sum') return node.variables;
  return node.kind === 'enable' ? node.accepted : [];
}

function gatesNamedBy(node: Behaviour): readonly number[] {
  if (node.kind === 'action') return [node.gate];
  if (node.kind === 'parallel' && node.sync !== 'all') return node.sync;
  return node.kind === 'call' ? node.actuals : [];
}

export class Usage {
  private readonly variableSets: SlotSet[] = [];
  private readonly gateSets: SlotSet[] = [];
  private readonly calling: boolean[] = [];
  private readonly lists = new Map<SlotSet, readonly number[]>();

  constructor({ behaviours }: Specification) {
    for (const node of behaviours) {
      const children = childrenOf<Behaviour>(node).map(({ id }) => id);
      const own = formulasOf(node).map((formula) => (formula ? freeVariables(formula) : 0n));
      // No two variables share a slot, so taking out the bound ones cannot hide an outer one.
      this.variableSets.push(
        union([...own, ...children.map((id) => this.variableSets[id])]) & ~declared(boundBy(node)),
      );
      const gates = union([slotSet(gatesNamedBy(node)), ...children.map((id) => this.gateSets[id])]);
      this.gateSets.push(node.kind === 'hide' ? gates & ~slotSet(node.hidden) : gates);
      this.calling.push(node.kind === 'call' || children.some((id) => this.calling[id]));
    }
  }

  /** The slots of the variables that `node` reads but does not bind. */
  variables(node: Behaviour): readonly number[] {
    return this.list(this.variableSets[node.id]);
  }

  /** Those that the right side of `>>` takes from its surroundings. */
  variablesAfter(node: BehaviourOf<'enable'>): readonly number[] {
    return this.list(this.variableSets[node.right.id] & ~declared(node.accepted));
  }

  reads(node: Behaviour, variable: Variable): boolean {
    return hasSlot(this.variableSets[node.id], variable.slot);
  }

  gates(node: Behaviour): readonly number[] {
    return this.list(this.gateSets[node.id]);
  }

  /** The numbers of the gates that `node` uses, given the number in each slot. */
  gateSet(node: Behaviour, numbers: readonly number[]): SlotSet {
    const unchanged = numbers.every((number, slot) => number === slot);
    return unchanged ? this.gateSets[node.id] : slotSet(this.gates(node).map((slot) => numbers[slot]));
  }

  containsCall(node: Behaviour): boolean {
    return this.calling[node.id];
  }

  private list(set: SlotSet): readonly number[] {
    let slots = this.lists.get(set);
    if (!slots) this.lists.set(set, (slots = slotsIn(set)));
    return slots;
  }
}

/** A part `x = e` of an event's predicate. It gives the received x without trying every value of its type. */
export interface Equation extends Definition {
  readonly offer: number;
  /** The other offers of the event that e reads. */
  readonly needs: readonly number[];
}

export function equationsOf({ offers, predicate }: BehaviourOf<'action'>): Equation[] {
  const equations: Equation[] = [];
  const conjuncts = predicate ? [predicate] : [];
  for (const part of conjuncts) {
    if (part.kind !== 'binary') continue;
    if (part.operator === 'and') conjuncts.push(...part.operands);
    if (part.operator !== '=') continue;
    for (const [side, value] of [part.operands, part.operands.toReversed()]) {
      if (side.kind !== 'variable') continue;
      const offer = offers.findIndex(({ receive }) => receive === side.variable);
      const read = freeVariables(value);
      const needs = offers.flatMap(({ receive }, i) => (receive && hasSlot(read, receive.slot) ? [i] : []));
      if (offer >= 0 && !needs.includes(offer))
        equations.push({ offer, variable: side.variable, value, needs });
    }
  }
  return equations;
}

/**
 * Gate numbers for the gates that a `hide` introduces: the lowest that are neither visible nor in use inside
 * it. A recursive process so gets the same numbers each time round.
 */
export function hideGates(
  node: BehaviourOf<'hide'>,
  gates: readonly number[],
  visible: number,
  usage: Usage,
): number[] {
  const taken = new Set(usage.gates(node).map((slot) => gates[slot]));
  const inner = gates.slice();
  let candidate = visible;
  for (const slot of node.hidden) {
    while (taken.has(candidate)) candidate++;
    inner[slot] = candidate++;
  }
  return inner;
}
