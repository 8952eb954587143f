// What the two readers share: a program that grows as definitions are instantiated.
import { didYouMean, type Diagnostics } from '../diagnostics.js';
import type { Name } from '../syntax/cursor.js';
import type { Automaton, Memory, Polynomial, Program, Variable } from './program.js';

/** Parsers and the stages after them recurse on brackets and on instances. */
export const MAX_NESTING = 200;
/** Instances within instances can multiply. */
const MAX_INSTANCES = 10_000;

export class ProgramBuilder {
  readonly hidden: Variable[] = [];
  readonly memories: Memory[] = [];
  readonly equations: Polynomial[] = [];
  readonly automata: Automaton[] = [];
  private readonly open: unknown[] = [];
  private instances = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  local(name: string): Variable {
    return this.hidden[this.hidden.push({ kind: 'variable', name }) - 1];
  }

  /** Its name is made unique, since results speak of it. */
  memory(wanted: string, initial: 1 | -1): Variable {
    const isTaken = this.memories.some(({ variable }) => variable.name === wanted);
    const variable: Variable = {
      kind: 'variable',
      name: isTaken ? `${wanted}_${this.memories.length}` : wanted,
    };
    this.memories.push({ variable, initial });
    return variable;
  }

  /** Runs `expand` for a use of a definition. */
  instantiate(definition: object, use: Name, expand: () => void): void {
    const { open, diagnostics } = this;
    if (open.includes(definition)) diagnostics.fatal(use.span, `'${use.text}' is defined in terms of itself`);
    if (open.length > MAX_NESTING || ++this.instances > MAX_INSTANCES)
      diagnostics.fatal(
        use.span,
        `there are more than ${MAX_INSTANCES} instances, or they nest more than ${MAX_NESTING} deep`,
      );
    open.push(definition);
    expand();
    open.pop();
  }

  find<Item>(scope: ReadonlyMap<string, Item>, { text, span }: Name, what: string): Item {
    return (
      scope.get(text) ??
      this.diagnostics.fatal(span, `there is no ${what} '${text}' here`, didYouMean(text, scope.keys()))
    );
  }

  /** By name, with an error for each that comes twice. */
  distinct<Item extends { readonly name: Name }>(items: readonly Item[]): Map<string, Item> {
    const named = new Map<string, Item>();
    for (const item of items) {
      if (named.has(item.name.text))
        this.diagnostics.error(item.name.span, `'${item.name.text}' is declared twice`);
      named.set(item.name.text, item);
    }
    return named;
  }

  finish(interfaced: Pick<Program, 'name' | 'signals' | 'inputs'>): Program {
    const { hidden, memories, equations, automata } = this;
    this.diagnostics.stopIfFailed();
    return { ...interfaced, hidden, memories, equations, automata };
  }
}
