import { RunSpace } from '../../checkers/atlantif/run-spaces.js';
import { ClassSpace, type Abstraction } from '../../checkers/atlantif/state-space.js';
import { Simulator, type Moment } from '../../simulators/atlantif/simulator.js';
import { actionsIn, type Module, type Offer } from '../../spec/atlantif/module.js';
import type { DataKind, Vocabulary } from '../../spec/logic/formula.js';
import type { Path } from '../../spec/lts/state-space.js';
import type { ModelLoader, ModelRequest } from '../check/model.js';
import { renaming } from '../check/models.js';
import { commaSeparated } from '../options.js';
import { loadModule } from './load.js';
import { propositionsOf } from './propositions.js';
import { storyOf } from './story.js';

const TIME_IS_ABSTRACTED =
  "Times are left out: an event may follow any delay, and 'i' also stands for a delay that changes what can happen, or that never ends.";
const TIMES_ARE_NOT_COMPARED =
  'Only the order of events is compared, not their times: a module that is slower or faster can pass as the same.';
const ONLY_TRACES =
  'This is the graph of zones, since the classes of states are too many. It has exactly the sequences of events, but may lack choices that a delay takes away, and deadlocks.';
const MAX_CLASSES_PER_LOCATION = 200;

/** The options of `compare` and `lts` that tell what the graph is for. */
type Purpose = ModelRequest & {
  readonly relation?: string;
  readonly reduce?: string;
  readonly compositional?: boolean;
};

export function vocabularyOf({ units, synchronizers }: Module): Vocabulary {
  const kindOf = (offer: Offer): DataKind => {
    const { kind } = (offer.kind === 'send' ? offer.value : offer.pattern).type;
    return kind === 'bool' || kind === 'int' ? kind : 'text';
  };
  const shapes = synchronizers.map(() => new Map<string, DataKind[]>());
  for (const action of units.flatMap(({ states }) => states.flatMap((state) => actionsIn(state.action))))
    if (action.kind === 'communicate')
      shapes[action.gate].set(action.offers.map(kindOf).join(), action.offers.map(kindOf));
  return {
    gates: new Map(
      synchronizers.flatMap(({ gate, tag }, at) =>
        tag === 'visible' ? [[gate, [...shapes[at].values()]]] : [],
      ),
    ),
  };
}

export const loadAtlantifModel: ModelLoader = (path, request, context, limits) => {
  const { module, warnings } = loadModule(path, context);
  const simulator = new Simulator(module);
  const { relation, reduce, compositional } = request as Purpose;
  const classes = new ClassSpace(simulator, limits);
  const tracesWillDo = relation === 'trace' || (reduce === 'none' && !compositional);
  const keeps = tracesWillDo && !classes.isWithin(MAX_CLASSES_PER_LOCATION) ? 'traces' : request.keeps;
  const abstraction: Abstraction = keeps ? new RunSpace(simulator, limits, keeps) : classes;
  const propositions = propositionsOf(module, (state) => abstraction.configurationOf(state));
  const rename = renaming(commaSeparated(request.hide), request);
  const replay = (found: Path): Moment[] => abstraction.replay(found, rename);
  const isTimed = module.timing !== 'none';
  return {
    space: { ...abstraction.space({ idles: true }), propositions },
    deadlockSpace: () => abstraction.space({ idles: false }),
    vocabulary: vocabularyOf(module),
    narrate(found, isDeadlock) {
      const steps = found.states.length > 0 ? replay(found) : [];
      const stuck = isDeadlock ? (steps.at(-1) ?? simulator.start) : undefined;
      return storyOf(simulator, steps, rename, { loop: found.loop, stuck });
    },
    times: isTimed ? (found) => replay(found).map(({ time }) => time.toNumber()) : undefined,
    isExact: true,
    warnings,
    assumptions: [
      ...(isTimed && relation ? [TIMES_ARE_NOT_COMPARED] : []),
      ...(isTimed && !keeps && relation !== 'trace' ? [TIME_IS_ABSTRACTED] : []),
      ...(keeps && reduce ? [ONLY_TRACES] : []),
    ],
  };
};
