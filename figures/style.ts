import { MONOSPACE } from './svg.js';

/** The colours, and the look of what `html.ts` and `highlight.ts` make. Reports and the window share it. */
export const FIGURE_STYLE = `
:root {
  color-scheme: light dark;
  --mono: ${MONOSPACE};
  --paper: #ffffff; --panel: #f4f5f7; --rule: #dcdfe4; --ink: #1c2128; --muted: #5c6570; --accent: #0067a3;
  --keyword: #8a3aa8; --type: #0067a3; --number: #a35200; --string: #00745a; --operator: #b8352c;
  font: 13px/1.5 system-ui, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif;
  color: var(--ink);
  background: var(--paper);
}
@media (prefers-color-scheme: dark) {
  :root {
    --paper: #16191e; --panel: #1e2229; --rule: #323842; --ink: #dde2e9; --muted: #949eab; --accent: #56b4e9;
    --keyword: #d2a0f0; --type: #6cc0f0; --number: #f0b35a; --string: #5fd0ac; --operator: #ff9685;
  }
}
code, pre { font: 12px/1.5 var(--mono); }
h3 { margin: 22px 0 6px; font-size: 13px; }
ul { margin: 0; padding-left: 20px; }
figure { margin: 0 0 12px; overflow-x: auto; }
figure svg { display: block; }
td > svg { display: inline-block; vertical-align: middle; }
.waves { display: flex; }
.waves > svg { flex: none; }
.caption { margin: 0 0 12px; color: var(--muted); }
summary { margin-bottom: 6px; color: var(--muted); cursor: pointer; }
table { border-collapse: collapse; }
th, td { padding: 3px 20px 3px 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: baseline; }
th { color: var(--muted); font-weight: 500; white-space: nowrap; }
.muted { color: var(--muted); }
.unbroken { white-space: nowrap; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.facts { display: flex; flex-wrap: wrap; gap: 8px; margin: 0 0 12px; }
.facts div { min-width: 52px; padding: 7px 12px; border-radius: 6px; background: var(--panel); }
.facts dt { color: var(--muted); font-size: 12px; }
.facts dd { margin: 0; font-size: 20px; font-weight: 600; }
.listing { display: flex; border-radius: 6px; background: var(--panel); }
.listing pre { margin: 0; padding: 10px; overflow-x: auto; }
.listing .numbers { flex: none; color: var(--muted); text-align: right; user-select: none; }
.tok-keyword { color: var(--keyword); }
.tok-typeName, .tok-propertyName { color: var(--type); }
.tok-number, .tok-bool, .tok-atom { color: var(--number); }
.tok-string { color: var(--string); }
.tok-operator, .tok-meta { color: var(--operator); }
.tok-comment { color: var(--muted); font-style: italic; }
`;
