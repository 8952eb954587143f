import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { format } from 'prettier';
import { describe, expect, test } from 'vitest';
import { readSource } from '../../../jobs/files.js';
import { InputError } from '../../../spec/diagnostics.js';
import { readApplication } from '../../../spec/network/application.js';
import { jsonSchemaOf } from '../../../spec/network/yaml/explain.js';
import { NETWORK_FILE } from '../../../spec/network/yaml/schema.js';
import { Source } from '../../../spec/source.js';
import { referenceData } from '../../support/judges.js';
import { errorOf, loadFiles, network } from '../../support/network.js';

const MESH = 'topology:\n  kind: mesh\n  size: [4, 4]\n';
const CFG = 'topology = mesh; // a comment\nk = 4;\nrouting_function = dor;\n';

describe('.noc.yaml', () => {
  test('only the topology is required', async () => {
    const { routing, router, traffic, faults } = await network(`${MESH}router:\nfaults:\n`);
    expect({ routing, router, traffic, faults }).toMatchObject({
      routing: { name: 'xy' },
      router: { vcs: 2, buffer: 4, flitBits: 32, ejectionVcs: 1 },
      traffic: {
        load: { pattern: { kind: 'uniform' }, rate: 0.2, messages: [{ flits: 4 }], selfTraffic: true },
      },
      faults: [],
    });
  });

  test('overrides replace values, make sections and reach into lists', async () => {
    const overrides = [
      'topology.size=[8,2]',
      'topology.size[1]=3',
      'router.vcs=4',
      'faults=["1,0<>0,0"]',
      'router.vcs=6',
    ];
    const { topology, router, faults } = (await loadFiles({ 'a.noc.yaml': MESH }, ...overrides)).network;
    expect([topology.size, router.vcs, faults.length]).toEqual([[8, 3], 6, 2]);
  });

  test.each([
    ['router:\n  bufer: 4', "a.noc.yaml:5:3: unknown key 'router.bufer'", "did you mean 'buffer'?"],
    ['vcs: 4', "4:1: unknown key 'vcs'", "did you mean 'router.vcs'?"],
    ['router:\n  bufer:', "5:3: unknown key 'router.bufer'", 'buffer'],
    ['routing: odd_even', '4:10:', "did you mean 'odd-even'?"],
    ['router: { vcs: 0 }', "4:16: 'router.vcs' takes a whole number from 1 to 32, not 0", ''],
    ['traffic: { rate: .nan }', "'traffic.rate' takes a number from 0 to 1", ''],
    ['faults: [1,0>0,0]', "4:10: 'faults[0]' takes text", 'in quotes'],
    ['faults: ["0,0>2,0"]', '4:10: there is no link from 0,0 to 2,0', '0,0>1,0'],
    ['faults: [{ link: "0,0>1,0", form: 3 }]', "unknown key 'faults[0].form'", "'from'"],
    ['faults: [{ link: "0,0>1,0", from: 9, until: 3 }]', "'until' must come after", ''],
    ['routing: table', 'table routing needs a file', 'table:'],
    ['table: gone.csv', '4:8: cannot read gone.csv', ''],
    ['routing: escape-vc\nrouter: { vcs: 1 }', 'needs 2 virtual channels', ''],
    ['traffic: { pattern: hotspot }', "needs 'traffic.hotspots'", ''],
    ['traffic: { bursts: { on: 1, off: 99 } }', 'more than one packet in a cycle', 'up to 0.04'],
    ['routing: xy\nrouting: yx', '5:1: map keys must be unique', ''],
    ['router: &a { vcs: *a }', 'holds itself', ''],
  ])('%j is refused', async (text, message, hint) => {
    const error = await errorOf({ 'a.noc.yaml': MESH + text });
    expect(error).toContain(message);
    expect(error).toContain(hint);
  });

  test.each([
    ['router.vsc=2', "<command line>:1:1: unknown key 'router.vsc'"],
    ['router.vcs=many', '<command line>:1:12:'],
    ['topology.size=[8,8', '<command line>:1:'],
    ['topology.size=[300,300]', 'the limit is 65536'],
    ['__proto__.x=1', "unknown key '__proto__'"],
    ['0.3', 'is not an override'],
  ])('the override %s is refused', async (override, message) => {
    expect(await errorOf({ 'a.noc.yaml': MESH }, override)).toContain(message);
  });

  test("the editors' schema is the one that is checked", async () => {
    const text = await format(JSON.stringify(jsonSchemaOf(NETWORK_FILE)), {
      parser: 'json',
      printWidth: 110,
    });
    await expect(text).toMatchFileSnapshot('../../../schemas/noc.schema.json');
  });
});

