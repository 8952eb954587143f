import { NetRun } from '../../simulators/petri/run.js';
import { TokenGame } from '../../simulators/petri/token-game.js';
import { solveDifferences, type Inequality } from '../../solvers/differences.js';
import { precedence, type PetriNet, type TimedFiring } from '../../spec/petri/net.js';

/** The earliest times for a path of a net's state space. They are replayed before they are returned. */
export function timedTrace(net: PetriNet, labels: readonly string[]): TimedFiring[] {
  const game = new TokenGame(net);
  const numbers = new Map(game.labels.map((label, transition) => [label, transition]));
  const path = labels.map((label) => numbers.get(label)!);
  const solution = solveDifferences(path.length + 1, timing(game, path));
  if (!solution) throw new Error('no times fit a path of the state classes');
  const { values, scale } = solution;
  const run = new NetRun(net, scale);
  return path.map((transition, step) => {
    if (!run.canFire(transition, values[step + 1]))
      throw new Error(`step ${step + 1} of a timed trace does not replay`);
    run.fire(transition, values[step + 1]);
    return { transition: labels[step], time: values[step + 1] / scale };
  });
}

/** Variable k is the time of step k, from 1. */
function timing(game: TokenGame, path: readonly number[]): Inequality[] {
  const { transitions } = game.net;
  const precedes = precedence(game.net);
  const inequalities: Inequality[] = [];
  const marking = game.initial();
  let enabled = new Int32Array(transitions.length + 1);
  let end = game.listEnabled(marking, enabled);
  /** For each of `enabled`, the step that started its clock. */
  let since = new Int32Array(enabled.length);
  path.forEach((fired, index) => {
    const step = index + 1;
    inequalities.push({ left: step - 1, right: step, limit: 0, strict: false });
    for (let at = 1; at < end; at++) {
      const { earliest, latest, opensEarly, opensLate } = transitions[enabled[at]].interval;
      inequalities.push({ left: step, right: since[at], limit: latest, strict: opensLate });
      if (enabled[at] === fired)
        inequalities.push({ left: since[at], right: step, limit: -earliest, strict: opensEarly });
      if (precedes(enabled[at], fired))
        inequalities.push({ left: step, right: since[at], limit: earliest, strict: !opensEarly });
    }
    const [after, sources] = [enabled.slice(), new Int32Array(enabled.length)];
    game.fire(fired, marking, marking);
    const afterEnd = game.listEnabled(marking, after);
    game.findPersistent(fired, enabled, end, after, afterEnd, sources);
    [enabled, end, since] = [after, afterEnd, sources.map((source) => (source > 0 ? since[source] : step))];
  });
  return inequalities;
}
