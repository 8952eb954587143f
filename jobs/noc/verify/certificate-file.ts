// A proof as a file. Checking one runs the checker alone, on the network as it is now.
import { z } from 'zod';
import { CertificateChecker } from '../../../checkers/routing/certificate.js';
import { InputError } from '../../../spec/diagnostics.js';
import { count } from '../../../spec/words.js';
import { parseJson } from '../../../spec/json.js';
import { BufferMap } from '../../../spec/network/buffers.js';
import { withFaults } from '../../../spec/network/faults.js';
import type { Network } from '../../../spec/network/network.js';
import type { Source } from '../../../spec/source.js';
import type { JobContext } from '../../job.js';
import type { Case } from './batch.js';
import type { Plan } from './plan.js';
import { caseName, type CaseName } from './summary.js';

const CERTIFICATE = z.object({
  format: z.literal('weft-certificate'),
  version: z.literal(1),
  vcs: z.int(),
  buffers: z.array(z.string()),
  cases: z.array(
    z.object({
      faults: z.array(z.string()),
      routers: z.array(z.array(z.int())).optional(),
      /** For each buffer in turn, those of its virtual channels. The checker tests them. */
      ranks: z.custom<readonly number[]>(Array.isArray),
    }),
  ),
});

export interface Certificate extends Omit<z.output<typeof CERTIFICATE>, 'cases'> {
  readonly cases: readonly (CaseName & { readonly ranks: readonly number[] })[];
}

function bufferNames({ topology }: Network): string[] {
  const buffers = new BufferMap(topology);
  return Array.from({ length: buffers.count }, (_, buffer) => buffers.name(buffer));
}

export function certificateOf(cases: readonly Case[], network: Network): Certificate {
  return {
    format: 'weft-certificate',
    version: 1,
    vcs: network.router.vcs,
    buffers: bufferNames(network),
    cases: cases.map((each) => ({ ...caseName(each, network), ranks: each.ranks! })),
  };
}

/** Throws an `InputError` unless the certificate proves every case of the plan. That is no verdict on the network. */
export function checkCertificate(source: Source, { network, cases }: Plan, context: JobContext): void {
  const reject = (
    why: string,
    hint = "'weft noc verify -o DIR' writes a new one, if the network holds",
  ): never => {
    throw InputError.of(`the certificate ${source.path} is rejected: ${why}`, hint);
  };
  const certificate = parse(source, reject);
  if (certificate.vcs !== network.router.vcs)
    reject(
      `it is for ${count(certificate.vcs, 'virtual channel')}, and the routers have ${network.router.vcs}`,
    );
  if (String(certificate.buffers) !== String(bufferNames(network))) reject('it is for another topology');
  const keyOf = ({ faults, routers = [] }: CaseName): string => [...faults, ...routers].join(' ');
  const ranksOf = new Map(certificate.cases.map((each) => [keyOf(each), each.ranks]));
  const checker = new CertificateChecker(network);
  for (let index = 0; index < cases.count; index++) {
    context.progress({ stage: 'checking the certificate', fraction: index / cases.count });
    const faults = cases.at(index);
    const key = keyOf(caseName({ faults }, network));
    const ranks =
      ranksOf.get(key) ??
      reject(
        `it has no case with ${key || 'nothing further'} faulty`,
        'give the --faults and --routers that it was made with',
      );
    const objection = checker.objection(
      withFaults(network, faults),
      { ranks, delivers: true },
      context.checkpoint,
    );
    if (objection) reject(key ? `with ${key} faulty, ${objection}` : objection);
  }
}

function parse(source: Source, reject: (why: string) => never): Certificate {
  const value = parseJson(source) as { version?: unknown } | null | undefined;
  if (value === undefined) reject('it is not JSON');
  if (Number(value?.version) > 1) reject('it was written by a later Weft');
  const { data, error } = CERTIFICATE.safeParse(value);
  return data ?? reject(`'${error.issues[0].path.join('.') || 'format'}' is missing or malformed`);
}
