// Finds a function or a task that can call itself. Whether it ever stops shows only when Yosys unfolds it.
import type { Source, Span } from '../source.js';

const TOKEN = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"?|([A-Za-z_][\w$]*|[(;[\]])|\S/g;

export interface Routine {
  readonly name: string;
  readonly source: Source;
  readonly span: Span;
}

export function recursiveRoutine(sources: readonly Source[]): Routine | undefined {
  const routines = new Map<string, Routine & { readonly calls: Set<string> }>();
  for (const source of sources) {
    if (!/\bend(function|task)\b/.test(source.text)) continue;
    let [place, previous, start, brackets] = ['outside' as 'outside' | 'head' | 'body', '', 0, 0];
    let calls = new Set<string>();
    for (const { 0: text, 1: token = '', index } of source.text.matchAll(TOKEN)) {
      if (/^\/[/*]/.test(text)) continue;
      if (token === 'function' || token === 'task') [place, brackets] = ['head', 0];
      else if (token === 'endfunction' || token === 'endtask') place = 'outside';
      else if (place === 'body' && token === '(') calls.add(previous);
      else if (place === 'head') {
        brackets += Number(token === '[') - Number(token === ']');
        if (brackets === 0 && (token === '(' || token === ';')) {
          [place, calls] = ['body', routines.get(previous)?.calls ?? new Set()];
          const span = { start, end: start + previous.length };
          if (previous) routines.set(previous, { name: previous, source, span, calls });
        }
      }
      [previous, start] = [token, index];
    }
  }
  // A depth-first search, with a stack of its own.
  const isOpen = new Map<string, boolean>();
  for (const pending = [...routines.keys()]; pending.length > 0;) {
    const name = pending.at(-1)!;
    if (isOpen.has(name)) {
      isOpen.set(pending.pop()!, false);
      continue;
    }
    isOpen.set(name, true);
    for (const called of routines.get(name)!.calls) {
      if (isOpen.get(called)) return routines.get(called);
      if (routines.has(called) && !isOpen.has(called)) pending.push(called);
    }
  }
  return undefined;
}
