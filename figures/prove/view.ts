import type { VerdictName } from '../../spec/lts/verdict.js';
import type { WaveformView } from '../circuit/view.js';

/** A rule that a proof decides. One that has no verdict was not looked at any further, since another fails. */
export interface Claim {
  readonly name: string;
  readonly meaning: string;
  readonly verdict?: VerdictName;
}

export interface CircuitProofView {
  readonly top: string;
  readonly verdict: VerdictName;
  /** One sentence. */
  readonly explanation: string;
  readonly claims: readonly Claim[];
  /** How it was proved, or how far the search got. */
  readonly remarks: readonly string[];
  readonly assumptions: readonly string[];
  readonly sourceName: string;
  readonly sourceText: string;
  readonly verilog: string;
  readonly failure?: {
    readonly cycle: number;
    readonly events: readonly { readonly cycle: number; readonly label: string }[];
    readonly waveform: WaveformView;
    readonly testbench: string;
  };
}
