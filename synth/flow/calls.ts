// The call graph of a specification.
import type { Behaviour, BehaviourOf, Process } from '../../spec/process/model.js';
import { childrenOf } from '../../spec/process/syntax.js';

export interface CallSite {
  readonly node: BehaviourOf<'call'>;
  /** The innermost operator that stays in force after the call. Absent for a tail call. */
  readonly under?: BehaviourOf<'parallel' | 'enable' | 'disable'>;
  /** Whether it can be reached from its process's start with no event. */
  readonly immediate: boolean;
}

export class CallGraph {
  private readonly sites = new Map<Process, CallSite[]>();
  private readonly reached = [new Map<Process, Set<Process>>(), new Map<Process, Set<Process>>()];

  sitesIn(process: Process): readonly CallSite[] {
    if (!this.sites.has(process)) this.sites.set(process, findSites(process.body));
    return this.sites.get(process)!;
  }

  /** The processes that one or more calls lead to; with `immediately`, by calls with no event between. */
  reachableFrom(process: Process, immediately = false): ReadonlySet<Process> {
    const memo = this.reached[Number(immediately)];
    if (memo.has(process)) return memo.get(process)!;
    const found = new Set<Process>();
    const follow = (caller: Process): void => {
      for (const { node, immediate } of this.sitesIn(caller))
        if (immediate || !immediately) found.add(node.callee);
    };
    follow(process);
    for (const caller of found) follow(caller);
    memo.set(process, found);
    return found;
  }

  /** Whether a behaviour calls a recursive process. */
  mayLoop(node: Behaviour): boolean {
    const recursive = (process: Process): boolean => this.reachableFrom(process).has(process);
    return findSites(node).some((site) => [...this.reachableFrom(site.node.callee)].some(recursive));
  }

  /** Whether unfolding a call in search of its first event might never end. */
  loopsSilently(process: Process): boolean {
    return [...this.reachableFrom(process, true)].some((callee) =>
      this.reachableFrom(callee, true).has(callee),
    );
  }
}

function findSites(root: Behaviour): CallSite[] {
  const sites: CallSite[] = [];
  const pending: (Omit<CallSite, 'node'> & { node: Behaviour })[] = [{ node: root, immediate: true }];
  for (const { node, under, immediate } of pending) {
    if (node.kind === 'call') sites.push({ node, under, immediate });
    childrenOf<Behaviour>(node).forEach((child, i) => {
      const stays =
        node.kind === 'parallel' || (i === 0 && (node.kind === 'enable' || node.kind === 'disable'));
      const isEvent =
        ['action', 'internal', 'wait'].includes(node.kind) || (node.kind === 'enable' && i === 1);
      pending.push({
        node: child,
        under: stays ? (node as CallSite['under']) : under,
        immediate: immediate && !isEvent,
      });
    });
  }
  return sites;
}
