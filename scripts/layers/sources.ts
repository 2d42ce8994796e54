/** Reads what each source file imports and which identifiers it uses, with the TypeScript compiler's parser. */

import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { type Node, type SourceFile, SyntaxKind } from "typescript/ast";
import { isCallExpression, isIdentifier, isStringLiteralLikeNode } from "typescript/ast/is";
import { API } from "typescript/sync";

/** Paths are relative to the folder that was read, and have forward slashes. */
export interface Source {
  readonly path: string;
  /** The source files that this one imports. */
  readonly files: readonly string[];
  /** The npm packages and Node's modules that it imports. */
  readonly modules: readonly string[];
  /** Whether it calls `import()` with anything but a literal. */
  readonly hasComputedImport: boolean;
  readonly identifiers: ReadonlySet<string>;
}

export function readSources(root: string): Source[] {
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => path.replaceAll("\\", "/"))
    .sort();
  const compiler = new API();
  try {
    return paths.map((path) => {
      const { sourceFile } = compiler.createSourceFile(path, readFileSync(join(root, path), "utf8"));
      return describeSource(path, sourceFile);
    });
  } finally {
    compiler.close();
  }
}

function describeSource(path: string, file: SourceFile): Source {
  const specifiers = [...new Set(file.imports.filter(isStringLiteralLikeNode).map(({ text }) => text))];
  const resolve = (specifier: string): string => posix.join(posix.dirname(path), specifier).replace(/\.js$/, ".ts");
  const nodes = nodesIn(file);
  return {
    path,
    files: specifiers.filter((specifier) => specifier.startsWith(".")).map(resolve),
    // `#programs/…` yields the text of a worker's program, so the importer depends on none of that program's files.
    modules: specifiers.filter((specifier) => !specifier.startsWith(".") && !specifier.startsWith("#programs/")),
    hasComputedImport: nodes.some(isComputedImport),
    identifiers: new Set(nodes.filter(isIdentifier).map(({ text }) => text)),
  };
}

function isComputedImport(node: Node): boolean {
  return (
    isCallExpression(node) &&
    node.expression.kind === SyntaxKind.ImportKeyword &&
    !isStringLiteralLikeNode(node.arguments[0])
  );
}

function nodesIn(file: SourceFile): Node[] {
  const nodes: Node[] = [];
  const visit = (node: Node): void => {
    nodes.push(node);
    node.forEachChild(visit);
  };
  visit(file);
  return nodes;
}
