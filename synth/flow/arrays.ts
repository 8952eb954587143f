// Long arrays as single values, so that they can become RAM. Such a value is a parameter or a constant under a chain
// of stores. A load looks through the stores, so only the version that a region was entered with is ever read.
import {
  bitsFor,
  BOOL,
  intType,
  MAX_WIDTH,
  pack,
  rangeOf,
  scalarsOf,
  unpack,
  type ArrayType,
  type Type,
} from '../../spec/process/types.js';
import type { Span } from '../../spec/source.js';
import { constantOf, hardwareType, type Bundle, type Computed, type Graph, type Value } from './values.js';

/** Ends an elaboration that has to be done again, with the arrays of one type in registers. */
export class NeedsRegisters extends Error {
  constructor(
    readonly type: Type,
    readonly span: Span,
    reason: string,
  ) {
    super(reason);
  }
}

export const isWhole = (value: Value): boolean => value.type.kind === 'array';
export const wordOf = (type: Type): Type => hardwareType((type as ArrayType).element);
export const addressOf = (type: Type): Type => intType(bitsFor((type as ArrayType).length - 1), false);

/** The stores that lead to an array, oldest first. Their operands are an array, an address, a word and a condition. */
export function historyOf(array: Value): { origin: Value; stores: Computed[] } {
  const stores: Computed[] = [];
  for (; array.kind === 'operation'; array = array.operands[0]) stores.push(array);
  return { origin: array, stores: stores.reverse() };
}

export class Arrays {
  readonly loads = new Set<Computed>();
  /** The names of the types that are indexed by a variable somewhere. */
  readonly indexed = new Set<string>();

  constructor(
    private readonly graph: Graph,
    private readonly fewestWords: number,
    private readonly inRegisters: ReadonlyMap<string, unknown>,
  ) {}

  suitsRam(type: Type): boolean {
    if (type.kind !== 'array' || this.inRegisters.has(type.name)) return false;
    return type.length >= Math.max(2, this.fewestWords) && type.element.width <= MAX_WIDTH;
  }

  whole(type: Type, array: Bundle, span: Span): Value {
    if (isWhole(array[0])) return array[0];
    const constants = array.map(constantOf);
    if (constants.includes(undefined))
      throw new NeedsRegisters(type, span, 'this one is given all its elements at once');
    return this.graph.constant(
      type,
      pack(
        array.map((part) => part.type),
        constants as bigint[],
      ),
    );
  }

  scalars(bundle: Bundle, span: Span): Bundle {
    if (isWhole(bundle[0]))
      throw new NeedsRegisters(bundle[0].type, span, 'all the elements of one are read here at once');
    return bundle;
  }

  load(array: Value, index: Value, span: Span): Bundle {
    const { graph } = this;
    const { origin, stores } = historyOf(array);
    const [type, address] = [wordOf(array.type), graph.cast(addressOf(array.type), index)];
    let word: Value;
    if (origin.kind === 'constant') word = this.constantWord(origin, address, span);
    else this.loads.add((word = graph.apply('load', type, [origin, address], span)) as Computed);
    for (const { operands } of stores) {
      const [, at, stored, condition] = operands;
      word = graph.apply(
        'if',
        type,
        [graph.all([condition, graph.test('=', at, address)]), stored, word],
        span,
      );
    }
    word = graph.apply('if', type, [this.inRange(array, index), word, graph.constant(type, 0n)], span, true);

    const { element } = array.type as ArrayType;
    if (element.kind !== 'array') return [word];
    let low = element.width;
    return scalarsOf(element).map((part) => {
      const bits = graph.slice(intType(part.width, false), word, (low -= part.width));
      return part === BOOL
        ? graph.test('=', bits, graph.constant(bits.type, 1n))
        : graph.cast(hardwareType(part), bits);
    });
  }

  store(array: Value, index: Value, element: Bundle, span: Span): Value {
    const { graph } = this;
    const [type, parts] = [wordOf(array.type), this.scalars(element, span)];
    const word =
      (array.type as ArrayType).element.kind === 'array'
        ? graph.apply('concat', type, parts, span)
        : parts[0];
    return this.storeIf(
      this.inRange(array, index),
      array,
      graph.cast(addressOf(array.type), index),
      word,
      span,
    );
  }

  /** `if condition then a else b`: what the two have in common, then the stores of each under its condition. */
  choose(condition: Value, a: Value, b: Value, span: Span): Value {
    const { graph } = this;
    const [left, right] = [historyOf(a), historyOf(b)];
    if (left.origin !== right.origin)
      throw new NeedsRegisters(a.type, span, 'this chooses between two of them');
    let common = 0;
    while (common < left.stores.length && left.stores[common] === right.stores[common]) common++;
    let array: Value = left.stores[common - 1] ?? left.origin;
    for (const [{ stores }, taken] of [
      [left, condition],
      [right, graph.not(condition)],
    ] as const)
      for (const { operands, span: at } of stores.slice(common))
        array = this.storeIf(graph.all([taken, operands[3]]), array, operands[1], operands[2], at);
    return array;
  }

  constantWord(array: Value, address: Value, span: Span): Value {
    const [{ graph }, type] = [this, wordOf(array.type)];
    const words = unpack(Array<Type>((array.type as ArrayType).length).fill(type), constantOf(array)!);
    if (words.every((word) => word === words[0])) return graph.constant(type, words[0]);
    return graph.apply('pick', type, [address, ...words.map((word) => graph.constant(type, word))], span);
  }

  private storeIf(condition: Value, array: Value, address: Value, word: Value, span: Span): Value {
    if (condition === this.graph.false) return array;
    return this.graph.apply('store', array.type, [array, address, word, condition], span);
  }

  private inRange({ type }: Value, index: Value): Value {
    const { graph } = this;
    const length = BigInt((type as ArrayType).length);
    const below = (limit: bigint): Value => graph.test('<', index, graph.constant(index.type, limit));
    return graph.all([graph.not(below(0n)), rangeOf(index.type)[1] < length ? graph.true : below(length)]);
  }
}
