/**
 * dist/node: CommonJS, and ES modules that pass it on, so that `import` and `require` share one `Matrix` and one pool.
 *
 * Most of the time that an import takes goes to reading text. So only the front loads at first: the checks of
 * arguments and the loops for tiny matrices. The engine is required when the front first reads one of its exports.
 * The class of sparse matrices, which `ashlar/async` exports, defers its products in the same way.
 */

import { mkdirSync, writeFileSync } from "node:fs";
import { build, type Plugin, transformSync } from "esbuild";
import { type Binding, parseChunk } from "./chunks.js";
import { COMPACT, fromRoot, importedFile, READER_PACKAGES } from "./common.js";
import { LIBRARIES, sourceOf } from "./entries.js";

const DIRECTORY = "dist/node";

export const NODE = { platform: "node", target: "node20", bundle: true } as const;

const FRONT =
  /^src\/(packages\/ashlar\/.*|planning\/(run|options|trace|machine|requested|tuning|gpu\/opened)|matrix\/.*|algorithms\/(tiny|solving\/determinant|lu\/panels)|(kernels|algorithms|executors)\/tuning|tasks\/operand|platform\/(memory|builtins))\.ts$/;

const SPARSE_FRONT = /^src\/packages\/sparse\/(sparse-matrix|storage\/(assembly|csr))\.ts$/;

/** What stands for the exports of one of an engine's modules. The first reading of any makes them its own. */
const LAZILY = `const lazily = (load, path) => Object.create(new Proxy({}, {
  get: (_, name, exports) => Object.assign(Object.setPrototypeOf(exports, {}), load()[path])[name],
}));`;

/**
 * An application's bundle may be an ES module, which has neither `__filename` nor `require`. Turbopack, the bundler of
 * Next.js, makes up a name under /ROOT. The main script is then the best place from which to look for koffi.
 */
const OWN_FILE =
  'const ownFile = typeof __filename === "string" && !__filename.startsWith("/ROOT/") ? __filename : process.argv[1];';

export async function buildForNode(): Promise<void> {
  const deferred: Deferred = { engine: new Set(), "sparse-engine": new Set() };
  const options = { ...NODE, plugins: [deferring(deferred)], format: "esm" as const, write: false as const };
  await build({ ...options, entryPoints: [sourceOf("index"), sourceOf("async")], outdir: DIRECTORY });

  // Entry points that import all of the front, or of the engine, keep each in one chunk.
  const write = (name: string, ...lines: string[]): string => {
    const engine = /^(index|async|interop|engine)$/.test(name) ? "" : 'import "./engine.ts";';
    writeFileSync(`build/${name}.ts`, [`import "../${sourceOf("index")}";`, engine, ...lines].join("\n"));
    return `build/${name}.ts`;
  };
  const engines = Object.entries(deferred).map(([name, modules]) =>
    write(name, ...Array.from(modules, (path) => `export * as "${path}" from "../${path}";`)),
  );
  const entries = LIBRARIES.map((name) => write(name, `export * from "../${sourceOf(name)}";`));
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [...engines, ...entries],
    external: READER_PACKAGES,
    splitting: true,
    ignoreAnnotations: true,
    metafile: true,
    outdir: DIRECTORY,
  });

  mkdirSync(DIRECTORY, { recursive: true });
  for (const { path, text } of outputFiles) writeFileSync(path, toCommonJs(text));
  for (const name of LIBRARIES) {
    const { exports } = metafile.outputs[`${DIRECTORY}/${name}.js`];
    const text = `import library from "./${name}.js";\nexport const { ${exports.join(", ")} } = library;\n`;
    writeFileSync(`${DIRECTORY}/${name}.mjs`, text);
  }
  writeFileSync(`${DIRECTORY}/package.json`, '{ "type": "commonjs" }\n');
}

/** The paths of the modules that each lazily required file holds. */
type Deferred = Record<"engine" | "sparse-engine", Set<string>>;

/** Leaves out what a front imports from its engine, and collects the paths of those modules. */
function deferring(deferred: Deferred): Plugin {
  return {
    name: "engine",
    setup(build): void {
      build.onResolve({ filter: /^\./ }, (request) => {
        const path = importedFile(request);
        const importer = fromRoot(request.importer);
        if (!isFront(importer) || isFront(path)) return undefined;
        const engine = FRONT.test(importer) ? "engine" : "sparse-engine";
        deferred[engine].add(path);
        return { path: `lazy:${engine}:${path}`, external: true, sideEffects: false };
      });
    },
  };
}

function isFront(path: string): boolean {
  return FRONT.test(path) || SPARSE_FRONT.test(path);
}

/** esbuild would pass everything between chunks through getters, which are slow to define and to call. */
function toCommonJs(module: string): string {
  const { imports, body, exports } = parseChunk(module);
  const listed = (bindings: readonly Binding[]): string =>
    `{ ${bindings.map(({ outer, inner }) => `${outer}: ${inner}`)} }`;
  const requires = imports.map(({ path, bindings }) => `const ${listed(bindings)} = require("${path}");`);
  const direct = [...requires, body, `exportAll(${listed(exports)});`].join("\n");
  const code = transformSync(direct, { format: "cjs", define: { "import.meta.url": "ownFile" } })
    .code.replace(/__toESM\((require\("lazy:[^"]*"\))(, 1)?\)/g, "$1")
    .replace("exportAll(", "module.exports = (")
    .replace(/require\("lazy:([\w-]+):/g, 'lazily(() => require("./$1.js"), "')
    .replace(/require\(("node:[^"]*")\)/g, "(process.getBuiltinModule?.($1) ?? $&)");
  const helpers = [code.includes("lazily(") ? LAZILY : "", code.includes("ownFile") ? OWN_FILE : ""];
  return transformSync(['"use strict";', ...helpers, code].join("\n"), COMPACT).code;
}
