// Random specifications that read and update arrays one element at a time, mostly in ways that a RAM can follow.
import { Random } from '../../spec/random.js';

export function randomRamSpecification(seed) {
  const random = new Random(seed);
  const length = random.pick([2, 3, 4, 5, 8]);
  const element = random.pick(['uint8', 'uint8', 'int5', 'bool', 'Pair']);
  let names = 0;

  const number = (scope, depth = 2) => {
    if (depth === 0 || random.chance(0.4)) return random.pick([...scope.numbers.slice(-3), 'n']);
    if (random.chance(0.4))
      return `(${number(scope, depth - 1)} ${random.pick(['+', '-', 'xor', '*', '/'])} ${number(scope, depth - 1)})`;
    const word = `${array(scope, depth - 1)}[${index(scope, depth - 1)}]`;
    return `uint8(${word}${element === 'Pair' ? `[${random.below(2)}]` : ''})`;
  };
  const index = (scope, depth) =>
    random.chance(0.15)
      ? random.below(length)
      : `${random.pick(['uint1', 'uint2', 'uint3', 'int3', 'int4'])}(${number(scope, depth)})`;
  const word = (scope, depth) => {
    const of = () => number(scope, depth);
    return element === 'Pair'
      ? `[int4(${of()}), int4(${of()})]`
      : element === 'bool'
        ? test(scope, depth)
        : `${element}(${of()})`;
  };
  const test = (scope, depth = 1) =>
    `(${number(scope, depth)} < ${random.chance(0.5) ? 128 : number(scope, depth)})`;
  const array = (scope, depth, from = random.pick(scope.arrays)) => {
    if (depth === 0 || random.chance(0.4)) return from;
    const updated = () =>
      `${array(scope, depth - 1, from)}[${index(scope, depth - 1)} := ${word(scope, depth - 1)}]`;
    return random.chance(0.7)
      ? updated()
      : `(if ${test(scope, 0)} then ${updated()} else ${array(scope, depth - 1, from)})`;
  };
  const call = (scope) => {
    const [a, b] = ['A', 'B'].map((own) =>
      array(scope, 2, random.chance(0.1) ? random.pick(['ONES', 'TABLE']) : scope.own[own]),
    );
    return `${random.pick(['P', 'Q'])} (${random.chance(0.02) ? `${b}, ${a}` : `${a}, ${b}`}, ${number(scope)})`;
  };
  const behaviour = (scope, budget, finish) => {
    if (budget <= 0) return finish(scope);
    const name = `v${names++}`;
    const rest = (inner = scope, spent = 1) => `(${behaviour(inner, budget - spent, finish)})`;
    const knowing = { ...scope, numbers: [...scope.numbers, name] };
    const replacing = { ...scope, arrays: [...scope.arrays, name], own: { ...scope.own, A: name } };
    const kind = random.below(11);
    if (kind < 2) return `a ?${name}:uint8; ${rest(knowing)}`;
    if (kind < 5) return `y !${number(scope, 3)}; ${rest()}`;
    if (kind < 6) return `let ${name} = ${array(scope, 2, scope.own.A)} in ${rest(replacing)}`;
    if (kind < 7) return `a ?${name}:uint8; ${rest(knowing, 2)} [] b ?${name}:uint8; ${rest(knowing, 2)}`;
    if (kind < 8) return `Sum (${scope.own.A}, 0, 0) >> accept ${name}:uint8 in ${rest(knowing)}`;
    if (kind < 9) {
      const body = behaviour(scope, 2, (inner) => `exit(${array(inner, 3, inner.own.A)})`);
      return `((${body}) [> halt; exit(${scope.own.A})) >> accept ${name}:Words in ${rest({ ...replacing, arrays: [name, 'B'] })}`;
    }
    const condition = test(scope);
    return `[${condition}] -> ${rest(scope, 2)} [] [not ${condition}] -> ${rest(scope, 2)}`;
  };

  const literal = (i) =>
    element === 'Pair' ? `[${i % 8}, -1]` : element === 'bool' ? String(i % 3 === 1) : i;
  const constant = (of) => `[${Array.from({ length }, (_, i) => literal(of(i))).join(', ')}]`;
  const scope = { numbers: ['x'], arrays: ['A', 'B'], own: { A: 'A', B: 'B' } };
  const process = (name) =>
    `${name} (A, B : Words, n:uint8) := a ?x:uint8; (${behaviour(scope, 1 + random.below(5), call)})`;
  return `specification Fuzz [a, b, y, input halt] : noexit
type Pair is array [2] of int4 endtype
type Words is array [${length}] of ${element} endtype
const ONES : Words = ${constant(() => 1)}
const TABLE : Words = ${constant((i) => i + 3)}
behaviour P (ONES, ${random.pick(['ONES', 'TABLE'])}, 0)
where
${process('P')}
${process('Q')}
Sum (C:Words, k:uint4, s:uint8) := [k = ${length}] -> exit(s)
  [] [k <> ${length}] -> Sum (C, k + 1, s + uint8(C[k]${element === 'Pair' ? '[1]' : ''}))
endspec`;
}
