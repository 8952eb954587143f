// A `.sync` file as a model like any other. Fairness plays no part here.
import type { GraphView } from '../../figures/check/view.js';
import { productSpace } from '../../simulators/automata/product.js';
import { choosesStart, networkOf } from '../../simulators/sync/network.js';
import { Stepper } from '../../simulators/sync/steps.js';
import type { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { INTERNAL, type StateSpace } from '../../spec/lts/state-space.js';
import { labelOf, type Program } from '../../spec/sync/program.js';
import { vocabularyOf } from '../check/graph-model.js';
import type { ModelLoader } from '../check/model.js';
import { MAX_DRAWN, smallGraphView } from '../check/reduction.js';
import { loadSync } from './load.js';
import { storyOf, waitingIn } from './story.js';

export const loadSyncModel: ModelLoader = (path, { param }, context, limits) => {
  const loaded = loadSync(path, param, context);
  const { program } = loaded;
  const network = networkOf(program, limits);
  const chooses = choosesStart(program);
  const product = productSpace(network);
  const space: StateSpace = {
    ...product,
    propositions: program.flatMap(({ name, states, propositions }, component) =>
      [...propositions].map((own) => ({
        name: `${name}.${own}`,
        width: 1,
        read(state) {
          // There is none before the start is chosen.
          const local = states.at(product.locals(state)[component]);
          return local && BigInt(local.propositions.has(own));
        },
      })),
    ),
  };
  return {
    space,
    network,
    choosesStart: chooses,
    assumptions: chooses ? ['The first internal step chooses among the initial states.'] : [],
    vocabulary: vocabularyOf({
      labels: [...new Set([INTERNAL, ...network.vectors.map(({ result }) => result)])],
    }),
    warnings: loaded.diagnostics.all,
    narrate({ labels, states, loop }, isDeadlock) {
      const stepper = new Stepper(program, limits);
      const locals = [product.initial(), ...states].map(product.locals);
      const skipped = Math.min(labels.length, Number(chooses));
      const steps = labels.slice(skipped).map((label, index) => {
        const [from, to] = locals.slice(skipped + index, skipped + index + 2);
        // No label is equal where `--hide` has changed it.
        return (
          stepper.between(from, to, (step) => labelOf(program, step) === label) ??
          stepper.between(from, to, () => true)!
        );
      });
      const story = storyOf(
        loaded,
        { start: locals[skipped], steps, loop: loop && loop - skipped },
        skipped > 0,
      );
      const events = story.events.map((event, index) => ({ ...event, hidden: labels[index] === INTERNAL }));
      return { ...story, events, waiting: isDeadlock ? waitingIn(loaded, locals.at(-1)!) : undefined };
    },
  };
};

/** Undefined if the whole is too large to draw. */
export function smallProductView(program: Program, limits: Limits): GraphView | undefined {
  // Small projections say nothing of the whole, which could take long even to compile.
  if (program.length > MAX_DRAWN.states) return undefined;
  try {
    return smallGraphView(productSpace(networkOf(program, limits)), limits);
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}
