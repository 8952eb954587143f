// Local resolution of Boolean equation systems, after Mateescu, "CAESAR_SOLVE", and Mateescu and Thivolle,
// "A Model Checking Language for Concurrent Value-Passing Systems". One depth-first search serves every kind of block.
import { IntList } from '../spec/int-list.js';
import type { Limits } from './limits.js';

/** Two variables of every system. */
export const FALSE = 0;
export const TRUE = 1;

/** What kind of equation defines a variable. Variables on a common cycle agree in `greatest` and `linear`. */
export interface EquationKind {
  readonly conjunctive: boolean;
  /** The value of variables that only depend on each other: true for a greatest fixed point. */
  readonly greatest: boolean;
  /**
   * One operand that is not `greatest` is enough to decide each variable of the block, once its operands from other
   * blocks, which come first, are known. Such a block needs no record of its edges.
   */
  readonly linear: boolean;
  /** A cycle through this variable has the opposite of the usual value. That gives its block alternation depth 2. */
  readonly marked: boolean;
}

export interface EquationSystem {
  kind(variable: number): EquationKind;
  /** Appends a variable's operands. */
  expand(variable: number, operands: IntList): void;
}

const UNKNOWN = 0;
const code = (value: boolean): number => (value ? 2 : 1);

export class BesSolver {
  /** How many variables were expanded, and how many operands they had. */
  variables = 0;
  operands = 0;
  private readonly values = new IntList();
  /** The order of first visits, from 1. */
  private readonly order = new IntList();
  /** Outside linear blocks: the operands not yet known, the operand that decided, and who waits for it. */
  private readonly pending = new IntList();
  private readonly reasons = new IntList();
  private readonly firstWaiter = new IntList();
  /** Pairs of a waiting variable and the next pair's place. Place 0 ends a list. */
  private readonly waiters = new IntList();
  /** Tarjan's stack; the operands of the variables on the path; the orders of the marked ones among them. */
  private readonly open = new IntList();
  private readonly stack = new IntList();
  private readonly marks = new IntList();
  /** The path of the search. Per variable: itself, where its operands start, the next of them, and its lowlink. */
  private readonly path = new IntList();
  private readonly decided = new IntList();
  /** In `attract`: how many more of a variable's operands must lead to a mark. */
  private readonly missing = new IntList();

  constructor(
    private readonly system: EquationSystem,
    private readonly limits: Limits,
  ) {
    this.assume(FALSE, false);
    this.assume(TRUE, true);
    this.waiters.push(0);
  }

  known(variable: number): boolean | undefined {
    const value = this.values.get(variable);
    return value === UNKNOWN ? undefined : value === code(true);
  }

  /** Records a value that was found in another way. */
  assume(variable: number, value: boolean): void {
    this.values.set(variable, code(value));
  }

  /** The operand that decided a variable alone, outside a linear block. Following these never goes round. */
  reason(variable: number): number {
    return this.reasons.get(variable);
  }

  solve(root: number): boolean {
    const { path, stack, values } = this;
    if (values.get(root) === UNKNOWN) this.enter(root);
    while (path.length > 0) {
      const top = path.length - 4;
      const variable = path.items[top];
      const next = path.items[top + 2];
      if (next === stack.length || values.get(variable) !== UNKNOWN) {
        this.leave(variable);
        continue;
      }
      const operand = stack.items[next];
      if (values.get(operand) === UNKNOWN && this.order.get(operand) === 0) {
        this.enter(operand);
        continue;
      }
      path.items[top + 2]++;
      if (values.get(operand) === UNKNOWN) this.await(variable, operand, top);
      else if (this.learn(variable, operand)) this.propagate(variable);
    }
    return this.known(root)!;
  }

  private enter(variable: number): void {
    const { path, stack } = this;
    const start = stack.length;
    const kind = this.system.kind(variable);
    this.system.expand(variable, stack);
    this.operands += stack.length - start;
    this.limits.work(1 + stack.length - start);
    this.order.set(variable, ++this.variables);
    this.pending.set(variable, stack.length - start);
    if (stack.length === start) this.assume(variable, kind.conjunctive);
    this.open.push(variable);
    if (kind.marked) this.marks.push(this.variables);
    path.push(variable);
    path.push(start);
    path.push(start);
    path.push(this.variables);
  }

