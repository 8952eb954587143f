// A path of a specification in the designer's terms: which processes met, on which gate, at which lines.
import type { Place, Story, StoryEvent } from '../../figures/check/view.js';
import type { Message } from '../../simulators/process/component.js';
import type { Composition, Rule } from '../../simulators/process/composition.js';
import type { Term } from '../../simulators/process/term.js';
import { parseLabel } from '../../spec/lts/labels.js';
import { INTERNAL, type Path } from '../../spec/lts/state-space.js';
import type { Behaviour } from '../../spec/process/model.js';
import { formatValue } from '../../spec/process/types.js';
import type { Source, Span } from '../../spec/source.js';
import { tokenize } from '../../spec/syntax/tokens.js';

/** For a model that has no processes to tell apart. */
export function plainStory(
  { labels, loop }: Pick<Path, 'labels' | 'loop'>,
  name: string,
  times?: readonly number[],
): Story {
  const events = labels.map((label, step) => ({
    label,
    text: times ? `${label} at ${times[step]}` : label,
    hidden: label === INTERNAL,
    parts: [{ lane: 0 }],
  }));
  return { lanes: [name], events, loop };
}

/** `locals` holds the components' states before the first event and after each. */
export function narrate(
  composition: Composition,
  path: Path & { locals: ArrayLike<number>[] },
  isDeadlock: boolean,
): Story {
  const { components, system } = composition;
  const { source } = system.specification;
  const { labels, locals, loop } = path;
  const waiting = components.map((component, lane) => {
    const offers = isDeadlock ? [...component.offers(locals.at(-1)![lane]).values()] : [];
    const nodes = [...new Set(offers.flatMap(({ moves }) => moves.flatMap((move) => move.nodes)))];
    const text = [...new Set(nodes.map((node) => gateAsWritten(node, source)))].join(' or ');
    return { text: text ? `waits for ${text}` : 'has stopped', place: nodes[0] && placeOf(nodes[0], source) };
  });
  return {
    lanes: laneNames(composition),
    events: labels.map((label, i) => eventOf(composition, label, locals[i], locals[i + 1])),
    loop,
    waiting: isDeadlock ? waiting : undefined,
  };
}

export function placeOf({ span }: { readonly span: Span }, source: Source): Place {
  return { start: span.start, end: span.end, line: source.position(span.start).line };
}

function gateAsWritten({ span }: Behaviour, source: Source): string {
  return /^[\p{L}\p{M}\p{N}_']*/u.exec(source.excerpt(span))![0];
}

function hiddenName({ gate, hiding }: Rule, source: Source): string | undefined {
  if (!hiding) return undefined;
  const { span, next } = hiding.node;
  const names = tokenize(source.text.slice(span.start, next.span.start)).filter(
    ({ kind }) => kind === 'name',
  );
  return names[1 + hiding.numbers.indexOf(gate)]?.text;
}

/** Processes of one name are told apart by their first parameters, or else by number. */
function laneNames({ components, system }: Composition): string[] {
  if (components.length === 1) return [system.top.name];
  const threadOf = (term: Term): (Term & { node: Behaviour }) | undefined =>
    'node' in term ? term : 'left' in term ? threadOf(term.left) : undefined;
  const threads = components.map(({ start }) => threadOf(start) as (Term & { kind: 'thread' }) | undefined);
  const plain = threads.map((thread) => thread?.node.owner.name ?? 'stop');
  const applied = threads.map((thread, i) => {
    const [first] = thread?.node.owner.parameters ?? [];
    return first && thread!.environment.frame[0] !== undefined
      ? `${plain[i]} (${formatValue(first.type, thread!.environment.frame[0])})`
      : plain[i];
  });
  return plain.map((name, i) => {
    const alike = [...plain.keys()].filter((j) => plain[j] === name);
    if (alike.length === 1) return name;
    return new Set(alike.map((j) => applied[j])).size === alike.length
      ? applied[i]
      : `${name} #${alike.indexOf(i) + 1}`;
  });
}

function eventOf(
  composition: Composition,
  label: string,
  before: ArrayLike<number>,
  after: ArrayLike<number>,
): StoryEvent {
  const { components, rules, system } = composition;
  const { source } = system.specification;
  const moved = [...components.keys()].filter((lane) => before[lane] !== after[lane]);
  const ways: [Rule, Message][] = [];
  for (const rule of rules.filter(({ parts }) => moved.every((lane) => parts.includes(lane)))) {
    composition.fire(rule, before, (message, targets) => {
      if (targets.every((states, i) => states.includes(after[rule.parts[i]]))) ways.push([rule, message]);
    });
  }
  // No label is equal where `--hide` has changed it.
  const [rule, message] = ways.find((way) => composition.label(...way) === label) ?? ways[0];
  const moves = rule.parts.map((lane) => {
    const offered = components[lane].offers(before[lane]).get(rule.gate)!.moves;
    return { lane, move: offered.find((move) => components[lane].after(move, message) === after[lane])! };
  });
  const sends = ({ move }: (typeof moves)[number]): boolean =>
    move.values.some((value) => value !== undefined);
  const ordered = [...moves.filter(sends), ...moves.filter((part) => !sends(part))];
  const { move } = ordered[0];
  const own = composition.label(rule, message);
  const { gate } = parseLabel(own);
  return {
    label: own,
    text:
      gate === INTERNAL
        ? (hiddenName(rule, source) ?? gateAsWritten(move.nodes[0], source)) +
          (message.text || (move.carried ?? ''))
        : own,
    hidden: label === INTERNAL,
    parts: ordered.flatMap(({ lane, move: { nodes } }) =>
      nodes.map((node) => ({ lane, place: placeOf(node, source) })),
    ),
    inward: message.values.length > 0 && !moves.some(sends),
  };
}
