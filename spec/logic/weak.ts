// Weak modalities, which let internal steps pass unseen, as regular formulas.
import { andAction, matchesTau, notAction, tauAction } from './actions.js';
import type { Regular } from './formula.js';

/** Any number of internal steps may come first, and after each action. An internal action is any number of them. */
export function weakened(whole: Regular): Regular {
  const { span } = whole;
  const tau = tauAction(span);
  const silence: Regular = { kind: 'star', body: { kind: 'action', action: tau, span }, span };
  const weaken = (regular: Regular): Regular => {
    switch (regular.kind) {
      case 'nil':
        return regular;
      case 'action': {
        if (!matchesTau(regular.action))
          return { kind: 'sequence', parts: [silence, regular, silence], span };
        const visible = weaken({
          ...regular,
          action: andAction(regular.span, regular.action, notAction(span, tau)),
        });
        return { kind: 'choice', parts: [silence, visible], span };
      }
      case 'sequence':
      case 'choice':
        return { ...regular, parts: regular.parts.map(weaken) };
      case 'if':
        return { ...regular, then: weaken(regular.then), otherwise: weaken(regular.otherwise) };
      case 'case':
        return {
          ...regular,
          arms: regular.arms.map(({ pattern, body }) => ({ pattern, body: weaken(body) })),
        };
      default:
        return { ...regular, body: weaken(regular.body) };
    }
  };
  return { kind: 'sequence', parts: [silence, weaken(whole)], span };
}
