/** dist/browser: ES modules that load as they are, in chunks so fine that a bundler can drop what a page does not use. */

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { build, type Plugin, transformSync } from "esbuild";
import { type Chunk, formatChunk, parseChunk } from "./chunks.js";
import { COMPACT, importedFile, PROGRAMS, programModule } from "./common.js";
import { EVERYWHERE, sourceOf } from "./entries.js";

const DIRECTORY = "dist/browser";

/** What a browser gets in the place of a module. */
const STAND_INS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    readdirSync("src/platform/browser").map((name) => [`src/platform/${name}`, `src/platform/browser/${name}`]),
  ),
  "src/kernels/native.ts": "src/kernels/no-native.ts",
  "src/planning/profile/profile.ts": "src/planning/profile/no-profile.ts",
  "src/tile/vendor.ts": "src/tile/no-vendor.ts",
  // Its tasks are a disk matrix's alone.
  "src/executors/disk/operations.ts": "src/tasks/operations/entrywise.ts",
};

/** An application's own compiler then finds nothing to lower, for which it would bring in functions from outside a chunk. */
const HOST = { platform: "browser", target: "es2020" } as const;

export async function buildForBrowsers(): Promise<void> {
  // A chunk is the code that the same entry points use, so each routine is made one, and its file then left out.
  const routines = readdirSync("src/packages/ashlar")
    .filter((name) => name.endsWith(".ts"))
    .map((name) => [`unused-${name}`, `src/packages/ashlar/${name}`]);
  // This keeps what asynchronous calls need apart from the engine, which `ashlar/async` reaches through `SparseMatrix`.
  routines.push(["unused-async", "src/packages/async/derive.ts"]);
  const libraries = EVERYWHERE.map((name) => [name, sourceOf(name)]);
  const { outputFiles, metafile } = await build({
    ...HOST,
    entryPoints: {
      ...Object.fromEntries([...libraries, ...routines]),
      ...PROGRAMS,
      shared: "src/platform/shared-chunks.ts",
    },
    plugins: [standingIn],
    bundle: true,
    format: "esm",
    splitting: true,
    metafile: true,
    outdir: DIRECTORY,
    write: false,
  });
  const chunks = new Map(outputFiles.map(({ path, text }) => [`./${basename(path)}`, parseChunk(text)]));
  const ofHelper = metafile.outputs[`${DIRECTORY}/helper.js`].imports.map(({ path }) => `./${basename(path)}`);

  mkdirSync(DIRECTORY, { recursive: true });
  for (const [path, chunk] of chunks) {
    if (path.startsWith("./unused-")) continue;
    const isShared = path === "./helper.js" || ofHelper.includes(path);
    const text = isShared ? wrap(chunk, chunks, path === "./helper.js") : formatChunk(chunk);
    const { inputs } = metafile.outputs[`${DIRECTORY}/${basename(path)}`];
    writeFileSync(resolve(DIRECTORY, path), noticeFor(Object.keys(inputs)) + transformSync(text, COMPACT).code);
  }
  for (const name of Object.keys(PROGRAMS).filter((name) => name !== "helper")) {
    const file = resolve(DIRECTORY, `${name}.js`);
    writeFileSync(file, await programModule(file, HOST));
  }
}

/** Packages are built in, because a browser resolves no name of one. Their licences go with them. */
function noticeFor(inputs: readonly string[]): string {
  const packages = new Set(inputs.flatMap((input) => /node_modules\/([^/]+)\//.exec(input)?.[1] ?? []));
  // The package of saxes leaves its licence out.
  const licence = (name: string): string =>
    readFileSync(name === "saxes" ? "scripts/build/saxes-licence.txt" : `node_modules/${name}/LICENSE`, "utf8");
  return Array.from(packages, (name) => `/*! Holds parts of ${name}.\n\n${licence(name)}\n*/\n`).join("");
}

const standingIn: Plugin = {
  name: "stand-ins",
  setup(build): void {
    build.onResolve({ filter: /^#programs\// }, ({ path }) => ({ path: `./${basename(path)}.js`, external: true }));
    build.onResolve({ filter: /^\./ }, (request) => {
      const file = importedFile(request);
      // The helper imports operations for the sake of their being defined. Whichever import of a file is resolved
      // first decides whether it has side effects, so all must agree.
      const sideEffects = file.startsWith("src/tasks/operations/");
      return file in STAND_INS || sideEffects ? { path: resolve(STAND_INS[file] ?? file), sideEffects } : undefined;
    });
  },
};

/** A chunk in the form that src/platform/shared-chunks.ts takes. `$` is the list of its exports. */
function wrap({ imports, body, exports }: Chunk, chunks: ReadonlyMap<string, Chunk>, isMain: boolean): string {
  const lists = imports.map((_, i) => `$${i}`);
  const unpacking = imports.flatMap(({ path, bindings }, i) =>
    bindings.map(
      ({ outer, inner }) => `const ${inner} = $${i}[${chunks.get(path)?.exports.findIndex((b) => b.outer === outer)}];`,
    ),
  );
  const closed = `(${lists}) => {\n${unpacking.join("\n")}\n${body}\nreturn [${exports.map((b) => b.inner)}];\n}`;
  const args = `() => ({ named: () => 0 }), ${closed}, ${lists}`;
  return [
    `import { ${isMain ? "programEndingIn" : "evaluate"} } from "./shared.js";`,
    ...imports.map(({ path }, i) => `import { $ as $${i} } from "${path}";`),
    isMain
      ? `export default () => programEndingIn(${args});`
      : `export const $ = evaluate(${args});\nexport const [${exports.map((b) => b.outer)}] = $;`,
  ].join("\n");
}
