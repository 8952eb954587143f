// The global names of the network. All data is global, so that an edge can read what its partner sends.
import type { DataType, Module, Type, Value, Variable } from '../../../spec/atlantif/module.js';
import { sizeOf } from '../../../spec/atlantif/values.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import type { Span } from '../../../spec/source.js';
import { Identifiers } from '../../../spec/uppaal/identifiers.js';
import { isPackable, numberOf, numbersOf } from './packing.js';
import { FALSE, integer, MAX_INT, mentions, named, TRUE, type Term } from './terms.js';

export interface Range {
  readonly low: number;
  readonly high: number;
}

interface DeclaredType {
  readonly name: string;
  readonly constants: ReadonlyMap<number, Term>;
}

export function rangeText({ low, high }: Range): string {
  return `int[${Math.max(low, -MAX_INT)},${Math.min(high, MAX_INT)}]`;
}

export class Declarations {
  readonly names = new Identifiers();
  private readonly sections = {
    types: [] as string[],
    variables: [] as string[],
    helpers: [] as string[],
    channels: [] as string[],
  };
  private readonly dataTypes = new Map<DataType, DeclaredType>();
  private readonly variables = new Map<Variable, Term>();
  private readonly helpers = new Map<string, string>();

  constructor(
    private readonly module: Module,
    private readonly diagnostics: Diagnostics,
  ) {}

  get lines(): string[] {
    return Object.values(this.sections).flatMap((lines) => (lines.length > 0 ? ['', ...lines] : []));
  }

  refuseType({ name }: Type, span: Span): never {
    return this.diagnostics.fatal(
      span,
      `this is of type ${name}, and the export to UPPAAL takes only booleans, integers and data types of up to 2^31 values, without arrays`,
      'the export to TINA takes any type, if there are few values',
    );
  }

  rangeOf(type: Type, span: Span): Range {
    if (type.kind === 'int') return { low: type.low, high: type.high };
    return isPackable(type) ? { low: 0, high: sizeOf(type) - 1 } : this.refuseType(type, span);
  }

  /** The value of a type that has that number. */
  numbered(value: number, type: Type, span: Span): Term {
    if (type.kind === 'bool') return value ? TRUE : FALSE;
    if (type.kind === 'data') return this.dataType(type).constants.get(value) ?? integer(value);
    if (Math.abs(value) > MAX_INT)
      this.diagnostics.fatal(span, `UPPAAL's integers end at ${withCommas(MAX_INT)}`);
    return integer(value);
  }

  constant(value: Value, type: Type, span: Span): Term {
    this.rangeOf(type, span);
    return this.numbered(numberOf(value), type, span);
  }

  /** What stands for no value. */
  blank({ type, span }: Variable): Term {
    const { low, high } = this.rangeOf(type, span);
    return this.numbered(Math.min(Math.max(0, low), high), type, span);
  }

  typeText(type: Type, range: Range): string {
    return type.kind === 'data' ? this.dataType(type).name : type.kind === 'bool' ? 'bool' : rangeText(range);
  }

  /** It is declared when it is first used. */
  variable(variable: Variable): Term {
    if (this.variables.has(variable)) return this.variables.get(variable)!;
    const { name, type, span, initial, unit } = variable;
    const { low, high } = this.rangeOf(type, span);
    if (low < -MAX_INT || high > MAX_INT)
      this.diagnostics.warning(
        span,
        `'${name}' has only 32 bits in UPPAAL`,
        "give it a range, such as '0..255'",
      );
    const isAmbiguous = this.module.variables.some((other) => other !== variable && other.name === name);
    const term = named(
      this.names.fresh(isAmbiguous ? `${this.module.units[unit].name}_${name}` : name),
      low,
      high,
    );
    const first = initial === undefined ? this.blank(variable) : this.constant(initial, type, span);
    this.sections.variables.push(`${this.typeText(type, term)} ${term.text} = ${first.text};`);
    return this.variables.set(variable, term).get(variable)!;
  }

  /** A variable or clock of the translation's own. One `key` gets one name. */
  helper(key: string, wanted: string, declare: (name: string) => string): string {
    if (!this.helpers.has(key)) {
      this.helpers.set(key, this.names.fresh(wanted));
      this.sections.helpers.push(declare(this.helpers.get(key)!));
    }
    return this.helpers.get(key)!;
  }

  knownHelper(key: string): string | undefined {
    return this.helpers.get(key);
  }

  channel(wanted: string, kinds: readonly (string | false)[], sizes: readonly number[] = []): string {
    const name = this.names.fresh(wanted);
    this.sections.channels.push(
      `${[...kinds.filter(Boolean), 'chan', name].join(' ')}${sizes.map((size) => `[${size}]`).join('')};`,
    );
    return name;
  }

  /** Simultaneous assignments, in an order in which none spoils what a later one reads. */
  updates(values: ReadonlyMap<Variable, Term>): string[] {
    const pending = new Map(
      [...values].filter(([variable, { text }]) => text !== this.variable(variable).text),
    );
    const [first, last]: string[][] = [[], []];
    while (pending.size > 0) {
      const all = [...pending];
      const free = all.find(
        ([variable]) =>
          !all.some(([other, term]) => other !== variable && mentions(term, this.variable(variable).text)),
      );
      const [variable, { text }] = free ?? all[0];
      const target = this.variable(variable);
      pending.delete(variable);
      const declare = (name: string): string =>
        `meta ${this.typeText(variable.type, target)} ${name} = ${this.blank(variable).text};`;
      const spare = free ? undefined : this.helper(`next ${variable.index}`, `${target.text}_next`, declare);
      first.push(`${spare ?? target.text} = ${text}`);
      if (spare) last.push(`${target.text} = ${spare}`);
    }
    return [...first, ...last];
  }

  /** Its constructors without fields are named constants. */
  private dataType(type: DataType): DeclaredType {
    if (!this.dataTypes.has(type)) {
      const name = this.names.fresh(type.name);
      const constants = new Map<number, Term>();
      this.sections.types.push(`typedef int[0,${sizeOf(type) - 1}] ${name};`);
      for (const head of type.constructors) {
        const [low, high] = numbersOf(head);
        if (head.fields.length > 0) {
          this.sections.types.push(
            `// ${head.name}(${head.fields.map((field) => field.type.name).join(', ')}) is ${low} to ${high}`,
          );
          continue;
        }
        constants.set(low, named(this.names.fresh(head.name), low, low));
        this.sections.types.push(`const ${name} ${constants.get(low)!.text} = ${low};`);
      }
      this.dataTypes.set(type, { name, constants });
    }
    return this.dataTypes.get(type)!;
  }
}
