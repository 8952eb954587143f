import type { VNode } from 'preact';
import { amount } from '../figures/html.js';
import type { Diagnostic } from '../spec/diagnostics.js';
import type { Place } from './editor.js';

interface Props {
  readonly diagnostics: readonly Diagnostic[];
  /** Whether finding nothing means that nothing is wrong. */
  readonly checked: boolean;
  /** The open file, to whose problems a click leads. */
  readonly path: string;
  readonly onPick: (place: Place) => void;
}

function tally(diagnostics: readonly Diagnostic[]): string {
  const counts = (['error', 'warning'] as const).flatMap((severity) => {
    const { length } = diagnostics.filter((found) => found.severity === severity);
    return length > 0 ? amount(length, severity) : [];
  });
  return counts.join(', ') || 'No problems';
}

export function Problems({ diagnostics, checked, path, onPick }: Props): VNode {
  return (
    <section class="problems" aria-label="Problems">
      <header aria-live="polite">
        {checked || diagnostics.length > 0 ? tally(diagnostics) : 'Not checked'}
      </header>
      <ul>
        {diagnostics.map(({ severity, message, hint, location }) => (
          <li>
            <button onClick={() => location?.file === path && onPick({ ...location })}>
              <span class={severity}>{severity}</span>
              <span class="place">
                {location &&
                  `${location.file === path ? '' : `${location.file}:`}${location.line}:${location.column}`}
              </span>
              <span>
                {message}
                {hint && <span class="hint">{hint}</span>}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
