// A kernel is a set of hot loops, written as ordinary TypeScript and compiled to WebAssembly when a model is
// known, with every size and address as a constant.
//
// It is made of parts. A part is a function that destructures its scope, declares functions and returns
// some of them. It may use nothing from outside its scope, because it is compiled from its own text. A scope
// holds numbers, booleans, arrays of the kernel's heap, other parts or their functions, and host functions.
// Every value is a 32-bit integer; `translate.ts` lists the syntax. The same parts run as they are where
// WebAssembly's memory cannot be had, and tests compare the two.
import { translate, type LinkedPart } from './translate.js';

const PAGE_BYTES = 65_536;
const CACHE_LINE = 64;

export type Engine = 'webassembly' | 'javascript';
type ArrayType<T> = {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
};
export type Allocate = <T>(type: ArrayType<T>, length: number) => T;

/** The bytes that `layout` allocates. It is run on empty arrays. */
export function heapBytes(layout: (allocate: Allocate) => unknown): number {
  let bytes = 0;
  layout((type, length) => {
    bytes += padded(length * type.BYTES_PER_ELEMENT);
    return new type(new ArrayBuffer(0), 0, 0);
  });
  return bytes;
}

/** An odd number of cache lines, so that arrays indexed alike do not compete for one cache set. */
function padded(bytes: number): number {
  return (Math.ceil(bytes / CACHE_LINE) | 1) * CACHE_LINE;
}

export class Kernel {
  private readonly memory?: WebAssembly.Memory;
  private readonly buffer: ArrayBuffer;
  private readonly parts = new Map<unknown, { part: LinkedPart; name: string }>();
  private used = 0;

  constructor(bytes: number, engine: Engine = 'webassembly') {
    this.memory = engine === 'webassembly' ? reserve(Math.ceil(bytes / PAGE_BYTES)) : undefined;
    this.buffer = this.memory?.buffer ?? new ArrayBuffer(bytes);
  }

  get engine(): Engine {
    return this.memory ? 'webassembly' : 'javascript';
  }

  readonly allocate: Allocate = (type, length) => {
    const array = new type(this.buffer, this.used, length);
    this.used += padded(length * type.BYTES_PER_ELEMENT);
    return array;
  };

  link<Scope extends object, Functions extends object>(
    source: (scope: Scope) => Functions,
    scope: Scope,
  ): Functions {
    const functions = source(scope);
    const part = { text: source.toString(), scope };
    for (const [name, member] of Object.entries(functions)) this.parts.set(member, { part, name });
    return functions;
  }

  /** A part's own variables exist once per compilation, so they must hold nothing between calls. */
  compile<Entry extends (...args: number[]) => number>(entry: Entry): Entry {
    if (!this.memory) return entry;
    const { bytes, imports, usesVectors } = translate(entry, this.parts, this.buffer);
    // Some virtual processors have no vector instructions.
    if (usesVectors && !WebAssembly.validate(bytes)) return entry;
    const host = { ...imports, memory: this.memory };
    return new WebAssembly.Instance(moduleOf(bytes), { host } as unknown as WebAssembly.Imports).exports
      .entry as Entry;
  }
}

/** A memory reserves gigabytes of address space, which batch systems often forbid. */
function reserve(pages: number): WebAssembly.Memory | undefined {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return undefined;
  }
}

const KEPT_MODULES = 8;
const modules = new Map<string, WebAssembly.Module>();

/** The points of a sweep differ only in their traffic, so they share code that is already optimised. */
function moduleOf(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  const key = Buffer.from(bytes.buffer).toString('latin1');
  if (!modules.has(key)) modules.set(key, new WebAssembly.Module(bytes));
  if (modules.size > KEPT_MODULES) modules.delete(modules.keys().next().value!);
  return modules.get(key)!;
}
