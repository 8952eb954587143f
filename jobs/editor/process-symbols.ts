// The names of a specification. They are resolved on its syntax tree, so a type error does not hide them.
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { Gate, Specification } from '../../spec/process/model.js';
import { outlineProcesses, type Outline } from '../../spec/process/outline.js';
import { parseFile } from '../../spec/process/parse.js';
import { readSpecification } from '../../spec/process/read.js';
import { Scope } from '../../spec/process/scope.js';
import {
  childrenOf,
  type BehaviourSyntax,
  type DataSyntax,
  type FileSyntax,
  type ParameterSyntax,
  type ProcessSyntax,
} from '../../spec/process/syntax.js';
import { describeValues, type Type } from '../../spec/process/types.js';
import type { Source, Span } from '../../spec/source.js';
import type { Name } from '../../spec/syntax/cursor.js';
import type { Binding, Expression, TypeSyntax } from '../../spec/syntax/expression.js';
import { withinStack } from '../circuit/load.js';
import type { SymbolInfo, Symbols } from './symbols.js';
import type { Service } from './worker.js';

/** Names in force, as indices of symbols. */
interface Names {
  readonly values: Scope<number>;
  readonly gates: Scope<number>;
}

const check = (found: Diagnostics): Specification | undefined =>
  unlessRefused(() => withinStack(found, () => readSpecification(found)));

/** The errors that any job would report. It leaves out what only synthesis minds, which takes longer to find. */
export const processErrors: Service<object, undefined> = async ([path], _options, context) => {
  const found = new Diagnostics(context.read(path));
  check(found);
  return { diagnostics: found.all };
};

export const processSymbols: Service<object, Symbols> = async ([path], _options, context) => {
  const source = context.read(path);
  const specification = check(new Diagnostics(source));
  const parsing = new Diagnostics(source);
  const view = unlessRefused(() =>
    withinStack(parsing, () =>
      new Resolver(source, specification).resolve(parseFile(parsing), !parsing.failed),
    ),
  );
  return { view };
};

function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const typeNote = (type: Type): string =>
  `${count(type.width, 'bit')}${type.kind === 'array' ? '' : `: ${describeValues(type)}`}`;

/** Where each behaviour ends, with all that follows it. A sequence may be too long to recurse over. */
function endsOf(root: BehaviourSyntax): Map<BehaviourSyntax, number> {
  const nodes = [root];
  for (const node of nodes) for (const child of childrenOf<BehaviourSyntax>(node)) nodes.push(child);
  const ends = new Map<BehaviourSyntax, number>();
  for (const node of nodes.toReversed())
    ends.set(node, Math.max(node.span.end, ends.get(childrenOf<BehaviourSyntax>(node).at(-1)!) ?? 0));
  return ends;
}

class Resolver {
  private readonly symbols: SymbolInfo[] = [];
  private readonly uses: Symbols['uses'][number][] = [];
  private readonly types = new Map<string, number>();
  private readonly processes = new Map<ProcessSyntax, number>();
  /** What the checker found, by the offset of the name. They are empty while the text has errors. */
  private readonly checkedTypes = new Map<number, Type>();
  private readonly checkedGates = new Map<number, readonly Gate[]>();
  /** A name that is declared twice is the checker's to report. */
  private get unheard(): Diagnostics {
    return new Diagnostics(this.source);
  }

  constructor(
    private readonly source: Source,
    specification?: Specification,
  ) {
    for (const { span, variables, gates } of specification?.processes ?? []) {
      this.checkedGates.set(span.start, gates);
      for (const variable of variables) this.checkedTypes.set(variable.span.start, variable.type);
    }
  }

  resolve(file: FileSyntax, whole: boolean): Symbols {
    const values = this.declareData(file.data);
    for (const declaration of file.data) this.data(declaration, values);
    const outlines = outlineProcesses(file.processes, this.unheard);
    for (const { syntax, gates } of outlines.values()) {
      const list = gates.length > 0 ? ` [${gates.map(({ text }) => text).join(', ')}]` : '';
      const detail = `process ${syntax.name.text}${list}${this.parameterList(syntax.parameters)}`;
      this.processes.set(syntax, this.declare(syntax.name, { kind: 'process', detail }));
    }
    for (const outline of outlines.values()) this.process(outline, values);
    return { symbols: this.symbols, uses: this.uses, whole };
  }

