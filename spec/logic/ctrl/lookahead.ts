// CTRL reserves few words and has many spellings, so what a token means can depend on those after it.
import type { Cursor } from '../../syntax/cursor.js';
import type { Names } from './names.js';
import { INFIX } from './syntax.js';
import { TEMPORAL_WORD } from './tokens.js';

const MARKS: Readonly<Record<string, string>> = {
  '@': 'inf',
  '\\infty': 'inf',
  inf: 'inf',
  oo: 'inf',
  ω: 'inf',
  '-|': 'sat',
  '\\dashv': 'sat',
  sat: 'sat',
};
export const UNTILS = ['u', 'w', 'r'];

export class Lookahead {
  /** In a regular formula `|` is a choice, and `.`, `*` and `+` may be operators on sequences. */
  inRegular = false;
  /** Between the brackets of `A[… U …]`, where `U` is no name. */
  inUntil = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly names?: Names,
  ) {}

  startsOperand(ahead: number): boolean {
    const [{ kind }, word] = [this.cursor.peek(ahead), this.cursor.word(ahead)];
    if (kind === 'symbol') return ['(', '!', '~', 'forall', 'exists'].includes(word);
    if (word === 'end_property') return false;
    if (word === 'end') return this.cursor.word(ahead + 1) !== 'property';
    if (this.inUntil && UNTILS.includes(word) && this.startsOperand(ahead + 1)) return false;
    return kind !== 'end' && !INFIX.has(word);
  }

  /** How far ahead the bracket that opens at `ahead` closes. `visit` sees the places directly inside it. */
  closing(ahead: number, visit?: (at: number) => void): number {
    for (let depth = 0; ; ahead++) {
      const { kind, text } = this.cursor.peek(ahead);
      if (kind === 'symbol') depth += Number('([{'.includes(text)) - Number(')]}'.includes(text));
      if (depth === 0 || kind === 'end') return ahead;
      if (depth === 1) visit?.(ahead);
    }
  }

  /** A model may have a signal called `af` or `EX`, so what follows the word counts too. */
  atTemporal(): boolean {
    const { cursor } = this;
    const { kind, text } = cursor.peek();
    const match = kind === 'name' && TEMPORAL_WORD.exec(text);
    if (!match || match[4]) return false;
    const next = cursor.word(1);
    if (this.startsOperand(1) || ['@', '-|', '\\infty', '\\dashv'].includes(next) || this.atSubscript(1, '{'))
      return true;
    if (this.names?.begins(text)) return false;
    const isCapital = /^[A-Z]{2}/.test(text);
    return this.names
      ? isCapital || /^[{[^]$/.test(next)
      : next === '{' || (isCapital && /^[[^]$/.test(next));
  }

  atSubscript(ahead: number, bracket: string): boolean {
    return this.cursor.word(ahead) === bracket && this.startsOperand(this.closing(ahead) + 1);
  }

  /** Reads `∞` or `⊣` in any spelling. */
  mark(): string | undefined {
    const { cursor } = this;
    const raised = cursor.at('^') ? (cursor.word(1) === '{' ? 2 : 1) : 0;
    const word = cursor.word(raised);
    if (!Object.hasOwn(MARKS, word.replace(/_$/, ''))) return undefined;
    const isWord = raised === 0 && cursor.peek().kind === 'name';
    if (isWord && (this.names?.begins(cursor.peek().text) ?? !/^[{[_]/.test(cursor.word(1))))
      return undefined;
    for (let i = 0; i <= raised; i++) cursor.next();
    if (raised === 2) cursor.expect('}');
    return MARKS[word.replace(/_$/, '')];
  }

  atUntil(): boolean {
    const { cursor } = this;
    if (!cursor.at('a', 'e') || !['[', '('].includes(cursor.word(1))) return false;
    let found = false;
    this.closing(
      1,
      (at) => (found ||= at > 2 && UNTILS.includes(cursor.word(at)) && this.startsOperand(at + 1)),
    );
    return found || (/^[AE]$/.test(cursor.peek().text) && this.names?.begins(cursor.peek().text) === false);
  }

  /** In a regular formula, `u.state` is one name if the model has it, and else two steps. */
  atScopeDot(shape: string): boolean {
    const { cursor, names } = this;
    const next = cursor.peek(1);
    if (!cursor.at('.') || next.kind !== 'name' || next.start !== cursor.peek().start + 1) return false;
    return (
      !this.inRegular ||
      (names !== undefined && (names.isScope(shape) || names.begins(`${shape}.${next.text}`)))
    );
  }
}
