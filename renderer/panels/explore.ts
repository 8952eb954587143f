import type { ExploreView } from '../../figures/explore/sections.js';
import { SYNTH } from '../../jobs/circuit/schema.js';
import type { WhatIf } from '../views.js';

export const PICK_POINT: WhatIf<ExploreView> = {
  shapes: '[data-point]',
  invitation: () => 'Click a circuit to synthesise it.',
  change({ points }, { inputs, options }, shape) {
    const { units, clock } = points[Number(shape.point)];
    const kept = Object.entries(options).filter(([key]) => key in SYNTH.options && key !== 'timeLimit');
    const chosen = {
      ...(units.length > 0 && { units }),
      ...(clock !== undefined && { clock: String(clock) }),
    };
    return { command: SYNTH.command, inputs, options: { ...Object.fromEntries(kept), ...chosen } };
  },
};
