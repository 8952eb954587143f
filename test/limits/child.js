// Runs the trials that `supervisor.ts` sends, so that a hang or a full heap ends only this process.
import { formatDiagnostic, runJob } from '../../dist/library.js';

const copiesOf = ({ text, times, numbered }) =>
  numbered
    ? Array.from({ length: times }, (_, copy) => text.replaceAll(numbered, numbered + copy)).join('')
    : text.repeat(times);

const written = (pieces) =>
  [pieces]
    .flat()
    .map((piece) => (typeof piece === 'string' ? piece : copiesOf(piece)))
    .join('');

process.on('disconnect', () => process.exit());
process.on('message', async ({ files, ...request }) => {
  const texts = Object.fromEntries(Object.entries(files).map(([name, pieces]) => [name, written(pieces)]));
  const before = process.cpuUsage();
  let outcome;
  try {
    const { status, summary, diagnostics } = await runJob({ ...request, texts, sealed: true });
    // What the command would print.
    const message = diagnostics.map(formatDiagnostic).join('\n');
    const printed = message.length + JSON.stringify(summary).length;
    outcome = { status, message: message.slice(0, 1000), printed };
  } catch (error) {
    outcome = { status: 'crash', message: String(error?.stack).slice(0, 1000) };
  }
  const { user, system } = process.cpuUsage(before);
  process.send({ ...outcome, seconds: (user + system) / 1e6 });
});
