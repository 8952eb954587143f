// A Boolean network as a model for `weft check`, `weft lts` and `weft compare`.
import type { Story } from '../../figures/check/view.js';
import {
  bitOf,
  choosesStart,
  gateNames,
  networkSpace,
  START,
  TICK,
  type Dynamics,
} from '../../simulators/boolean/state-space.js';
import { FREE, type BooleanNetwork, type Cube } from '../../spec/boolean/network.js';
import { InputError } from '../../spec/diagnostics.js';
import type { DataKind } from '../../spec/logic/formula.js';
import { INTERNAL, type PackedState, type Path, type Proposition } from '../../spec/lts/state-space.js';
import { Source } from '../../spec/source.js';
import { nameList } from '../../spec/words.js';
import type { Model, ModelLoader, ModelRequest } from '../check/model.js';
import { TraceRecorder } from '../check/trace-recorder.js';
import type { JobContext } from '../job.js';
import { commaSeparated, splitAssignment } from '../options.js';
import { bitValue, loadBooleanNetwork, nodeNamed } from './load.js';

/** `--initial`: values by name, a digit for every node, or one digit for all that are not named. An x is either value. */
export function initialCube(
  network: BooleanNetwork,
  initial: readonly string[],
  flag = '--initial',
  otherwise: Cube = new Uint8Array(network.names.length).fill(FREE),
): Cube {
  const cube = otherwise.slice();
  const items = commaSeparated(initial);
  for (const text of items.filter((item) => !item.includes('='))) {
    if (!/^[01x]+$/.test(text) || (text.length > 1 && text.length !== cube.length))
      throw InputError.of(
        `${flag} cannot read '${text}'`,
        `write node=1, one 0 or 1 for all nodes, or a 0, 1 or x for each of the ${cube.length}`,
      );
    for (const node of cube.keys()) cube[node] = '01x'.indexOf(text[node] ?? text);
  }
  for (const text of items.filter((item) => item.includes('='))) {
    const [name, value] = splitAssignment(flag, text, 'node=1');
    cube[nodeNamed(network, name, flag)] = value === 'x' ? FREE : Number(bitValue(flag, text, value));
  }
  return cube;
}

/** The same states, in cubes that do not overlap. */
function disjoint(cubes: readonly Cube[]): Cube[] {
  const without = (cube: Cube, other: Cube): Cube[] => {
    if (cube.some((bit, node) => bit + other[node] === 1)) return [cube];
    const rest = cube.slice();
    return [...cube.keys()].flatMap((node) => {
      if (cube[node] !== FREE || other[node] === FREE) return [];
      rest[node] = other[node];
      return [rest.with(node, 1 - other[node])];
    });
  };
  return cubes.flatMap((cube, at) =>
    cubes.slice(0, at).reduce((parts, other) => parts.flatMap((part) => without(part, other)), [cube]),
  );
}

export interface LoadedDynamics extends Pick<Model, 'warnings' | 'assumptions' | 'narrate'> {
  readonly dynamics: Dynamics;
}

