import { yaml } from '@codemirror/lang-yaml';
import type { Extension } from '@codemirror/state';
import { highlightProgram } from '../figures/boolean/program-highlight.js';
import {
  highlightCtrl,
  highlightDot,
  highlightFormula,
  highlightLotos,
  highlightVerilog,
} from '../figures/highlight.js';
import { highlightIlts, highlightSignal } from '../figures/intensional/highlight.js';
import { highlightSync } from '../figures/modular/highlight.js';
import { highlightBnet, highlightEitherNet } from '../figures/boolean/highlight.js';
import { hasExtension } from '../jobs/schema.js';
import NETWORK_SCHEMA from '../schemas/noc.schema.json';
import SYSTEM_SCHEMA from '../schemas/system.schema.json';
import TDMA_SCHEMA from '../schemas/tdma.schema.json';
import { ILTS_KEYWORDS, SIGNAL_KEYWORDS } from '../spec/intensional/tokens.js';
import { CTRL_KEYWORDS } from '../spec/logic/ctrl/tokens.js';
import { FORMULA_KEYWORDS } from '../spec/logic/tokens.js';
import { PROCESS_KEYWORDS } from '../spec/process/tokens.js';
import { SYNC_KEYWORDS } from '../spec/sync/tokens.js';
import { EQUIV_LANGUAGES } from './panels/timed-equiv.js';
import { PARAMS_LANGUAGES } from './panels/timed-params.js';
import { DERIVE_LANGUAGES } from './panels/timed-derive.js';
import { ATLANTIF_LANGUAGES } from './panels/timed-atlantif.js';
import { colouredBy } from './colouring.js';
import type { JsonSchema } from './editor/yaml-schema.js';

export interface Language {
  readonly extensions: readonly string[];
  /** `colouredBy` one of Weft's highlighters, or any CodeMirror language. */
  readonly syntax: Extension;
  readonly lineComment?: string;
  /** The job, or the service in `jobs/editor/worker.ts`, whose diagnostics are shown while typing. */
  readonly checkWith?: string;
  /** A slower job that follows a check without errors, while one of the jobs that it speaks `for` is chosen. */
  readonly thenWith?: { readonly job: string; readonly for: readonly string[] };
  /** The service that gives hover, completion and go-to-definition. */
  readonly symbolsWith?: string;
  /** Offered beside the symbols. */
  readonly keywords?: readonly string[];
  /** For YAML: the JSON schema that hover and completion come from. */
  readonly schema?: JsonSchema;
  /** Whether the stepper can run it. */
  readonly steps?: boolean;
}

/** A file of no language here is edited as plain text. */
const LANGUAGES: readonly Language[] = [
  {
    extensions: ['.lotos', '.lot'],
    syntax: colouredBy(highlightLotos),
    lineComment: '--',
    checkWith: 'process errors',
    thenWith: { job: 'lint', for: ['synth', 'sim', 'prove', 'explore', 'lint'] },
    symbolsWith: 'process symbols',
    keywords: [...PROCESS_KEYWORDS, ...'bool int nat int8 int16 int32 uint8 uint16 uint32'.split(' ')],
    steps: true,
  },
  {
    extensions: ['.mcl'],
    syntax: colouredBy(highlightFormula),
    lineComment: '--',
    keywords: [...FORMULA_KEYWORDS],
  },
  {
    extensions: ['.ctrl'],
    syntax: colouredBy(highlightCtrl),
    lineComment: '--',
    checkWith: 'ctrl errors',
    keywords: [...CTRL_KEYWORDS],
  },
  { extensions: ['.lp'], syntax: colouredBy(highlightProgram), lineComment: '%' },
  {
    extensions: ['.sig'],
    syntax: colouredBy(highlightSignal),
    lineComment: '--',
    checkWith: 'program errors',
    keywords: [...SIGNAL_KEYWORDS],
  },
  {
    extensions: ['.ilts'],
    syntax: colouredBy(highlightIlts),
    lineComment: '--',
    checkWith: 'program errors',
    keywords: [...ILTS_KEYWORDS],
  },
  {
    extensions: ['.dot', '.gv'],
    syntax: colouredBy(highlightDot),
    lineComment: '//',
    checkWith: 'dot errors',
  },
  { extensions: ['.v', '.sv'], syntax: colouredBy(highlightVerilog), lineComment: '//' },
  {
    extensions: ['.noc.yaml', '.noc.yml'],
    syntax: yaml(),
    lineComment: '#',
    checkWith: 'noc lint',
    schema: NETWORK_SCHEMA,
  },
  {
    extensions: ['.cfg'],
    syntax: [],
    lineComment: '//',
    checkWith: 'noc lint',
    symbolsWith: 'booksim symbols',
  },
  {
    extensions: ['.tdma.yaml', '.tdma.yml'],
    syntax: yaml(),
    lineComment: '#',
    checkWith: 'tdma lint',
    schema: TDMA_SCHEMA,
  },
  {
    extensions: ['.system.yaml', '.system.yml'],
    syntax: yaml(),
    lineComment: '#',
    checkWith: 'system lint',
    schema: SYSTEM_SCHEMA,
  },
  { extensions: ['.net'], syntax: colouredBy(highlightEitherNet), lineComment: '#', checkWith: 'net errors' },
  { extensions: ['.bnet'], syntax: colouredBy(highlightBnet), lineComment: '#', checkWith: 'bool lint' },
  { extensions: ['.sbml'], syntax: [], checkWith: 'bool lint' },
  ...EQUIV_LANGUAGES,
  ...PARAMS_LANGUAGES,
  ...DERIVE_LANGUAGES,
  ...ATLANTIF_LANGUAGES,
  { extensions: ['.exp'], syntax: [], lineComment: '#' },
  { extensions: ['.pnml'], syntax: [], checkWith: 'petri convert' },
  {
    extensions: ['.sync'],
    syntax: colouredBy(highlightSync),
    lineComment: '--',
    checkWith: 'sync lint',
    keywords: [...SYNC_KEYWORDS],
  },
];

export function languageOf(fileName: string): Language | undefined {
  return LANGUAGES.find((language) => hasExtension(fileName, language.extensions));
}
