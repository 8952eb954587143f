// Programs with timed input and output, branches and bounded loops: the skeleton code of Nakata, Tanimoto, Sasaki and
// Higashino, "A Global Timed Bisimulation Preserving Abstraction for Parametric Time-Interval Automata".
import { didYouMean, type Diagnostics } from '../../diagnostics.js';
import type { Span } from '../../source.js';
import { Cursor, type Name } from '../../syntax/cursor.js';
import { allOf, compare, TRUE, type Guard } from '../guard.js';
import type { Linear } from '../linear.js';
import { CLOCK, TAU, type Repeat } from '../ptia.js';
import { parseGuard, parseLinear } from '../read-guard.js';
import { PROGRAM_KEYWORDS } from './tokens.js';

const MAX_NESTING = 100;
const MAX_ROUNDS = 10_000n;
const CLOSERS = ['end', 'else', 'elsif', '[]'];

export interface Step {
  readonly kind: 'step';
  readonly action: string;
  readonly guard: Guard;
  readonly span: Span;
}

export type Statement =
  | Step
  | Readonly<
      /** `reads` are the inputs that a condition reads. */
      | { kind: 'if'; reads: Step[]; branches: Statement[][]; span: Span }
      | { kind: 'loop'; reads: Step[]; body: Statement[]; rounds: number; isExact: boolean; span: Span }
      | { kind: 'select'; arms: { first: Step; rest: Statement[] }[]; span: Span }
      | { kind: 'counted'; work: Step; repeat: Repeat; span: Span }
      | { kind: 'exit'; span: Span }
    >;

export interface Program {
  readonly name: Name;
  readonly parameters: readonly string[];
  readonly counts: readonly string[];
  readonly assumption: Guard;
  readonly body: readonly Statement[];
}

export function parseProgram(diagnostics: Diagnostics): Program {
  const cursor = new Cursor(diagnostics);
  let program: Program | undefined;
  try {
    program = new ProgramParser(cursor).program();
  } catch (error) {
    cursor.recover(error, () => true);
  }
  diagnostics.stopIfFailed();
  return program!;
}

class ProgramParser {
  private readonly parameters = new Set<string>();
  private readonly counts = new Set<string>();
  private depth = 0;

  constructor(private readonly cursor: Cursor) {}

  program(): Program {
    const { cursor } = this;
    cursor.expect('program', "a program reads 'program Name begin … end program'");
    const name = this.name("the program's name");
    const assumptions: Guard[] = [];
    while (!cursor.accept('begin')) {
      if (cursor.accept('assume')) assumptions.push(this.assumption());
      else if (cursor.at('parameters', 'counts')) this.declare(cursor.next().text.toLowerCase() === 'counts');
      else if (!cursor.accept(';')) cursor.expected("'parameters', 'counts', 'assume' or 'begin'");
    }
    const body = this.statements();
    cursor.end('program');
    if (!cursor.atEnd) cursor.expected('the end of the file', 'a file holds one program');
    const assumption = allOf(assumptions);
    return { name, parameters: [...this.parameters], counts: [...this.counts], assumption, body };
  }

  private name(what: string): Name {
    if (PROGRAM_KEYWORDS.has(this.cursor.word())) this.cursor.expected(what);
    return this.cursor.name(what);
  }

  private declare(areCounts: boolean): void {
    for (const { text, span } of this.cursor.list(() => this.name('a parameter'))) {
      if (text === CLOCK) this.cursor.fail(span, `'${CLOCK}' is the clock, so it cannot be a parameter`);
      this.parameters.add(text);
      if (areCounts) this.counts.add(text);
    }
  }

  private readonly onVariable = ({ text, span }: Name): void => {
    if (this.parameters.has(text)) return;
    const hint = (text.length > 2 && didYouMean(text, this.parameters)) || `declare it: 'parameters ${text}'`;
    this.cursor.diagnostics.error(span, `'${text}' is not a parameter`, hint);
  };

  private assumption(): Guard {
    const first = this.cursor.peek();
    const guard = parseGuard(this.cursor, { onVariable: this.onVariable });
    const quantifies = (part: Guard): boolean =>
      'names' in part || ('operands' in part && part.operands.some(quantifies));
    if (quantifies(guard)) this.cursor.fail(this.cursor.spanFrom(first), 'an assumption cannot quantify');
    return guard;
  }

  private term(): Linear {
    return parseLinear(this.cursor, { onVariable: this.onVariable });
  }

  private statements(): Statement[] {
    const { cursor } = this;
    const statements: Statement[] = [];
    while (!cursor.atEnd && !cursor.at(...CLOSERS)) {
      if (cursor.accept(';')) continue;
      if (statements.at(-1)?.kind === 'exit') cursor.fail(cursor.peek(), "nothing can follow 'exit'");
      statements.push(this.nested(() => this.statement()));
    }
    return statements;
  }

