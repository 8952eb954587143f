import { yaml } from '@codemirror/lang-yaml';
import type { Extension } from '@codemirror/state';
import { highlightLotos, highlightVerilog } from '../figures/highlight.js';
import { hasExtension } from '../jobs/schema.js';
import { colouredBy } from './colouring.js';

export interface Language {
  readonly extensions: readonly string[];
  /** `colouredBy` one of Weft's highlighters, or any CodeMirror language. */
  readonly syntax: Extension;
  readonly lineComment?: string;
  /** The job whose diagnostics are shown while typing. */
  readonly checkWith?: string;
}

/** A file of no language here is edited as plain text. */
const LANGUAGES: readonly Language[] = [
  {
    extensions: ['.lotos', '.lot'],
    syntax: colouredBy(highlightLotos),
    lineComment: '--',
    checkWith: 'lint',
  },
  { extensions: ['.v'], syntax: colouredBy(highlightVerilog), lineComment: '//' },
  { extensions: ['.noc.yaml', '.noc.yml'], syntax: yaml(), lineComment: '#', checkWith: 'noc lint' },
  { extensions: ['.cfg'], syntax: [], lineComment: '//', checkWith: 'noc lint' },
];

export function languageOf(fileName: string): Language | undefined {
  return LANGUAGES.find((language) => hasExtension(fileName, language.extensions));
}
