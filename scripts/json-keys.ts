// The keys that each command can print with --json, read from the code's types. Unlike a run of an example,
// this sees every branch: the trace of a failing verdict, and the keys that only one flag adds.
import { dirname } from 'node:path';
import ts from 'typescript';
import { packagePath } from '../jobs/installation.js';

const { Any, Unknown, NonPrimitive, StringLike, NumberLike, BooleanLike, Null, Undefined, Never } =
  ts.TypeFlags;
const PLAIN_KINDS = [
  [StringLike, 'string'],
  [NumberLike, 'number'],
  [BooleanLike, 'boolean'],
  [Null, 'null'],
  [Any | Unknown | NonPrimitive, 'any'],
] as const;

function descendants(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  found.push(node);
  node.forEachChild((child) => void descendants(child, found));
  return found;
}

/** The values that object literals give to `summary`. */
function summariesIn(root: ts.Node): ts.Node[] {
  return descendants(root).flatMap((node) => {
    if (ts.isShorthandPropertyAssignment(node)) return node.name.text === 'summary' ? node.name : [];
    return ts.isPropertyAssignment(node) && node.name.getText() === 'summary' ? node.initializer : [];
  });
}

function assignedTo(variable: ts.VariableDeclaration): ts.Node[] {
  const scope = ts.findAncestor(variable, ts.isBlock);
  return (scope ? descendants(scope) : [])
    .filter(ts.isBinaryExpression)
    .filter(
      ({ left, operatorToken }) =>
        operatorToken.getText() === '=' && left.getText() === variable.name.getText(),
    )
    .map(({ right }) => right);
}

