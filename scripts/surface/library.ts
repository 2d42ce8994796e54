/** Collects the exports of declaration files, and every declaration that they reach, under names that are unique. */

import * as ts from "typescript/ast";
import { type Checker, type Program, SymbolFlags, type Symbol as TsSymbol } from "typescript/sync";
import { withProgram } from "./compiler.js";
import { printDeclaration } from "./print.js";
import { type Export, type Library, sortedBy } from "./record.js";
import { findRenames } from "./renames.js";

interface Declaration {
  readonly symbol: TsSymbol;
  /** Overloads have several nodes, and so has a type that shares its name with a value. */
  readonly nodes: readonly ts.Node[];
  /** The subpaths that export it. */
  readonly subpaths: string[];
  readonly referrers: Declaration[];
}

/**
 * @param entries The declaration file of each subpath, by a name such as "ashlar/blas".
 * @param releases A declaration that has only been renamed since one of these keeps the name that it had there.
 */
export function describeLibrary(entries: Readonly<Record<string, string>>, releases: readonly Library[] = []): Library {
  return withProgram(Object.values(entries), (program) => {
    const { checker } = program.getProject();
    const found = new Map<number, Declaration>();
    const find = finder(program, found);
    const exported = sortedBy(Object.entries(entries), ([subpath]) => subpath).flatMap(([subpath, file]) => {
      const module = checker.getSymbolOfSourceFile(file);
      if (!module) throw new Error(`${file} is missing, or is no module. Run npm run build.`);
      return checker.getExportsOfModule(module).map((symbol) => {
        const declaration = find(symbol);
        if (!declaration) throw new Error(`The package has no declaration for ${symbol.name} of ${subpath}.`);
        declaration.subpaths.push(subpath);
        const isValue = checker.getPropertyOfType(checker.getTypeOfSymbol(module), symbol.name) !== undefined;
        return { key: `${subpath} ${symbol.name}`, kind: isValue ? "value" : "type", declaration } as const;
      });
    });

    const isExported = (node: ts.Node): boolean => {
      const symbol = checker.getSymbolAtLocation(node);
      return exported.some(({ declaration }) => declaration.symbol.id === (symbol && resolve(symbol, checker).id));
    };
    const print = (declaration: Declaration, name: (referred: Declaration) => string): string => {
      const nameOf = (node: ts.Node): string | undefined => {
        const referred = find(checker.getSymbolAtLocation(node));
        return referred && name(referred);
      };
      const texts = declaration.nodes.map((node) =>
        printDeclaration(node, name(declaration), { checker, nameOf, isExported }),
      );
      return sortedBy(texts, (text) => text.split(" ", 1)[0]).join("\n");
    };
    // Printing finds further declarations, and the loop goes on to those too.
    const drafts = new Map<Declaration, string>();
    for (const declaration of found.values()) {
      const draft = print(declaration, (referred) => {
        if (referred !== declaration) referred.referrers.push(declaration);
        return referred.symbol.name;
      });
      drafts.set(declaration, draft);
    }

    const names = chooseNames(sortedBy(drafts.keys(), (declaration) => drafts.get(declaration) as string));
    const name = (declaration: Declaration): string => names.get(declaration) as string;
    const describe = (): Library => ({
      exports: new Map<string, Export>(
        exported.map(({ key, kind, declaration }) => [key, { kind, declaration: name(declaration) }]),
      ),
      declarations: new Map([...found.values()].map((declaration) => [name(declaration), print(declaration, name)])),
    });
    return releases.reduce((library, released) => {
      const renames = findRenames(released, library);
      for (const [declaration, now] of names) names.set(declaration, renames.get(now) ?? now);
      return renames.size > 0 ? describe() : library;
    }, describe());
  });
}

/** Makes a function that looks up the package's top-level declaration of a symbol, and adds it to `found`. */
function finder(program: Program, found: Map<number, Declaration>): (symbol?: TsSymbol) => Declaration | undefined {
  const checker: Checker = program.getProject().checker;
  return (alias) => {
    if (!alias) return undefined;
    const symbol = resolve(alias, checker);
    if (found.has(symbol.id)) return found.get(symbol.id);
    const nodes = symbol.declarations
      .filter(({ path }) => !program.getSourceFileMetadataByPath(path)?.isDefaultLibrary)
      .map((handle) => handle.resolve() as ts.Node)
      .filter(isTopLevel);
    if (nodes.length > 0) found.set(symbol.id, { symbol, nodes, subpaths: [], referrers: [] });
    return found.get(symbol.id);
  };
}

function resolve(symbol: TsSymbol, checker: Checker): TsSymbol {
  return symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

function isTopLevel(node: ts.Node): boolean {
  if (ts.isBindingElement(node)) return isTopLevel(node.parent.parent);
  return ts.isVariableDeclaration(node) || (!ts.isSourceFile(node) && ts.isSourceFile(node.parent));
}

/**
 * A function or constant of a subpath always has that as a prefix, as in `blas$add`, so that a new namesake does not
 * rename it. Of other namesakes, one that is exported keeps the name, and the rest are told apart by who uses them.
 */
function chooseNames(declarations: readonly Declaration[]): Map<Declaration, string> {
  const prefixOf = ({ subpaths }: Declaration): string => {
    // ashlar/async passes on the exports of other subpaths, which are their real homes.
    const [home = ""] = sortedBy(subpaths, (subpath) => `${Number(subpath.endsWith("/async"))}${subpath}`);
    return home
      .split("/")
      .slice(1)
      .join("$")
      .replace(/[^\w$]/g, "_");
  };
  const plainName = (declaration: Declaration): string => {
    const { symbol } = declaration;
    const prefix = symbol.flags & SymbolFlags.Type ? "" : prefixOf(declaration);
    return prefix ? `${prefix}$${symbol.name}` : symbol.name;
  };
  const isExported = ({ subpaths }: Declaration): boolean => subpaths.length > 0;
  const names = new Map<Declaration, string>();
  for (const declaration of declarations) {
    const plain = plainName(declaration);
    const namesakes = declarations.filter((other) => plainName(other) === plain);
    const [keeper] = namesakes.length === 1 ? namesakes : sortedBy(namesakes.filter(isExported), prefixOf);
    const [user = ""] = declaration.referrers.map(plainName).sort();
    const qualifier = isExported(declaration) ? prefixOf(declaration) : user.split("$")[0];
    let name = declaration === keeper ? plain : `${plain}$${qualifier}`;
    while ([...names.values()].includes(name)) name += "$";
    names.set(declaration, name);
  }
  return names;
}