  private declare({ text, span: { start, end } }: Name, about: Omit<SymbolInfo, 'name'>): number {
    const symbol = this.symbols.push({ name: text, span: { start, end }, ...about }) - 1;
    this.uses.push({ start, end, symbol });
    return symbol;
  }

  private use({ span: { start, end } }: Name, symbol: number | undefined): void {
    if (symbol !== undefined) this.uses.push({ start, end, symbol });
  }

  private typeText(type: TypeSyntax): string {
    if (type.kind === 'named') return type.name.text;
    return `array [${this.source.excerpt(type.length.span)}] of ${this.typeText(type.element)}`;
  }

  private parameterList(parameters: readonly ParameterSyntax[]): string {
    const texts = parameters.map(({ name, type }) => `${name.text}:${this.typeText(type)}`);
    return texts.length > 0 ? ` (${texts.join(', ')})` : '';
  }

  private declareData(declarations: readonly DataSyntax[]): Scope<number> {
    const values = new Map<string, number>();
    const value = (name: Name, kind: SymbolInfo['kind'], detail: string): unknown =>
      values.set(name.text, this.declare(name, { kind, detail }));
    for (const declared of declarations) {
      const { name } = declared;
      if (declared.kind === 'const') {
        const type = declared.type ? ` : ${this.typeText(declared.type)}` : '';
        value(name, 'constant', `const ${name.text}${type} = ${this.source.excerpt(declared.value.span)}`);
      } else if (declared.kind === 'function') {
        const signature = `${this.parameterList(declared.parameters)} : ${this.typeText(declared.result)}`;
        value(name, 'function', `function ${name.text}${signature}`);
      } else {
        const members = declared.kind === 'enum' ? declared.members : [];
        const body =
          declared.kind === 'enum'
            ? members.map(({ text }) => text).join(', ')
            : this.typeText(declared.type);
        this.types.set(
          name.text,
          this.declare(name, { kind: 'type', detail: `type ${name.text} is ${body}` }),
        );
        for (const member of members) value(member, 'constant', `${member.text} : ${name.text}`);
      }
    }
    return new Scope(values);
  }

  private data(declared: DataSyntax, values: Scope<number>): void {
    if (declared.kind === 'function') {
      const scope = { start: declared.name.span.end, end: declared.body.span.end };
      this.type(declared.result, values);
      this.expression(declared.body, this.variables(declared.parameters, values, scope));
    } else if (declared.kind !== 'enum') {
      if (declared.type) this.type(declared.type, values);
      if (declared.kind === 'const') this.expression(declared.value, values);
    }
  }

  private type(type: TypeSyntax, values: Scope<number>): void {
    if (type.kind === 'named') return this.use(type.name, this.types.get(type.name.text));
    this.expression(type.length, values);
    this.type(type.element, values);
  }

  private variables(
    declared: readonly (ParameterSyntax | Binding)[],
    outer: Scope<number>,
    scope: Span,
  ): Scope<number> {
    const symbols = declared.map((each) => {
      const { name, type } = each;
      if (type) this.type(type, outer);
      const checked = this.checkedTypes.get(name.span.start);
      const typeName = type ? this.typeText(type) : checked?.name;
      const value = 'value' in each ? ` = ${this.source.excerpt(each.value.span)}` : '';
      const detail = `${name.text}${typeName ? ` : ${typeName}` : ''}${value}`;
      return this.declare(name, { kind: 'variable', detail, note: checked && typeNote(checked), scope });
    });
    return outer.extend(
      declared.map(({ name }) => name),
      symbols,
      this.unheard,
    );
  }

  private bindings(bindings: readonly Binding[], outer: Scope<number>, end: number): Scope<number> {
    for (const { value } of bindings) this.expression(value, outer);
    return this.variables(bindings, outer, { start: bindings.at(-1)!.value.span.end, end });
  }

