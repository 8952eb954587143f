// What Weft ships of other people's code, from the build's own lists. `npm run notices` writes NOTICES.md, and a
// test keeps it current. The build puts the licences' full texts in dist/licences.txt.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packagePath } from '../jobs/installation.js';

export interface ShippedPackage {
  readonly name: string;
  readonly version: string;
  readonly license: string;
  /** The package's licence files, if it has any. */
  readonly text: string;
  readonly isBundled: boolean;
}

const BUNDLES = ['dist', 'out/main', 'out/renderer'];

const readJson = <Value>(...path: string[]): Value =>
  JSON.parse(readFileSync(packagePath(join(...path)), 'utf8'));

function described(folder: string, isBundled: boolean): ShippedPackage {
  const { name, version, license } = readJson<ShippedPackage>(folder, 'package.json');
  const files = readdirSync(packagePath(folder)).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const texts = files.sort().map((file) => readFileSync(packagePath(join(folder, file)), 'utf8').trim());
  return { name, version, license, text: texts.join('\n\n'), isBundled };
}

export function shippedPackages(): ShippedPackage[] {
  const bundled = new Set(BUNDLES.flatMap((folder) => readJson<string[]>(folder, 'bundled.json')));
  const { packages } = readJson<{ packages: Record<string, { dev?: boolean }> }>('package-lock.json');
  const installed = Object.keys(packages).filter(
    (folder) => folder && !packages[folder].dev && existsSync(packagePath(folder)),
  );
  return [...new Set([...bundled, ...installed])]
    .sort()
    .map((folder) => described(folder, bundled.has(folder)));
}

export function licenceTexts(): string {
  const sections = shippedPackages().map(
    ({ name, version, license, text }) =>
      `==== ${name} ${version} (${license})\n\n${text || 'See NOTICES.md.'}\n`,
  );
  return sections.join('\n');
}

const INTRODUCTION = `# Notices

Weft is under the [MIT licence](LICENSE). It ships the work below, each under its own licence. The packages' licence
texts are in \`dist/licences.txt\`, in the tarball and the desktop app alike. This page is made by \`npm run notices\`.

## Programs inside the packages

| Program | Ships in | Copyright | Licence and source |
|---|---|---|---|
| Yosys | \`@yowasp/yosys\`, built by the YoWASP project | Claire Xenia Wolf | ISC; <https://github.com/YosysHQ/yosys>. The desktop app has the text in \`yosys-licence.txt\` |
| ABC | the same | The Regents of the University of California | a permissive licence of its own; \`copyright.txt\` in <https://github.com/berkeley-abc/abc> |
| The libraries of those two, among them MiniSat, Glucose, CaDiCaL, Kissat and CUDD | the same | their authors | stated beside each, in Yosys's \`libs/\` and ABC's \`src/\` |
| HiGHS | \`highs\` | HiGHS | MIT; <https://github.com/ERGO-Code/HiGHS> |
| SQLite | \`better-sqlite3\` | none | public domain; <https://sqlite.org> |
| Eclipse Layout Kernel | \`elkjs\` | its contributors | Weft takes it under the Eclipse Public License 2.0, and does not change it. Its source is available under that licence from <https://github.com/kieler/elkjs> and <https://github.com/eclipse/elk> |
| Electron, with Chromium and Node | the desktop app only | Electron's contributors, GitHub Inc. and others | MIT and others. The app holds Electron's licence file and \`LICENSES.chromium.html\` |

## Packages

A bundled package has code in Weft's own files. The others are installed beside Weft.

| Package | Version | Licence | Bundled |
|---|---|---|---|
`;

export function notices(): string {
  const rows = shippedPackages().map(
    ({ name, version, license, isBundled }) =>
      `| ${name} | ${version} | ${license} | ${isBundled ? 'yes' : 'no'} |\n`,
  );
  return INTRODUCTION + rows.join('');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(packagePath('NOTICES.md'), notices());
