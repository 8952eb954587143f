// Tries every value of a few input bits on a net of gates, 32 values at a time. It settles what is hard for clauses
// however narrow it is, such as two ways to multiply.
import type { Literal } from '../sat.js';

export interface Gate {
  readonly kind: 'and' | 'xor';
  readonly out: Literal;
  readonly a: Literal;
  readonly b: Literal;
}

/** The five lowest inputs, through the 32 bits of a number. */
const PATTERNS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

/** The gates that trying all values evaluates. */
export const costOf = (inputs: number, gates: number): number =>
  2 ** Math.max(0, inputs - PATTERNS.length) * gates;

/**
 * Values for the inputs under which the goal is true, if there are any. Each gate comes after those that it reads,
 * and literal 0 is true.
 */
export function exhaust(
  inputs: readonly Literal[],
  gates: readonly Gate[],
  goal: Literal,
): boolean[] | undefined {
  const program = Int32Array.from(
    gates.flatMap(({ kind, out, a, b }) => [out, a, b, kind === 'xor' ? -1 : 0]),
  );
  const values = new Int32Array(Math.max(0, ...inputs, gates.at(-1)?.out ?? 0) + 2);
  values[0] = -1;
  for (let round = 0, rounds = costOf(inputs.length, 1); round < rounds; round++) {
    inputs.forEach((input, i) => {
      values[input] = PATTERNS[i] ?? -((round >> (i - PATTERNS.length)) & 1);
      values[input ^ 1] = ~values[input];
    });
    evaluate(program, values);
    const lane = values[goal] & -values[goal];
    if (lane !== 0) return inputs.map((input) => (values[input] & lane) !== 0);
  }
  return undefined;
}

function evaluate(program: Int32Array, values: Int32Array): void {
  for (let at = 0; at < program.length; at += 4) {
    const a = values[program[at + 1]];
    const b = values[program[at + 2]];
    const isXor = program[at + 3];
    const value = ((a ^ b) & isXor) | (a & b & ~isXor);
    values[program[at]] = value;
    values[program[at] ^ 1] = ~value;
  }
}