  /** `operand` is on Tarjan's stack and has no value yet. */
  private await(variable: number, operand: number, top: number): void {
    const { path, marks, waiters, firstWaiter } = this;
    const order = this.order.items[operand];
    path.items[top + 3] = Math.min(path.items[top + 3], order);
    const { linear, greatest } = this.system.kind(variable);
    if (!linear) {
      waiters.push(variable);
      waiters.push(firstWaiter.get(operand));
      firstWaiter.set(operand, waiters.length - 2);
    } else if (marks.length > 0 && order <= marks.last) this.assume(variable, !greatest);
  }

  /** Tells a variable the value of one operand, and returns whether that decides it. */
  private learn(variable: number, operand: number): boolean {
    const value = this.values.items[operand];
    const decisive = value !== code(this.system.kind(variable).conjunctive);
    if (!decisive && --this.pending.items[variable] > 0) return false;
    this.values.set(variable, value);
    if (!this.system.kind(variable).linear) this.reasons.set(variable, operand);
    return true;
  }

  private propagate(origin: number): void {
    const { decided, waiters, firstWaiter, values } = this;
    for (decided.push(origin); decided.length > 0;) {
      const operand = decided.pop();
      for (let at = firstWaiter.get(operand); at !== 0; at = waiters.items[at + 1]) {
        const waiter = waiters.items[at];
        if (values.get(waiter) === UNKNOWN && this.learn(waiter, operand)) decided.push(waiter);
      }
    }
  }

  private leave(variable: number): void {
    const { path, open, marks, values } = this;
    const low = path.pop();
    path.pop();
    this.stack.length = path.pop();
    path.pop();
    const order = this.order.items[variable];
    if (marks.length > 0 && marks.last === order) marks.pop();
    if (low < order) {
      path.items[path.length - 1] = Math.min(path.last, low);
      return;
    }
    // The component is complete. In a linear block all of it reaches its root, and so shares a value found there.
    const { linear, greatest } = this.system.kind(variable);
    const shared = linear ? values.get(variable) : UNKNOWN;
    if (!linear && open.last !== variable) this.alternate(variable, greatest);
    else if (!linear && values.get(variable) === UNKNOWN && this.system.kind(variable).marked)
      this.assume(variable, !greatest);
    for (let member = -1; member !== variable;) {
      member = open.pop();
      if (values.get(member) === UNKNOWN) values.set(member, shared || code(greatest));
    }
  }

  /**
   * Decides a complete component that has marks, as a Büchi game. A variable from which no mark can be forced has the
   * usual value, and that may decide some marks. Once every variable left can force one, they all have the other
   * value. Each round is linear, and all but the last two decide a mark.
   */
  private alternate(root: number, usual: boolean): void {
    const { open, values, system } = this;
    const isOpen = (variable: number): boolean => values.get(variable) === UNKNOWN;
    let members = open.view().subarray(open.view().lastIndexOf(root));
    let marks = members.filter((member) => isOpen(member) && system.kind(member).marked);
    for (; marks.length > 0; marks = marks.filter(isOpen)) {
      members = members.filter(isOpen);
      this.attract(members, marks, usual);
      const trapped = members.filter((member) => this.missing.items[member] > 0);
      if (trapped.length === 0) return members.forEach((member) => this.assume(member, !usual));
      for (const member of trapped) this.assume(member, usual);
      for (const member of trapped) this.propagate(member);
    }
  }

  /** Leaves `missing` at 0 for just those members from which a mark can be forced. */
  private attract(members: Int32Array, marks: Int32Array, usual: boolean): void {
    const { missing, decided: reached, waiters, values } = this;
    for (const member of members)
      missing.set(member, this.system.kind(member).conjunctive === usual ? 1 : this.pending.items[member]);
    for (const mark of marks) {
      missing.items[mark] = 0;
      reached.push(mark);
    }
    while (reached.length > 0) {
      for (let at = this.firstWaiter.get(reached.pop()); at !== 0; at = waiters.items[at + 1]) {
        const waiter = waiters.items[at];
        if (values.get(waiter) === UNKNOWN && missing.items[waiter] > 0 && --missing.items[waiter] === 0)
          reached.push(waiter);
      }
    }
    this.limits.work(members.length);
  }
}
