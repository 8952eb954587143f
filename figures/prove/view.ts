import type { WaveformView } from '../circuit/view.js';

export type ProofVerdict = 'holds' | 'fails' | 'unknown';

/** A rule that a proof decides. One that has no verdict was not looked at any further, since another fails. */
export interface Claim {
  readonly name: string;
  readonly meaning: string;
  readonly verdict?: ProofVerdict;
}

export interface CircuitProofView {
  readonly top: string;
  readonly verdict: ProofVerdict;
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