class KeyReader {
  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly files: readonly ts.SourceFile[],
  ) {}

  /** Lines such as `flows.*.worstLatency: number`. `within` holds the enclosing types, to end a recursive one. */
  keysOfType(type: ts.Type, path = '', within: readonly ts.Type[] = []): string[] {
    const { checker } = this;
    if (type.isUnion()) return type.types.flatMap((member) => this.keysOfType(member, path, within));
    if (type.flags & (Undefined | Never)) return [];
    const parts = type.isIntersection() ? type.types.filter(({ flags }) => !(flags & NonPrimitive)) : [type];
    const kind = PLAIN_KINDS.find(([flags]) => parts.some((part) => part.flags & flags))?.[1];
    if (kind) return path ? [`${path}: ${kind}`] : [];
    if (within.includes(type)) return [`${path}: nested`];
    const inner = (part: ts.Type, step: string): string[] =>
      this.keysOfType(part, `${path}${step}`.replace(/^\./, ''), [...within, type]);
    if (checker.isArrayLikeType(type)) return inner(type.getNumberIndexType()!, '[]');
    return [
      ...type.getProperties().flatMap((key) => inner(checker.getTypeOfSymbol(key), `.${key.name}`)),
      ...checker.getIndexInfosOfType(type).flatMap((index) => inner(index.type, '.*')),
    ];
  }

  private declarationOf(node: ts.Node): ts.Node | undefined {
    const { checker } = this;
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return target?.valueDeclaration;
  }

  /** A value declared only as `object` has the keys of the expressions that make it. */
  private keysOfValue(node: ts.Node, seen = new Set<ts.Node>()): string[] {
    if (seen.has(node)) return [];
    seen.add(node);
    const keys = this.keysOfType(this.checker.getTypeAtLocation(node));
    const more = (sources: readonly (ts.Node | undefined)[]): string[] =>
      keys.concat(sources.flatMap((source) => (source ? this.keysOfValue(source, seen) : [])));
    if (ts.isObjectLiteralExpression(node))
      return more(node.properties.filter(ts.isSpreadAssignment).map(({ expression }) => expression));
    if (ts.isConditionalExpression(node)) return more([node.whenTrue, node.whenFalse]);
    if (ts.isBinaryExpression(node)) return more([node.right]);
    if (ts.isParenthesizedExpression(node) || ts.isAwaitExpression(node) || ts.isAsExpression(node))
      return more([node.expression]);
    if (ts.isCallExpression(node) && keys.length > 0) return keys;
    const declaration = this.declarationOf(ts.isCallExpression(node) ? node.expression : node);
    if (!declaration) return keys;
    if (ts.isVariableDeclaration(declaration))
      return more([declaration.initializer, ...assignedTo(declaration)]);
    if (keys.length > 0) return keys;
    if (ts.isPropertyAccessExpression(node) && node.name.text === 'summary') {
      const origin = this.declarationOf(node.expression);
      const calls =
        origin && ts.isVariableDeclaration(origin) ? descendants(origin).filter(ts.isCallExpression) : [];
      const fromJob = calls.flatMap((call) => this.keysOfCall(call, new Set()));
      return fromJob.length > 0 ? fromJob : more(this.summariesBeside(declaration));
    }
    const returns = descendants(declaration).filter(ts.isReturnStatement);
    const own = returns.filter((statement) => ts.findAncestor(statement, ts.isFunctionLike) === declaration);
    return more(own.map(({ expression }) => expression));
  }

  /** For an interface whose `summary` is any object: the summaries that are made in its folder. */
  private summariesBeside(member: ts.Node): ts.Node[] {
    if (!ts.isPropertySignature(member) || member.type?.getText() !== 'object') return [];
    const folderOf = (node: ts.Node): string => dirname(node.getSourceFile().fileName);
    const files = this.files.filter((file) => folderOf(file) === folderOf(member));
    return files.flatMap(summariesIn);
  }

  /** The type of `summary` in what a function returns or promises. */
  private summaryType(node: ts.Node): ts.Type | undefined {
    const [signature] = this.checker.getTypeAtLocation(node).getCallSignatures();
    const summary =
      signature && this.checker.getAwaitedType(signature.getReturnType())?.getProperty('summary');
    return summary && this.checker.getTypeOfSymbol(summary);
  }

  /** A helper is either handed the summary, or makes it. `runJob` would lead to every job. */
  private keysOfCall(call: ts.CallExpression, seen: Set<ts.Node>): string[] {
    if (call.expression.getText() === 'runJob' || !this.summaryType(call.expression)) return [];
    const at = this.checker
      .getResolvedSignature(call)!
      .parameters.findIndex(({ name }) => name === 'summary');
    return [
      ...(call.arguments[at] ? this.keysOfValue(call.arguments[at]) : []),
      ...this.keysOfJob(call.expression, seen),
    ];
  }

  /** The keys of a function's declared summary or, if that says nothing, of every summary that it puts together. */
  keysOfJob(name: ts.Node, seen = new Set<ts.Node>()): string[] {
    const declaration = this.declarationOf(name);
    if (!declaration || seen.has(declaration)) return [];
    seen.add(declaration);
    const summary = this.summaryType(name);
    if (!summary) return [];
    const declared = this.keysOfType(summary);
    const made = summariesIn(declaration).flatMap((value) => this.keysOfValue(value));
    const calls = declared.length > 0 ? [] : descendants(declaration).filter(ts.isCallExpression);
    return [...declared, ...made, ...calls.flatMap((call) => this.keysOfCall(call, seen))];
  }
}

export const ANY_COMMAND = 'any command';

/** By command. The commands are those in every table of type `JobCode`, so a new job needs nothing here. */
export function jsonKeys(): Map<string, string[]> {
  const { config } = ts.readConfigFile(packagePath('tsconfig.json'), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, packagePath('.'));
  const roots = fileNames.filter((name) => /\/jobs\/run\.ts$|\.d\.ts$/.test(name));
  const program = ts.createProgram(roots, options);
  const reader = new KeyReader(program.getTypeChecker(), program.getSourceFiles());
  const keys = new Map<string, string[]>();
  for (const statement of program.getSourceFiles().flatMap((file) => file.statements)) {
    if (ts.isFunctionDeclaration(statement) && statement.name?.text === 'failureResult')
      keys.set(ANY_COMMAND, reader.keysOfJob(statement.name));
    const table = ts.isVariableStatement(statement) && statement.declarationList.declarations[0];
    if (!table || table.type?.getText() !== 'JobCode') continue;
    for (const entry of descendants(table).filter(ts.isPropertyAssignment)) {
      const names = descendants(entry).filter(ts.isPropertyAccessExpression);
      keys.set(
        (entry.name as ts.StringLiteral).text,
        names.flatMap(({ name }) => reader.keysOfJob(name)),
      );
    }
  }
  return keys;
}
