// SVG and HTML are built only through `el`, which escapes every string, so a user's text always stays text.

/** Well-formed markup. It cannot be made from a string, only from elements. */
class Markup {
  // A private field keeps a look-alike object from passing for markup.
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}
export type { Markup };

/** Strings and numbers are text. `undefined` and `false` are left out, for optional parts. */
export type Content = Markup | string | number | undefined | false | readonly Content[];

/**
 * Use presentation attributes such as `fill`, never `style`: the window's content security policy refuses
 * inline styles.
 */
export type Attributes = Readonly<Record<string, string | number | undefined>>;

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const VOID_ELEMENTS: ReadonlySet<string> = new Set(['br', 'meta']);

/** Control characters are not legal in XML, even as entities, so they are replaced. */
function escape(text: string): string {
  return text.replace(/[&<>"\uFFFE\uFFFF]|[^\P{Cc}\t\n\r]/gu, (found) => ENTITIES[found] ?? '\uFFFD');
}

function serialise(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Markup) return content.toString();
  return typeof content === 'object' ? content.map(serialise).join('') : escape(String(content));
}

/** A coordinate to two decimals, which keeps files small and the same on every machine. */
export function round(value: number): number {
  return Math.round(100 * value) / 100;
}

/** An element. Its name and its attributes' names come from Weft's code, never from a user. */
export function el(name: string, attributes: Attributes = {}, ...children: Content[]): Markup {
  let tag = name;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) tag += ` ${key}="${typeof value === 'number' ? round(value) : escape(value)}"`;
  }
  return new Markup(VOID_ELEMENTS.has(name) ? `<${tag}/>` : `<${tag}>${serialise(children)}</${name}>`);
}

/** Several parts in a row, with no element around them. */
export function fragment(...children: Content[]): Markup {
  return new Markup(serialise(children));
}

/** The same markup with a prefix on each selection key. Text has its quotes escaped, so only attributes match. */
export function withKeyPrefix(markup: Markup, prefix: string): Markup {
  return new Markup(markup.toString().replaceAll(' data-key="', () => ` data-key="${escape(prefix)}`));
}

/** A `<style>` element. HTML decodes no entities there, so the rules are checked instead of escaped. */
export function styleSheet(css: string): Markup {
  if (/[<&]/.test(css)) throw new Error('a style sheet may hold neither < nor &');
  return new Markup(`<style>${css}</style>`);
}
