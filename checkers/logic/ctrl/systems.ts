// The equation systems on the way from CTRL to Hennessy-Milner logic with recursion, as the logic's authors give them.
import type { Limits } from '../../../solvers/limits.js';
import { count } from '../../../spec/words.js';
import {
  isTemporal,
  operandsOf,
  operatorOf,
  printCtrl,
  type Ctrl,
  type Looping,
  type Modality,
} from '../../../spec/logic/ctrl/formula.js';
import { slotsIn } from '../../../spec/process/usage.js';
import { guardedForm, withoutDuplicates, type Guarded, type GuardedEquation } from './guarded.js';

/** Past these, a determinised system is not written out. The checker never needs all of it. */
const MAX = { tests: 30, together: 8, equations: 500 };

/** A step's first number has a bit for each test, all of which must hold. */
export interface Determinised {
  readonly equations: readonly GuardedEquation[];
  /** For each equation, the guarded ones that it stands for. */
  readonly subsets: readonly (readonly number[])[];
}

export function determinise({ tests, equations: guarded }: Guarded): Determinised | undefined {
  const subsets = [[0]];
  const numbers = new Map([['0', 0]]);
  const equations: GuardedEquation[] = [];
  for (const subset of subsets) {
    const all = subset.flatMap((i) => guarded[i].steps);
    const used = [...new Set(all.map(([test]) => test))].sort((a, b) => a - b);
    if (tests.length > MAX.tests || used.length > MAX.together || subsets.length > MAX.equations)
      return undefined;
    const steps = Array.from({ length: 2 ** used.length - 1 }, (_, choice) => {
      const chosen = used.reduce((set, test, i) => set | ((((choice + 1) >> i) & 1) << test), 0);
      const targets = new Set(all.flatMap(([test, target]) => ((chosen >> test) & 1 ? [target] : [])));
      const next = [...targets].sort((a, b) => a - b);
      if (!numbers.has(next.join())) numbers.set(next.join(), subsets.push(next) - 1);
      return [chosen, numbers.get(next.join())!] as const;
    });
    equations.push({ accepts: subset.some((i) => guarded[i].accepts), steps });
  }
  return { equations, subsets };
}

/** Merges duplicates, and drops `AF{p and q} X` beside `AF{p} X`. */
export function simplify(system: Determinised, limits: Limits): Determinised {
  const { equations, kept } = withoutDuplicates(system.equations, limits);
  const absorbed = equations.map(({ accepts, steps }) => ({
    accepts,
    steps: steps.filter(
      ([tests, to]) =>
        !steps.some(([fewer, same]) => same === to && fewer !== tests && (fewer & tests) === fewer),
    ),
  }));
  const simpler = { equations: absorbed, subsets: kept.map((i) => system.subsets[i]) };
  return withoutDuplicates(absorbed, limits).kept.length < kept.length ? simplify(simpler, limits) : simpler;
}

/** A block of modal equations, with the tests of each step as formulas. */
interface Block {
  readonly names: readonly string[];
  readonly equations: readonly GuardedEquation[];
  readonly testsOf: (step: number) => readonly Ctrl[];
}

class Printer {
  readonly names = new Map<Ctrl, string>();

  constructor(
    root: Ctrl,
    private readonly limits: Limits,
  ) {
    // A test of one state is written where it stands, so only what is temporal needs a name.
    const named = new Set([root]);
    for (const formula of named)
      for (const part of operandsOf(formula)) if (isTemporal(part)) named.add(part);
    for (const formula of named) this.names.set(formula, `F${this.names.size + 1}`);
  }

  lines(): string[] {
    const sections = new Map<string, string[]>([['Regular equation system', []]]);
    const [regular] = sections.values();
    const last: string[] = [];
    for (const [formula, name] of this.names) {
      if (!('regular' in formula)) {
        regular.push(`${name} = ${printCtrl(formula, (part) => this.names.get(part))}`);
        last.push(`${name} = ${this.withTests(formula)}`);
        continue;
      }
      const isLooping = formula.kind === 'looping';
      const modality: Modality = { ...formula, kind: 'modality', body: isLooping ? formula : formula.body };
      const sign = formula.every === isLooping ? 'mu' : 'nu';
      regular.push(`${name} =${sign} ${printCtrl(modality, (part) => this.names.get(part))}`);
      const block = this.blockOf(formula, this.part(modality.body), sections);
      last.push(`${name} ${isLooping ? `=${sign}` : '='} ${block?.names[0] ?? '…'}`);
      if (block)
        last.push(
          ...this.modal(block, formula, this.withTests(modality.body, true), hennessyMilner(formula)),
        );
    }
    sections.set('Hennessy-Milner logic with recursion', last);
    return [...sections].flatMap(([title, lines]) => [
      `${title}, ${lines.length > 0 ? `${count(lines.length, 'equation')}:` : 'too large to show.'}`,
      ...lines.map((line) => `  ${line}`),
    ]);
  }

