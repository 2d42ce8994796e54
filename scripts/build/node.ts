/**
 * dist/node: CommonJS, and ES modules that pass it on, so that `import` and `require` share one `Matrix` and one pool.
 */

import { mkdirSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { type Chunk, convert, type Linkage, split } from "./chunks.js";
import { COMPACT, type Modules, providing, READER_PACKAGES } from "./common.js";
import { cutOffEngines, lazyPathOf } from "./engines.js";
import { LIBRARIES, sourceOf } from "./entries.js";
import { ENGINES, LIGHT_LIBRARIES } from "./front.js";

const DIRECTORY = "dist/node";

export const NODE = { platform: "node", target: "node20", bundle: true } as const;

const COMMON_JS: Linkage = { own: () => "module.exports", sibling: (path) => `require("${path}")` };

export async function buildForNode(): Promise<void> {
  const cut = await cutOffEngines(NODE);
  const entries: Modules = Object.fromEntries([
    ...ENGINES.map((name) => [name, entryOf(name, cut.exports[name])]),
    ...LIBRARIES.map((name) => [name, entryOf(name, `export * from "./${sourceOf(name)}";`)]),
  ]);
  const chunks = await split({
    ...NODE,
    entryPoints: Object.keys(entries),
    plugins: [providing(entries), ...cut.plugins],
    external: [...READER_PACKAGES, ...ENGINES.map(lazyPathOf)],
    inject: ["scripts/build/shims/own-file.ts"],
    ignoreAnnotations: true,
  });

  mkdirSync(DIRECTORY, { recursive: true });
  for (const chunk of chunks.values()) writeFileSync(join(DIRECTORY, chunk.path), await toCommonJs(chunk));
  for (const name of LIBRARIES) {
    const names = chunks.get(`./${name}.js`)?.exports.join(", ");
    const text = `import library from "./${name}.js";\nexport const { ${names} } = library;\n`;
    writeFileSync(join(DIRECTORY, `${name}.mjs`), text);
  }
  writeFileSync(join(DIRECTORY, "package.json"), '{ "type": "commonjs" }\n');
}

/** An entry point imports all of the front, and all of the engine or none of it, so that each stays in one chunk. */
function entryOf(name: string, exports: string): string {
  const engine = name === "engine" || LIGHT_LIBRARIES.includes(name) ? "" : 'import "engine";';
  return [`import "./${sourceOf("index")}";`, engine, exports].join("\n");
}

function toCommonJs(chunk: Chunk): Promise<string> {
  const engines = ENGINES.map((name) => [
    lazyPathOf(name),
    `import { lazily } from "./scripts/build/shims/lazily.ts"; module.exports = lazily(() => require("./${name}.js"));`,
  ]);
  const builtins = chunk.externals.filter(isBuiltin).map((name) => [name, builtinStandIn(name)]);
  return convert(chunk, COMMON_JS, {
    ...NODE,
    ...COMPACT,
    format: "cjs",
    banner: { js: '"use strict";' },
    plugins: [providing(Object.fromEntries([...engines, ...builtins]))],
    external: [...READER_PACKAGES, ...ENGINES.map((name) => `./${name}.js`), ...chunk.siblings.map(({ path }) => path)],
  });
}

/**
 * An application's bundle may be an ES module, which has no `require`. The exports are inherited, since esbuild would
 * define a getter for each own one.
 */
function builtinStandIn(name: string): string {
  return `module.exports = Object.create(process.getBuiltinModule?.("${name}") ?? require("${name}"));`;
}
