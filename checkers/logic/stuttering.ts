// Which formulas cannot tell branching bisimilar models apart, so that a reduction of internal steps is sound for them.
// The rule is the modal fragment of Mateescu and Wijs, "Property-Dependent Reductions Adequate with
// Divergence-Sensitive Branching Bisimilarity", without its test for divergence.
import { matchesTau } from '../../spec/logic/actions.js';
import { partsOf, type Formula, type Regular } from '../../spec/logic/formula.js';
import type { Span } from '../../spec/source.js';

/** A step that may count internal transitions, or that must be taken with none before it. */
export function sensitiveStep(formula: Formula): Span | undefined {
  let found: Span | undefined;
  const inspect = (part: Formula): void => {
    if ('regular' in part) follow(part.regular, false);
    for (const inner of 'regular' in part ? partsOf(part).slice(1) : partsOf(part)) inspect(inner as Formula);
  };
  /** `slack` says that any number of internal steps can have come just before. Returns the same for just after. */
  const follow = (regular: Regular, slack: boolean): boolean => {
    const each = (parts: readonly Regular[], given: boolean): boolean =>
      parts.map((part) => follow(part, given)).every(Boolean);
    if ('condition' in regular) inspect(regular.condition);
    switch (regular.kind) {
      case 'nil':
        return slack;
      case 'action':
        // `false` matches nothing, wherever it stands.
        if (regular.action.text === 'false') return true;
        if (!slack || matchesTau(regular.action)) found ??= regular.span;
        return false;
      case 'sequence':
        return regular.parts.reduce((before, part) => follow(part, before), slack);
      case 'choice':
        return each(regular.parts, slack);
      case 'if':
        return each([regular.then, regular.otherwise], slack);
      case 'case':
        return each(partsOf(regular) as Regular[], slack);
      case 'let':
        return follow(regular.body, slack);
      default: {
        const { body } = regular;
        if (regular.kind === 'star' && body.kind === 'action' && matchesTau(body.action)) return true;
        const after = follow(body, slack);
        if (slack && !after) follow(body, false);
        return slack && after;
      }
    }
  };
  inspect(formula);
  return found;
}
