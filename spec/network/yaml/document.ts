// A YAML file and its `key=value` overrides as one value, which remembers where each part was written.
import { isAlias, isMap, isNode, isScalar, isSeq, type Document, type Node, type Pair } from 'yaml';
import type { z } from 'zod';
import { InputError, type Diagnostic } from '../../diagnostics.js';
import type { Source } from '../../source.js';
import { Place } from '../reading.js';
import { explain, jsonSchemaOf, type Path } from './explain.js';
import { parseYaml } from './parse.js';

const MAX_DEPTH = 12;
const MAX_MISTAKES = 20;

interface Layer {
  readonly path: Path;
  readonly place: Place;
  readonly document: Document;
}

export class Settings<Value> {
  readonly value: Value;
  readonly warnings: Diagnostic[] = [];
  /** The file, then each override. */
  private readonly layers: Layer[] = [];

  constructor(source: Source, overrides: readonly string[], schema: z.ZodType<Value>) {
    let merged = this.read([], new Place(source, { start: 0, end: source.text.length })) ?? {};
    for (const override of overrides) {
      const whole = Place.ofOverride(override);
      const equals = override.indexOf('=');
      const keys = override
        .slice(0, Math.max(0, equals))
        .trim()
        .replace(/\[(\d+)\]/g, '.$1')
        .split('.');
      if (keys.includes('') || keys.length > MAX_DEPTH)
        whole.refuse(`'${override}' is not an override`, 'write key=value, such as traffic.rate=0.3');
      const path = keys.map((key) => (/^\d{1,4}$/.test(key) && keys[1] !== 'placement' ? Number(key) : key));
      merged = withValue(
        merged,
        path,
        this.read(path, new Place(whole.source, { start: equals + 1, end: override.length })),
      )!;
    }
    const result = schema.safeParse(merged, { reportInput: true });
    if (!result.success) {
      const mistakes = explain(result.error.issues, jsonSchemaOf(schema));
      // A misspelt key explains a missing one, so it goes first.
      const sorted = mistakes
        .toSorted((a, b) => Number(b.isKey ?? false) - Number(a.isKey ?? false))
        .slice(0, MAX_MISTAKES);
      throw new InputError(
        sorted.map(({ path, isKey, message, hint }) =>
          this.locate(path, isKey).diagnostic('error', message, hint),
        ),
      );
    }
    this.value = result.data;
  }

  /** Where a value was written, or else the nearest section that was. */
  at(...path: Path): Place {
    return this.locate(path, false);
  }

  /** Where the last key of a path was written. */
  keyAt(...path: Path): Place {
    return this.locate(path, true);
  }

  /** The keys of one of the file's own sections, in their order. */
  writtenKeys(...path: Path): string[] {
    const { document } = this.layers[0];
    const pairsOf = (node: unknown): readonly Pair[] => {
      const resolved = isAlias(node) ? node.resolve(document) : node;
      return isMap(resolved) ? resolved.items : [];
    };
    const section = path.reduce<unknown>(
      (node, key) => pairsOf(node).find((pair) => String(pair.key) === String(key))?.value,
      document.contents,
    );
    return pairsOf(section).map((pair) => String(pair.key));
  }

  isOverridden(...path: Path): boolean {
    return this.at(...path).source !== this.layers[0].place.source;
  }

  warn(path: Path, message: string, hint?: string): void {
    this.warnings.push(this.at(...path).diagnostic('warning', message, hint));
  }

  private read(path: Path, place: Place): unknown {
    const document = parseYaml(place);
    this.layers.push({ path, place, document });
    try {
      return withoutEmptyKeys(document.toJS({ maxAliasCount: -1 }), 0);
    } catch (failure) {
      return place.refuse(`this YAML cannot be read: ${(failure as Error).message}`);
    }
  }

  private locate(path: Path, isKey = false): Place {
    const startsWith = (long: Path, short: Path): boolean => short.every((key, index) => key === long[index]);
    const blamesKey = (layer: Layer): boolean => isKey && startsWith(layer.path, path);
    const layer = this.layers.findLast((each) => blamesKey(each) || startsWith(path, each.path))!;
    const { source, span } = layer.place;
    if (blamesKey(layer)) return new Place(source, { start: 0, end: span.start - 1 });

    let node: unknown = layer.document.contents;
    let found = node;
    for (const [index, key] of path.slice(layer.path.length).entries()) {
      if (isAlias(node)) node = node.resolve(layer.document);
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
        : undefined;
      node = isSeq(node) ? node.items[key as number] : pair?.value;
      if (!isNode(node)) break;
      const isLast = layer.path.length + index === path.length - 1;
      found = pair && (isLast ? isKey : true) ? pair.key : node;
    }
    const [start, end] = (found as Node | null)?.range ?? [0, 0];
    return new Place(source, { start: span.start + start, end: span.start + end });
  }
}

/** A key with nothing after it takes its default. */
function withoutEmptyKeys(value: unknown, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new Error('it is nested too deeply');
  if (Array.isArray(value)) return value.map((item) => withoutEmptyKeys(item, depth + 1));
  if (typeof value !== 'object' || value === null) return value ?? undefined;
  const entries = Object.entries(value).map(([key, item]) => [key, withoutEmptyKeys(item, depth + 1)]);
  return Object.fromEntries(entries);
}

function withValue(target: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  if (typeof key === 'number') {
    const items = Array.isArray(target) ? [...target] : [];
    items[key] = withValue(items[key], rest, value);
    return items;
  }
  const entries = new Map(
    typeof target === 'object' && !Array.isArray(target) ? Object.entries(target!) : [],
  );
  return Object.fromEntries(entries.set(String(key), withValue(entries.get(String(key)), rest, value)));
}
