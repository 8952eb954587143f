// The static checks that follow runs across units, after the appendix of Stöcker, Lang and Garavel's report.
import type { Module } from '../../../spec/atlantif/module.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { checkActivation } from './activation.js';
import { Usage } from './graph.js';
import { checkInitialisation } from './initialisation.js';
import { checkSharing } from './sharing.js';

/** Each check relies on those before it. */
export function checkFlows(module: Module, diagnostics: Diagnostics): void {
  const usage = new Usage(module);
  for (const check of [checkActivation, checkSharing, checkInitialisation])
    if (!diagnostics.failed) check(usage, diagnostics);
}
