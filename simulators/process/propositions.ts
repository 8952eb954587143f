// What a formula can read in a specification's states: where each process is, and the variables in scope there.
import { InputError } from '../../spec/diagnostics.js';
import type { PackedState, Proposition } from '../../spec/lts/state-space.js';
import type { Behaviour, Process, Specification, Variable } from '../../spec/process/model.js';
import { childrenOf } from '../../spec/process/syntax.js';
import { unpack, type Type } from '../../spec/process/types.js';
import { boundBy } from '../../spec/process/usage.js';
import type { Watched } from './codec.js';
import type { Composition } from './composition.js';
import type { Term } from './term.js';

type Resting = Term & { kind: 'thread' | 'enable' };
type Reader = (state: PackedState) => bigint | undefined;

/** A process passes through every other kind of behaviour in no time. */
const RESTING_KINDS = ['exit', 'internal', 'wait', 'action', 'choice', 'sum', 'enable'];

/** The variables in scope at each behaviour whose names pass, with the innermost last. */
export function inScope({ processes }: Specification, passes: (name: string) => boolean): Watched {
  const passing = (variables: readonly Variable[]): Variable[] =>
    variables.filter(({ name }) => passes(name));
  const scopes = new Map(processes.map(({ body, parameters }) => [body, passing(parameters)]));
  for (const [node, outer] of scopes) {
    const inner = [...outer, ...passing(boundBy(node))];
    for (const child of childrenOf<Behaviour>(node))
      scopes.set(child, node.kind === 'enable' && child === node.left ? outer : inner);
  }
  return (node) => scopes.get(node) ?? [];
}

function restingIn(term: Term): Resting[] {
  const parts = [...('left' in term ? [term.left] : []), ...('right' in term ? [term.right] : [])];
  return [...('node' in term ? [term] : []), ...parts.flatMap(restingIn)];
}

/** The processes that a term can come to rest in. */
function processesOf(start: Term): Set<Process> {
  const nodes = new Set<Behaviour>(restingIn(start).map(({ node }) => node));
  for (const node of nodes)
    for (const next of node.kind === 'call' ? [node.callee.body] : childrenOf<Behaviour>(node))
      nodes.add(next);
  return new Set([...nodes].filter(({ kind }) => RESTING_KINDS.includes(kind)).map(({ owner }) => owner));
}

/** An array is a proposition for each element. */
function ofType(name: string, type: Type, read: Reader): Proposition[] {
  const { width, signed } = type;
  if (type.kind !== 'array')
    return [{ name, width, signed, members: type.kind === 'enum' ? type.members : undefined, read }];
  const types = Array<Type>(type.length).fill(type.element);
  return types.flatMap((element, i) =>
    ofType(`${name}[${i}]`, element, (state) => {
      const value = read(state);
      return value === undefined ? undefined : unpack(types, value)[i];
    }),
  );
}

/**
 * `P` holds while a component is in that process, and `P.x` is its variable. Where several components can be in P,
 * they are `P[0]`, `P[1]` and so on. A plain `x` serves if only one component has any, and all are of one type.
 */
export function processPropositions(
  { components, watched }: Composition,
  locals: (state: PackedState) => ArrayLike<number>,
): Proposition[] {
  const remembered = components.map(() => ({ local: -1, resting: [] as Resting[] }));
  const restingAt = (state: PackedState, component: number): Resting[] => {
    const local = locals(state)[component];
    if (remembered[component].local !== local)
      remembered[component] = { local, resting: restingIn(components[component].term(local)) };
    return remembered[component].resting;
  };
  const variable = (title: string, component: number, variables: readonly Variable[]): Proposition[] => {
    const [{ type }] = variables;
    const read: Reader = (state) => {
      const values = restingAt(state, component).flatMap(({ node, environment }) => {
        const held = watched!(node).findLast((other) => variables.includes(other));
        return held ? [environment.frame[held.slot]] : [];
      });
      if (values.every((value) => value === values[0])) return values[0];
      throw InputError.of(
        `'${title}' is ${[...new Set(values)].join(' and ')} at once, in behaviours that run side by side`,
        'name its process too, or give the variables different names',
      );
    };
    if (variables.every((other) => other.type.name === type.name)) return ofType(title, type, read);
    return [{ name: title, width: 1, refusal: 'stands for variables of different types', read }];
  };

  const reached = components.map(({ start }) => processesOf(start));
  const qualified: Proposition[] = [];
  const plain = new Map<string, { title: string; component: number; variables: Variable[] }[]>();
  for (const process of new Set(reached.flatMap((processes) => [...processes]))) {
    const runners = [...reached.keys()].filter((component) => reached[component].has(process));
    runners.forEach((component, index) => {
      const scope = runners.length > 1 ? `${process.name}[${index}]` : process.name;
      const isIn: Reader = (state) =>
        BigInt(restingAt(state, component).some(({ node }) => node.owner === process));
      qualified.push({ name: scope, width: 1, read: isIn });
      for (const name of new Set(process.variables.map((own) => own.name))) {
        const [title, variables] = [`${scope}.${name}`, process.variables.filter((own) => own.name === name)];
        qualified.push(...variable(title, component, variables));
        plain.set(name, [...(plain.get(name) ?? []), { title, component, variables }]);
      }
    });
  }
  const short = [...plain].flatMap(([name, holders]): Proposition[] => {
    const [{ component }] = holders;
    if (holders.every((holder) => holder.component === component))
      return variable(
        name,
        component,
        holders.flatMap(({ variables }) => variables),
      );
    const titles = holders.slice(0, 3).map(({ title }) => `'${title}'`);
    return [
      {
        name,
        width: 1,
        refusal: `is in several processes; say which, as in ${titles.join(' or ')}`,
        read: () => undefined,
      },
    ];
  });
  return [...short, ...qualified];
}
