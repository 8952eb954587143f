// A program as text, without families. It reads back as the same program.
import { isAlways, isEventually, type Formula } from './formula.js';
import type { Automaton, Guard, Literal, Program } from './program.js';
import type { SyncFile } from './read.js';

const literalText = ({ proposition, positive }: Literal, owner = ''): string =>
  `${positive ? '' : 'not '}${owner}${proposition}`;

const guardText = ({ literals }: Guard): string =>
  literals.map((literal) => literalText(literal)).join(' and ') || 'true';

function automatonLines(
  { name, states, propositions, initial, moves }: Automaton,
  program: Program,
): string[] {
  const held = new Set(states.flatMap((state) => [...state.propositions]));
  const neverTrue = [...propositions].flatMap((text) => (held.has(text) ? [] : `${text} if false`));
  const declared = states.map((state, number) => {
    const own = [...state.propositions]
      .filter((text) => text !== state.name)
      .concat(number === 0 ? neverTrue : []);
    return own.length > 0 ? `${state.name} {${own.join(', ')}}` : state.name;
  });
  const written = moves.map(({ from, to, conditions, event }) => {
    const partners = conditions.map(
      ({ partner, before, after }) => `${program[partner].name}(${guardText(before)} : ${guardText(after)})`,
    );
    const company = partners.length > 0 ? ` with ${partners.join(', ')}` : '';
    return `  ${states[from].name} -> ${states[to].name}${company}${event === undefined ? '' : ` as ${event}`}`;
  });
  const starts = initial.map((state) => states[state].name);
  return [
    `automaton ${name}`,
    `  states ${declared.join(', ')}`,
    `  initial ${starts.join(', ')}`,
    ...written,
    'end',
    '',
  ];
}

function formulaText(formula: Formula, program: Program): string {
  const text = (part: Formula): string => formulaText(part, program);
  switch (formula.kind) {
    case 'constant':
      return String(formula.value);
    case 'literal':
      return literalText(formula.guard.literals[0], `${program[formula.component].name}.`);
    case 'until':
      if (isAlways(formula)) return `AG ${text(formula.left)}`;
      if (isEventually(formula)) return `AF ${text(formula.right)}`;
      return `A[${text(formula.left)} ${formula.weak ? 'W' : 'U'} ${text(formula.right)}]`;
    default:
      return `(${formula.operands.map(text).join(` ${formula.kind} `)})`;
  }
}

export function writeSync({ program, properties }: SyncFile): string {
  const lines = [
    ...program.flatMap((automaton) => automatonLines(automaton, program)),
    ...properties.map(({ name, formula }) => `property ${name}: ${formulaText(formula, program)}`),
  ];
  return `${lines.join('\n').trimEnd()}\n`;
}
