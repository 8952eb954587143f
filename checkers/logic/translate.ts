// From a formula to equations: negations move inwards, and regular modalities unfold.
import type { Diagnostics } from '../../spec/diagnostics.js';
import { derived, NAT, reference } from '../../spec/logic/data.js';
import {
  freeCalls,
  type Control,
  type Data,
  type Fixpoint,
  type Formula,
  type Regular,
  type Variable,
} from '../../spec/logic/formula.js';
import type { Span } from '../../spec/source.js';
import type { Equation, Node } from './equations.js';
import { call, iteration, junction, MAX_NODES, recursive, truth, unfold } from './unfold.js';

/** Throws an `InputError` if the formula is not monotonic. */
export function translate(formula: Formula, diagnostics: Diagnostics): Node {
  const root = new Translator(diagnostics).state(formula, true, true);
  diagnostics.stopIfFailed();
  return root;
}

class Translator {
  private readonly open = new Map<Fixpoint, { equation: Equation; positive: boolean }>();
  /** Counters take the slots that no variable of the text can have. */
  private nextSlot = 0;
  private nodes = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  /** The formula, or its negation. `all` says whether the nearest fixed point is a greatest one. */
  state(formula: Formula, positive: boolean, all: boolean): Node {
    this.count(formula.span);
    const same = (part: Formula): Node => this.state(part, positive, all);
    switch (formula.kind) {
      case 'data': {
        const { value } = formula;
        if (value.text === 'true' || value.text === 'false')
          return truth((value.text === 'true') === positive);
        return { kind: 'test', condition: value, then: truth(positive), otherwise: truth(!positive) };
      }
      case 'not':
        return this.state(formula.operand, !positive, all);
      case 'and':
      case 'or':
        return junction((formula.kind === 'and') === positive, same(formula.left), same(formula.right));
      case 'implies':
        return junction(!positive, this.state(formula.left, !positive, all), same(formula.right));
      case 'equ':
        return this.branch(formula.left, same(formula.right), this.state(formula.right, !positive, all), all);
      case 'modality': {
        const box = formula.box === positive;
        return this.regular(formula.regular, box, same(formula.body), box ? 'nu' : 'mu');
      }
      case 'loop': {
        const box = formula.box === positive;
        const head = {
          name: 'Loop',
          parameters: [],
          span: formula.span,
          sign: box ? 'noLoop' : 'loop',
        } as const;
        return recursive(head, (self) => this.regular(formula.regular, box, self, 'finite'));
      }
      case 'quantifier':
        return { ...formula, all: formula.universal === positive, body: same(formula.body) };
      case 'fixpoint': {
        const { fixpoint, body, args } = formula;
        const greatest = fixpoint.greatest === positive;
        const recurs = freeCalls(body).some((other) => other.fixpoint === fixpoint);
        const sign = recurs ? (greatest ? 'nu' : 'mu') : 'finite';
        const equation = recursive({ ...fixpoint, sign }, (self) => {
          this.open.set(fixpoint, { equation: self, positive });
          return this.state(body, positive, greatest);
        });
        return call(equation, args);
      }
      case 'call': {
        const outer = this.open.get(formula.fixpoint)!;
        if (outer.positive !== positive) {
          const message = `the formula is not monotonic: '${formula.fixpoint.name}' is under an odd number of negations`;
          this.diagnostics.error(formula.span, message, "the left side of 'implies' counts as one");
        }
        return call(outer.equation, formula.args);
      }
      default:
        return this.control(formula, same, all);
    }
  }

  /** `[β] next` or `<β> next`. `sign` is that of its iterations: inside `<β>@` they have none of their own. */
  private regular(regular: Regular, box: boolean, next: Node, sign: Equation['sign']): Node {
    const { span } = regular;
    this.count(span);
    const before = (part: Regular, after: Node = next): Node => this.regular(part, box, after, sign);
    switch (regular.kind) {
      case 'action':
        return { kind: 'step', all: box, action: regular.action, next };
      case 'while':
        return iteration(span, sign, (self) =>
          this.branch(regular.condition, before(regular.body, self), next, box),
        );
      case 'repeat':
        return this.repetition(regular, box, next, (after) => before(regular.body, after));
      case 'let':
      case 'if':
      case 'case':
        return this.control(regular, before, box);
      default:
        return unfold(regular, box, next, sign, before);
    }
  }

  /** Counts down the least number of repetitions, and then the further ones that are allowed. */
  private repetition(
    { least, most, span }: Regular & { kind: 'repeat' },
    box: boolean,
    next: Node,
    once: (after: Node) => Node,
  ): Node {
    const countdown = (start: Data, body: (again: Node) => Node, atZero: Node): Node => {
      const counter: Variable = { name: `c${++this.nextSlot}`, type: NAT, slot: -this.nextSlot };
      const value = reference(counter, span);
      const less = derived(
        'int',
        span,
        `${counter.name} - 1`,
        [value],
        (environment) => (value.evaluate(environment) as bigint) - 1n,
      );
      const condition = derived(
        'bool',
        span,
        `${counter.name} > 0`,
        [value],
        (environment) => value.evaluate(environment) !== 0n,
      );
      const head = { name: 'Z', parameters: [counter], span, sign: 'finite' } as const;
      return call(
        recursive(head, (self) => ({
          kind: 'test',
          condition,
          then: body(call(self, [less])),
          otherwise: atZero,
        })),
        [start],
      );
    };
    if (!most) return countdown(least, once, next);
    const spare = derived(
      'int',
      span,
      `${most.text} - ${least.text}`,
      [least, most],
      (environment) => (most.evaluate(environment) as bigint) - (least.evaluate(environment) as bigint),
    );
    const condition = derived(
      'bool',
      span,
      `${least.text} <= ${most.text}`,
      [spare],
      (environment) => (spare.evaluate(environment) as bigint) >= 0n,
    );
    const optional = countdown(spare, (again) => junction(box, next, once(again)), next);
    return { kind: 'test', condition, then: countdown(least, once, optional), otherwise: truth(box) };
  }

  private control<Body>(control: Control<Body>, inner: (body: Body) => Node, all: boolean): Node {
    if (control.kind === 'let') return { ...control, body: inner(control.body) };
    if (control.kind === 'if')
      return this.branch(control.condition, inner(control.then), inner(control.otherwise), all);
    const arms = control.arms.map(({ pattern, body }) => ({ pattern, body: inner(body) }));
    return {
      kind: 'case',
      subject: control.subject,
      arms,
      otherwise: control.otherwise && inner(control.otherwise),
    };
  }

  /** A test on the state can be written with either connective outermost. That of its block keeps the block linear. */
  private branch(condition: Formula, then: Node, otherwise: Node, all: boolean): Node {
    if (condition.kind === 'data') return { kind: 'test', condition: condition.value, then, otherwise };
    const guarded = (holds: boolean, body: Node): Node =>
      junction(!all, this.state(condition, holds !== all, all), body);
    return junction(all, guarded(true, then), guarded(false, otherwise));
  }

  private count(span: Span): void {
    if (++this.nodes > MAX_NODES)
      this.diagnostics.fatal(span, `this formula unfolds to more than ${MAX_NODES} operators`);
  }
}
