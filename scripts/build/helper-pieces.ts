/**
 * The program of a browser's helper threads, in pieces that are fetched when the first helper starts. There is a core,
 * and there are pieces for the other families of operations, so that an application fetches only what it can submit.
 * Each piece is a module that exports a script as text. src/platform/browser/helpers.ts joins them.
 */

import { basename } from "node:path";
import { build, type Plugin } from "esbuild";
import { type Chunk, convert, type Linkage, split } from "./chunks.js";
import { fromRoot, importedFile, type Modules, providing } from "./common.js";
import { FAMILIES, helperWith } from "./programs.js";
import { BROWSER, standingIn } from "./stand-ins.js";

/** What `#programs/helper` leads to. It exports a function that fetches each piece, and by default that of the core. */
const LOADERS = "./helper.js";
const OPERATION = "src/tasks/operation.ts";

const exportsOf = (path: string): string => `self["${path}"]`;
const THROUGH_GLOBALS: Linkage = { own: exportsOf, sibling: exportsOf };

export interface HelperPieces {
  /** The text of the pieces and of the module of their loaders, by path. */
  readonly files: Modules;
  /** For the library: they make a family that is defined add its pieces to the helpers' program. */
  readonly plugins: readonly Plugin[];
}

export async function buildHelperPieces(): Promise<HelperPieces> {
  const entries: Modules = {
    core: helperWith(await familiesOfCore()),
    ...Object.fromEntries(FAMILIES.map((file) => [entryOf(file), `import "core"; import "./${file}";`])),
  };
  const chunks = await split({
    ...BROWSER,
    entryPoints: Object.keys(entries),
    plugins: [providing(entries), standingIn()],
    minify: true,
    ignoreAnnotations: true,
  });
  const piecesOf = (entry: string): Chunk[] => inOrder(chunks.get(`./${entry}.js`)).filter(holdsCode);
  const pieces = [...new Set(Object.keys(entries).flatMap(piecesOf))];
  const numbersOf = (file: string): number[] => piecesOf(entryOf(file)).map((piece) => pieces.indexOf(piece));

  const files: Record<string, string> = {
    [LOADERS]: `${pieces.map((_, number) => loaderOf(number)).join("")}export default piece0;\n`,
  };
  for (const [number, piece] of pieces.entries()) files[pathOf(number)] = await moduleOf(piece);
  const wrappers = Object.fromEntries(FAMILIES.map((file) => [entryOf(file), wrapperAdding(numbersOf(file))]));
  return { files, plugins: [providing(wrappers, { sideEffects: false }), wrapping] };
}

/** The families of `solve`. Most bundles have them all, so pieces of their own would only cost requests and bytes. */
async function familiesOfCore(): Promise<string[]> {
  const entryPoints = ["src/packages/ashlar/solve.ts"];
  const options = { ...BROWSER, entryPoints, plugins: [standingIn()], bundle: true, write: false };
  const { metafile } = await build({ ...options, metafile: true });
  return FAMILIES.filter((file) => file in metafile.inputs);
}

/** A chunk, after all that it imports. */
function inOrder(chunk: Chunk | undefined): Chunk[] {
  return chunk ? [...new Set([...chunk.siblings.flatMap(inOrder), chunk])] : [];
}

/** A family that is already in the core leaves an entry chunk without code, which needs no piece. */
function holdsCode({ exports, inputs }: Chunk): boolean {
  return exports.length > 0 || inputs.some((input) => input.startsWith("src/"));
}

const entryOf = (family: string): string => `family-${basename(family, ".ts")}`;
const pathOf = (piece: number): string => `./helper-${piece}.js`;

/** Before version 6, Vite inlines any asset that is shorter, whatever its URL says. */
const LEAST_BYTES = 4096;

async function moduleOf(piece: Chunk): Promise<string> {
  const banner = { js: '"use strict";' };
  const script = await convert(piece, THROUGH_GLOBALS, { ...BROWSER, format: "iife", minify: true, banner });
  return `${`export default ${JSON.stringify(script)};`.padEnd(LEAST_BYTES)}\n`;
}

/**
 * webpack defines the same variables as Vite, and NODE_ENV besides. Bundlers decide this while they build. It holds
 * under Turbopack too, which supports both ways of loading.
 */
const IS_BUILT_BY_VITE = "import.meta.env?.PROD && !import.meta.env.NODE_ENV";

/**
 * Before version 8, Vite refuses to build a worker that has a dynamic import. So it gets the piece as an asset, which
 * must not become a data: URL that a content security policy would block. The comments are for bundlers, so this text
 * is not minified.
 */
function loaderOf(piece: number): string {
  const url = `new URL("${pathOf(piece)}?no-inline", import.meta.url).href`;
  return `export const piece${piece} = () =>
  (${IS_BUILT_BY_VITE}
    ? import(/* @vite-ignore */ /* webpackIgnore: true */ ${url})
    : import("${pathOf(piece)}")
  ).then((module) => module.default);\n`;
}

/** What a family gets in the place of tasks/operation.ts. A bundler that drops the family drops its pieces too. */
function wrapperAdding(pieces: readonly number[]): string {
  const loaders = pieces.map((number) => `piece${number}`);
  return `import { ${loaders} } from "#programs/helper";
    import { addHelperPieces } from "./src/platform/browser/helpers.ts";
    import { family as define } from "./${OPERATION}";
    export * from "./${OPERATION}";
    export function family(...definition) {
      addHelperPieces([${loaders}]);
      return define(...definition);
    }`;
}

const wrapping: Plugin = {
  name: "wrapping",
  setup(build): void {
    build.onResolve({ filter: /^\./ }, (request) => {
      const importer = fromRoot(request.importer);
      const isWrapped = FAMILIES.includes(importer) && importedFile(request) === OPERATION;
      return isWrapped ? build.resolve(entryOf(importer), { kind: request.kind }) : undefined;
    });
  },
};
