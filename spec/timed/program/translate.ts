// A program as an automaton. Loops are unrolled, and a branch is a choice among the targets of the step before it.
import { Diagnostics } from '../../diagnostics.js';
import { withCommas } from '../../words.js';
import type { Source, Span } from '../../source.js';
import { compare } from '../guard.js';
import { CLOCK, TAU, type Ptia, type PtiaEdge } from '../ptia.js';
import { reachablePart } from '../reshape-ptia.js';
import { parseProgram, type Statement, type Step } from './read.js';

const MAX_SIZE = 200_000;
const DONE = 0;

/** The states that the rest of a program may start in. */
type Entries = readonly number[];

export function readProgram(source: Source): Ptia {
  const diagnostics = new Diagnostics(source);
  const { name, body, ...declared } = parseProgram(diagnostics);
  const translation = new Translation(diagnostics);
  const entries = translation.sequence(body, [DONE]);
  const initial = entries.length > 1 ? translation.fork(body[0].span, entries) : entries[0];
  const { states, edges } = translation;
  return reachablePart({
    name: name.text,
    ...declared,
    states,
    initial,
    accepting: [DONE],
    edges,
    source,
    span: name.span,
  });
}

/** Works from the end of the program to its start. */
class Translation {
  readonly states = ['done'];
  readonly edges: PtiaEdge[] = [];
  private size = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  sequence(statements: readonly Statement[], next: Entries): Entries {
    return statements.reduceRight((rest, statement) => this.statement(statement, rest), next);
  }

  /** A state that goes on to any of `next` at once. */
  fork(span: Span, next: Entries): number {
    const state = this.state(span);
    this.connect(state, { kind: 'step', action: TAU, guard: compare(CLOCK, '=', 0), span }, next);
    return state;
  }

  private statement(statement: Statement, next: Entries): Entries {
    switch (statement.kind) {
      case 'exit':
        return [DONE];
      case 'step':
        return [this.connect(this.state(statement.span), statement, next)];
      case 'select': {
        const state = this.state(statement.span);
        for (const { first, rest } of statement.arms) this.connect(state, first, this.sequence(rest, next));
        return [state];
      }
      case 'if': {
        const entries = statement.branches.flatMap((branch) => this.sequence(branch, next));
        return this.sequence(statement.reads, this.either(entries, statement.span));
      }
      case 'counted': {
        const { work, repeat, span } = statement;
        const state = this.fork(span, next);
        this.edges.push({ from: state, to: state, action: TAU, guard: work.guard, repeat, span });
        return [state];
      }
      case 'loop': {
        const { reads, body, rounds, isExact, span } = statement;
        let entries = this.sequence(reads, next);
        for (let round = 0; round < rounds; round++) {
          const again = this.sequence(body, entries);
          entries = this.sequence(reads, this.either(isExact ? again : [...again, ...next], span));
        }
        return entries;
      }
    }
  }

  private either(entries: Entries, span: Span): Entries {
    this.grow(entries.length, span);
    return [...new Set(entries)];
  }

  private state(span: Span): number {
    return this.states.push(`line${this.diagnostics.source.position(span.start).line}`) - 1;
  }

  private connect(from: number, { action, guard, span }: Step, next: Entries): number {
    this.grow(next.length, span);
    for (const to of next) this.edges.push({ from, to, action, guard, span });
    return from;
  }

  private grow(amount: number, span: Span): void {
    if ((this.size += amount) > MAX_SIZE)
      this.diagnostics.fatal(
        span,
        `unrolled, this program has more than ${withCommas(MAX_SIZE)} steps and branches`,
        "lower the loops' bounds",
      );
  }
}