describe('custom graphs', () => {
  const FILES = {
    'g.csv': 'from;to;delay;both-ways\r\na;b;;yes\r\nb;c;3;\r\nc;a;;\r\n',
    'g.dot':
      'digraph { a -> b [dir=both]; subgraph s { edge [delay=3]; b -> c } /* back */ a -> "c" [dir=back] }',
    'g.graphml': `<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
      <key id="d0" for="edge" attr.name="delay"/><graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>
      <edge source="a" target="b" directed="false"/><edge source="b" target="c"><data key="d0">3</data></edge>
      <edge source="c" target="a"/></graph></graphml>`,
  };

  test.each([
    { links: ['a<>b', { link: 'b>c', delay: 3 }, 'c>a'] },
    ...Object.keys(FILES).map((file) => ({ file })),
  ])('%j', async (given) => {
    const { topology, routing } = await network({ topology: { kind: 'custom', ...given } }, FILES);
    expect(topology.links.map(({ from, to, delay }) => `${from}>${to}:${delay}`)).toEqual([
      '0>1:1',
      '1>0:1',
      '1>2:3',
      '2>0:1',
    ]);
    expect([topology.names, routing.name]).toEqual([['a', 'b', 'c'], 'up-down']);
  });

  test.each([
    ['g.dot', 'graph {\n a -- -- b }', 'g.dot:2:7: this is not a DOT graph'],
    ['g.dot', 'graph {\n a -- a }', 'g.dot:2:2: this link leads from a to itself'],
    ['g.dot', 'graph { a -- b [delay=0.5] }', "not '0.5'"],
    [
      'g.graphml',
      '<graphml><graph>\n<node id="a"/><edge source="a" target="z"/></graph></graphml>',
      "g.graphml:2:15: no <node> has the id 'z'",
    ],
    ['g.graphml', '<graphml><graph>\n</graphml>', 'not well-formed XML'],
    ['g.csv', 'from,to,dealy\n0,1,2', "did you mean 'delay'?"],
  ])('%s holding %j is refused', async (file, text, message) => {
    expect(await errorOf({ 'a.noc.yaml': { topology: { kind: 'custom', file } }, [file]: text })).toContain(
      message,
    );
  });

  test('a graph whose links all lead one way gets a warning', async () => {
    const { warnings } = await loadFiles({
      'a.noc.yaml': { topology: { kind: 'custom', links: ['0>1', '1>2'] } },
    });
    expect(warnings.map((warning) => warning.message)).toEqual(['no path leads from 1,0 to 0,0']);
  });
});

describe('application graphs', () => {
  test.each([
    'src,dst,bandwidth\n0,1,2.5\n1,2,70',
    '0,1,2.5\r1,2,70\r',
    'sep=;\r\nMy flows;;\r\n\r\n"Source";"Target";"Bandwidth (MB/s)"\r\n0;1;2,5\r\n;;\r\n1.0;2;7e1\r\n',
    '# flows\nbw\tto\tfrom\tnote\n2.5\t1\t0\tfast\n70\t2\t1',
    'src  dst  bandwidth\n0    1    2.5\n1    2    70\n',
  ])('%j', (text) => {
    expect(readApplication(new Source('f.csv', text)).edges).toEqual([
      { from: 0, to: 1, bandwidth: 2.5 },
      { from: 1, to: 2, bandwidth: 70 },
    ]);
  });

  test.each([
    ['0,1,"1,200"', 'f.csv:2:6: the comma'],
    ['#REF!,1,#REF!', "a spreadsheet's error"],
    ['0,1,#REF!', "a spreadsheet's error, not a bandwidth"],
    ['0,1,-3', 'not negative'],
    ['0,1', 'this row has no bandwidth'],
    ['0,1,"3', 'not closed'],
    ['', 'no rows'],
  ])('the row %j is refused', (row, message) => {
    expect(() => readApplication(new Source('f.csv', `src,dst,bandwidth\n${row}`))).toThrow(message);
  });

  test('every reference graph has its listed tasks, edges and bandwidth', (context) => {
    const folder = referenceData(context, 'apps');
    const rows = readFileSync(join(folder, 'index.tsv'), 'utf8').trim().split('\n').slice(1);
    expect(rows).toHaveLength(readdirSync(folder).length - 1);
    for (const [name, tasks, edges, , , total] of rows.map((row) => row.split('\t'))) {
      const graph = readApplication(readSource(join(folder, `${name}.csv`)));
      expect([graph.tasks.length, graph.edges.length], name).toEqual([Number(tasks), Number(edges)]);
      expect(graph.edges.reduce((sum, edge) => sum + edge.bandwidth, 0)).toBeCloseTo(Number(total), 2);
    }
  });
});

