/**
 * Checks that imports point down, and never in a circle. Imports of types, re-exports and dynamic imports all count.
 * The argument is the folder to check, src by default.
 */

import { isBuiltin } from "node:module";
import { findCircles } from "./layers/circles.js";
import { readSources, type Source } from "./layers/sources.js";

/** A folder imports from itself and from the rows below it. Folders in one row do not import each other. */
const LAYERS: readonly (readonly string[])[] = [
  ["tools"],
  ["packages"],
  ["planning"],
  ["executors", "algorithms"],
  ["tasks"],
  ["tile"],
  ["kernels"],
  ["matrix"],
  ["platform"],
];

/** The order inside the top two layers: a file that matches the first pattern imports none that matches the second. */
const INSIDE_LAYERS: readonly (readonly [importer: RegExp, imported: RegExp, rule: string])[] = [
  [/^packages\/ashlar\//, /^packages\/(?!ashlar\/)/, "the main package imports no other"],
  [/^packages\/blas\//, /^packages\/lapack\//, "LAPACK builds on the BLAS, not the reverse"],
  [/^packages\/(?!mpi\/|disk\/)/, /^packages\/(mpi|disk)\//, "the other packages work without mpi/ and disk/"],
  [/^tools\/(?!cli\/)/, /^tools\/cli\//, "the other tools work without the command line"],
];

/** The folders that may import Node's own modules and `koffi`, and those that may import any other npm package. */
const KNOW_THE_HOST = ["platform/", "tools/cli/"];
const USE_NPM_PACKAGES = ["packages/io/", "tools/cli/"];

/** An algorithm may ask what an operation costs, but never which executor runs it. */
const NAME_OF_EXECUTOR = /executor|scheduler|outofcore|disk|distributed|^mpi|gpu|device|^is(uniform|spread)$/i;

const root = process.argv[2] ?? "src";

const folderOf = (path: string): string => path.split("/")[0];
const rowOf = (path: string): number => LAYERS.findIndex((row) => row.includes(folderOf(path)));

/** The rule that forbids one source file to import another, if there is one. */
function ruleAgainstFile(importer: string, imported: string): string | undefined {
  const [from, to] = [folderOf(importer), folderOf(imported)];
  if (from === to) return INSIDE_LAYERS.find(([a, b]) => a.test(importer) && b.test(imported))?.[2];
  if (rowOf(imported) < 0) return "that file is in no layer";
  if (rowOf(imported) === rowOf(importer)) return `neither of ${from}/ and ${to}/ imports the other`;
  return rowOf(imported) < rowOf(importer) ? `${to}/ lies above ${from}/, and imports point down` : undefined;
}

/** The rule that forbids a source file to import one of Node's modules or an npm package, if there is one. */
function ruleAgainstModule(importer: string, name: string): string | undefined {
  const isHost = name.startsWith("node:") || isBuiltin(name) || folderOf(name) === "koffi";
  const allowed = isHost ? KNOW_THE_HOST : USE_NPM_PACKAGES;
  if (allowed.some((folder) => importer.startsWith(folder))) return undefined;
  return `only ${allowed.join(" and ")} ${isHost ? "know the host" : "use npm packages"}`;
}

function* violationsIn({ path, files, modules, hasComputedImport, identifiers }: Source): Generator<string> {
  const where = `${root}/${path}`;
  if (rowOf(path) < 0) yield `${where} is in no layer. Move it into one, or add its folder to the table.`;
  for (const file of files) {
    const rule = ruleAgainstFile(path, file);
    if (rule) yield `${where} imports ${root}/${file}, but ${rule}.`;
  }
  for (const name of modules) {
    const rule = ruleAgainstModule(path, name);
    if (rule) yield `${where} imports "${name}", but ${rule}.`;
  }
  if (hasComputedImport && folderOf(path) !== "platform") {
    yield `${where} computes the path of an import, which cannot be checked. Only platform/ may do that.`;
  }
  if (folderOf(path) !== "algorithms") return;
  for (const name of [...identifiers].filter((name) => NAME_OF_EXECUTOR.test(name))) {
    yield `${where} uses ${name}, but an algorithm never asks which executor runs it.`;
  }
}

const sources = readSources(root);
const circles = findCircles(new Map(sources.map(({ path, files }) => [path, files])));
const violations = [
  ...sources.flatMap((source) => [...violationsIn(source)]),
  ...circles.map((chain) => `These imports form a circle: ${chain.map((path) => `${root}/${path}`).join(" → ")}.`),
];
for (const violation of violations) console.error(violation);
if (violations.length > 0) process.exitCode = 1;
else console.log(`The imports of ${sources.length} files point down.`);
