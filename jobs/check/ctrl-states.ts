// CTRL on a model whose steps are events: a specification, a Petri net or a graph.
import { replays } from '../../checkers/explore/paths.js';
import { isTest, StateKripke, STAY, stepsOf } from '../../checkers/logic/ctrl/kripke.js';
import { parseLabel } from '../../spec/lts/labels.js';
import {
  INTERNAL,
  type PackedState,
  type Path,
  type Proposition,
  type StateSpace,
} from '../../spec/lts/state-space.js';
import { namedBy, type Replayed, type Subject } from './ctrl-subject.js';
import { TraceRecorder, valueText } from './trace-recorder.js';
import type { Model } from './model.js';
import { plainStory } from './narrate.js';

/** Beside those that a formula names, a waveform shows the propositions that change, if there are no more than this. */
const MAX_OTHERS = 200;
/** A label such as `{p, q}` or `p q`, which lists the propositions that hold at its source. */
const PROPOSITION_LIST = /^\{?\s*(?:[\p{L}_][\p{L}\p{N}_]*(?:[,\s]+|(?=\}|$)))+\}?$/u;

/** What every state space offers: `deadlock`, `terminated`, and `enabled(g)` for each gate. */
function ownPropositions({ space, stored, vocabulary }: Model, whole: StateSpace): Proposition[] {
  const known = new Map<string, readonly string[]>();
  const namesOf = (label: string): readonly string[] => {
    if (!known.has(label))
      known.set(
        label,
        stored && PROPOSITION_LIST.test(label)
          ? label.match(/[\p{L}\p{N}_]+/gu)!
          : [parseLabel(label).gate, label],
      );
    return known.get(label)!;
  };
  const canDo = (state: PackedState, passes: (label: string) => boolean): boolean => {
    let found = false;
    whole.successors(state, (label) => (found ||= passes(label)));
    return found;
  };
  const flag = (name: string, holds: (state: PackedState) => boolean): Proposition => ({
    name,
    width: 1,
    read: (state) => BigInt(holds(state)),
  });
  const enabled = (name: string, gate: string): Proposition =>
    flag(name, (state) => canDo(state, (label) => namesOf(label).includes(gate)));
  const hasEnded = (state: PackedState): boolean => whole.terminated?.(state) ?? false;
  const gates = [
    ...new Set([...(stored?.labels.flatMap(namesOf) ?? vocabulary?.gates?.keys() ?? []), INTERNAL]),
  ];
  const taken = new Set(space.propositions?.map(({ name }) => name));
  return [
    ...(stored ? gates.map((gate) => enabled(gate, gate)) : []),
    ...gates.map((gate) => enabled(`enabled(${gate})`, gate)),
    flag('deadlock', (state) => !canDo(state, () => true) && !hasEnded(state)),
    flag('terminated', hasEnded),
  ].filter(({ name }) => !taken.has(name));
}

/** With `showsOthers`, a waveform also has propositions that the formula does not name. */
export function stateSubject(model: Model, title: string, showsOthers: boolean): Subject {
  // Only this form of a graph tells the end after `exit` from a deadlock.
  const space = model.stored ? model.deadlockSpace!() : model.space;
  const given = model.space.propositions ?? [];
  const skipped = Number(model.choosesStart ?? false);

  function replay(found: Path, named: readonly Proposition[]): Replayed {
    const path = stepsOf(found, (label) => !isTest(label) && label !== STAY);
    if (!replays(space, path)) throw new Error('a trace does not replay');
    const states = [space.initial(), ...path.states];
    const last = states.at(-1)!;
    let isStuck = !space.terminated?.(last);
    space.successors(last, () => (isStuck = false));

    const changes = (other: Proposition): boolean =>
      states.slice(skipped).some((state) => other.read(state) !== other.read(last));
    const others = showsOthers && given.length <= MAX_OTHERS ? given.filter(changes) : [];
    const shown = states.slice(skipped, path.loop === undefined ? undefined : -1);
    const stays = found.loop !== undefined && path.loop === undefined;
    const recorder = new TraceRecorder(title, named, others, {
      steps: shown.length,
      loop: stays ? shown.length - 1 : path.loop && path.loop - skipped,
    });
    for (const state of shown) recorder.sample((quantity) => (quantity as Proposition).read(state));

    const times = model.times?.(path);
    const values = named.map(
      (proposition) => `${proposition.name} = ${valueText(proposition, proposition.read(last))}`,
    );
    return {
      ...recorder.finish(),
      unit: 'event',
      trace: path.labels,
      loop: path.loop,
      times,
      story: model.narrate?.(path, isStuck) ?? plainStory(path, title, times),
      lines:
        path.loop === undefined && values.length > 0
          ? [`  There${stays ? ', for ever' : ''}: ${values.join(', ')}.`]
          : [],
    };
  }

  return {
    quantities: [...given, ...ownPropositions(model, space)],
    assumptions: [
      ...(model.assumptions ?? []),
      ...(model.stored ? ['A name holds in the states that have a transition with it in its label.'] : []),
      ...(model.times && !model.isExact
        ? [
            'The states are state classes. They keep the runs of the net, but an E operator under another operator may hold of a class and not of every state in it.',
          ]
        : []),
    ],
    observe: (atoms) => ({
      kripke: new StateKripke(space, atoms, model.choosesStart),
      replay: (path) => replay(path, namedBy(atoms) as Proposition[]),
    }),
  };
}
