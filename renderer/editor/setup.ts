import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { highlightSelectionMatches, search, searchKeymap } from '@codemirror/search';
import type { Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, tooltips } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { minimalSetup } from 'codemirror';

const tint = (percent: number): string => `color-mix(in srgb, var(--accent) ${percent}%, transparent)`;

/** Built on the page's colour variables, so it follows the light or dark theme. */
const THEME = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: '12px/1.55 var(--mono)' },
  '.cm-content': { padding: '8px 0' },
  '.cm-lineWrapping .cm-line': { paddingLeft: 'calc(6px + 6ch)', textIndent: '-6ch' },
  '.cm-gutters': { border: 'none', background: 'var(--paper)', color: 'var(--muted)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '26px', padding: '0 6px' },
  '.cm-cursor': { borderLeftColor: 'var(--ink)' },
  '.cm-activeLine': { background: tint(7) },
  '.cm-selectionBackground': { background: `${tint(25)} !important` },
  '.cm-selectionMatch, &.cm-focused .cm-matchingBracket': { background: tint(18) },
  '.cm-searchMatch': { background: '#e69f0055' },
  '.cm-panels, .cm-tooltip': { borderColor: 'var(--rule)', background: 'var(--panel)', color: 'var(--ink)' },
  '.cm-textfield, .cm-button': {
    border: '1px solid var(--rule)',
    background: 'var(--paper)',
    fontSize: '12px',
  },
  '.cm-gutter-lint': { width: '12px' },
  '.cm-gutter-lint .cm-gutterElement': { padding: '3px 0 0 3px' },
  '.cm-lint-marker': { width: '10px', height: '10px' },
  '.cm-tooltip': { borderRadius: '5px', boxShadow: 'var(--shadow)' },
  '.cm-tooltip-autocomplete > ul > li[aria-selected]': {
    background: `${tint(25)} !important`,
    color: 'inherit !important',
  },
  '.cm-completionDetail': { color: 'var(--muted)', fontStyle: 'normal', marginLeft: '14px' },
  '.cm-completionIcon-keyword::after': { content: "'k' !important" },
  '.cm-diagnostic': { maxWidth: '480px' },
});

/** What the source editor and the read-only listings share. */
export const EDITOR_SETUP: Extension = [
  EditorView.cspNonce.of(document.querySelector<HTMLMetaElement>('meta[name=style-nonce]')!.content),
  minimalSetup,
  lineNumbers(),
  bracketMatching(),
  search({ top: true }),
  tooltips({ position: 'fixed' }),
  highlightSelectionMatches(),
  keymap.of(searchKeymap),
  syntaxHighlighting(classHighlighter),
  THEME,
];
