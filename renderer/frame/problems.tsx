import type { VNode } from 'preact';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { checked, problems } from '../state/checks.js';
import { activeId, baseName, goTo, tabs } from '../state/sources.js';
import { handleListKeys } from './controls.js';

function tally(diagnostics: readonly Diagnostic[]): string {
  const counts = (['error', 'warning'] as const).flatMap((severity) => {
    const { length } = diagnostics.filter((found) => found.severity === severity);
    return length > 0 ? count(length, severity) : [];
  });
  return counts.join(', ') || 'No problems';
}

/** A mistake in an option or an override has no place in a file. */
const hasPlace = ({ location }: Diagnostic): boolean =>
  location !== undefined && !location.file.startsWith('<');

function Problem({ found }: { readonly found: Diagnostic }): VNode {
  const { severity, message, hint, location } = found;
  const file = location && location.file !== activeId.value ? `${baseName(location.file)}:` : '';
  return (
    <li
      role="option"
      tabIndex={-1}
      onClick={() => hasPlace(found) && goTo({ ...location!, id: location!.file })}
    >
      <span class={severity}>{severity}</span>
      <span class="place">
        {hasPlace(found) ? `${file}${location!.line}:${location!.column}` : 'options'}
      </span>
      <span>
        {message}
        {hint && <span class="hint">{hint}</span>}
      </span>
    </li>
  );
}

/** The problems of the source in front and of the shown run, then the errors in other tabs. */
export function Problems(): VNode {
  const isHere = ({ location }: Diagnostic): number => Number(location?.file === activeId.value);
  const isAside = ({ severity, location }: Diagnostic): boolean =>
    severity === 'warning' && tabs.value.some((id) => id === location?.file && id !== activeId.value);
  const all = problems.value.filter((found) => !isAside(found)).sort((a, b) => isHere(b) - isHere(a));
  return (
    <section class="problems" aria-label="Problems">
      <header aria-live="polite">
        {all.length > 0 || checked.value.has(activeId.value ?? '') ? tally(all) : 'Not checked'}
      </header>
      {all.length > 0 && (
        <ul role="listbox" aria-label="Problems" tabIndex={0} onKeyDown={handleListKeys}>
          {all.map((found) => (
            <Problem found={found} />
          ))}
        </ul>
      )}
    </section>
  );
}
