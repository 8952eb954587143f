// Specifications of 2,000 events in six shapes.

const EVENTS = 2000;
const OPERATORS = ['+', '-', '*', 'xor'];

function times(count: number, make: (i: number) => string, separator = '\n'): string {
  return Array.from({ length: count }, (_, i) => make(i)).join(separator);
}

/** A hidden event that computes `v${i}` from two earlier values. */
function compute(i: number, a: number, b: number): string {
  return `g ?v${i}:int16 [v${i} = (v${a} ${OPERATORS[i % 4]} v${b})];`;
}

export const LARGE_SPECIFICATIONS: Readonly<Record<string, string>> = {
  'one chain of operations': `P := hide g in a ?v0:int16; a ?v1:int16;
    ${times(EVENTS - 3, (i) => compute(i + 2, i + 1, (7 * i) % (i + 1)))}
    b !v${EVENTS - 2}; P`,
  'inputs and outputs': `P := ${times(EVENTS / 2, (i) => `a ?v${i}:int16; b !v${i} + v${i >> 1};`)} P`,
  '1,000 live values': `P := ${times(EVENTS / 2, (i) => `a ?v${i}:int16;`)} ${times(EVENTS / 2, (i) => `b !v${i};`)} P`,
  '100 parallel threads': `P := hide g in (${times(
    100,
    (thread) =>
      `(a${thread} ?v0:int16; a${thread} ?v1:int16; ${times(17, (i) => compute(i + 2, i + 1, i), ' ')} b${thread} !v18; exit)`,
    '\n||| ',
  )}) >> P`,
  '1,000 parallel threads': `P := (${times(EVENTS / 2, (i) => `a${i} ?x:uint8; b${i} !x + 1; exit`, '\n||| ')}) >> P`,
  '500 processes with branches': times(
    EVENTS / 4,
    (i) => `P${i} (n:int16) := a ?x:int16; b !x + n;
      ([x < n] -> c !x; P${(i + 1) % 500} (n - x) [] [x >= n] -> c !n; P${(7 * i) % 500} (x))`,
  ),
};
