// A program for NuSMV. Each step is one transition, so the formulas carry over as they stand.
import { InputError } from '../diagnostics.js';
import { isAlways, isEventually, type Formula } from './formula.js';
import { movesByTeam, type Guard, type Move } from './program.js';
import type { SyncFile } from './read.js';

const MAX_FORMULA_LENGTH = 10_000_000;

/** Gives each name its own ASCII identifier. The prefix keeps it from being a keyword or a name of another kind. */
function namesWith(prefix: string): (name: string) => string {
  const given = new Map<string, string>();
  const taken = new Set<string>();
  return (name) => {
    if (!given.has(name)) {
      const plain = prefix + name.replace(']', '').replace(/\W/g, '_');
      let free = plain;
      for (let copy = taken.size; taken.has(free); copy++) free = `${plain}_${copy}`;
      taken.add(free);
      given.set(name, free);
    }
    return given.get(name)!;
  };
}

export function writeNusmv({ program, properties }: SyncFile): string {
  const [automatonName, stateName, propertyName] = ['a_', 's_', 'p_'].map(namesWith);
  const variables = program.map(({ name }) => automatonName(name));
  const states = program.map((automaton) => automaton.states.map(({ name }) => stateName(name)));
  const teams = new Map([...movesByTeam(program).keys()].map((team, index) => [team, index + 1]));

  const among = (subject: string, values: readonly (string | number)[]): string =>
    values.length === 0
      ? 'FALSE'
      : values.length === 1
        ? `${subject} = ${values[0]}`
        : `${subject} in {${values.join(', ')}}`;
  const satisfies = (component: number, guard: Guard, subject = variables[component]): string =>
    among(
      subject,
      states[component].filter((_, state) => guard.states[state]),
    );

  function moveText({ component, from, to, conditions, team }: Move): string {
    const own = variables[component];
    const demands = conditions.flatMap(({ partner, before, after }) => [
      ...(before.literals.length > 0 ? [satisfies(partner, before)] : []),
      ...(after.literals.length > 0 ? [satisfies(partner, after, `next(${variables[partner]})`)] : []),
    ]);
    const change = [`${own} = ${states[component][from]}`, `next(${own}) = ${states[component][to]}`];
    return [`next(team) = ${teams.get(team)}`, ...change, ...demands].join(' & ');
  }

  function formulaText(formula: Formula): string {
    if (formula.kind === 'constant') return formula.value ? 'TRUE' : 'FALSE';
    if (formula.kind === 'literal') return `(${satisfies(formula.component, formula.guard)})`;
    if (formula.kind !== 'until')
      return `(${formula.operands.map(formulaText).join(formula.kind === 'and' ? ' & ' : ' | ')})`;
    const [left, right] = [formula.left, formula.right].map(formulaText);
    if (isAlways(formula)) return `(AG ${left})`;
    if (isEventually(formula)) return `(AF ${right})`;
    if (right.length > MAX_FORMULA_LENGTH)
      throw InputError.of('a formula is too long for NuSMV, which has no weak until', 'nest W less deeply');
    return formula.weak ? `(!E [ !${right} U (!${left} & !${right}) ])` : `A [ ${left} U ${right} ]`;
  }

  const automata = program.flatMap(({ name, initial, moves }, component) => {
    const own = variables[component];
    const joined = [...new Set(moves.map(({ team }) => teams.get(team)!))];
    const ways = [`!(${among('next(team)', joined)}) & next(${own}) = ${own}`, ...moves.map(moveText)];
    return [
      '',
      `-- ${name}`,
      `INIT ${among(
        own,
        initial.map((state) => states[component][state]),
      )}`,
      `TRANS\n    ${ways.join('\n  | ')}`,
      `FAIRNESS ${among('team', joined)}`,
    ];
  });
  const lines = [
    '-- Written by Weft. `team` numbers the set of automata that made the last step, and is 0 before the first.',
    'MODULE main',
    'VAR',
    `  team : 0..${Math.max(1, teams.size)};`,
    ...variables.map((variable, component) => `  ${variable} : {${states[component].join(', ')}};`),
    'INIT team = 0',
    `TRANS next(team) > 0 & next(team) <= ${teams.size}`,
    ...automata,
    '',
    ...properties.map(({ name, formula }) => `CTLSPEC NAME ${propertyName(name)} := ${formulaText(formula)}`),
  ];
  return `${lines.join('\n').trimEnd()}\n`;
}
