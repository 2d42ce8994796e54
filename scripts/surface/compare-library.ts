/**
 * Finds what a released library offered and today's does not.
 *
 * Two whole copies of the declarations could not be compared, since each has its own unique symbols and conditional
 * types. So each changed declaration is set among today's under another name, where its references mean today's types,
 * and is compared with its successor alone. If every declaration is compatible in its role, the whole is.
 */

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Node, SourceFile } from "typescript/ast";
import { type Program, SymbolFlags, type Symbol as TsSymbol, type Type, type TypeParameter } from "typescript/sync";
import { type Position, type Problem, TypeComparer } from "./compare-types.js";
import { withProgram } from "./compiler.js";
import { HEAD, type Library } from "./record.js";
import { findRoles, type Role, typeParametersOf } from "./roles.js";

export interface Break {
  readonly message: string;
  /** Today's name of the declaration, if a reviewer may accept the change. */
  readonly reviewable?: string;
}

/** The released copy of a declaration has this before its name. */
const OLD = "released$";

export function compareLibraries(released: Library, today: Library): Break[] {
  const lost = [...released.exports].flatMap(([key, { kind }]): Break[] => {
    const now = today.exports.get(key);
    if (!now) return [{ message: `${key} is no longer exported.` }];
    return kind === "value" && now.kind === "type" ? [{ message: `${key} is now only a type.` }] : [];
  });
  const changed = pairUp(released, today).filter(
    ([old, now]) => released.declarations.get(old) !== today.declarations.get(now),
  );
  const copies = [...new Set(changed.map(([old]) => old))].map((old) =>
    (released.declarations.get(old) as string).replace(HEAD, (_, start, name) => start + OLD + name),
  );
  const dropped = [...released.declarations].filter(([name]) => !today.declarations.has(name)).map(([, text]) => text);
  const modules = [
    released.declarations.values(),
    today.declarations.values(),
    [...today.declarations.values(), ...dropped, ...copies],
  ];

  return withModules(modules, (program, [before, after, both]) => {
    const [error] = program.getSemanticDiagnostics(after.fileName);
    if (error) throw new Error(`The report of the declarations does not compile: ${error.text}`);
    const [values, types] = ["value", "type"].map((kind) => exportedBy(released, kind));
    const roles = findRoles(before, values, types);
    const narrowed = changed.flatMap(([old, now]) => {
      const isExported = values.includes(old) || types.includes(old);
      const problems = (roles.get(old) ?? []).flatMap((role) =>
        compareDeclarations(program, both, old, now, role, values),
      );
      // The users of a type that is not exported may make up for what it loses, which only a reviewer can tell.
      return problems.map(({ message, isUnproven }) => ({
        message: message.replaceAll(OLD, ""),
        reviewable: isUnproven || !isExported ? now : undefined,
      }));
    });
    return [...lost, ...new Map(narrowed.map((each) => [each.message, each])).values()];
  });
}

function exportedBy({ exports }: Library, wanted: string): string[] {
  return [...exports.values()].filter(({ kind }) => kind === wanted).map(({ declaration }) => declaration);
}

/** A released declaration is succeeded by whatever has its export, and by its namesake, which its users now mean. */
function pairUp(released: Library, today: Library): [old: string, now: string][] {
  const byExport = [...released.exports].map(([key, { declaration }]) => [
    declaration,
    today.exports.get(key)?.declaration,
  ]);
  const byName = [...released.declarations.keys()].map((name) => [
    name,
    today.declarations.has(name) ? name : undefined,
  ]);
  const pairs = [...byExport, ...byName].filter((pair): pair is [string, string] => pair[1] !== undefined);
  return [...new Map(pairs.map((pair) => [pair.join(), pair])).values()];
}

function withModules<T>(modules: readonly Iterable<string>[], use: (program: Program, files: SourceFile[]) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "ashlar-surface-"));
  try {
    const paths = modules.map((declarations, i) => {
      const path = join(folder, `${i}.d.ts`);
      writeFileSync(path, [...declarations, "export {};"].join("\n"));
      return path;
    });
    return withProgram(paths, (program) =>
      use(
        program,
        paths.map((path) => program.getSourceFile(path) as SourceFile),
      ),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function compareDeclarations(
  program: Program,
  file: SourceFile,
  oldName: string,
  name: string,
  role: Role,
  values: readonly string[],
): Problem[] {
  const { checker } = program.getProject();
  const comparer = new TypeComparer(program);
  const [old, now] = [OLD + oldName, name].map(
    (each) => checker.resolveName(each, SymbolFlags.Type | SymbolFlags.Value, file.statements[0]) as TsSymbol,
  );
  const position: Position = { path: oldName, role, parameters: new Map(), outer: [] };
  const problems: Problem[] = [];
  if (old.flags & SymbolFlags.Value) {
    if (!(now.flags & SymbolFlags.Value)) return [{ message: `${oldName} is no longer a value.` }];
    problems.push(
      ...comparer.compare(checker.getTypeOfSymbol(old), checker.getTypeOfSymbol(now), { ...position, role: "output" }),
    );
  }
  if (old.flags & SymbolFlags.Type) {
    if (!(now.flags & SymbolFlags.Type)) return [{ message: `${oldName} is no longer a type.` }];
    const parametersOf = ({ declarations }: TsSymbol): TypeParameter[] =>
      declarations
        .flatMap((handle) => typeParametersOf(handle.resolve() as Node))
        .map((node) => checker.getTypeAtLocation(node) as TypeParameter);
    const [inner, unbound] = comparer.bind(parametersOf(old), parametersOf(now), position);
    const [before, after] = [old, now].map((symbol) => checker.getDeclaredTypeOfSymbol(symbol));
    // Programs test errors with `instanceof`, so equal members cannot stand in for a base class.
    const lostBases = baseClasses(before).filter(
      (base) => (values.includes(base) || base in globalThis) && !baseClasses(after).includes(base),
    );
    problems.push(
      ...unbound,
      ...comparer.compare(before, after, inner),
      ...lostBases.map((base) => ({ message: `${oldName} no longer extends ${base}.` })),
    );
  }
  return problems;
}

function baseClasses(type: Type): string[] {
  const declared = type.isTypeReference() ? type.getTarget() : type;
  const bases = declared.isClassOrInterface() ? (declared.getBaseTypes() ?? []) : [];
  return bases.flatMap((base) => {
    const symbol = base.getSymbol();
    return [...(symbol && symbol.flags & SymbolFlags.Value ? [symbol.name] : []), ...baseClasses(base)];
  });
}
