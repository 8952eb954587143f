// The waveforms of a check, one property at a time.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { traceTitle } from '../../figures/check/sections.js';
import type { CheckView } from '../../figures/check/view.js';
import { loopText } from '../../figures/circuit/waveform.js';
import type { PanelProps } from '../views.js';
import { Waveform } from './waveform.js';

export const hasWaveform = ({ properties }: CheckView): boolean =>
  properties.some(({ waveform }) => waveform);

export function TraceWaveformPanel({ view, run }: PanelProps<CheckView>): VNode {
  const [chosen, choose] = useState<string>();
  const traced = view.properties.filter(({ waveform }) => waveform);
  const property =
    traced.find(({ name }) => name === chosen) ??
    traced.find(({ verdict }) => verdict === 'fails') ??
    traced[0];
  return (
    <div class="panel">
      <div class="controls">
        <select
          aria-label="Trace"
          value={property.name}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {traced.map((other) => (
            <option value={other.name}>{traceTitle(other)}</option>
          ))}
        </select>
        <span class="hint">{loopText(property.waveform!)}</span>
      </div>
      <Waveform key={`${run.id} ${property.name}`} waveform={property.waveform!} opensAtEnd />
    </div>
  );
}
