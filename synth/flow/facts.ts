import { rangeOf } from '../../spec/process/types.js';
import type { Computed, Value } from './values.js';

const [LESS, EQUAL, GREATER] = [1, 2, 4];
const ANY_ORDER = LESS | EQUAL | GREATER;

/** The values that a number may still have. */
interface Bounds {
  readonly lowest: bigint;
  readonly highest: bigint;
  readonly excluded: ReadonlySet<bigint>;
}

/**
 * What the branches taken so far imply. It knows enough to see that `x < y`, `x = y` and `x > y` cover all
 * cases and that `x = 1` excludes `x = 2`. Not knowing costs only a branch that is never taken.
 */
export class Facts {
  constructor(
    private readonly truths = new Map<Value, boolean>(),
    private readonly orders = new Map<string, number>(),
    private readonly bounds = new Map<Value, Bounds>(),
  ) {}

  /** Undefined if the condition may go either way. */
  truth(condition: Value, memo = new Map<Value, boolean | undefined>()): boolean | undefined {
    if (condition.kind === 'constant') return condition.value !== 0n;
    const known = this.truths.get(condition);
    if (known !== undefined || !('operator' in condition)) return known;
    if (!memo.has(condition)) memo.set(condition, this.derive(condition, memo));
    return memo.get(condition);
  }

  /** An open condition without the outer parts that are settled. */
  reduced(condition: Value): Value {
    while (condition.kind === 'wiring' && (condition.operator === 'and' || condition.operator === 'or')) {
      const open: Value[] = condition.operands.filter((operand) => this.truth(operand) === undefined);
      if (open.length !== 1) break;
      [condition] = open;
    }
    return condition;
  }

  assuming(condition: Value, holds: boolean): Facts {
    const facts = new Facts(new Map(this.truths), new Map(this.orders), new Map(this.bounds));
    facts.learn(condition, holds);
    return facts;
  }

  private derive(
    { operator, operands }: Computed,
    memo: Map<Value, boolean | undefined>,
  ): boolean | undefined {
    if (operator === '=' || operator === '<') {
      const possible = this.order(operands[0], operands[1]);
      const asked = operator === '=' ? EQUAL : LESS;
      return possible === asked ? true : possible & asked ? undefined : false;
    }
    if (operator !== 'not' && operator !== 'and' && operator !== 'or') return undefined;
    const parts = operands.map((operand) => this.truth(operand, memo));
    if (operator === 'not') return parts[0] === undefined ? undefined : !parts[0];
    const decisive = operator === 'or';
    return parts.includes(decisive) ? decisive : parts.includes(undefined) ? undefined : !decisive;
  }

  private learn(condition: Value, holds: boolean): void {
    if (this.truths.has(condition)) return;
    this.truths.set(condition, holds);
    if (!('operator' in condition)) return;
    const { operator, operands } = condition;
    const [a, b] = operands;
    if (operator === 'not') this.learn(a, !holds);
    else if (operator === 'and' || operator === 'or') {
      const neutral = operator === 'and';
      if (holds === neutral || this.truth(a) === neutral) this.learn(b, holds);
      if (holds === neutral || this.truth(b) === neutral) this.learn(a, holds);
    } else if (operator === '=' || operator === '<') {
      const asked = operator === '=' ? EQUAL : LESS;
      this.restrict(a, b, this.order(a, b) & (holds ? asked : ~asked));
    }
  }

  /** How `a` may compare with `b`. */
  private order(a: Value, b: Value): number {
    if (a.kind === 'constant') return mirrored(this.order(b, a));
    if (b.kind !== 'constant') return this.orders.get(`${a.id} ${b.id}`) ?? ANY_ORDER;
    const { lowest, highest, excluded } = this.boundsOf(a);
    const equal = lowest <= b.value && b.value <= highest && !excluded.has(b.value);
    return (lowest < b.value ? LESS : 0) | (equal ? EQUAL : 0) | (highest > b.value ? GREATER : 0);
  }

  private restrict(a: Value, b: Value, order: number): void {
    if (a.kind === 'constant') return this.restrict(b, a, mirrored(order));
    if (b.kind !== 'constant') {
      this.orders.set(`${a.id} ${b.id}`, order).set(`${b.id} ${a.id}`, mirrored(order));
      return;
    }
    let { lowest, highest, excluded } = this.boundsOf(a);
    if (!(order & LESS) && lowest < b.value) lowest = b.value;
    if (!(order & GREATER) && highest > b.value) highest = b.value;
    if (!(order & EQUAL)) excluded = new Set(excluded).add(b.value);
    while (excluded.has(lowest)) lowest++;
    while (excluded.has(highest)) highest--;
    this.bounds.set(a, { lowest, highest, excluded });
  }

  private boundsOf(value: Value): Bounds {
    const [lowest, highest] = rangeOf(value.type);
    return this.bounds.get(value) ?? { lowest, highest, excluded: new Set() };
  }
}

function mirrored(order: number): number {
  return (order & EQUAL) | (order & LESS ? GREATER : 0) | (order & GREATER ? LESS : 0);
}
