// BookSim's `key = value;` files and overrides. A later assignment replaces an earlier one.
import { didYouMean, InputError, type Diagnostic } from '../../diagnostics.js';
import { refuseOver } from '../../limits.js';
import type { Source } from '../../source.js';
import { Place } from '../reading.js';
import { FIXED, FIXED_IF_SPECULATIVE, INERT, REPORTS, SUPPORTED } from './keys.js';

interface Assignment {
  readonly text: string;
  readonly key: Place;
  readonly value: Place;
}

const MAX_LENGTH = 1_000_000;
const KNOWN = [...SUPPORTED.keys(), ...FIXED.keys(), ...FIXED_IF_SPECULATIVE.keys(), ...INERT, ...REPORTS];
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** The items of `{a,b}`, or else the text itself. Inner lists stay whole. */
export function listItems(text: string): string[] {
  if (!/^\{.*\}$/.test(text)) return text === '' ? [] : [text];
  const items = [''];
  let depth = 0;
  for (const character of text.slice(1, -1)) {
    depth += Number('{('.includes(character)) - Number('})'.includes(character));
    if (character === ',' && depth === 0) items.push('');
    else items[items.length - 1] += character;
  }
  return items;
}

export class Configuration {
  readonly warnings: Diagnostic[] = [];
  private readonly assignments = new Map<string, Assignment>();

  constructor(
    private readonly source: Source,
    overrides: readonly string[],
  ) {
    this.parse(source, true);
    for (const override of overrides) this.parse(Place.ofOverride(override).source, false);
    const errors = [...this.assignments].flatMap(([name, assignment]) => this.check(name, assignment));
    if (errors.length > 0) throw new InputError(errors.slice(0, 20));
  }

  /** Where a key got its value. For a default that is the top of the file. */
  at(key: string): Place {
    return this.assignments.get(key)?.value ?? new Place(this.source, { start: 0, end: 0 });
  }

  warn(key: string, message: string, hint?: string): void {
    this.warnings.push(this.at(key).diagnostic('warning', message, hint));
  }

  /** Most keys take a list with an item for each traffic class. There is one class, so it is the first. */
  text(key: string): string {
    return listItems(this.assignments.get(key)?.text ?? SUPPORTED.get(key)!)[0];
  }

  /** A value such as `name(a)` or `name({a,b})`. */
  call(key: string): { name: string; args: string[] } {
    const [, name, inner = ''] = /^([^(]*)(?:\((.*?)\)?)?$/.exec(this.text(key))!;
    return { name, args: listItems(inner) };
  }

  number(key: string, min: number, max: number, text = this.text(key)): number {
    const value = NUMBER.test(text) ? Number(text) : NaN;
    if (value >= min && value <= max) return value;
    const range = max < Infinity ? ` from ${min} to ${max}` : min > -Infinity ? ` from ${min}` : '';
    return this.at(key).refuse(`${key} takes a number${range}, not '${text}'`);
  }

  whole(key: string, min: number, max: number, text = this.text(key)): number {
    const value = NUMBER.test(text) ? Number(text) : NaN;
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    return this.at(key).refuse(
      `${key} takes a whole number from ${min} to ${max}, not '${text}'`,
      this.assignments.has(key) ? undefined : `that is its default, so set ${key}`,
    );
  }

  flag(key: string): boolean {
    return this.whole(key, 0, 1) === 1;
  }

  choice<Value>(key: string, choices: Readonly<Record<string, Value>>, name = this.text(key)): Value {
    if (Object.hasOwn(choices, name)) return choices[name];
    const names = Object.keys(choices);
    const hint = `${didYouMean(name, names) ?? ''} Weft simulates ${names.join(', ')}`.trim();
    return this.at(key).refuse(`${key} = ${name} is not supported`, hint);
  }

  private parse(source: Source, needsSemicolon: boolean): void {
    if (source.text.length > MAX_LENGTH) refuseOver(source, 0, MAX_LENGTH, 'characters');
    const text = source.text.replace(/(\/\/|#)[^\n]*/g, (comment) => ' '.repeat(comment.length));
    let offset = 0;
    const take = (pattern: RegExp, what: string): { text: string; place: Place } => {
      const previousEnd = offset;
      while (/\s/.test(text[offset] ?? '')) offset++;
      pattern.lastIndex = offset;
      const found = pattern.exec(text)?.[0];
      if (found === undefined) {
        const start = what === "';'" || offset === text.length ? previousEnd : offset;
        const hint = needsSemicolon
          ? "a BookSim file holds lines such as 'k = 8;', and a YAML file's name ends in .noc.yaml"
          : 'write key=value, such as injection_rate=0.2';
        return new Place(source, { start, end: start + 1 }).refuse(`expected ${what}`, hint);
      }
      offset += found.length;
      return { text: found, place: new Place(source, { start: offset - found.length, end: offset }) };
    };
    for (const end = text.trimEnd().length; offset < end;) {
      const key = take(/[A-Za-z_][\w.-]*/y, 'a key');
      take(/=/y, "'='");
      const value = take(/(?:[^\s;=,{(]|[{(,][ \t]*)+/y, 'a value');
      if (needsSemicolon || offset < end) take(/;+/y, "';'");
      this.assignments.set(key.text, {
        text: value.text.replace(/\s/g, ''),
        key: key.place,
        value: value.place,
      });
    }
  }

  private check(name: string, { text, key, value }: Assignment): Diagnostic[] {
    if (!KNOWN.includes(name)) {
      const hint = name.includes('.')
        ? "a BookSim file takes BookSim's keys, such as injection_rate"
        : didYouMean(name, KNOWN);
      return [key.diagnostic('error', `unknown key '${name}'`, hint)];
    }
    if (REPORTS.has(name) && text !== '0')
      this.warn(name, `Weft does not write the report that ${name} asks for`, 'see the options -o and --log');
    const fixed =
      FIXED.get(name) ?? (this.text('speculative') === '0' ? undefined : FIXED_IF_SPECULATIVE.get(name));
    const [first] = listItems(text);
    if (fixed === undefined || first === fixed || Number(first) === Number(fixed)) return [];
    return [
      value.diagnostic(
        'error',
        `${name} = ${text} is not supported`,
        `Weft simulates only ${name} = ${fixed}`,
      ),
    ];
  }
}
