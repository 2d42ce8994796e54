/**
 * esbuild splits code only into ES modules. Another format takes a second pass, which bundles each chunk by itself,
 * with stand-ins for the chunks that it imports.
 */

import { basename } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { type Modules, providing } from "./common.js";

export interface Chunk {
  /** As other chunks import it, such as "./index.js". */
  readonly path: string;
  readonly text: string;
  readonly exports: readonly string[];
  readonly siblings: Chunk[];
  /** What it imports from outside the build. */
  readonly externals: readonly string[];
  /** The files that it was made from. */
  readonly inputs: readonly string[];
}

/** How the chunks of another format reach each other. Both give an expression for the object of a chunk's exports. */
export interface Linkage {
  own(path: string): string;
  sibling(path: string): string;
}

/** A chunk holds the files that the same entry points reach. Returns the chunks by their paths. */
export async function split(options: BuildOptions): Promise<Map<string, Chunk>> {
  const { outputFiles, metafile } = await build({
    ...options,
    bundle: true,
    format: "esm",
    splitting: true,
    metafile: true,
    outdir: ".",
    write: false,
  });
  const chunks = new Map<string, Chunk>();
  for (const { path: file, text } of outputFiles) {
    const path = `./${basename(file)}`;
    const { exports, imports, inputs } = metafile.outputs[basename(file)];
    const externals = imports.filter(({ external }) => external).map(({ path }) => path);
    chunks.set(path, { path, text, exports, siblings: [], externals, inputs: Object.keys(inputs) });
  }
  for (const { path, siblings } of chunks.values()) {
    const imported = metafile.outputs[basename(path)].imports.map(({ path }) => `./${path}`);
    siblings.push(...[...chunks.values()].filter((chunk) => imported.includes(chunk.path)));
  }
  return chunks;
}

/**
 * The text of a chunk in the format of `options`. Its imports and exports are copied once, because the getters that
 * esbuild would pass them through are slow to define and to call.
 */
export async function convert(chunk: Chunk, linkage: Linkage, options: BuildOptions): Promise<string> {
  const members = chunk.exports.map((name) => `"${name}": chunk["${name}"]`);
  const entry = `import * as chunk from "chunk"; ${linkage.own(chunk.path)} = { ${members} };`;
  const standIns: Modules = Object.fromEntries(
    chunk.siblings.map(({ path, exports }) => [path, copying(exports, linkage.sibling(path))]),
  );
  const { outputFiles } = await build({
    ...options,
    entryPoints: ["entry"],
    plugins: [
      providing({ entry, chunk: chunk.text }),
      providing(standIns, { sideEffects: false }),
      ...(options.plugins ?? []),
    ],
    bundle: true,
    logOverride: { "ignored-bare-import": "silent" },
    write: false,
  });
  return outputFiles[0].text;
}

/** A module that exports members of an object. The annotation lets esbuild drop those that nothing imports. */
function copying(names: readonly string[], object: string): string {
  const copies = names.map((name) => `export const ${name} = /* @__PURE__ */ $take("${name}");`);
  return [`const $sibling = ${object}, $take = (name) => $sibling[name];`, ...copies].join("\n");
}
