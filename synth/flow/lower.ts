// Formulas of the language as values of the dataflow graph.
import { bind, type Frame } from '../../spec/process/evaluate.js';
import type { Definition, Formula, Variable } from '../../spec/process/model.js';
import { BOOL, rangeOf, scalarsOf, unpack, type ArrayType, type Type } from '../../spec/process/types.js';
import type { Span } from '../../spec/source.js';
import { isWhole } from './arrays.js';
import {
  constantOf,
  hardwareType,
  type Bundle,
  type Graph,
  type OperatorKind,
  type Value,
} from './values.js';

/**
 * What is worked out within a step rather than in a step of its own: nothing in `data`, the outermost
 * comparisons of a guard in `test`, and all but multiplication and division in the `delay` of a wait.
 */
export type Use = 'data' | 'test' | 'delay';

export function constantBundle(graph: Graph, type: Type, value: bigint): Bundle {
  const scalars = scalarsOf(type).map(hardwareType);
  return unpack(scalars, value).map((part, i) => graph.constant(scalars[i], part));
}

/** Lets the values carry a variable's name into reports and Verilog. */
export function nameBundle(bundle: Bundle, name: string): void {
  bundle.forEach((value, i) => {
    const own = bundle.length > 1 ? `${name}_${i}` : name;
    const settled =
      value.kind === 'constant' ||
      (value.names.length > 0 && (bundle.length > 1 || value.kind !== 'operation'));
    if (!settled && !value.names.includes(own)) value.names.push(own);
  });
}

export function bindNamed(
  frame: Frame<Bundle>,
  variables: readonly (Variable | undefined)[],
  bundles: readonly Bundle[],
): Frame<Bundle> {
  variables.forEach((variable, i) => variable && nameBundle(bundles[i], variable.name));
  return bind(frame, variables, bundles);
}

export function define(
  graph: Graph,
  definitions: readonly Definition[],
  frame: Frame<Bundle>,
): Frame<Bundle> {
  const bundles = definitions.map(({ value }) => lower(graph, value, frame));
  return bindNamed(
    frame,
    definitions.map(({ variable }) => variable),
    bundles,
  );
}

export function bundlesEqual(graph: Graph, a: Bundle, b: Bundle): Value {
  for (const bundle of [a, b]) graph.arrays.scalars(bundle, bundle[0].span);
  return graph.all(a.map((part, i) => graph.test('=', part, b[i])));
}

export function lower(graph: Graph, formula: Formula, frame: Frame<Bundle>, use: Use = 'data'): Bundle {
  if (formula.kind === 'constant') return constantBundle(graph, formula.type, formula.value);
  if (formula.kind === 'variable') return frame[formula.variable.slot];
  if (formula.kind === 'let')
    return lower(graph, formula.body, define(graph, formula.definitions, frame), use);

  const { span } = formula;
  const type = hardwareType(formula.type);
  const operands = formula.operands.map((operand) =>
    lower(graph, operand, frame, use === 'test' && operand.type !== BOOL ? 'data' : use),
  );
  const [a, b] = operands.map((bundle) => bundle[0]);
  const inRam = formula.kind === 'call' ? undefined : lowerInRam(graph, formula, operands);
  if (inRam) return inRam;
  const apply = (operator: OperatorKind, parts: readonly Value[], result = type): Value => {
    const chained =
      use === 'delay' ? !['*', '/', 'mod'].includes(operator) : use === 'test' && result === BOOL;
    return graph.apply(operator, result, parts, span, chained);
  };
  switch (formula.kind) {
    case 'negate':
      return [apply('-', [graph.constant(type, 0n), a])];
    case 'not':
      return [graph.not(a)];
    case 'cast':
      return formula.type.kind === 'array' ? operands[0] : [graph.cast(type, a)];
    case 'slice':
      return [graph.slice(type, a, formula.low)];
    case 'concat':
      return formula.type.kind === 'array' ? operands.flat() : [apply('concat', operands.flat())];
    case 'call':
      return lower(graph, formula.callee.body, operands, use);
    case 'if':
      return operands[1].map((part, i) => apply('if', [a, part, operands[2][i]], part.type));
    case 'index': {
      const elements = elementsOf(formula.operands[0].type as ArrayType, operands[0], b);
      return elements[0].map((part, i) =>
        apply('pick', [b, ...elements.map((element) => element[i])], part.type),
      );
    }
    case 'update':
      return update(graph, formula.type as ArrayType, operands, span);
    case 'binary':
      switch (formula.operator) {
        case '=':
        case '<>': {
          const equal = graph.all(operands[0].map((part, i) => apply('=', [part, operands[1][i]])));
          return [formula.operator === '=' ? equal : graph.not(equal)];
        }
        case '>':
          return [apply('<', [b, a])];
        case '<=':
          return [graph.not(apply('<', [b, a]))];
        case '>=':
          return [graph.not(apply('<', [a, b]))];
        default:
          return [apply(formula.operator, [a, b])];
      }
  }
}

/** Undefined unless the formula works on an array that is one value. */
function lowerInRam(
  { arrays }: Graph,
  { kind, type, span, operands: parts }: Formula & { operands: readonly Formula[] },
  operands: readonly Bundle[],
): Bundle | undefined {
  const [first, second, third] = operands;
  const isConstant = (bundle: Bundle): boolean => bundle.every((part) => part.kind === 'constant');
  if ((kind === 'index' || kind === 'update') && !isConstant(second)) arrays.indexed.add(parts[0].type.name);
  const startsChain =
    kind === 'update' && arrays.suitsRam(type) && isConstant(first) && !operands.every(isConstant);
  if (startsChain || (kind === 'update' && isWhole(first[0])))
    return [arrays.store(arrays.whole(type, first, span), second[0], third, span)];
  if (!operands.some(([part]) => isWhole(part))) return undefined;
  if (kind === 'index') return arrays.load(first[0], second[0], span);
  if (kind === 'cast' && type.kind === 'array') return first;
  if (kind === 'if' && isConstant(first)) return constantOf(first[0]) ? second : third;
  if (kind === 'if')
    return [arrays.choose(first[0], arrays.whole(type, second, span), arrays.whole(type, third, span), span)];
  for (const bundle of operands) arrays.scalars(bundle, span);
  return undefined;
}

/** The elements that an index of this type can reach. */
function elementsOf({ length }: ArrayType, array: Bundle, index: Value): Bundle[] {
  const size = array.length / length;
  const reachable = Math.min(length, Number(rangeOf(index.type)[1]) + 1);
  return Array.from({ length: reachable }, (_, i) => array.slice(i * size, (i + 1) * size));
}

function update(
  graph: Graph,
  type: ArrayType,
  [array, [index], replacement]: readonly Bundle[],
  span: Span,
): Bundle {
  const updated = elementsOf(type, array, index).flatMap((element, position) => {
    const chosen = graph.test('=', index, graph.constant(index.type, BigInt(position)));
    return element.map((part, i) => graph.apply('if', part.type, [chosen, replacement[i], part], span));
  });
  return [...updated, ...array.slice(updated.length)];
}
