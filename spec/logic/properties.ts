import type { Cursor } from '../syntax/cursor.js';

/** A file holds one formula, or several as `property Name is … end property`. Throws an `InputError` if one is wrong. */
export function readPropertyList<Formula>(
  cursor: Cursor,
  parse: () => Formula,
): { name?: string; formula: Formula }[] {
  const properties: { name?: string; formula: Formula }[] = [];
  const property = (): (typeof properties)[number] => {
    if (!cursor.accept('property')) return { formula: parse() };
    const title = cursor.peek();
    const name =
      title.kind === 'string' ? cursor.next().text.slice(1, -1) : cursor.name("the property's name").text;
    if (properties.some((other) => other.name === name))
      cursor.diagnostics.error(title, 'another property has this name');
    cursor.expect('is');
    const formula = parse();
    cursor.end('property');
    return { name, formula };
  };
  do {
    try {
      properties.push(property());
      if (!cursor.atEnd && !(cursor.at('property') && properties[0].name))
        cursor.expected('an operator or the end of the formula');
    } catch (error) {
      cursor.recover(error, () => cursor.at('property') && cursor.previous.text.toLowerCase() !== 'end');
    }
  } while (!cursor.atEnd);
  cursor.diagnostics.stopIfFailed();
  return properties;
}
