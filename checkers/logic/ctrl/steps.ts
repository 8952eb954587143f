// The two kinds of step in a Kripke structure's transition system.
import type { Span } from '../../../spec/source.js';
import type { Node } from '../equations.js';
import { isTest } from './kripke.js';

export type Step = Node & { kind: 'step' };

function step(all: boolean, span: Span, text: string, passes: (label: string) => boolean, next: Node): Step {
  const match: Step['action']['match'] = (label, environment) =>
    passes(label.text) ? environment : undefined;
  return {
    kind: 'step',
    all,
    next,
    action: { span, text, reads: [], binds: [], match, observes: () => true },
  };
}

/** A state has just one test, so `all` only decides the value where its label does not pass. */
export function test(all: boolean, span: Span, passes: (label: string) => boolean, next: Node): Step {
  return step(all, span, 'test', (label) => isTest(label) && passes(label), next);
}

export function move(all: boolean, span: Span, next: Node): Step {
  return step(all, span, 'move', (label) => !isTest(label), next);
}
