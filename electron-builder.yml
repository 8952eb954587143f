# The desktop packages: `npm run package`. See docs/install.md.
appId: app.weft.workbench
productName: Weft
copyright: Copyright (c) The Weft authors
artifactName: weft-${version}-${os}-${arch}.${ext}
directories:
  buildResources: packaging
  output: build/release
icon: packaging/icon.svg
publish: null

# Jobs start processes and threads from these files, load WebAssembly and SQLite, and watch the examples.
# Those need real paths, which an archive does not give.
asar: false
# SQLite comes built for every system, against an interface that Electron shares with Node.
npmRebuild: false
electronLanguages: [en-US]
files:
  - '{dist,out,docs,examples,libraries,schemas}/**'
  - '{LICENSE,NOTICES.md,README.md}'
  - '!**/{.built,.typed,bundled.json}'
  - '!node_modules/better-sqlite3/{build,deps,src}'
  - '!node_modules/elkjs/lib/!(elk.bundled.js)'
  - '!node_modules/node-addon-api'
extraResources:
  - from: build/yosys-licence.txt
    to: yosys-licence.txt

fileAssociations:
  - ext: weft
    name: Weft project
    description: Weft project
    mimeType: application/x-weft-project
    role: Editor

linux:
  target: [AppImage, tar.gz]
  executableName: weft
  category: Development;Electronics
mac:
  target: { target: dmg, arch: [arm64, x64] }
  category: public.app-category.developer-tools
win:
  target: nsis
nsis:
  oneClick: false
  # Windows registers a file type only for an installation that serves every user.
  perMachine: true
  allowToChangeInstallationDirectory: true
