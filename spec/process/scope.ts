import type { Diagnostics } from '../diagnostics.js';
import type { Name } from '../syntax/cursor.js';
import type { Variable } from './model.js';
import type { Type } from './types.js';

const MIN_STRETCH = 32;

/** The names of several nested scopes, and the scope around them. Each event of a long sequence opens a scope. */
interface Stretch<Meaning> {
  readonly names: ReadonlyMap<string, Meaning>;
  readonly beyond?: Scope<Meaning>;
}

/** Names in force at one place in the text. An inner name hides an outer one. */
export class Scope<Meaning> {
  private readonly depth: number;
  private stretch?: Stretch<Meaning>;

  constructor(
    private readonly own: ReadonlyMap<string, Meaning> = new Map(),
    private readonly outer?: Scope<Meaning>,
  ) {
    this.depth = (outer?.depth ?? 0) + 1;
  }

  /** A scope inside this one. A name given twice is reported. */
  extend(names: readonly Name[], meanings: readonly Meaning[], diagnostics: Diagnostics): Scope<Meaning> {
    if (names.length === 0) return this;
    const own = new Map<string, Meaning>();
    names.forEach(({ text, span }, i) => {
      if (own.has(text)) diagnostics.error(span, `'${text}' is declared twice`, 'rename one of them');
      else own.set(text, meanings[i]);
    });
    return new Scope(own, this);
  }

  lookup(name: string): Meaning | undefined {
    let found = this.own.get(name);
    for (let scope = this.outer; scope && found === undefined;) {
      const stretch = scope.depth % MIN_STRETCH === 0 ? (scope.stretch ??= scope.merged()) : undefined;
      found = (stretch?.names ?? scope.own).get(name);
      scope = stretch ? stretch.beyond : scope.outer;
    }
    return found;
  }

  /** As many scopes as the lowest bit of the depth says, as in a Fenwick tree, so that a lookup takes few steps. */
  private merged(): Stretch<Meaning> {
    const names = new Map(this.own);
    let beyond = this.outer;
    for (let left = (this.depth & -this.depth) - 1; left > 0; left--, beyond = beyond!.outer)
      for (const [name, meaning] of beyond!.own) if (!names.has(name)) names.set(name, meaning);
    return { names, beyond };
  }

  names(): string[] {
    const names = [...this.own.keys()];
    for (let scope = this.outer; scope; scope = scope.outer) names.push(...scope.own.keys());
    return names;
  }
}

/** The variables in scope, and the frame of the process or function that gives new ones their slots. */
export class Variables {
  constructor(
    readonly frame: Variable[] = [],
    readonly scope: Scope<Variable> = new Scope(),
  ) {}

  declare(names: readonly Name[], types: readonly Type[], diagnostics: Diagnostics): [Variable[], Variables] {
    const first = this.frame.length;
    const added = names.map(({ text, span }, i) => ({ name: text, type: types[i], slot: first + i, span }));
    this.frame.push(...added);
    return [added, new Variables(this.frame, this.scope.extend(names, added, diagnostics))];
  }
}
