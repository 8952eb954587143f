// The start of a region: a configuration whose data has become parameters.
import type { Frame } from '../../spec/process/evaluate.js';
import type { Variable } from '../../spec/process/model.js';
import { isWaitingItsTurn, type Configuration, type Configurations } from './configuration.js';
import { nameBundle } from './lower.js';
import { AT_ONCE } from './timing.js';
import type { Bundle, Value } from './values.js';

export interface Header {
  /** The same for configurations that differ only in their data. */
  readonly key: string;
  readonly configuration: Configuration;
  readonly parameters: readonly Value[];
  /** What each parameter stood for. */
  readonly args: readonly Value[];
}

export function abstract(configurations: Configurations, root: Configuration): Header {
  const { graph, usage } = configurations;
  const key: (string | number | bigint)[] = [];
  const parameters: Value[] = [];
  const args: Value[] = [];
  const seen = new Map<Variable, { given: Bundle; bundle: Bundle; at: number }>();

  const fresh = (given: Bundle, variable?: Variable): Bundle => {
    if (variable && graph.arrays.suitsRam(variable.type))
      given = [graph.arrays.whole(variable.type, given, variable.span)];
    const bundle = given.map((value) => graph.leaf('parameter', value.type, variable?.span ?? value.span));
    nameBundle(bundle, variable?.name ?? given[0].names[0] ?? 'result');
    parameters.push(...bundle);
    args.push(...given);
    return bundle;
  };
  // Threads that see one variable with one value share its parameter.
  const keep = (
    frame: Frame<Bundle>,
    variables: readonly Variable[],
    slots: readonly number[],
  ): Frame<Bundle> => {
    const kept: Bundle[] = [];
    for (const slot of slots) {
      const earlier = seen.get(variables[slot]);
      if (earlier?.given === frame[slot]) key.push(`=${slot}@${earlier.at}`);
      else
        seen.set(variables[slot], {
          given: frame[slot],
          at: parameters.length,
          bundle: fresh(frame[slot], variables[slot]),
        });
      kept[slot] = seen.get(variables[slot])!.bundle;
    }
    return kept;
  };
  const visit = (part: Configuration): Configuration => {
    key.push(part.kind);
    switch (part.kind) {
      case 'stop':
        return { ...part, timing: AT_ONCE };
      case 'exit':
        key.push(
          part.results.map((result) => result?.map(({ type }) => type.name).join() ?? 'any').join(';'),
        );
        return { ...part, timing: AT_ONCE, results: part.results.map((result) => result && fresh(result)) };
      case 'thread': {
        const { node, gates, frame } = part;
        key.push(
          node.id,
          Number(part.fresh),
          Number(isWaitingItsTurn(part)),
          ...usage.gates(node).map((slot) => gates[slot]),
        );
        return { ...part, timing: AT_ONCE, frame: keep(frame, node.owner.variables, usage.variables(node)) };
      }
      case 'call': {
        const { callee, gates, frame } = part;
        key.push(callee.body.id, Number(part.released), ...gates);
        return {
          ...part,
          timing: AT_ONCE,
          frame: frame.map((bundle, slot) => fresh(bundle, callee.parameters[slot])),
        };
      }
      case 'parallel':
        key.push(part.sync, Number(part.independent));
        return { ...part, left: visit(part.left), right: visit(part.right) };
      case 'disable':
        return { ...part, left: visit(part.left), right: visit(part.right) };
      case 'enable': {
        const { node, gates, frame } = part;
        key.push(node.id, ...usage.gates(node.right).map((slot) => gates[slot]));
        return {
          ...part,
          left: visit(part.left),
          frame: keep(frame, node.owner.variables, usage.variablesAfter(node)),
        };
      }
      case 'hide':
        key.push(part.hidden);
        return { ...part, left: visit(part.left) };
    }
  };
  const configuration = visit(root);
  return { key: key.join(' '), configuration, parameters, args };
}
