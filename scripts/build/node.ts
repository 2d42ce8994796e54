/** dist/node: CommonJS, and ES modules that pass it on, so that `import` and `require` share one `Matrix` and one pool. */

import { mkdirSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { type Chunk, convert, type Linkage, split } from "./chunks.js";
import { COMPACT, fromRoot, importedFile, type Modules, providing, READER_PACKAGES } from "./common.js";
import { LIBRARIES, sourceOf } from "./entries.js";
import { ENGINES, type EngineName, engineBehind, LIGHT_LIBRARIES } from "./front.js";

const DIRECTORY = "dist/node";

export const NODE = { platform: "node", target: "node20", bundle: true } as const;

const COMMON_JS: Linkage = { own: () => "module.exports", sibling: (path) => `require("${path}")` };

/** The modules that the fronts import from their engines, by the names under which they are left out. */
type Deferred = Map<string, { readonly engine: EngineName; readonly file: string }>;

export async function buildForNode(): Promise<void> {
  const deferred: Deferred = new Map();
  // This pass only finds out what each engine has to export.
  const entryPoints = LIGHT_LIBRARIES.map(sourceOf);
  await build({ ...NODE, entryPoints, plugins: [deferring(deferred)], format: "esm", outdir: ".", write: false });

  const entries = entriesFor(deferred);
  const chunks = await split({
    ...NODE,
    entryPoints: Object.keys(entries),
    plugins: [providing(entries), deferring(deferred)],
    external: READER_PACKAGES,
    ignoreAnnotations: true,
  });

  mkdirSync(DIRECTORY, { recursive: true });
  for (const chunk of chunks.values()) writeFileSync(join(DIRECTORY, chunk.path), await toCommonJs(chunk, deferred));
  for (const name of LIBRARIES) {
    const names = chunks.get(`./${name}.js`)?.exports.join(", ");
    const text = `import library from "./${name}.js";\nexport const { ${names} } = library;\n`;
    writeFileSync(join(DIRECTORY, `${name}.mjs`), text);
  }
  writeFileSync(join(DIRECTORY, "package.json"), '{ "type": "commonjs" }\n');
}

/** Leaves out what a front imports from its engine, and notes it in `deferred`. */
function deferring(deferred: Deferred): Plugin {
  return {
    name: "deferring",
    setup(build): void {
      build.onResolve({ filter: /^\./ }, (request) => {
        const file = importedFile(request);
        const engine = engineBehind(fromRoot(request.importer));
        if (!engine || engineBehind(file)) return undefined;
        const path = `${engine}:${file}`;
        deferred.set(path, { engine, file });
        return { path, external: true, sideEffects: false };
      });
    },
  };
}

/** An entry point imports all of the front, and all of the engine or none of it, so that each stays in one chunk. */
function entriesFor(deferred: Deferred): Modules {
  const entry = (name: string, lines: readonly string[]): [string, string] => {
    const engine = name === "engine" || LIGHT_LIBRARIES.includes(name) ? [] : ['import "engine";'];
    return [name, [`import "./${sourceOf("index")}";`, ...engine, ...lines].join("\n")];
  };
  const filesOf = (name: EngineName): string[] =>
    [...deferred.values()].flatMap(({ engine, file }) => (engine === name ? [file] : [])).sort();
  const exportOf = (file: string): string => `export * as "${file}" from "./${file}";`;
  return Object.fromEntries([
    ...ENGINES.map((name) => entry(name, filesOf(name).map(exportOf))),
    ...LIBRARIES.map((name) => entry(name, [`export * from "./${sourceOf(name)}";`])),
  ]);
}

function toCommonJs(chunk: Chunk, deferred: Deferred): Promise<string> {
  const lazyModules = Array.from(deferred, ([path, { engine, file }]) => [
    path,
    `import { lazily } from "./scripts/build/shims/lazily.ts";
     module.exports = lazily(() => require("./${engine}.js")["${file}"]);`,
  ]);
  // An application's bundle may be an ES module, which has no `require`.
  const builtins = chunk.externals
    .filter(isBuiltin)
    .map((name) => [name, `module.exports = process.getBuiltinModule?.("${name}") ?? require("${name}");`]);
  return convert(chunk, COMMON_JS, {
    ...NODE,
    ...COMPACT,
    format: "cjs",
    banner: { js: '"use strict";' },
    inject: ["scripts/build/shims/own-file.ts"],
    plugins: [providing(Object.fromEntries([...lazyModules, ...builtins]))],
    external: [...READER_PACKAGES, ...ENGINES.map((name) => `./${name}.js`), ...chunk.siblings.map(({ path }) => path)],
  });
}
