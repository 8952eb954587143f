import { useEffect, useState } from 'preact/hooks';
import type { RunOutcome, RunRequest } from '../main/bridge.js';
import type { Diagnostic } from '../spec/diagnostics.js';

const TYPING_PAUSE_MS = 200;

export interface Checked {
  /** The text that was checked last, if any was. */
  readonly text?: string;
  readonly diagnostics: readonly Diagnostic[];
}

const UNCHECKED: Checked = { diagnostics: [] };

function diagnosticsOf(outcome: Exclude<RunOutcome, { kind: 'cancelled' }>): readonly Diagnostic[] {
  if (outcome.kind === 'finished') return outcome.result.diagnostics;
  return [
    { severity: 'error', message: `the check crashed: ${outcome.message}`, hint: 'this is a bug in Weft' },
  ];
}

/** Runs a checking job whenever the typing pauses. */
export function useDiagnostics(request: RunRequest | undefined, text: string): Checked {
  const [checked, setChecked] = useState(UNCHECKED);
  useEffect(() => {
    if (!request || text.trim() === '') return setChecked({ diagnostics: [] });
    let wanted = true;
    const timer = setTimeout(async () => {
      const outcome = await weft.check(request);
      if (wanted && outcome.kind !== 'cancelled') setChecked({ text, diagnostics: diagnosticsOf(outcome) });
    }, TYPING_PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [JSON.stringify(request), text]);
  return checked;
}

/** A run repeats what the live check found, and may add to it. */
export function mergeDiagnostics(
  live: readonly Diagnostic[],
  fromRun: readonly Diagnostic[] = [],
): Diagnostic[] {
  const keyed = [...live, ...fromRun].map(
    (found) => [`${found.location?.start} ${found.message}`, found] as const,
  );
  return [...new Map(keyed).values()];
}
