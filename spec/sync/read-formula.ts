// From a formula's text to negation normal form, with its quantifiers expanded.
import type { Directory } from './directory.js';
import type { Expansion, Scope } from './expansion.js';
import type { Formula } from './formula.js';
import type { FormulaSyntax } from './syntax.js';

export function readFormula(
  whole: FormulaSyntax,
  outer: Scope,
  directory: Directory,
  expansion: Expansion,
): Formula {
  function read(syntax: FormulaSyntax, scope: Scope, positive: boolean): Formula {
    expansion.spend(syntax.span);
    const junction = (isAnd: boolean): 'and' | 'or' => (isAnd === positive ? 'and' : 'or');
    switch (syntax.kind) {
      case 'constant':
        return { kind: 'constant', value: syntax.value === positive };
      case 'proposition': {
        const { owner, proposition, span } = syntax;
        const component = owner
          ? directory.automaton(owner, scope)
          : directory.owner(proposition, scope, (automaton, name) => `${automaton}.${name}`);
        const literal = directory.literal(component, { proposition, positive }, scope);
        return { kind: 'literal', component, guard: directory.guard(component, [literal], span) };
      }
      case 'not':
        return read(syntax.operand, scope, !positive);
      case 'and':
      case 'or': {
        const operands = syntax.operands.map((operand) => read(operand, scope, positive));
        return { kind: junction(syntax.kind === 'and'), operands };
      }
      case 'implies': {
        const operands = [read(syntax.left, scope, !positive), read(syntax.right, scope, positive)];
        return { kind: junction(false), operands, premise: positive ? syntax.left.span : undefined };
      }
      case 'forall':
      case 'exists': {
        const operands: Formula[] = [];
        expansion.repeat(syntax.repetition, scope, (inner) =>
          operands.push(read(syntax.body, inner, positive)),
        );
        const kind = junction(syntax.kind === 'forall');
        return operands.length > 0 ? { kind, operands } : { kind: 'constant', value: kind === 'and' };
      }
      case 'until': {
        if (!positive)
          expansion.fail(
            syntax.span,
            "a temporal operator cannot stand under 'not' or before 'implies': that would speak of some path, not of all",
            "AG and AF bind as tightly as 'not', so write 'AG (p implies q)' with its brackets",
          );
        const [left, right] = [read(syntax.left, scope, true), read(syntax.right, scope, true)];
        return { kind: 'until', weak: syntax.weak, left, right };
      }
    }
  }
  return read(whole, outer, true);
}
