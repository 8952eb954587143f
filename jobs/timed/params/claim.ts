// Reads a claim or a deadline, and points out what could make "safe" mean less than a user thinks.
import { componentsOf, leadingTo } from '../../../checkers/parametric/graph.js';
import type { Question } from '../../../checkers/parametric/question.js';
import type { Deadline } from '../../../checkers/parametric/deadline.js';
import { Diagnostics, didYouMean, InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import { Source } from '../../../spec/source.js';
import { Cursor } from '../../../spec/syntax/cursor.js';
import { variablesOf } from '../../../spec/timed/guard.js';
import { Linear } from '../../../spec/timed/linear.js';
import { alphabetOf, CLOCK, edgesFrom, TAU, type Ptia, type PtiaEdge } from '../../../spec/timed/ptia.js';
import { parseLinear } from '../../../spec/timed/read-guard.js';
import type { JobContext } from '../../job.js';
import { loadAutomata } from '../load.js';

export function loadClaim(
  path: string,
  kind: Question['kind'],
  model: readonly Ptia[],
  context: JobContext,
): { claim: Ptia; warnings: Diagnostic[] } {
  const { automata, warnings } = loadAutomata(path, context, model[0]);
  const [claim, second] = automata;
  const diagnostics = new Diagnostics(claim.source ?? context.read(path));
  const span = claim.span ?? { start: 0, end: 0 };
  if (second) diagnostics.error(second.span!, 'a claim is one automaton, not a network');
  if (kind === 'never' && !claim.accepting)
    diagnostics.error(
      span,
      'this never-claim does not say which runs are bad',
      "add 'accepting STATE', or 'recurring STATE' for endless runs",
    );
  if (kind === 'allow' && claim.isBuchi)
    diagnostics.error(
      span,
      '--allow takes an automaton of finite runs',
      'describe the bad endless runs, and use --never',
    );
  const loop = edgeOnCycle(claim, ({ action }) => action === TAU);
  if (loop)
    diagnostics.error(
      loop.span ?? span,
      "a claim's internal steps must not form a cycle",
      "bound a loop with 'repeat'",
    );
  const known = model.flatMap(alphabetOf);
  for (const action of alphabetOf(claim))
    if (!known.includes(action))
      diagnostics.warning(
        claim.edges.find((edge) => edge.action === action)?.span ?? span,
        `the model has no action '${action}', so the claim never sees it`,
        didYouMean(action, known),
      );
  diagnostics.stopIfFailed();
  return { claim, warnings: [...warnings, ...diagnostics.all] };
}

export function readDeadline(text: string): Linear {
  const diagnostics = new Diagnostics(new Source('--deadline', text));
  const cursor = new Cursor(diagnostics);
  let within = Linear.of(0);
  try {
    within = parseLinear(cursor, {
      onVariable: ({ text: name, span }) =>
        name === CLOCK && cursor.fail(span, `'${CLOCK}' is the clock, not a parameter`),
    });
    if (!cursor.atEnd) cursor.expected("'+', '-' or the end");
  } catch (error) {
    cursor.recover(error, () => true);
  }
  diagnostics.stopIfFailed();
  if (within.isConstant && within.constant.sign < 0) throw InputError.of('--deadline must not be negative');
  return within;
}

/** Counted loops end, so they make no cycle. */
function edgeOnCycle(automaton: Ptia, follows: (edge: PtiaEdge) => boolean): PtiaEdge | undefined {
  const edges = automaton.edges.filter((edge) => !edge.repeat && follows(edge));
  const { component } = componentsOf({ ...automaton, edges });
  return edges.find(({ from, to }) => component[from] === component[to]);
}

export function claimNotes({ system: { automaton }, claim, kind }: Question): string[] {
  const visible = alphabetOf(claim);
  const notes: string[] = [];
  if (claim.isBuchi && automaton.accepting && !automaton.isBuchi)
    notes.push("The model's accepting states are for finite runs, so every endless run was judged.");
  if (claim.isBuchi && edgeOnCycle(automaton, ({ action }) => !visible.includes(action)))
    notes.push(
      'The model has a cycle of steps that the claim does not see. A run that stays in it was not judged.',
    );
  if (kind === 'allow' && (!automaton.accepting || automaton.isBuchi) && claim.accepting)
    notes.push(
      'The model has no accepting states, so a run must be accepted at a dead end, and only be on its way elsewhere.',
    );
  if (kind === 'never' && !claim.isBuchi) notes.push(...lostTrackNotes(automaton, claim));
  return notes;
}

/** A claim that has yet to accept drops a run at an action for which it has no edge, or only one for a fault. */
function lostTrackNotes(model: Ptia, claim: Ptia): string[] {
  const visible = alphabetOf(claim);
  const notes: string[] = [];
  const isFault = ({ to, guard }: PtiaEdge): boolean =>
    claim.accepting!.includes(to) && variablesOf(guard).includes(CLOCK);
  const ahead = new Map(visible.map((action) => [action, leadingToAction(model, [action])]));
  const [modelEdges, claimEdges] = [edgesFrom(model), edgesFrom(claim)];
  const size = claim.states.length;
  const pairs = new Set([model.initial * size + claim.initial]);
  for (const pair of pairs) {
    const [own, other] = [Math.floor(pair / size), pair % size];
    if (claim.accepting!.includes(other)) continue;
    const silent = claimEdges[other].filter(({ action }) => action === TAU);
    for (const { to } of silent) pairs.add(own * size + to);
    for (const { action, to } of modelEdges[own]) {
      if (!visible.includes(action)) {
        pairs.add(to * size + other);
        continue;
      }
      const matches = claimEdges[other].filter((edge) => edge.action === action);
      for (const match of matches) pairs.add(to * size + match.to);
      if (silent.length > 0) continue;
      if (matches.length === 0)
        return [
          "The claim has no edge for some of the model's actions, and judges no run beyond such a step.",
        ];
      const state = claim.states[other];
      if (matches.every(isFault) && ahead.get(action)!.has(to))
        notes[0] ??= `The claim drops a run at the first harmless ${action}. To judge later ones too, give it the edge '${state} -> ${state} : ${action}'.`;
    }
  }
  return notes;
}

/** The states from which a path leads to an edge with one of the actions. */
function leadingToAction(automaton: Ptia, actions: readonly string[]): Set<number> {
  const offers = edgesFrom(automaton).map((edges) => edges.some(({ action }) => actions.includes(action)));
  return leadingTo(offers, automaton.edges);
}

/** A run that never answers is never late. */
export function deadlineNotes(automaton: Ptia, { from, to }: Deadline): string[] {
  const leaving = edgesFrom(automaton);
  const answers = ({ action }: PtiaEdge): boolean => to.includes(action);
  const hopeful = leadingToAction(automaton, to);
  const requests = automaton.edges.filter(({ action }) => from.includes(action));
  const waiting = new Set(from.length > 0 ? requests.map((edge) => edge.to) : [automaton.initial]);
  for (const state of waiting) {
    if (!hopeful.has(state))
      return [
        `No path leads from the state ${automaton.states[state]} to ${to.join(' or ')}. A run that never gets there does not count as late.`,
      ];
    for (const edge of leaving[state]) if (!answers(edge)) waiting.add(edge.to);
  }
  return [];
}
