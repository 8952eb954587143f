// A proof's outcome in words.
import type { Outcome, Proof } from '../../checkers/prove/prove.js';
import type { Fault } from '../../checkers/prove/refute/judge.js';
import { RESET_CYCLES, type Subject } from '../../checkers/prove/subject.js';
import type { Claim } from '../../figures/prove/view.js';
import { count } from '../../spec/words.js';
import type { Design } from '../../synth/design.js';
import { waitsOf } from './waits.js';

const RULES: Readonly<Record<Fault['rule'], Omit<Claim, 'verdict'>>> = {
  values: { name: 'Values and order', meaning: 'every trace of port events is a trace of the specification' },
  handshake: {
    name: 'Handshake',
    meaning: 'an output never waits for ready, and stays steady until it is taken',
  },
  progress: { name: 'Progress', meaning: 'the circuit goes on whenever the specification can' },
  done: { name: 'Done', meaning: 'done rises when the specification has ended, and only then' },
  wait: { name: 'Waits', meaning: 'wait n adds exactly n cycles' },
};

export function claimsOf(outcome: Outcome, { system }: Design): Claim[] {
  const verdictOn = (rule: string): Claim['verdict'] =>
    outcome.verdict !== 'fails' || outcome.counterexample.rule === rule ? outcome.verdict : undefined;
  return Object.entries(RULES)
    .filter(([rule]) => rule !== 'wait' || waitsOf(system).length > 0)
    .map(([rule, claim]) => ({ ...claim, verdict: verdictOn(rule) }));
}

/** What follows the verdict on its line. */
export function reasonOf(outcome: Outcome, top: string, sourceName: string): string {
  if (outcome.verdict === 'holds') return `${top} implements ${sourceName}, for all time and at full width`;
  if (outcome.verdict === 'unknown') return outcome.limit;
  const { rule, cycle, reason } = outcome.counterexample;
  return rule === 'progress' ? reason : `in cycle ${cycle}, ${reason}`;
}

export function remarksOn(outcome: Outcome): string[] {
  if (outcome.verdict === 'fails')
    return ['The run was replayed in the netlist simulator, and checked against the reference interpreter.'];
  if (outcome.verdict === 'unknown')
    return outcome.depth > 0
      ? [`No run of up to ${count(outcome.depth, 'cycle')} breaks a rule on values, order or handshakes.`]
      : [];
  return [
    outcome.method === 'explicit'
      ? `By a search of all ${count(outcome.states, 'state')}, with every value of every input.`
      : `By an inductive invariant over ${count(outcome.states, 'control state')}, with all data symbolic.`,
    ...outcome.dividers.map(
      (width) => `The ${width}-bit sequential divider by induction over one shift-and-subtract step.`,
    ),
  ];
}

/** `inexact` holds the lines of the waits that were only shown to be long enough. */
export function assumptionsOf(
  design: Design,
  { gates }: Subject,
  wasRead: boolean,
  proof: Proof | undefined,
  inexact: readonly number[],
): string[] {
  const sentences: (string | false | undefined)[] = [
    wasRead
      ? `Reset is held for ${RESET_CYCLES} cycles after power-up, with no input on offer, and does not come again.`
      : 'The run starts from reset, and the Verilog is printed right from the netlist that was proved.',
    proof?.steadyInputs && 'An input stays on offer, with its data steady, until it is taken.',
    gates.some(({ handshake }) => handshake) &&
      'For progress: each input is offered in the end and stays until it is taken, and each output is taken in the end.',
    ...design.assumptions,
    inexact.length > 0 &&
      `The ${inexact.length > 1 ? 'waits on lines' : 'wait on line'} ${inexact.join(', ')} may last longer than asked: only the least time is proved.`,
  ];
  return sentences.filter((sentence) => typeof sentence === 'string');
}
