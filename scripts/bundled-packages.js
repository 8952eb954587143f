/**
 * A bundler plugin that lists, in `bundled.json`, the folders of the packages that have code in the output.
 * The notices are made from these lists.
 * @returns {import('rolldown').Plugin}
 */
export function listBundledPackages() {
  return {
    name: 'list-bundled-packages',
    generateBundle(_, bundle) {
      const folders = Object.values(bundle)
        .flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []))
        .flatMap(
          (id) =>
            /node_modules\/(.*\/node_modules\/)?(@[^/]+\/)?[^/]+/.exec(id.replaceAll('\\', '/'))?.[0] ?? [],
        );
      this.emitFile({
        type: 'asset',
        fileName: 'bundled.json',
        source: JSON.stringify([...new Set(folders)]),
      });
    },
  };
}
