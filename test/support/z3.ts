import { spawnSync } from 'node:child_process';
import { factorsOf } from '../../spec/timed/linear.js';

/** Runs an SMT-LIB script in z3, and gives the lines that it prints. */
export function z3(script, seconds = 120) {
  const { stdout, error } = spawnSync('z3', ['-in', `-T:${seconds}`], {
    input: script,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (error) throw error;
  if (stdout.includes('(error')) throw new Error(stdout);
  return stdout.trim().split('\n');
}

const sortOf = (name, isInteger) => (isInteger(name) ? 'Int' : 'Real');

/** Declares variables as Weft means them: never negative. */
export function smtDeclarations(names, isInteger = () => false) {
  return names
    .map((name) => `(declare-const |${name}| ${sortOf(name, isInteger)}) (assert (>= |${name}| 0))`)
    .join('\n');
}

export function smtOf(guard, isInteger = () => false) {
  const whole = (value) => (value < 0n ? `(- ${-value})` : String(value));
  // Whole coefficients keep integer formulas in Presburger arithmetic.
  const cleared = ({ terms, constant }) => {
    const scale = [...terms.values()].reduce((sofar, each) => sofar * each.denominator, constant.denominator);
    const number = ({ numerator, denominator }) => whole((numerator * scale) / denominator);
    const product = ([term, each]) =>
      `(* ${number(each)} ${factorsOf(term)
        .map((name) => `|${name}|`)
        .join(' ')})`;
    return [`(+ 0 ${[...terms].map(product).join(' ')} ${number(constant)})`, scale];
  };
  const inner = (operand) => smtOf(operand, isInteger);
  switch (guard.kind) {
    case 'compare':
      return `(${guard.operator === '<>' ? 'distinct' : guard.operator} ${cleared(guard.left.minus(guard.right))[0]} 0)`;
    case 'congruent': {
      const [value, scale] = cleared(guard.value);
      // z3 4.8 eliminates a variable wrongly from under its own `mod`.
      return `(exists ((|#| Int)) (= ${value} (+ (* ${guard.modulus * scale} |#|) ${guard.remainder * scale})))`;
    }
    case 'and':
    case 'or':
      return `(${guard.kind} ${guard.kind === 'and'} ${guard.operands.map(inner).join(' ')})`;
    case 'not':
      return `(not ${inner(guard.operand)})`;
    default: {
      const bound = guard.names.map((name) => `(|${name}| ${sortOf(name, isInteger)})`).join(' ');
      const signs = `(and true ${guard.names.map((name) => `(>= |${name}| 0)`).join(' ')})`;
      return `(${guard.kind} (${bound}) (${guard.kind === 'exists' ? 'and' : '=>'} ${signs} ${inner(guard.operand)}))`;
    }
  }
}