  private blockOf(
    formula: Modality | Looping,
    end: string,
    sections: Map<string, string[]>,
  ): Block | undefined {
    const name = this.names.get(formula)!;
    const { all, every } = formula;
    const show = (title: string, block: Block | undefined, operator: string): void => {
      const step = (tests: readonly Ctrl[], target: string): string =>
        `${operator}{${tests.map((test) => this.part(test)).join(' and ')}} ${target}`;
      sections.set(`${title} of ${name}`, block ? this.modal(block, formula, end, step) : []);
    };
    const letter = this.names.size > 1 ? `${name}X` : 'X';
    const guarded = guardedForm(formula.regular, this.limits);
    const { tests, equations } = guarded;
    const plain: Block = {
      equations,
      names: equations.map((_, i) => `${letter}${i + 1}`),
      testsOf: (test) => [tests[test]],
    };
    show('Guarded form', plain, every ? 'AG' : 'EF');
    if (all === every) return plain;

    const blockFrom = (system: Determinised): Block => ({
      equations: system.equations,
      names: system.subsets.map(
        (subset) => letter + subset.map((i) => i + 1).join(equations.length > 9 ? '_' : ''),
      ),
      testsOf: (step) => slotsIn(BigInt(step)).map((test) => tests[test]),
    });
    const whole = determinise(guarded);
    show('Determinised form', whole && blockFrom(whole), operatorOf(formula));
    const simple = whole && blockFrom(simplify(whole, this.limits));
    if (simple) show('Simplified form', simple, operatorOf(formula));
    return simple;
  }

  private modal(
    { names, equations, testsOf }: Block,
    { every }: Modality | Looping,
    end: string,
    step: (tests: readonly Ctrl[], target: string, printer: Printer) => string,
  ): string[] {
    return equations.map(({ accepts, steps }, i) => {
      const operands = [
        ...steps.map(([tests, target]) => step(testsOf(tests), names[target], this)),
        ...(accepts ? [end] : []),
      ];
      return `${names[i]} =${every ? 'nu' : 'mu'} ${operands.join(every ? ' and ' : ' or ') || every}`;
    });
  }

  part(formula: Ctrl): string {
    const text = (isTemporal(formula) && this.names.get(formula)) || printCtrl(formula);
    return 'operands' in formula && !isTemporal(formula) ? `(${text})` : text;
  }

  /** With each test p of one state as `<p> true`. */
  private withTests(formula: Ctrl, isPart = false): string {
    const nameOf = (part: Ctrl): string =>
      isTemporal(part) || part.kind === 'constant' ? this.part(part) : `<${printCtrl(part)}> true`;
    return isPart || !isTemporal(formula) ? nameOf(formula) : printCtrl(formula, nameOf);
  }
}

/** One step of an operator, in a transition system whose labels are the propositions that hold at their source. */
function hennessyMilner({
  all,
  every,
}: Modality | Looping): (tests: readonly Ctrl[], target: string, printer: Printer) => string {
  return (tests, target, printer) => {
    const [guards, own] = [true, false].map((kind) =>
      tests.filter((test) => isTemporal(test) === kind).map((test) => printer.part(test)),
    );
    const action = own.join(' and ') || 'true';
    const conditions = all === every || own.length === 0 ? guards : [...guards, `<${action}> true`];
    const label = all === every ? action : 'true';
    const step = `${all ? `[${label}]` : `<${label}>`} ${target}`;
    return conditions.length === 0
      ? step
      : `(${conditions.join(' and ')} ${every ? 'implies' : 'and'} ${step})`;
  };
}

/** A heading for each system, and its equations below it. */
export function printSystems(formula: Ctrl, limits: Limits): string[] {
  return new Printer(formula, limits).lines();
}
