// From CTRL to the equations that MCL also becomes. They alternate between a Kripke structure's tests and its moves.
import type { Limits } from '../../../solvers/limits.js';
import {
  isTemporal,
  type Atom,
  type Ctrl,
  type Interval,
  type Looping,
  type Modality,
} from '../../../spec/logic/ctrl/formula.js';
import { FALSE_NODE, TRUE_NODE, type Equation, type Node } from '../equations.js';
import { junction, recursive, truth } from '../unfold.js';
import { guardedForm, unfoldInterval } from './guarded.js';
import { atomHolds } from './kripke.js';
import { inevitably, type Tests } from './subsets.js';
import { move, test } from './steps.js';

export class CtrlTranslator implements Tests {
  private readonly numbers: ReadonlyMap<string, number>;
  /** By formula, for each polarity and connective. Without it, nested `<=>` would take exponential room. */
  private readonly known = new Map<Ctrl, Node[]>();

  /**
   * `AF∞` under the polarity `byPaths` only asks that every path have endlessly many prefixes made of repetitions.
   * That is weaker, and where it is false one path shows it.
   */
  constructor(
    atoms: readonly Atom[],
    private readonly limits: Limits,
    private readonly byPaths?: boolean,
  ) {
    this.numbers = new Map(atoms.map(({ text }, number) => [text, number]));
  }

  /** The formula, or its negation. `all` is the connective to use where either will do. */
  state(formula: Ctrl, positive: boolean, all: boolean): Node {
    if (!this.known.has(formula)) this.known.set(formula, []);
    return (this.known.get(formula)![2 * Number(positive) + Number(all)] ??= this.build(
      formula,
      positive,
      all,
    ));
  }

  /** For a formula with no temporal operator: whether it holds in a state with this test. */
  holds(formula: Ctrl, label: string): boolean {
    switch (formula.kind) {
      case 'atom':
        return atomHolds(label, this.numbers.get(formula.text)!);
      case 'constant':
        return formula.value;
      case 'not':
        return !this.holds(formula.operand, label);
      case 'and':
      case 'or':
        return formula.operands[formula.kind === 'and' ? 'every' : 'some']((operand) =>
          this.holds(operand, label),
        );
      case 'implies':
      case 'iff': {
        const [left, right] = formula.operands.map((operand) => this.holds(operand, label));
        return left === right || (formula.kind === 'implies' && right);
      }
      default:
        throw new Error('a temporal formula was taken for a test of one state');
    }
  }

  private build(formula: Ctrl, positive: boolean, all: boolean): Node {
    this.limits.work(8);
    if (formula.kind === 'constant') return truth(formula.value === positive);
    if (formula.kind === 'atom' || !isTemporal(formula))
      return test(
        all,
        formula.span,
        (label) => (this.holds(formula, label) === positive) !== all,
        truth(!all),
      );
    switch (formula.kind) {
      case 'not':
        return this.state(formula.operand, !positive, all);
      case 'and':
      case 'or':
        return this.joined(
          (formula.kind === 'and') === positive,
          formula.operands.map((operand) => [operand, positive]),
        );
      case 'implies':
        return this.joined(!positive, [
          [formula.operands[0], !positive],
          [formula.operands[1], positive],
        ]);
      case 'iff': {
        const [left, right] = formula.operands;
        return junction(
          all,
          ...[true, false].map((sign) =>
            this.joined(!all, [
              [left, sign !== all],
              [right, sign === positive],
            ]),
          ),
        );
      }
      case 'modality':
        return this.modality(formula, positive);
      case 'looping':
        return this.looping(formula, positive);
    }
  }

  /** Tests of one state come first: they are cheap, and a trace follows the last operand that matters. */
  private joined(all: boolean, operands: readonly (readonly [Ctrl, boolean])[]): Node {
    const ordered = operands.toSorted(([a], [b]) => Number(isTemporal(a)) - Number(isTemporal(b)));
    return {
      kind: 'junction',
      all,
      operands: ordered.map(([operand, sign]) => this.state(operand, sign, !all)),
    };
  }

  private modality({ all, every, regular, body }: Modality, positive: boolean): Node {
    const box = every === positive;
    const sign = box ? 'nu' : 'mu';
    if (all === every) return this.along(regular, box, this.state(body, positive, box), sign);
    const next = this.state(body, positive, !box);
    return inevitably(guardedForm(regular, this.limits), this, { dual: box, next, sign, span: regular.span });
  }

  private looping({ all, every, regular, span }: Looping, positive: boolean): Node {
    const box = every === positive;
    const head = { name: 'Loop', parameters: [], span, sign: box ? 'noLoop' : 'loop' } as const;
    if (all === every) return recursive(head, (self) => this.along(regular, box, self, 'finite'));
    const guarded = guardedForm(regular, this.limits);
    const rest = { dual: box, sign: 'finite', span } as const;
    if (this.byPaths === !box && !guarded.equations[0].accepts)
      return inevitably(guarded, this, { ...rest, next: head });
    return recursive(head, (next) => inevitably(guarded, this, { ...rest, next }));
  }

  /** `AG{regular} next` or `EF{regular} next`. */
  private along(regular: Interval, box: boolean, next: Node, sign: Equation['sign']): Node {
    return unfoldInterval(regular, box, next, sign, (formula, after) => {
      const { span } = formula;
      // Every state has a move, so none is needed to reach a constant.
      const onward = after === TRUE_NODE || after === FALSE_NODE ? after : move(box, span, after);
      if (!isTemporal(formula)) return test(box, span, (label) => this.holds(formula, label), onward);
      const guard = this.state(formula, !box, box);
      return onward === truth(!box)
        ? guard
        : junction(
            !box,
            guard,
            test(box, span, () => true, onward),
          );
    });
  }
}
