// Words for what a schema wanted, so that each mistake names its key and the way out.
import { z } from 'zod';
import { didYouMean } from '../../diagnostics.js';

export type Path = readonly PropertyKey[];
type JsonSchema = z.core.JSONSchema.JSONSchema;

export interface Mistake {
  readonly path: Path;
  /** Whether the key is at fault, not its value. */
  readonly isKey?: boolean;
  readonly message: string;
  readonly hint?: string;
}

export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
}

function pathName(path: Path): string {
  return path
    .map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index ? '.' : ''}${String(key)}`))
    .join('');
}

export function explain(issues: readonly z.core.$ZodIssue[], root: JsonSchema, base: Path = []): Mistake[] {
  return issues.flatMap((issue): Mistake[] => {
    const path = [...base, ...issue.path];
    if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => unknownKey(root, path, key));
    if (issue.code === 'invalid_union') {
      // The alternative that the user meant is the one whose outer form fits.
      const meant = issue.errors.find((errors) =>
        errors.every((each) => each.path.length > 0 || each.code === 'unrecognized_keys'),
      );
      if (meant) return explain(meant, root, path);
    }
    const schemas = schemasAt(root, path);
    const wanted = schemas.map(describe).join(', or ');
    if (issue.input === undefined)
      return [{ path, message: `'${pathName(path)}' is missing`, hint: `it takes ${wanted}` }];
    const choices = schemas.flatMap((schema) => schema.enum ?? []).map(String);
    const subject = path.length > 0 ? `'${pathName(path)}'` : 'the file';
    const hint =
      path[0] === 'faults' && typeof issue.input === 'number'
        ? 'put each link in quotes: ["1,0>0,0"]'
        : typeof issue.input === 'string' && /^\d+(\.\d+)?$/.test(issue.input) && wanted.includes('number')
          ? 'write a number without quotes'
          : undefined;
    const message = `${subject} takes ${wanted}, not ${shown(issue.input)}`;
    return [
      { path, message, hint: hint ?? didYouMean(String(shown(issue.input)).replaceAll("'", ''), choices) },
    ];
  });
}

function unknownKey(root: JsonSchema, path: Path, key: string): Mistake {
  const keysAt = (at: Path): string[] =>
    schemasAt(root, at).flatMap((schema) => Object.keys(schema.properties ?? {}));
  const home = [[], ...keysAt([]).map((section) => [section])].find((section) =>
    keysAt(section).includes(key),
  );
  const hint =
    (home &&
      `did you mean '${pathName([...home, key])}'${home.length === 0 ? ', at the top of the file' : ''}?`) ??
    didYouMean(key, keysAt(path)) ??
    `the keys here are ${keysAt(path).join(', ')}`;
  return { path: [...path, key], isKey: true, message: `unknown key '${pathName([...path, key])}'`, hint };
}

function schemasAt(root: JsonSchema, path: Path): JsonSchema[] {
  const alternatives = (schema: unknown): JsonSchema[] => {
    if (typeof schema !== 'object' || schema === null) return [];
    const { anyOf, type } = schema as JsonSchema;
    if (Array.isArray(type)) return type.map((each) => ({ ...schema, type: each }));
    return anyOf?.flatMap(alternatives) ?? [schema as JsonSchema];
  };
  const child = (schema: JsonSchema, key: PropertyKey): unknown =>
    typeof key === 'number'
      ? schema.items
      : (schema.properties?.[String(key)] ?? schema.additionalProperties);
  return path.reduce((schemas, key) => schemas.flatMap((schema) => alternatives(child(schema, key))), [root]);
}

function describe(schema: JsonSchema): string {
  const { type, minimum, maximum, minItems = 0, maxItems, properties } = schema;
  if (schema.enum) return `one of ${schema.enum.join(', ')}`;
  if (type === 'boolean') return 'true or false';
  if (type === 'string') return 'text';
  if (type === 'array')
    return `a list${maxItems ? ` of ${minItems} to ${maxItems} items` : minItems ? ' that is not empty' : ''}`;
  if (type === 'object')
    return properties ? `keys such as '${Object.keys(properties)[0]}:'` : "'name: value' pairs";
  const range =
    minimum === undefined ? 'above 0' : `from ${minimum}${maximum === undefined ? '' : ` to ${maximum}`}`;
  return `a ${type === 'integer' ? 'whole ' : ''}number ${range}`;
}

function shown(value: unknown): string {
  if (value === null) return 'nothing';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'object') return 'keys';
  return typeof value === 'string' ? `'${value.slice(0, 60)}'` : String(value);
}
