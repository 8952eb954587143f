import { labelBetween } from '../../checkers/explore/paths.js';
import { timedTrace } from '../../checkers/petri/timed-trace.js';
import { netSpace } from '../../simulators/petri/state-space.js';
import { INTERNAL, renamedSpace, type StateSpace } from '../../spec/lts/state-space.js';
import { isTimed } from '../../spec/petri/net.js';
import { vocabularyOf } from '../check/graph-model.js';
import type { ModelLoader } from '../check/model.js';
import { loadNet } from './load.js';

export const loadPetriModel: ModelLoader = async (path, _request, context) => {
  const net = await loadNet(context.read(path));
  const classes = netSpace(net);
  const space: StateSpace = {
    initial: () => classes.initial(),
    successors: (state, visit) => classes.successors(state, visit),
    propositions: classes.propositions,
  };
  const events = new Map(
    classes.game.labels.map((name, at) => [
      name,
      net.labelsAreEvents ? (net.transitions[at].label ?? INTERNAL) : name,
    ]),
  );
  return {
    space: net.labelsAreEvents ? renamedSpace(space, (name) => events.get(name)!) : space,
    vocabulary: vocabularyOf({ labels: [...new Set([INTERNAL, ...events.values()])] }),
    // The states tell which transitions fired, even where `--hide` has taken their labels.
    times: isTimed(net)
      ? ({ states, labels }) => {
          const fired = states.map((state, step) => {
            const from = states[step - 1] ?? space.initial();
            return (
              labelBetween(space, from, state, (name) => events.get(name) === labels[step]) ??
              labelBetween(space, from, state)!
            );
          });
          return timedTrace(net, fired).map(({ time }) => time);
        }
      : undefined,
  };
};
