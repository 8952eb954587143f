// How the things in a circuit's views belong together. The keys are `event N` and `value N` for the entries of
// the schedule and the lifetimes, `state NAME`, `gate NAME`, the ids of the datapath's parts, and `FROM>TO`
// for its wires.
import type { Span } from '../../spec/source.js';
import type { Linking, Reason, Selection } from '../selection.js';
import { acrossModules } from './parts.js';
import type { CircuitView, ScheduleEntry } from './view.js';

const MAX_REASONS = 200;

const event = (index: number): string => `event ${index}`;
const indicesWhere = <Item>(items: readonly Item[], test: (item: Item, index: number) => boolean): number[] =>
  items.flatMap((item, i) => (test(item, i) ? i : []));
const isOnGate = ({ kind }: ScheduleEntry): boolean => ['input', 'output', 'interrupt'].includes(kind);
const registerOf = (view: CircuitView, value: number): string => `register ${view.lifetimes[value].register}`;
const nameIn = (key: string): string => key.slice(key.indexOf(' ') + 1);

function reasonsFor({ schedule }: CircuitView, index: number): Reason[] {
  const chain = new Set<number>();
  for (
    let at: number | undefined = index;
    at !== undefined && !chain.has(at) && chain.size < MAX_REASONS;
    at = schedule[at].reason?.after
  )
    chain.add(at);
  return [...chain].map((at) => {
    const { label, firstStep, reason } = schedule[at];
    return { key: event(at), subject: label, when: `step ${firstStep}`, because: reason?.text ?? '' };
  });
}

/** The wires from some parts to one input of others, and the multiplexers on their way. */
function wiresBetween(
  { datapath }: CircuitView,
  from: readonly string[],
  to: readonly string[],
  input = 0,
): string[] {
  const muxes = new Map(to.map((id) => [`mux ${id} ${input}`, id]));
  return datapath.edges
    .filter((edge) => from.includes(edge.from) && (to.includes(edge.to) || muxes.has(edge.to)))
    .flatMap((edge) => [
      `${edge.from}>${edge.to}`,
      ...(muxes.has(edge.to) ? [edge.to, `${edge.to}>${muxes.get(edge.to)}`] : []),
    ]);
}

interface VerilogLine {
  readonly words: readonly string[];
  readonly comment: string;
  /** What the line gives a value to. */
  readonly target?: string;
}

