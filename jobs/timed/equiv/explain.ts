// A difference between two timed models, in words and as a timed trace.
import type { RunStep } from '../../../checkers/timed-equivalence/automata.js';
import { other, type Both, type Side } from '../../../checkers/timed-equivalence/pairs.js';
import type { Play, PlayedStep } from '../../../checkers/timed-equivalence/replay.js';
import type { TimedStep, TimedTrace } from '../../../figures/timed/view.js';
import { TAU } from '../../../spec/timed/ptia.js';
import { Rational } from '../../../spec/timed/rational.js';
import type { SymbolicEdge } from '../../../spec/timed/symbolic-system.js';

const MAX_LINES = 60;

export interface Players {
  readonly names: Both<string>;
  readonly files: Both<string>;
  readonly isUntimed: boolean;
}

export interface Explanation {
  readonly trace: TimedTrace;
  readonly edges: ReadonlySet<SymbolicEdge>;
  /** Every play, if the trace is not the only one. */
  readonly strategy?: readonly string[];
}

/** When each side last acted. */
type Clocks = Both<Rational>;
const START: Clocks = [Rational.ZERO, Rational.ZERO];

function timeOf({ side, delay }: PlayedStep, clocks: Clocks): Rational {
  return clocks[side].plus(delay);
}

function advanced(clocks: Clocks, ...steps: PlayedStep[]): Clocks {
  const times: [Rational, Rational] = [...clocks];
  for (const step of steps) if (step.edge) times[step.side] = timeOf(step, clocks);
  return times;
}

function deed(step: PlayedStep, clocks: Clocks): string {
  return `${step.edge ? `do ${step.edge.action} at` : 'wait until'} time ${timeOf(step, clocks)}`;
}

function lastWord(play: Play, clocks: Clocks, { names, isUntimed }: Players): string {
  const [winner, loser] = [names[play.side], names[other(play.side)]];
  if (!play.edge && (isUntimed || play.delay.sign === 0))
    return `${winner} allows ${isUntimed ? 'some delay' : 'a delay of 0'} here, and ${loser} does not, as happens when an action's window is empty or past.`;
  return `${winner} can ${deed(play, clocks)}, and ${loser} ${isUntimed ? 'cannot do it then or at any time to come' : 'cannot'}.`;
}

/** The trace follows the first answer each time. */
export function explainPlay(first: Play, players: Players): Explanation {
  const { names, files, isUntimed } = players;
  const steps: TimedStep[] = [];
  const edges = new Set<SymbolicEdge>();
  let [play, clocks, branches] = [first, START, false];
  for (;;) {
    const answer = play.answers.at(0);
    const taken = answer ? [play, answer] : [play];
    for (const { edge } of taken) if (edge) edges.add(edge);
    for (const together of isUntimed ? taken.map((step) => [step]) : [taken]) {
      const [{ side, delay, edge }] = together;
      const action = edge?.action ?? '(waits)';
      steps.push({
        time: String(timeOf(together[0], clocks)),
        delay: String(delay),
        action: isUntimed ? `${action} in ${names[side]}` : action,
        by: together
          .map((step) => step.side)
          .sort()
          .map((who) => names[who]),
        span: edge?.span,
        file: files[side],
      });
    }
    if (!answer) break;
    branches ||= play.answers.length > 1;
    [clocks, play] = [advanced(clocks, play, answer), answer.then];
  }
  const moral = lastWord(play, clocks, players);
  if (!branches) return { trace: { steps, moral }, edges };
  return {
    trace: { steps, moral: `${moral} The other answers on the way lose too.` },
    edges,
    strategy: strategyLines(first, players),
  };
}

function strategyLines(first: Play, players: Players): string[] {
  const { names } = players;
  const lines: string[] = [];
  const write = (play: Play, clocks: Clocks, indent: string): void => {
    if (play.answers.length === 0) return void lines.push(indent + lastWord(play, clocks, players));
    lines.push(`${indent}Let ${names[play.side]} ${deed(play, clocks)}.`);
    for (const [index, answer] of play.answers.entries()) {
      if (lines.length > MAX_LINES) return;
      const which = play.answers.length > 1 ? ` (answer ${index + 1} of ${play.answers.length})` : '';
      lines.push(`${indent}If ${names[answer.side]} chooses to ${deed(answer, clocks)}${which}:`);
      write(answer.then, advanced(clocks, play, answer), `${indent}  `);
    }
  };
  write(first, START, '');
  return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES), '…'] : lines;
}

/** A run of one automaton, whose visible actions the other cannot show. */
export function explainRun(
  run: readonly RunStep[],
  side: Side,
  states: readonly string[],
  players: Players,
): TimedTrace {
  const { names, files, isUntimed } = players;
  let time = Rational.ZERO;
  const steps = run.map(({ edge, delay }) => ({
    time: String((time = time.plus(delay))),
    delay: String(delay),
    action: edge.action,
    by: [names[side]],
    state: states[edge.to],
    isInternal: edge.action === TAU,
    span: edge.span,
    file: files[side],
  }));
  const how = isUntimed ? 'in this order' : 'at these times';
  return {
    steps,
    moral: `This is a run of ${names[side]}. No run of ${names[other(side)]} has its visible actions ${how}.`,
  };
}