  private expression(node: Expression, values: Scope<number>): void {
    if (node.kind === 'let')
      return this.expression(node.body, this.bindings(node.bindings, values, node.span.end));
    if ('name' in node) this.use(node.name, values.lookup(node.name.text) ?? this.types.get(node.name.text));
    for (const part of Object.values(node).flat())
      if (typeof part === 'object' && 'kind' in part && 'span' in part)
        this.expression(part as Expression, values);
  }

  private process({ syntax, gates, callable }: Outline, globals: Scope<number>): void {
    const ends = endsOf(syntax.body);
    const scope = { start: syntax.name.span.end, end: ends.get(syntax.body)! };
    const checked = this.checkedGates.get(syntax.name.span.start);
    const symbols = gates.map((gate, i) => {
      const carried = checked?.[i].signatures.map(
        (types) => types.map(({ name }) => name).join(', ') || 'no value',
      );
      const detail = `${checked?.[i].level ? 'level' : 'gate'} ${gate.text}${carried?.length ? ` : ${carried.join(' | ')}` : ''}`;
      // Without a gate list, a gate is declared by its first use, which may be in another process.
      return syntax.gates
        ? this.declare(gate, { kind: 'gate', detail, scope })
        : this.symbols.push({ name: gate.text, kind: 'gate', detail, scope, span: gate.span }) - 1;
    });
    const names = {
      values: this.variables(syntax.parameters, globals, scope),
      gates: new Scope<number>().extend(gates, symbols, this.unheard),
    };
    const pending: [BehaviourSyntax, Names][] = [[syntax.body, names]];
    for (let item = pending.pop(); item; item = pending.pop()) {
      const [node, outer] = item;
      if (node.kind === 'call') this.use(node.name, this.processes.get(callable.lookup(node.name.text)!));
      const inner = this.behaviour(node, outer, { start: node.span.start, end: ends.get(node)! });
      for (const child of childrenOf<BehaviourSyntax>(node))
        pending.push([child, node.kind === 'enable' && child === node.left ? outer : inner]);
    }
  }

  /** Notes the names in a node's own words, and returns those in force after it. */
  private behaviour(node: BehaviourSyntax, names: Names, extent: Span): Names {
    const { values, gates } = names;
    const read = (...expressions: readonly Expression[]): void =>
      expressions.forEach((each) => this.expression(each, values));
    const useGates = (used: readonly Name[] = []): void =>
      used.forEach((gate) => this.use(gate, gates.lookup(gate.text)));
    const declaring = (declared: readonly ParameterSyntax[]): Names => ({
      gates,
      values: this.variables(declared, values, {
        start: declared.at(-1)?.name.span.end ?? 0,
        end: extent.end,
      }),
    });
    switch (node.kind) {
      case 'exit':
        for (const result of node.results)
          if ('send' in result) read(result.send);
          else this.type(result.any, values);
        break;
      case 'wait':
      case 'guard':
        read(node.kind === 'wait' ? node.cycles : node.condition);
        break;
      case 'parallel':
        useGates(node.sync === 'all' ? [] : node.sync);
        break;
      case 'call':
        useGates(node.actuals);
        read(...node.args);
        break;
      case 'action': {
        useGates([node.gate]);
        read(...node.offers.flatMap((offer) => ('send' in offer ? [offer.send] : [])));
        const inner = declaring(node.offers.flatMap((offer) => ('receive' in offer ? [offer.receive] : [])));
        if (node.predicate) this.expression(node.predicate, inner.values);
        return inner;
      }
      case 'hide': {
        const hidden = node.hidden.map((gate) =>
          this.declare(gate, { kind: 'gate', detail: `hidden gate ${gate.text}`, scope: extent }),
        );
        return { values, gates: gates.extend(node.hidden, hidden, this.unheard) };
      }
      case 'let':
        return { gates, values: this.bindings(node.bindings, values, extent.end) };
      case 'sum':
      case 'enable':
        return declaring(node.kind === 'sum' ? node.variables : node.accepted);
    }
    return names;
  }
}
