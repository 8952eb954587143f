import { expect, test } from 'vitest';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { runJob } from '../../jobs/run.js';
import { viewOf } from '../../renderer/views.js';

test.for(JOB_SCHEMAS)('$command has a view, or says why it is not in the window', (schema) => {
  const isOffered = schema.inputs[0]?.extensions !== undefined;
  expect(schema.commandLineOnly === undefined).toBe(isOffered);
  if (isOffered) expect(viewOf(schema.command)?.sections.length).toBeGreaterThan(0);
});

test.for([
  ['lint', 'gcd.lotos', 'synthesisable'],
  ['noc lint', 'tile.noc.yaml', '<svg'],
  ['tdma lint', 'camera.tdma.yaml', '2 routers'],
  ['sync export', 'token-ring.sync', 'Exported'],
  ['noc rtl', 'camera.tdma.yaml flows.video.latency=5', 'Gantt'],
])('the window draws %s %s', async ([command, words, expected]) => {
  const { view } = await runJob({ command, inputs: `examples/${words}`.split(' '), wantsView: true });
  const drawn = [];
  for (const { title, draw, isFor } of viewOf(command).sections)
    if (isFor?.(view) ?? true) drawn.push(title, await draw(view, 800));
  expect(drawn.join()).toContain(expected);
});
