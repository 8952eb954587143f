import { readFileSync } from 'node:fs';
import { DOMParser } from '@xmldom/xmldom';
import { expect, test } from 'vitest';
import { CLASSES_SECTIONS } from '../../figures/petri/sections.js';
import { MAPPING_SECTIONS } from '../../figures/tdm/mapping.js';
import { TDM_SECTIONS } from '../../figures/tdm/sections.js';
import { TDMA_SECTIONS } from '../../figures/tdma/sections.js';
import { runJob } from '../../jobs/run.js';

const NAME = '<b>&';
const CAMERA = readFileSync('examples/camera.tdma.yaml', 'utf8').replaceAll('video', `'${NAME}'`);
const MESH = 'examples/mesh.noc.yaml';
const texts = {
  'a.tdma.yaml': CAMERA,
  'a.noc.yaml': `topology: { kind: custom, links: ["a&b<>hub", "c<>hub"] }`,
  'a.csv': `src,dst,bandwidth\n${NAME},b,3\nb,c,2\nc,${NAME},1\n`,
  'a.net': `pl {${NAME}} (5) tr t [1,2] {${NAME}}*2 q?-1 -> tr u q?1 ->`,
};

test.each([
  ['noc tdm', ['a.noc.yaml'], { compare: true }, TDM_SECTIONS],
  ['noc tdm', [MESH, 'topology={kind: torus, size: [8, 8]}'], { iterations: 0, cyclic: true }, TDM_SECTIONS],
  ['noc map', ['a.csv'], { torus: '2x2' }, MAPPING_SECTIONS],
  ['tdma verify', ['a.tdma.yaml', 'cores.host.poll={send: control}'], {}, TDMA_SECTIONS],
  ['tdma verify', ['a.tdma.yaml'], { maxStates: 1 }, TDMA_SECTIONS],
  ['tdma sim', ['a.tdma.yaml', 'slots.R1.period=40'], {}, TDMA_SECTIONS],
  ['tdma sim', ['a.tdma.yaml', 'slots={}'], { until: 0 }, TDMA_SECTIONS],
  ['petri classes', ['a.net'], {}, CLASSES_SECTIONS],
])('%s %j %j is drawn whole, with names as text', async (command, inputs, options, sections) => {
  const { view } = await runJob({ command, inputs, options, texts });
  for (const { title, draw } of sections) {
    const markup = String(await draw(view, 600));
    expect(markup, title).not.toMatch(/NaN|Infinity|undefined|<b>|width="-/);
    expect(markup.length, title).toBeLessThan(4_000_000);
    expect(
      new DOMParser().parseFromString(`<p>${markup}</p>`, 'text/xml').documentElement.textContent,
    ).not.toBe('');
  }
});

test("a link's chart shows each flit in the slot in which it takes the link", async () => {
  const { view, summary } = await runJob({
    command: 'noc tdm',
    inputs: [MESH, 'topology.size=[3,1]'],
    options: { cyclic: true },
  });
  const drawn = String(await TDM_SECTIONS[1].draw(view, 600)).match(/slot \d+: [\d,]+ → \d,\d/g);
  const expected = summary.packets.flatMap(({ slot, route }) =>
    route.slice(1).map((_, hop) => `slot ${(slot + hop) % summary.period}: ${route[0]} → ${route.at(-1)}`),
  );
  expect(drawn.sort()).toEqual(expected.sort());
});
