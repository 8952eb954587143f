// An untimed Petri net as diagrams. Each place is a binary number, as wide as its tokens turn out to need.
import { MarkingSpace } from '../../../simulators/petri/space.js';
import type { TokenGame } from '../../../simulators/petri/token-game.js';
import { arrange } from '../../../solvers/bdd/arrange.js';
import { FALSE, not, type Bdd, type Edge } from '../../../solvers/bdd/bdd.js';
import { nextOf } from '../../../solvers/bdd/steps.js';
import { add, constant, equal, less, valueOf, wordOf } from '../../../solvers/bdd/words.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import { renamedSpace } from '../../../spec/lts/state-space.js';
import { ARC_KINDS, precedence, type PetriNet, type Transition } from '../../../spec/petri/net.js';
import { bitsFor } from '../../../spec/process/types.js';
import { Random } from '../../../spec/random.js';
import { ClassCodec } from '../../../simulators/petri/codec.js';
import type { SymbolicSystem } from '../system.js';
import { asynchronousSystem, declareNumber, type LabelledRelation } from './asynchronous.js';

/** A place that outgrows this many bits is taken to be unbounded. */
const MAX_WIDTH = 16;
/** The random run that guesses the widths has this many steps for each place and transition, up to a total of work. */
const [SAMPLED_STEPS, SAMPLING_EFFORT] = [100, 400_000];

/** Finds the reachable markings on the way, since only they show that no place overflows. */
export function petriSystem(
  newBdd: () => Bdd,
  net: PetriNet,
  rename: (label: string) => string,
): SymbolicSystem {
  const space = new MarkingSpace(net);
  const order = arrange(net.places.length, net.transitions.map(placesOf));
  for (let widths = sampledWidths(space.game); ;) {
    const bdd = newBdd();
    const fields: number[][] = [];
    for (const place of order) fields[place] = declareNumber(bdd, widths[place]);
    const { relations, overflows } = relationsOf(bdd, net, fields);
    const codec = new ClassCodec();
    const system = asynchronousSystem({
      bdd,
      bits: fields.flat(),
      initial: bdd.all(
        fields.map((field, place) =>
          equal(bdd, wordOf(bdd, field), constant(net.places[place].tokens, field.length)),
        ),
      ),
      relations: relations.map((relation, transition) => ({
        ...relation,
        label: rename(space.game.labels[transition]),
      })),
      terminated: FALSE,
      space: renamedSpace(
        { initial: () => space.initial(), successors: space.successors.bind(space) },
        rename,
      ),
      stateOf: (assignment) =>
        codec.pack(Int32Array.from(fields, (field) => Number(valueOf(field, assignment)))).slice(),
    });
    const reachable = system.steps.closure(system.initial);
    const full = new Set(
      overflows.flatMap(({ place, when }) => (bdd.and(reachable, when) === FALSE ? [] : place)),
    );
    if (full.size === 0) return system;
    const widest = [...full].find((place) => widths[place] >= MAX_WIDTH);
    if (widest !== undefined)
      throw new LimitError(
        `place '${net.places[widest].name}' can hold more than ${withCommas(2 ** widths[widest] - 1)} tokens, and may be unbounded`,
      );
    widths = widths.map((width, place) => (full.has(place) ? Math.min(MAX_WIDTH, 2 * width) : width));
  }
}

function placesOf(transition: Transition): number[] {
  return [...new Set(ARC_KINDS.flatMap((kind) => transition[kind].map(({ place }) => place)))];
}

function sampledWidths(game: TokenGame): number[] {
  const random = new Random(1);
  const [marking, most] = [game.initial(), game.initial()];
  const enabled = new Int32Array(game.labels.length + 1);
  const size = enabled.length + marking.length;
  for (let steps = Math.min(SAMPLED_STEPS * size, SAMPLING_EFFORT / size); steps > 0; steps--) {
    const end = game.listEnabled(marking, enabled);
    if (end === 1 || marking.some((tokens) => tokens >= 2 ** MAX_WIDTH)) marking.set(game.initial());
    else game.fire(enabled[1 + random.below(end - 1)], marking, marking);
    marking.forEach((tokens, place) => (most[place] = Math.max(most[place], tokens)));
  }
  return Array.from(most, bitsFor);
}

/** A firing that would overflow a place is left out of its relation, and listed. */
function relationsOf(
  bdd: Bdd,
  net: PetriNet,
  fields: readonly number[][],
): { relations: Omit<LabelledRelation, 'label'>[]; overflows: { place: number; when: Edge }[] } {
  const { transitions } = net;
  const words = fields.map((field) => wordOf(bdd, field));
  const below = (place: number, tokens: number): Edge =>
    tokens <= 0 || tokens >= 2 ** words[place].length
      ? Number(tokens > 0)
      : less(bdd, words[place], constant(tokens, words[place].length));
  const enabled = transitions.map(({ inputs, reads, inhibitors }) =>
    bdd.all([
      ...[...inputs, ...reads].map(({ place, weight }) => not(below(place, weight))),
      ...inhibitors.map(({ place, weight }) => below(place, weight)),
    ]),
  );
  const precedes = precedence(net);
  const overflows: { place: number; when: Edge }[] = [];
  const relations = transitions.map((transition, index) => {
    const superiors =
      net.priorities.length > 0 ? [...transitions.keys()].filter((other) => precedes(other, index)) : [];
    const fires = bdd.all([enabled[index], ...superiors.map((other) => not(enabled[other]))]);
    const changes = new Map(
      [index, ...superiors].flatMap((each) => placesOf(transitions[each]).map((place) => [place, 0])),
    );
    for (const { place, weight } of transition.inputs) changes.set(place, changes.get(place)! - weight);
    for (const { place, weight } of transition.outputs) changes.set(place, changes.get(place)! + weight);
    const effects = [...changes].map(([place, change]) => {
      const word = words[place];
      const fits = below(place, 2 ** word.length - change);
      if (change > 0) overflows.push({ place, when: bdd.without(fires, fits) });
      const sum = add(bdd, word, constant(change, word.length));
      return bdd.and(fits, equal(bdd, wordOf(bdd, nextOf(fields[place])), sum));
    });
    return {
      pairs: bdd.all([fires, ...effects]),
      cube: bdd.cube([...changes.keys()].flatMap((place) => fields[place])),
    };
  });
  return { relations, overflows };
}