  private nested(parse: () => Statement): Statement {
    if (++this.depth > MAX_NESTING)
      this.cursor.fail(this.cursor.peek(), `this is nested more than ${MAX_NESTING} deep`);
    const statement = parse();
    this.depth--;
    return statement;
  }

  private statement(): Statement {
    const { cursor } = this;
    if (cursor.at('if')) return this.branches();
    if (cursor.at('select')) return this.select();
    if (cursor.at('while', 'repeat')) return this.loop();
    const statement: Statement = cursor.at('exit') ? { kind: 'exit', span: cursor.next() } : this.step();
    if (!cursor.at(...CLOSERS)) cursor.expect(';', "a step reads 'send in [1, 2];' or 'work decode in 3;'");
    return statement;
  }

  private step(): Step {
    const { cursor } = this;
    const first = cursor.peek();
    const isWork = cursor.accept('work');
    const name = isWork && cursor.at('in') ? undefined : this.name(isWork ? "a name or 'in'" : 'an action');
    if (!isWork && [TAU, 'i', 'τ'].includes(name!.text))
      cursor.fail(first, `'${name!.text}' is the internal action`, "write 'work NAME'");
    const guard = cursor.accept('in') ? this.timing() : isWork ? this.unknownTiming(name!.text) : TRUE;
    return { kind: 'step', action: isWork ? TAU : name!.text, guard, span: cursor.spanFrom(first) };
  }

  private timing(): Guard {
    const { cursor } = this;
    if (!cursor.accept('[')) return compare(CLOCK, '=', this.term());
    const least = compare(this.term(), '<=', CLOCK);
    cursor.expect(',');
    const most = cursor.accept('inf') ? TRUE : compare(CLOCK, '<=', this.term());
    cursor.expect(']');
    return allOf([least, most]);
  }

  /** Work that is yet to be scheduled brings its own two parameters. */
  private unknownTiming(name: string): Guard {
    const [least, most] = ['min', 'max'].map((end) => `${name.replaceAll("'", '_')}_${end}`);
    this.parameters.add(least).add(most);
    return allOf([compare(least, '<=', CLOCK), compare(CLOCK, '<=', most)]);
  }

  /** A condition may go either way, so all that counts in it is the inputs that it reads. */
  private condition(closer: string, hint?: string): Step[] {
    const { cursor } = this;
    const reads: Step[] = [];
    if (cursor.at(closer)) cursor.expected('a condition');
    while (!cursor.accept(closer)) {
      if (cursor.atEnd || cursor.at(';', 'do', 'then', 'end')) cursor.expected(`'${closer}'`, hint);
      if (cursor.next().text === '?') reads.push(this.step());
    }
    return reads;
  }

  private branches(): Statement {
    const { cursor } = this;
    const span = cursor.next();
    const reads = this.condition('then');
    const taken = this.statements();
    if (cursor.at('elsif'))
      return { kind: 'if', reads, branches: [taken, [this.nested(() => this.branches())]], span };
    const otherwise = cursor.accept('else') ? this.statements() : [];
    cursor.end('if');
    return { kind: 'if', reads, branches: [taken, otherwise], span };
  }

  private select(): Statement {
    const { cursor } = this;
    const span = cursor.next();
    const arms = [];
    do {
      const start = cursor.peek();
      const [first, ...rest] = this.statements();
      if (first?.kind !== 'step')
        return cursor.fail(start, "an arm of 'select' starts with an action or work");
      arms.push({ first, rest });
    } while (cursor.accept('[]'));
    cursor.end('select');
    return { kind: 'select', arms, span };
  }

  private loop(): Statement {
    const { cursor } = this;
    const keyword = cursor.word();
    const first = cursor.next();
    const reads =
      keyword === 'while' ? this.condition('at', "a loop needs a bound: 'while busy at most 3 do'") : [];
    const isExact = keyword === 'repeat' && !cursor.accept('at');
    if (!isExact) cursor.expect('most');
    const bound = cursor.peek();
    const rounds = this.term();
    const { constant, terms, variables } = rounds;
    if (
      [constant, ...terms.values()].some((value) => !value.isInteger || value.sign < 0) ||
      variables.some((name) => !this.counts.has(name))
    )
      cursor.fail(cursor.spanFrom(bound), 'rounds are a sum of counts and whole numbers, none negative');
    if (constant.numerator > MAX_ROUNDS)
      cursor.fail(cursor.spanFrom(bound), `a loop can have at most ${MAX_ROUNDS} rounds`);
    const span = cursor.spanFrom(first);
    cursor.expect('do');
    const body = this.statements();
    cursor.end(keyword);
    if (rounds.isConstant)
      return { kind: 'loop', reads, body, rounds: Number(constant.numerator), isExact, span };
    const [work] = body;
    if (reads.length > 0 || body.length !== 1 || work.kind !== 'step' || work.action !== TAU)
      return cursor.fail(
        span,
        "a loop with a count as its bound must hold one 'work' and nothing else",
        'give it a number as its bound, and it is unrolled',
      );
    return { kind: 'counted', work, repeat: { rounds, isExact }, span };
  }
}