function parseLine(line: string): VerilogLine {
  const [code, ...comment] = line.split('//');
  const target =
    /^\s*(?:wire|assign)\b[^=]*?(\w+) =/.exec(code) ?? /(\w+)(?:\[\S*\])? <= [^;]*;\s*$/.exec(code);
  return {
    words: code.match(/(?<!')\b[A-Za-z_]\w*/g) ?? [],
    comment: comment.join('//').trim(),
    target: target?.[1],
  };
}

const PARSED = new WeakMap<CircuitView, readonly VerilogLine[]>();

/** The numbers of the Verilog's lines that pass each test, those of the first test first. */
function verilogLines(view: CircuitView, ...tests: ((line: VerilogLine) => boolean)[]): Selection['lines'] {
  if (!PARSED.has(view)) PARSED.set(view, view.verilog.split('\n').map(parseLine));
  return {
    Verilog: [...new Set(tests.flatMap((test) => indicesWhere(PARSED.get(view)!, test).map((i) => i + 1)))],
  };
}

function portsOf({ waveform }: CircuitView, gate: string): string[] {
  return waveform.signals.filter(({ key }) => key === `gate ${gate}`).map(({ name }) => name);
}

const quotes = ({ comment }: VerilogLine, { line, label }: ScheduleEntry): boolean =>
  comment === `line ${line}: ${label}`;

/** A transfer is an entry's if it cites its line and depends on one of its states, as `in_s4` and `s4_then` do. */
function isFor({ comment, words }: VerilogLine, { line, states }: ScheduleEntry): boolean {
  const isOf = (state: string, word: string): boolean =>
    word === `in_${state}` || word.startsWith(`${state}_`);
  return (
    comment.startsWith(`line ${line}:`) &&
    states.some((state) => words.some((word) => isOf(state.toLowerCase(), word)))
  );
}

function selectEvent(view: CircuitView, index: number): Omit<Selection, 'key'> {
  const entry = view.schedule[index];
  const { label, firstStep, part, writes, states, resource, span } = entry;
  const reads = entry.reads.flat();
  const registers = (values: readonly number[]): string[] => values.map((value) => registerOf(view, value));
  const [sources, targets] = [reads, writes].map(registers);
  const own = part ? [part] : [];
  const wires = part
    ? [
        ...entry.reads.flatMap((values, input) => wiresBetween(view, registers(values), own, input)),
        ...wiresBetween(view, own, targets),
        `${part}>${part}`,
      ]
    : wiresBetween(view, sources, targets);
  const reasons = reasonsFor(view, index);
  const names = [...own.map(nameIn), ...(isOnGate(entry) ? portsOf(view, resource) : [])];
  return {
    title: `Why is ${label} at step ${firstStep}?`,
    keys: [
      ...own,
      ...states.map((state) => `state ${state}`),
      ...writes.map((value) => `value ${value}`),
      ...targets,
      ...wires,
      ...(isOnGate(entry) ? [`gate ${resource}`] : []),
    ],
    related: [...reasons.map(({ key }) => key), ...reads.map((value) => `value ${value}`), ...sources],
    spans: [span],
    reasons,
    lines: verilogLines(
      view,
      (line) => quotes(line, entry),
      ({ target }) => names.includes(target!),
      (line) => targets.includes(`register ${line.target}`) && isFor(line, entry),
      ({ words, comment }) => words[0] === 'wire' && comment !== '' && states.includes(words.at(-1)!),
    ),
  };
}

function selectValue(view: CircuitView, index: number): Omit<Selection, 'key'> {
  const { name, register, firstStep, lastStep, span } = view.lifetimes[index];
  const writers = indicesWhere(view.schedule, ({ writes }) => writes.includes(index));
  const readers = indicesWhere(view.schedule, ({ reads }) => reads.flat().includes(index));
  const use =
    (because: string) =>
    (at: number): Reason => {
      const entry = view.schedule[at];
      return { key: event(at), subject: entry.label, when: `step ${entry.firstStep}`, because };
    };
  return {
    title: `${name} is in the register ${register} from step ${firstStep + 1} through step ${Math.max(lastStep, firstStep + 1)}`,
    keys: [
      `register ${register}`,
      ...writers.flatMap((at) => [event(at), ...view.schedule[at].states.map((state) => `state ${state}`)]),
    ],
    related: readers.map(event),
    spans: [span],
    reasons: [...writers.map(use('writes it')), ...readers.map(use('reads it'))].slice(0, MAX_REASONS),
    lines: verilogLines(
      view,
      (line) => line.target === register && writers.some((at) => isFor(line, view.schedule[at])),
      ({ words }) => words[0] === 'reg' && words.includes(register),
    ),
  };
}

/** A state, a gate or a part of the datapath stands for all the events that use it. */
function selectResource(view: CircuitView, key: string): Omit<Selection, 'key'> | undefined {
  const [kind, name] = [key.split(' ', 1)[0], nameIn(key)];
  const part = view.datapath.nodes.find(({ id }) => id === key);
  if (!part && kind !== 'state' && kind !== 'gate') return undefined;
  const values = indicesWhere(view.lifetimes, ({ register }) => key === `register ${register}`);
  const held = new Set(values);
  const users = indicesWhere(view.schedule, (entry) =>
    kind === 'state'
      ? entry.states.includes(name)
      : kind === 'gate'
        ? isOnGate(entry) && entry.resource === name
        : entry.part === key || entry.writes.some((value) => held.has(value)),
  );
  const entries = users.map((at) => view.schedule[at]);
  const wires = view.datapath.edges
    .filter(({ from, to }) => from === key || to === key)
    .map(({ from, to }) => `${from}>${to}`);
  const states = entries.flatMap((entry) => entry.states.map((state) => `state ${state}`));
  const parts = entries.flatMap((entry) => entry.part ?? []);
  const words = kind === 'gate' ? portsOf(view, name) : [kind === 'controller' ? 'state' : name];
  const because = { state: 'happens in it', register: 'writes it' }[kind] ?? 'uses it';
  return {
    title:
      kind === 'mux'
        ? 'A multiplexer'
        : kind === 'controller'
          ? 'The controller'
          : `The ${kind} ${part?.label ?? name}`,
    keys: [
      ...users.map(event),
      ...values.map((value) => `value ${value}`),
      ...wires,
      ...(kind === 'register' ? [] : parts),
      ...(kind === 'state' ? [] : states),
    ],
    related: [],
    spans: (kind === 'register' ? values.map((value) => view.lifetimes[value]) : entries).map(
      ({ span }) => span,
    ),
    reasons: users.slice(0, MAX_REASONS).map((at, i) => ({
      key: event(at),
      subject: entries[i].label,
      when: `step ${entries[i].firstStep}`,
      because,
    })),
    lines: verilogLines(
      view,
      ({ target }) => words.includes(target!),
      (line) => line.words.some((word) => words.includes(word)),
    ),
  };
}

const WITHIN_MODULE: Linking<CircuitView> = {
  select(view, key) {
    const [kind, index] = [key.split(' ', 1)[0], Number(nameIn(key))];
    const found =
      kind === 'event'
        ? view.schedule[index] && selectEvent(view, index)
        : kind === 'value'
          ? view.lifetimes[index] && selectValue(view, index)
          : selectResource(view, key);
    return found && { key, ...found };
  },

  /** The narrowest text that holds the offset, or else the first event on its line. */
  inSource({ schedule, lifetimes, sourceText }, offset) {
    const received = new Set(schedule.flatMap((entry) => (entry.kind === 'call' ? [] : entry.writes)));
    const candidates: [string, Span][] = [
      ...schedule.map(({ span }, i): [string, Span] => [event(i), span]),
      ...lifetimes.flatMap(({ span }, i): [string, Span][] =>
        received.has(i) ? [] : [[`value ${i}`, span]],
      ),
    ];
    const holding = candidates.filter(
      ([, { start, end }]) => start <= offset && offset <= end && start < end,
    );
    const [narrowest] = holding.sort(([, a], [, b]) => a.end - a.start - (b.end - b.start));
    if (narrowest) return narrowest[0];
    const line = sourceText.slice(0, offset).split('\n').length;
    return indicesWhere(schedule, (entry) => entry.line === line)
      .map(event)
      .at(0);
  },

  inListing(view, title, text, word) {
    if (title !== 'Verilog') return undefined;
    const line = parseLine(text);
    const named = (name: string): string | undefined =>
      view.controller.states.some((state) => state.name === name)
        ? `state ${name}`
        : (view.datapath.nodes.find(({ kind, label }) => label === name && kind !== 'constant')?.id ??
          view.waveform.signals.find((signal) => signal.name === name)?.key);
    const quoted = indicesWhere(view.schedule, (entry) => quotes(line, entry))
      .map(event)
      .at(0);
    const own = line.words.includes(word) ? named(word) : undefined;
    return (
      own ??
      quoted ??
      [line.target ?? '', ...line.words.toReversed()].filter(Boolean).map(named).find(Boolean)
    );
  },
};

export const CIRCUIT_LINKS = acrossModules(WITHIN_MODULE);
