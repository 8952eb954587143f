// A `.sync` file as a model like any other. Fairness plays no part here.
import { productSpace } from '../../simulators/automata/product.js';
import { choosesStart, networkOf, propositionsOf } from '../../simulators/sync/network.js';
import { Stepper } from '../../simulators/sync/steps.js';
import { INTERNAL, type StateSpace } from '../../spec/lts/state-space.js';
import { labelOf } from '../../spec/sync/program.js';
import { vocabularyOf } from '../check/graph-model.js';
import type { ModelLoader } from '../check/model.js';
import { loadSync } from './load.js';
import { storyOf, waitingIn } from './story.js';

export const loadSyncModel: ModelLoader = (path, { param }, context, limits) => {
  const loaded = loadSync(path, param, context);
  const { program } = loaded;
  const network = networkOf(program, limits);
  const product = productSpace(network);
  const space: StateSpace = {
    ...product,
    propositions: propositionsOf(program).map(({ name, holdsIn }) => ({
      name,
      width: 1,
      read: (state) => (holdsIn(product.locals(state)) ? 1n : 0n),
    })),
  };
  return {
    space,
    network,
    choosesStart: choosesStart(program),
    vocabulary: vocabularyOf({
      labels: [...new Set([INTERNAL, ...network.vectors.map(({ result }) => result)])],
    }),
    warnings: loaded.diagnostics.all,
    narrate({ labels, states, loop }, isDeadlock) {
      const stepper = new Stepper(program, limits);
      const locals = [product.initial(), ...states].map(product.locals);
      const skipped = Math.min(labels.length, Number(choosesStart(program)));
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
