import {
  ABSTRACTION_SECTIONS,
  DERIVATION_SECTIONS,
  type AbstractionView,
  type DerivationView,
} from '../../figures/timed/derived.js';
import { highlightTimedProgram } from '../../figures/timed/program-highlight.js';
import { PROGRAM_KEYWORDS } from '../../spec/timed/program/tokens.js';
import { colouredBy } from '../colouring.js';
import type { Language } from '../languages.js';
import type { AnyView, Listing, ResultView } from '../views.js';
import { CONDITION_VIEW } from './timed.js';

const listings = ({ text }: { text: string }): Listing[] => [
  { title: 'Automaton', extension: '.ptia', text },
];

const ABSTRACTION: ResultView<AbstractionView> = { sections: ABSTRACTION_SECTIONS, listings };
const DERIVATION: ResultView<DerivationView> = {
  sections: DERIVATION_SECTIONS,
  listings,
  trace: () => undefined,
  whatIf: CONDITION_VIEW.whatIf,
};

export const DERIVE_VIEWS: Readonly<Record<string, AnyView>> = {
  'timed abstract': ABSTRACTION,
  'timed derive': DERIVATION,
};

export const DERIVE_LANGUAGES: readonly Language[] = [
  {
    extensions: ['.tprog'],
    syntax: colouredBy(highlightTimedProgram),
    lineComment: '--',
    checkWith: 'timed lint',
    keywords: [...PROGRAM_KEYWORDS],
  },
];
