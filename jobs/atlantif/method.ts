// The method of `weft check` for ATLANTIF. Deadlocks and timelocks need only zones, which are far fewer than classes.
import { findDeadlock, findTimelock, missedDeadlines } from '../../checkers/atlantif/locks.js';
import { ZoneGraph } from '../../checkers/atlantif/zone-graph.js';
import type { GraphView } from '../../figures/check/view.js';
import { horizonText } from '../../simulators/atlantif/explain.js';
import { Simulator, type Moment } from '../../simulators/atlantif/simulator.js';
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { Finding, Method } from '../check/examination.js';
import { hiddenGates, kindOf, loadModel, renaming } from '../check/models.js';
import { smallGraphView } from '../check/reduction.js';
import { traceShape } from '../check/wording.js';
import { examineFormulas } from './formulas.js';
import { loadModule } from './load.js';
import { vocabularyOf } from './model.js';
import { eventsOf, storyOf } from './story.js';

/** Past this, the graph is surely too large to draw. */
const MAX_DRAWN_ZONES = 1000;

export const examineModule: Method = async (path, options, context, limits) => {
  const { deadlock, livelock, formula, property, symbolic, compositional, confluence } = options;
  kindOf(path, options, context);
  const asksMore = livelock || formula !== undefined || property.length > 0;
  const idle = Object.entries({ symbolic, compositional, confluence: confluence && !asksMore }).find(
    ([, isGiven]) => isGiven,
  );
  if (idle) throw InputError.of(`--${idle[0]} means nothing for the zones of ${path}`);
  const others = asksMore
    ? await examineFormulas(path, { ...options, deadlock: false }, context, limits)
    : undefined;
  const { space } = await loadModel(path, options, context, limits.within(MAX_DRAWN_ZONES));
  const drawing = (): GraphView | undefined => smallGraphView(space, limits);
  if (others && !deadlock) return { ...others, graph: drawing };

  const { module, warnings } = loadModule(path, context);
  const rename = renaming(hiddenGates(options, vocabularyOf(module)), options);
  const simulator = new Simulator(module);
  const graph = new ZoneGraph(simulator, limits);
  const remarks = new Diagnostics(module.source);
  const isTimed = module.timing !== 'none';

  function finding(failure?: { end: Moment; remark: string; loop?: number; stuck?: Moment }): Finding {
    const [states, { transitions }] = [graph.nodes.length, graph];
    const visited = `Visited ${count(states, isTimed ? 'zone' : 'state')}, ${count(transitions, 'transition')}.`;
    if (!failure)
      return { outcome: { verdict: 'holds', states, transitions, trace: [] }, shown: { detail: visited } };
    const events = eventsOf(failure.end);
    const trace = events.map(({ last }) => rename(last!.chain!.label));
    const times = isTimed ? events.map(({ time }) => time.toNumber()) : undefined;
    const shape =
      trace.length > 0
        ? `The trace has ${traceShape(trace.length, failure.loop)}.`
        : 'No event comes before that.';
    return {
      outcome: { verdict: 'fails', states, transitions, trace, loop: failure.loop, times },
      shown: {
        detail: `${failure.remark} ${shape} ${visited}`,
        story: storyOf(simulator, events, rename, failure),
      },
    };
  }

  function decideDeadlock(): Finding {
    const end = findDeadlock(graph);
    for (const { span } of end ? [] : missedDeadlines(graph))
      remarks.warning(
        span,
        'this deadline can pass while a partner is not ready, and the unit is then stuck',
        "'must' stops time only for an event that can happen; this is no deadlock while other units go on",
      );
    return finding(
      end && {
        end,
        stuck: end,
        remark: `${isTimed ? `From time ${end.time}, no` : 'No'} event is possible any more.`,
      },
    );
  }

  function decideTimelock(): Finding {
    const lock = findTimelock(graph);
    if (!lock) return finding();
    const { moment, unreached, sequel, loop } = lock;
    const cause = horizonText(module, moment, simulator.horizon(moment)!);
    const remark = `A run comes to a state at time ${moment.time} from which none reaches ${unreached}: ${cause}, and so on without end.`;
    return finding({ end: sequel, remark, loop: loop && eventsOf(loop).length });
  }

  return {
    properties: [
      { name: 'no deadlock', decide: decideDeadlock },
      ...(isTimed ? [{ name: 'no timelock', decide: decideTimelock }] : []),
      ...(others?.properties ?? []),
    ],
    assumptions: others?.assumptions ?? [],
    diagnostics: () => [...(others?.diagnostics() ?? warnings), ...remarks.all],
    graph: drawing,
  };
};
