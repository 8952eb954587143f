// A batch of a campaign's cases: what a thread is given, and what a shard stores.
import { holds, RoutingVerifier, type Outcome, type Proof } from '../../../checkers/routing/verify.js';
import type { FaultSet } from '../../../spec/network/faults.js';
import type { Network } from '../../../spec/network/network.js';
import type { JobRequest, JobResult } from '../../job.js';

export interface Case extends Omit<Outcome, 'proof'> {
  readonly faults: FaultSet;
  /** How deadlock was ruled out, if it was. */
  readonly method?: Proof['method'];
  readonly ranks?: readonly number[];
}

export interface Campaign {
  /** The same for all batches of one campaign, and for no other. */
  readonly digest: string;
  readonly network: Network;
  readonly scripts: number;
  /** Whether the cases that hold keep their ranks, for a certificate. */
  readonly keepsRanks: boolean;
}

export function checkCase(verifier: RoutingVerifier, faults: FaultSet, { keepsRanks }: Campaign): Case {
  const outcome = verifier.verify(faults);
  const { proof, ...rest } = outcome;
  const ranks = keepsRanks && holds(outcome) ? Array.from(proof!.ranks) : undefined;
  return { ...rest, faults, method: proof?.method, ranks };
}

export function batchRequest(campaign: Campaign, sets: readonly FaultSet[]): JobRequest {
  return { command: 'task: fault cases', inputs: [], options: { campaign, sets } };
}

/** A thread keeps its compiled routing and its simulator from one batch to the next. */
let warm: { readonly digest: string; readonly verifier: RoutingVerifier } | undefined;

export function answerBatch({ options }: JobRequest): JobResult<{ cases: Case[] }> {
  const { campaign, sets } = options as { campaign: Campaign; sets: FaultSet[] };
  const { digest, network, scripts } = campaign;
  if (warm?.digest !== digest) warm = { digest, verifier: new RoutingVerifier(network, { scripts }) };
  const cases = sets.map((faults) => checkCase(warm!.verifier, faults, campaign));
  return { status: 'done', summary: { cases }, text: '', diagnostics: [], files: [] };
}
