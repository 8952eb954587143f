import { TIMED_SECTIONS } from '../../figures/timed/sections.js';
import type { TimedView } from '../../figures/timed/view.js';
import type { ResultView } from '../views.js';

export const CONDITION_VIEW: ResultView<TimedView> = {
  sections: TIMED_SECTIONS,
  // The stepper runs untimed processes only.
  trace: () => undefined,
  whatIf: {
    shapes: '[data-at]',
    invitation: () => 'Click a point to check it.',
    change({ condition }, call, shape) {
      const held = Object.entries(condition!.plane!.held).map(([name, value]) => `${name}=${value}`);
      return { ...call, options: { ...call.options, at: [[shape.at, ...held].join(',')] } };
    },
  },
};
