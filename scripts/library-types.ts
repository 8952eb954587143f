// The library's declarations as one small file: what `jobs/library.ts` exports, and the types that those name.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';
import { packagePath } from '../jobs/installation.js';

type Declaration = ts.InterfaceDeclaration | ts.TypeAliasDeclaration | ts.FunctionDeclaration;

const isDeclaration = (node: ts.Node): node is Declaration =>
  ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isFunctionDeclaration(node);

/** One file's declarations. It needs no type check, as every export states its type. */
function declarationsOf(path: string): ts.SourceFile {
  const { outputText } = ts.transpileDeclaration(readFileSync(path, 'utf8'), { fileName: path });
  return ts.createSourceFile(path, outputText, ts.ScriptTarget.Latest, true);
}

/** The names that a statement takes from another file. */
function borrowed(statement: ts.Statement): { name: string; from: string }[] {
  if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
  const names = ts.isImportDeclaration(statement)
    ? statement.importClause?.namedBindings
    : statement.exportClause;
  if (!statement.moduleSpecifier || !names || !('elements' in names)) return [];
  const target = (statement.moduleSpecifier as ts.StringLiteral).text.replace(/\.js$/, '.ts');
  const from = resolve(dirname(statement.getSourceFile().fileName), target);
  return names.elements.map(({ name }) => ({ name: name.text, from }));
}

function typesNamedIn(node: ts.Node): string[] {
  const names = node.getChildren().flatMap(typesNamedIn);
  if (ts.isTypeReferenceNode(node)) return [node.typeName.getText(), ...names];
  return ts.isExpressionWithTypeArguments(node) ? [node.expression.getText(), ...names] : names;
}

export function libraryTypes(): string {
  const files = new Map<string, ts.SourceFile>();
  const found = new Set<Declaration>();

  /** A name that the file neither declares nor borrows is a type parameter or a global. */
  function gather(path: string, wanted: string): void {
    if (!files.has(path)) files.set(path, declarationsOf(path));
    for (const statement of files.get(path)!.statements) {
      for (const { name, from } of borrowed(statement)) if (name === wanted) gather(from, name);
      if (!isDeclaration(statement) || statement.name?.text !== wanted || found.has(statement)) continue;
      found.add(statement);
      for (const name of typesNamedIn(statement)) gather(path, name);
    }
  }

  const entry = packagePath('jobs/library.ts');
  const exported = declarationsOf(entry).statements.flatMap((statement) => {
    if (isDeclaration(statement)) return statement.name!.text;
    return ts.isExportDeclaration(statement) ? borrowed(statement).map(({ name }) => name) : [];
  });
  for (const name of exported) gather(entry, name);

  const texts = [...found].map((node) =>
    node.getSourceFile().text.slice(node.getStart(undefined, true), node.end),
  );
  const declarations = texts.map((text) => text.replace(/^export /m, ''));
  return `${declarations.join('\n\n')}\n\nexport { ${exported.sort().join(', ')} };\n`;
}