export async function loadDynamics(
  path: string,
  request: ModelRequest,
  context: JobContext,
): Promise<LoadedDynamics> {
  const { update, shared, nodeOrder } = request;
  const { network, circuit, spanOf, warnings, assumptions } = await loadBooleanNetwork(
    path,
    request,
    context,
  );
  const { names } = network;
  const starts = disjoint(
    (circuit?.starts ?? [undefined]).map((start) =>
      initialCube(network, request.initial, '--initial', start),
    ),
  );

  const gates = gateNames(network);
  const hidden = new Set<number>();
  for (const name of commaSeparated(request.hide)) {
    const node = Math.max(names.indexOf(name), gates.indexOf(name));
    if (node >= 0) shared?.add(`--hide ${name}`);
    if (node >= 0 || !shared) hidden.add(node >= 0 ? node : nodeNamed(network, name, '--hide'));
  }
  const visible = [...names.keys()].filter((node) => !hidden.has(node));
  const listed = visible.map((node) => gates[node]);
  if (nodeOrder?.length === 0) for (const gate of listed) nodeOrder.push(gate);
  else if (nodeOrder) {
    const places = new Map(nodeOrder.map((gate, place) => [gate, place]));
    const unmatched = [
      ...listed.filter((gate) => !places.has(gate)),
      ...nodeOrder.filter((gate) => !listed.includes(gate)),
    ];
    if (unmatched.length > 0)
      throw InputError.of(
        `only one of the two networks has ${nameList(unmatched)}`,
        'rename or --hide such nodes',
      );
    visible.sort((a, b) => places.get(gates[a])! - places.get(gates[b])!);
  }
  const dynamics: Dynamics = { network, update, starts, visible };

  const source = spanOf && context.read(path);
  const narrate = ({ labels, states, loop }: Path, isDeadlock: boolean): Story => {
    const chooses = choosesStart(dynamics);
    const before = (step: number): PackedState => states[step - 1] ?? networkSpace(dynamics).initial();
    const events = labels.map((label, step) => {
      const from = before(step);
      const moved = [...names.keys()].filter((node) => bitOf(states[step], node) !== bitOf(from, node));
      const changes = moved.map((node) => `${names[node]} = ${bitOf(states[step], node)}`).join(', ');
      const span = update === 'async' && !(chooses && step === 0) ? spanOf?.(moved[0]) : undefined;
      const others =
        moved.length === names.length ? '' : moved.length > 0 ? ', the others 0' : 'every node 0';
      return {
        label,
        text:
          chooses && step === 0
            ? `${START}: ${changes}${others}`
            : update === 'async'
              ? changes
              : `${TICK}: ${changes || 'no change'}`,
        hidden: label === INTERNAL,
        parts: [{ lane: 0, place: span && { ...span, line: source!.position(span.start).line } }],
      };
    });
    const end = before(labels.length);
    const on = names.filter((_, node) => bitOf(end, node));
    const text = `is at a fixed point, with ${on.length > 0 ? `${nameList(on, 12)} at 1` : 'every node at 0'}`;
    return { lanes: [new Source(path, '').name], events, loop, waiting: isDeadlock ? [{ text }] : undefined };
  };
  const start =
    request.initial.length > 0
      ? `It starts with ${commaSeparated(request.initial).join(', ')}.`
      : `It starts in any state${circuit ? ' that reset can leave it in' : ''}.`;
  const step =
    update === 'sync'
      ? 'A step updates every node.'
      : 'A step updates one node, and every order counts, fair or not.';
  return { dynamics, narrate, warnings, assumptions: [...assumptions, `${step} ${start}`] };
}

export const loadBooleanModel: ModelLoader = async (path, request, context) => {
  const { dynamics, ...described } = await loadDynamics(path, request, context);
  const { network, update, visible } = dynamics;
  const space = networkSpace(dynamics);
  const chooses = choosesStart(dynamics);
  const names = gateNames(network);
  const values: DataKind[][] = [visible.map(() => 'int')];
  const gates = new Map(
    update === 'sync' ? [[TICK, values]] : visible.map((node) => [names[node], [['int' as const]]]),
  );
  if (chooses) gates.set(START, values);
  return {
    ...described,
    dynamics,
    space,
    deadlockSpace: () => networkSpace({ ...dynamics, dropIdle: true }),
    choosesStart: chooses,
    vocabulary: { gates, enumerations: new Map() },
    record({ states, loop }) {
      const shown = [
        ...(chooses ? [] : [space.initial()]),
        ...(loop === undefined ? states : states.slice(0, -1)),
      ];
      if (shown.length === 0) return undefined;
      const shape = { steps: shown.length, loop: loop && loop - Number(chooses) };
      const recorder = new TraceRecorder('network', [], space.propositions!.slice(0, names.length), shape);
      for (const state of shown) recorder.sample((node) => (node as Proposition).read(state));
      return recorder.finish();
    },
  };
};
