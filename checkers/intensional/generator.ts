// Sets of values as polynomial equations, for people and for `.ilts` files.
import { FALSE, type Bdd, type Edge } from '../../solvers/bdd/bdd.js';
import { holdsAt, supportOf } from '../../solvers/bdd/inspect.js';
import type { Limits } from '../../solvers/limits.js';
import { tritOf, type Trit } from '../../spec/intensional/program.js';
import type { Digit } from './encode.js';

/** A polynomial can have 3^n terms, so a set with more variables that depend on each other is split. */
const MAX_ENTANGLED = 4;

const valuesOf = ({ variables }: Digit): Trit[] => (variables.length > 1 ? [0, 1, -1] : [1, -1]);
const bitsOf = ({ variables }: Digit, value: Trit): number[] =>
  [Number(value !== 0), Number(value > 0)].slice(-variables.length);

/**
 * The canonical generator: the one polynomial, of degree 2 at most in each variable, that is 0 on the set and 1 off it.
 * A state variable is never 0, so it gets degree 1.
 */
export function generatorOf(bdd: Bdd, set: Edge, digits: readonly Digit[]): string {
  const assignment = new Uint8Array(bdd.levelOf.length);
  // Interpolates one variable at a time. The terms come in the order of their powers.
  const interpolate = ([digit, ...rest]: readonly Digit[]): [coefficient: Trit, factors: string[]][] => {
    if (!digit) return [[holdsAt(bdd, set, assignment) ? 0 : 1, []]];
    const tables = valuesOf(digit).map((value) => {
      bitsOf(digit, value).forEach((bit, i) => (assignment[digit.variables[i]] = bit));
      return interpolate(rest);
    });
    const rows =
      tables.length === 3
        ? [
            [-1, -1, -1],
            [0, -1, 1],
            [1, 0, 0],
          ]
        : [
            [-1, 1],
            [-1, -1],
          ];
    const powers = [[`${digit.name}^2`], [digit.name], []].slice(-rows.length);
    return rows.flatMap((weights, row) =>
      tables[0].map(([, factors], term): [Trit, string[]] => [
        tritOf(weights.reduce((sum, weight, value) => sum + weight * tables[value][term][0], 0)),
        [...powers[row], ...factors],
      ]),
    );
  };
  const terms = interpolate(digits).flatMap(([coefficient, factors]) =>
    coefficient === 0 ? [] : `${coefficient > 0 ? '+' : '-'} ${factors.join('*') || 1}`,
  );
  return terms.join(' ').replace(/^\+ |^(-) /, '$1') || '0';
}

/** Alternatives whose union is the set. Each is a list of equations with commas between them. */
export function equationsFor(bdd: Bdd, whole: Edge, digits: readonly Digit[], limits: Limits): string[] {
  const at = (set: Edge, digit: Digit, value: Trit): Edge =>
    bdd.restrict(set, digit.variables, (variable) => bitsOf(digit, value)[digit.variables.indexOf(variable)]);
  const alternatives: string[] = [];
  const mark = bdd.mark();
  for (const stack = [{ set: whole, known: [] as string[] }]; stack.length > 0; limits.work(64)) {
    const top = stack.pop()!;
    let { set } = top;
    const [known, entangled] = [[...top.known], [] as Digit[]];
    const support = new Set(supportOf(bdd, set));
    for (const digit of digits.filter(({ variables }) =>
      variables.some((variable) => support.has(variable)),
    )) {
      const values = valuesOf(digit).filter((value) => at(set, digit, value) !== FALSE);
      const rests = new Set(values.map((value) => at(set, digit, value)));
      if (rests.size > 1) entangled.push(digit);
      else {
        [set] = rests;
        if (values.length < valuesOf(digit).length) known.push(restriction(digit, values));
      }
    }
    if (entangled.length <= MAX_ENTANGLED) {
      if (entangled.length > 0) known.push(`${generatorOf(bdd, set, entangled)} = 0`);
      alternatives.push(known.join(', ') || '0 = 0');
      continue;
    }
    for (const value of valuesOf(entangled[0]).reverse()) {
      const rest = at(set, entangled[0], value);
      if (rest !== FALSE) stack.push({ set: rest, known: [...known, restriction(entangled[0], [value])] });
    }
  }
  bdd.release(mark);
  return alternatives;
}

function restriction({ name }: Digit, values: readonly Trit[]): string {
  if (values.length === 1) return `${name} = ${values[0]}`;
  return `${name}^2 = ${!values.includes(0) ? 1 : values.includes(1) ? name : `-${name}`}`;
}
