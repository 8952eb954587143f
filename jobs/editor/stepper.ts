// Steps through a specification with the reference interpreter. It keeps no state: each question holds its path.
import { EXIT_GATE, INTERNAL_GATE, Interpreter, type Move } from '../../simulators/process/interpreter.js';
import { eventLabel } from '../../simulators/process/state-space.js';
import type { Term } from '../../simulators/process/term.js';
import { Diagnostics, InputError, LimitError } from '../../spec/diagnostics.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { describeValues, formatValue } from '../../spec/process/types.js';
import type { Span } from '../../spec/source.js';
import { loadSystem, withinStack } from '../circuit/load.js';
import { gateName, parseValue, replay, type Choice, type Trace } from './replay.js';
import type { Service } from './worker.js';

export interface StepQuestion {
  readonly top?: string;
  readonly param?: readonly string[];
  /** The events so far. With `trace`, that is replayed instead. */
  readonly path: readonly Choice[];
  readonly trace?: Trace;
  /** How many of the events have happened in the state to describe. By default, all. */
  readonly at?: number;
  /** One more event after `at`, in place of the rest, with the user's text for each of its open values. */
  readonly take?: { readonly move: number; readonly typed: readonly string[] };
}

export interface StepEvent {
  readonly label: string;
  /** For an internal event, its text in the source and its values. */
  readonly detail?: string;
  /** Every part of the source that takes part. */
  readonly spans: readonly Span[];
}

/** With `open` values, the user gives them. Otherwise `choice` is the event. */
export interface EnabledEvent extends StepEvent {
  readonly move: number;
  readonly choice?: Choice;
  readonly open: readonly { readonly type: string; readonly values: string }[];
}

export interface StepView {
  readonly history: readonly (StepEvent & { readonly choice: Choice })[];
  readonly at: number;
  readonly enabled: readonly EnabledEvent[];
  readonly variables: readonly { readonly name: string; readonly value: string }[];
  readonly end?: 'terminated' | 'deadlock';
  /** Of a trace: the index in `history` of each label, and the first label that the source cannot follow. */
  readonly positions?: readonly number[];
  readonly stuckAt?: string;
}

/** An event with more ways than this to fix its values gets fields instead. */
const MAX_LISTED = 8;
const MAX_ENABLED = 200;

/** An open value is shown as its type. */
function describe(interpreter: Interpreter, move: Move, values: Move['values']): StepEvent {
  const spans = move.nodes.map(({ span: { start, end } }) => ({ start, end }));
  const offers = values
    .map((value, i) =>
      value === undefined ? ` ?${move.types[i].name}` : eventLabel('', [move.types[i]], [value]),
    )
    .join('');
  if (move.gate !== INTERNAL_GATE) return { label: gateName(interpreter, move) + offers, spans };
  const written = interpreter.system.specification.source.excerpt(spans[0], 40);
  return { label: INTERNAL, detail: offers ? /^[^\s!?(]*/.exec(written)![0] + offers : written, spans };
}

function enabledIn(interpreter: Interpreter, term: Term): EnabledEvent[] {
  const events = interpreter.moves(term).flatMap((move, index): EnabledEvent[] => {
    try {
      return [...interpreter.completions(move, undefined, { left: MAX_LISTED })].map((values) => ({
        ...describe(interpreter, move, values),
        move: index,
        choice: { move: index, values },
        open: [],
      }));
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      const open = move.types
        .filter((_, i) => move.values[i] === undefined)
        .map((type) => ({
          type: type.name,
          values: type.kind === 'array' ? '[a, b, …]' : describeValues(type),
        }));
      return [{ ...describe(interpreter, move, move.values), move: index, open }];
    }
  });
  return events.slice(0, MAX_ENABLED);
}

function typedChoice(
  interpreter: Interpreter,
  term: Term,
  { move: index, typed }: NonNullable<StepQuestion['take']>,
): Choice {
  const move = interpreter.moves(term)[index];
  const texts = typed.values();
  const values = move.values.map((fixed, i) => {
    if (fixed !== undefined) return fixed;
    const [type, text] = [move.types[i], texts.next().value ?? ''];
    const value = parseValue(type, text);
    if (value !== undefined) return value;
    throw InputError.of(
      `'${text}' is not a value of ${type.name}`,
      type.kind === 'array' ? undefined : `it holds ${describeValues(type)}`,
    );
  });
  if ([...interpreter.completions({ ...move, values })].length === 0)
    throw InputError.of("the event's predicate does not hold for these values");
  return { move: index, values };
}

function variablesOf(root: Term): StepView['variables'] {
  const found = new Map<string, { name: string; value: string }>();
  const terms = [root];
  for (const term of terms) {
    if ('left' in term) terms.push(term.left);
    if ('right' in term) terms.push(term.right);
    if (term.kind !== 'thread') continue;
    for (const { name, type, slot } of term.node.owner.variables) {
      const value = term.environment.frame[slot];
      if (value !== undefined) found.set(`${name} ${value}`, { name, value: formatValue(type, value) });
    }
  }
  return [...found.values()];
}

export const step: Service<StepQuestion, StepView> = async ([path], question, context) => {
  const found = new Diagnostics(context.read(path));
  const system = withinStack(found, () =>
    loadSystem(found, { top: question.top, param: question.param ?? [] }),
  );
  const interpreter = new Interpreter(system);
  const replayed = question.trace && replay(interpreter, question.trace);
  const choices = replayed?.choices ?? question.path;

  const terms = [interpreter.terms.initial()];
  const history: StepView['history'][number][] = [];
  let exitedAt = -1;
  const take = (choice: Choice): void => {
    const move = interpreter.moves(terms.at(-1)!)[choice.move];
    history.push({ ...describe(interpreter, move, choice.values), choice });
    terms.push(move.next(choice.values));
    if (move.gate === EXIT_GATE) exitedAt = history.length;
  };
  choices.slice(0, question.take ? question.at : undefined).forEach(take);
  if (question.take) take(typedChoice(interpreter, terms.at(-1)!, question.take));

  const at = question.take ? history.length : Math.min(question.at ?? Infinity, history.length);
  const enabled = enabledIn(interpreter, terms[at]);
  const end = at === exitedAt ? 'terminated' : enabled.length === 0 ? 'deadlock' : undefined;
  const stuckAt = replayed && question.trace!.labels[replayed.positions.length];
  return {
    view: {
      history,
      at,
      enabled,
      variables: variablesOf(terms[at]),
      end,
      positions: replayed?.positions,
      stuckAt,
    },
  };
};