describe('BookSim files', () => {
  const load = (...overrides) => loadFiles({ config: CFG }, ...overrides);

  test("take BookSim's defaults", async () => {
    expect((await loadFiles({ config: 'routing_function=dim_order;' })).network).toMatchObject({
      topology: { kind: 'torus', size: [8, 8], links: { 0: { delay: 2 } } },
      router: {
        vcs: 16,
        buffer: 8,
        ejectionVcs: 16,
        vcAllocator: { kind: 'islip' },
        switchAllocator: { kind: 'islip' },
      },
      traffic: { load: { rate: 0.1, messages: [{ flits: 1 }] } },
      run: { seed: 0, latencyLimit: 500, schedule: { period: 1000, warmupPeriods: 3, maxPeriods: 10 } },
    });
  });

  test('give their rate in packets unless they say flits', async () => {
    const rateOf = async (...more) =>
      (await load('packet_size={{2,6}}', 'packet_size_rate={{3,1}}', ...more)).network.traffic.load.rate;
    expect(await rateOf()).toBeCloseTo(0.3);
    expect(await rateOf('injection_rate_uses_flits=1', 'injection_rate=1')).toBe(1);
  });

  test.each([
    'topology=flatfly',
    'routing_function=valiant',
    'vc_allocator=wavefront',
    'internal_speedup=1.7',
    'output_speedup=2',
    'priority=age',
    'classes=2',
    'subnets=2',
    'sim_type=batch',
    'buffer_policy=shared',
    'arb_type=matrix',
    'link_failures=2',
    'traffic=spiral',
    'seed=time',
  ])('%s is refused by name', async (override) => {
    expect(await errorOf({ config: CFG }, override)).toContain(
      `${override.replace('=', ' = ')} is not supported`,
    );
  });

  test('a key is accepted where it changes nothing, and refused where it would', async () => {
    expect((await load('internal_speedup=1.0', 'spec_check_cred=0', 'batch_size=9')).warnings).toEqual([]);
    expect(await errorOf({ config: CFG }, 'spec_check_cred=0', 'speculative=1')).toContain(
      'spec_check_cred = 0 is not supported',
    );
  });

  test.each(['alloc_iters=2', 'routing_function=min_adapt', 'st_final_delay=2', 'sim_power=1'])(
    '%s gets a warning',
    async (override) => {
      expect((await load(override)).warnings).toMatchObject([{ location: { lineText: override } }]);
    },
  );

  test.each([
    ['num_vc = 4;', "config:4:1: unknown key 'num_vc'"],
    ['num_vcs = 4\nn = 2;', "config:4:12: expected ';'"],
    ['num_vcs = 2.5;', "config:4:11: num_vcs takes a whole number from 1 to 32, not '2.5'"],
    ['k = 3; traffic = bitrev;', 'power of two'],
    ['max_samples = 3;', 'nothing would be measured'],
  ])('%j is refused', async (text, message) =>
    expect(await errorOf({ config: CFG + text })).toContain(message),
  );
});

test.each(['examples/radar.noc.yaml', 'examples/rules.noc.yaml', 'examples/table.noc.yaml', 'config'])(
  'damage to %s or its tables gives a diagnostic, never a crash',
  async (path) => {
    const tables = Object.fromEntries(
      ['radar-flows.csv', 'table-routes.csv'].map((name) => [
        `examples/${name}`,
        readFileSync(`examples/${name}`, 'utf8'),
      ]),
    );
    const whole = {
      [path]:
        path === 'config'
          ? `${CFG}traffic = hotspot({{1,2},{3,4}});\npacket_size = {{1,2}};`
          : readFileSync(path, 'utf8'),
      ...tables,
    };
    const edit = fc.tuple(
      fc.constantFrom(path, path, ...Object.keys(tables)),
      fc.nat(),
      fc.nat(6),
      fc.constantFrom('', ...'-:,"[]{}()*&!?#\n 0', '99999999999', 'null'),
    );
    let refused = 0;
    const survives = async ([name, at, cut, inserted]) => {
      const start = at % whole[name].length;
      const files = {
        ...whole,
        [name]: whole[name].slice(0, start) + inserted + whole[name].slice(start + cut),
      };
      await loadFiles(files).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        expect(error.diagnostics[0].location).toBeDefined();
        refused++;
      });
    };
    await fc.assert(fc.asyncProperty(edit, survives), {
      seed: 1,
      numRuns: Number(process.env.WEFT_PROPERTY_RUNS ?? 12) * 25,
    });
    expect(refused).toBeGreaterThan(20);
  },
);
