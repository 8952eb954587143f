// Reads value change dumps (IEEE 1364): the declarations at once, and the changes as a stream.
import { Diagnostics } from './diagnostics.js';
import { MAX_TOKEN_LENGTH, refuseNesting, refuseOver } from './limits.js';
import type { Source, Span } from './source.js';

const MAX_WIDTH = 65_536;
const MAX_SCOPES = 200;
const MAX_VARIABLES = 1_000_000;
/** Of one command. */
const MAX_WORDS = 100_000;
const NOT_BITS = /^(real|realtime|shortreal|string|event)$/;

export interface Variable {
  /** The scopes around it, the outermost first. */
  readonly scope: readonly string[];
  readonly name: string;
  /** `wire`, `reg`, `integer` and so on. */
  readonly kind: string;
  /** Variables with one code are the same signal. */
  readonly code: string;
  readonly width: number;
  /** Of its first and last bit. A scalar has none. */
  readonly indices?: readonly [number, number];
}

/** All changes of one time. */
export interface Moment {
  readonly time: string;
  readonly offset: number;
  /** By code: the last value, at full width, of the characters 0, 1 and x. */
  readonly changes: ReadonlyMap<string, string>;
}

class Words {
  private readonly pattern = /\S+/g;
  word = '';
  span: Span = { start: 0, end: 0 };

  constructor(
    private readonly source: Source,
    from: number,
  ) {
    this.pattern.lastIndex = from;
  }

  advance(): boolean {
    const match = this.pattern.exec(this.source.text);
    if (!match) return false;
    if (match[0].length > MAX_TOKEN_LENGTH)
      refuseOver(this.source, match.index, MAX_TOKEN_LENGTH, 'characters in one word');
    this.word = match[0];
    this.span = { start: match.index, end: this.pattern.lastIndex };
    return true;
  }

  /** The words up to the `$end` of the command at hand. */
  rest(): string[] {
    const { word: command, span } = this;
    const words: string[] = [];
    while (this.advance()) {
      if (this.word === '$end') return words;
      if (words.push(this.word) > MAX_WORDS) break;
    }
    return this.refuse(`${command} has no $end`, undefined, span);
  }

  refuse(message: string, hint?: string, span = this.span): never {
    return new Diagnostics(this.source).fatal(span, message, hint);
  }
}

function variableOf(words: Words, scope: readonly string[]): Variable {
  const { span } = words;
  const [kind, size, code, ...reference] = words.rest();
  const width = Number(size);
  if (reference.length === 0 || !/^\d+$/.test(size) || width > MAX_WIDTH)
    words.refuse(`$var takes a kind, a width of up to ${MAX_WIDTH}, a code and a name`, undefined, span);
  const [, name, left, right] = /^\\?(.+?)(?:\[(-?\d+):(-?\d+)\])?$/.exec(reference.join(''))!;
  const isRange = left !== undefined && Math.abs(Number(left) - Number(right)) + 1 === width;
  const indices = isRange
    ? ([Number(left), Number(right)] as const)
    : width > 1
      ? ([width - 1, 0] as const)
      : undefined;
  return { scope, name, kind, code, width, indices: width > 1 ? indices : undefined };
}

export class Dump {
  /** Those that hold bits. */
  readonly variables: Variable[] = [];
  /** By code; 0 for a variable that holds no bits. */
  private readonly widths = new Map<string, number>();
  private readonly bodyStart: number;

  constructor(readonly source: Source) {
    const words = new Words(source, 0);
    let scope: readonly string[] = [];
    while (words.advance() && words.word !== '$enddefinitions') {
      if (this.variables.length > MAX_VARIABLES)
        refuseOver(source, words.span.start, MAX_VARIABLES, 'variables');
      if (words.word === '$var') this.declare(variableOf(words, scope));
      else if (words.word === '$scope' && scope.length === MAX_SCOPES)
        refuseNesting(source, words.span.start, MAX_SCOPES);
      else if (words.word === '$scope') scope = [...scope, words.rest().slice(1).join(' ')];
      else if (!words.word.startsWith('$'))
        words.refuse(`a value change dump has a command such as $var here`);
      else {
        if (words.word === '$upscope') scope = scope.slice(0, -1);
        words.rest();
      }
    }
    if (words.word !== '$enddefinitions') words.refuse('this value change dump ends before $enddefinitions');
    words.rest();
    this.bodyStart = words.span.end;
  }

  *moments(): Generator<Moment> {
    const words = new Words(this.source, this.bodyStart);
    let moment = { time: '0', offset: this.bodyStart, changes: new Map<string, string>() };
    while (words.advance()) {
      const { word, span } = words;
      if (word === '$comment') words.rest();
      else if (word[0] === '#') {
        const time = word.slice(1);
        if (!(Number(time) >= Number(moment.time)))
          words.refuse(`'${word}' is not a time from ${moment.time} on`);
        if (time === moment.time) continue;
        yield moment;
        moment = { time, offset: span.start, changes: new Map() };
      } else if (word[0] !== '$') this.readChange(words, moment.changes);
    }
    yield moment;
  }

  private declare(variable: Variable): void {
    const width = NOT_BITS.test(variable.kind) ? 0 : variable.width;
    if (!this.widths.has(variable.code)) this.widths.set(variable.code, width);
    if (width > 0 && width === this.widths.get(variable.code)) this.variables.push(variable);
  }

  private readChange(words: Words, changes: Map<string, string>): void {
    const { word, span } = words;
    const isScalar = !/^[brs]/i.test(word);
    if (!isScalar && !words.advance()) words.refuse('the dump ends within this change');
    const [value, code] = isScalar ? [word[0], word.slice(1)] : [word.slice(1), words.word];
    const width = this.widths.get(code) ?? words.refuse(`no $var declares the code '${code}'`);
    if (width === 0 || /^[rs]/i.test(word)) return;
    if (!/^[01xzuwlh-]+$/i.test(value) || value.length > width)
      words.refuse(`'${value}' is not a value of a signal of width ${width}`, undefined, span);
    const bits = value.replace(/[^01]/g, (digit) => (/l/i.test(digit) ? '0' : /h/i.test(digit) ? '1' : 'x'));
    changes.set(code, bits.padStart(width, bits[0] === 'x' ? 'x' : '0'));
  }
}
