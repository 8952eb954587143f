import { abstractAutomaton } from '../../../checkers/parametric/abstraction.js';
import type { AbstractionView } from '../../../figures/timed/derived.js';
import { Arithmetic } from '../../../solvers/polyhedra/arithmetic.js';
import { count } from '../../../spec/words.js';
import { TAU, type Ptia } from '../../../spec/timed/ptia.js';
import { writePtia } from '../../../spec/timed/write-ptia.js';
import { limitsOf } from '../../check/limits.js';
import type { Job } from '../../job.js';
import { loadAutomaton } from '../load.js';
import { pictureOf } from '../picture.js';
import type { ABSTRACT } from './schema.js';

interface Size {
  readonly states: number;
  readonly edges: number;
}

export interface AbstractSummary extends Size {
  readonly before: Size;
  /** As a `.ptia` file. */
  readonly automaton: string;
}

const sizeOf = ({ states, edges }: Ptia): Size => ({ states: states.length, edges: edges.length });
const sizeText = ({ states, edges }: Size): string => `${count(states, 'state')} and ${count(edges, 'edge')}`;

export const abstract: Job<typeof ABSTRACT, AbstractSummary, AbstractionView> = async (
  [path],
  options,
  context,
) => {
  const { automaton, warnings } = loadAutomaton(path, context);
  const limits = limitsOf(options, context);
  const arithmetic = new Arithmetic((name) => options.discrete || automaton.counts.includes(name), limits);
  const result = abstractAutomaton(automaton, arithmetic, limits);
  const internal = automaton.edges.filter(({ action }) => action === TAU).length;
  const change = `Without its ${count(internal, 'internal step')}: from ${sizeText(sizeOf(automaton))} to ${sizeText(sizeOf(result))}.`;
  const text = `-- ${change}\n${options.discrete ? '-- For whole times and parameters only.\n' : ''}${writePtia(result)}`;
  return {
    status: 'done',
    summary: { ...sizeOf(result), before: sizeOf(automaton), automaton: text },
    text: options.output === undefined ? text.trimEnd() : change,
    diagnostics: warnings,
    files: options.output === undefined ? [] : [{ path: options.output, text }],
    view: { before: pictureOf(automaton), after: pictureOf(result), text },
  };
};
