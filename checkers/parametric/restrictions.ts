// What an automaton must be like for its internal steps to be removed.
import { digraphOf, stronglyConnected } from '../../solvers/scc.js';
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import type { Span } from '../../spec/source.js';
import { edgesFrom, TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import { postorder } from '../../spec/timed/reshape-ptia.js';

export interface Violation {
  readonly rule: 'loop-free' | 'stable start' | 'observably bounded';
  readonly edge: PtiaEdge;
  readonly span?: Span;
  readonly message: string;
  /** The way out. */
  readonly hint: string;
}

/** Only the states that a path leads to count. */
export function restrictionsOf(automaton: Ptia): Violation[] {
  const { states, initial } = automaton;
  const leaving = edgesFrom(automaton);
  const edges = postorder(initial, leaving).flatMap((state) => leaving[state]);
  const violations: Violation[] = [];
  const refuse = (rule: Violation['rule'], edge: PtiaEdge, message: string, hint: string): void =>
    void violations.push({ rule, edge, span: edge.span, message, hint });

  const { component } = stronglyConnected(digraphOf(leaving.map((exits) => exits.map(({ to }) => to))));
  const reported = new Set<number>();
  for (const edge of edges) {
    const loop = component[edge.from];
    if (loop !== component[edge.to] || reported.has(loop)) continue;
    reported.add(loop);
    refuse(
      'loop-free',
      edge,
      `this closes a loop through '${states[edge.to]}', and internal steps are removed only where there is none`,
      "unroll it; a .tprog program does so for 'repeat 3 do … end repeat'",
    );
  }

  const { branch } = leadIn(initial, leaving);
  if (branch)
    refuse(
      'stable start',
      branch,
      `this internal step is one of several ways out of '${states[branch.from]}', before any visible action`,
      "begin with a visible action, such as 'start'",
    );

  for (const edge of edges)
    if (edge.action === TAU && leaving[edge.to].length === 0)
      refuse(
        'observably bounded',
        edge,
        'no visible action follows this internal step',
        "remove it, or end with a visible action, such as 'finish'",
      );
  return violations;
}

/** The internal steps from the start for as long as there is no choice, and one that then is among several exits. */
export function leadIn(
  initial: number,
  leaving: readonly (readonly PtiaEdge[])[],
): { steps: PtiaEdge[]; branch?: PtiaEdge } {
  const steps: PtiaEdge[] = [];
  let exits = leaving[initial];
  while (exits.length === 1 && exits[0].action === TAU && steps.length < leaving.length) {
    steps.push(exits[0]);
    exits = leaving[exits[0].to];
  }
  const onward = exits.filter(({ repeat }) => !repeat);
  return { steps, branch: onward.length > 1 ? onward.find(({ action }) => action === TAU) : undefined };
}

/** Throws an `InputError` with every violation in its place. */
export function requireRestrictions(automaton: Ptia): void {
  const violations = restrictionsOf(automaton);
  if (violations.length === 0) return;
  if (!automaton.source) throw InputError.of(violations[0].message, violations[0].hint);
  const diagnostics = new Diagnostics(automaton.source);
  for (const { span = automaton.span!, message, hint } of violations) diagnostics.error(span, message, hint);
  diagnostics.stopIfFailed();
}
