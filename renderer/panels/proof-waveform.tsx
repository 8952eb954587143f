// The run in which a circuit breaks its specification.
import type { VNode } from 'preact';
import type { CircuitProofView } from '../../figures/prove/view.js';
import type { PanelProps } from '../views.js';
import { Waveform } from './waveform.js';

export function ProofWaveformPanel({ view, run }: PanelProps<CircuitProofView>): VNode {
  return (
    <div class="panel">
      <Waveform key={run.id} waveform={view.failure!.waveform} opensAtEnd />
    </div>
  );
}
