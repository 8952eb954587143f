import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Source, Span } from '../../spec/source.js';
import type { Binding } from '../bind/binding.js';
import type { Labels } from '../flow/notation.js';

/** What the parts of the generator share. */
export interface Context {
  readonly builder: ModuleBuilder;
  readonly binding: Binding;
  readonly labels: Labels;
  readonly source: Source;
}

/** The headings of the Verilog, in order. */
export const SECTIONS = {
  wiring: 'Wiring',
  states: 'Controller: the current step, and the decisions made in it',
  handshakes: 'Controller: a step ends when each of its events has happened',
  datapath: 'Datapath',
  ports: 'Outputs',
} as const;

/** A comment that points into the source. */
export function remark({ source }: Context, span: Span, text: string): string {
  return `line ${source.position(span.start).line}: ${text}`;
}
