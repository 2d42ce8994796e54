/**
 * Builds dist/: ES modules with shared chunks, the same files as CommonJS, and declarations for both.
 * It does nothing if no input has changed.
 */

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, buildSync } from "esbuild";

const libraries = {
  index: "src/index.ts",
  io: "src/io/index.ts",
  mpi: "src/mpi/index.ts",
  disk: "src/disk/index.ts",
  gallery: "src/gallery/index.ts",
  blas: "src/blas/index.ts",
  lapack: "src/lapack/index.ts",
};
const programs = { cli: "src/cli/main.ts", start: "src/cli/start.ts" };
/**
 * Most of the time that an import takes goes to reading the text. Names stay, for stack traces, and lines stay short,
 * because Node prints the one that threw above an uncaught error.
 */
const common: BuildOptions = {
  platform: "node",
  target: "node20",
  logLevel: "warning",
  minifyWhitespace: true,
  lineLimit: 120,
};
const STAMP = "build/stamp";

function hashInputs(): string {
  const sources = readdirSync("src", { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
  const settings = ["scripts/build.ts", "package.json", "tsconfig.json", "tsconfig.build.json"];
  const hash = createHash("sha256");
  for (const path of [...sources.sort().map((name) => join("src", name)), ...settings]) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest("hex");
}

/** The worker travels as a string inside the library, so there is no file for a bundler to lose. */
function buildWorker(): void {
  const { outputFiles } = buildSync({
    ...common,
    entryPoints: ["src/runtime/threads/worker.ts"],
    bundle: true,
    format: "cjs",
    minify: true,
    write: false,
  });
  writeFileSync("build/worker-source.js", `export default ${JSON.stringify(outputFiles[0].text)};\n`);
}

const modules: BuildOptions = { ...common, bundle: true, splitting: true, format: "esm", outdir: "dist/esm" };

/** Every entry point is made to import the main one, whose code then stays in one chunk and loads faster. */
function buildLibraries(): void {
  const entryPoints = Object.entries(libraries).map(([name, source]) => {
    writeFileSync(`build/${name}.ts`, `import "../${libraries.index}";\nexport * from "../${source}";\n`);
    return `build/${name}.ts`;
  });
  buildSync({ ...modules, entryPoints, external: ["fflate"], ignoreAnnotations: true });
}

function buildPrograms(): void {
  buildSync({
    ...modules,
    entryPoints: programs,
    external: ["commander", "cli-progress", "fflate"],
    chunkNames: "program-[hash]",
  });
  chmodSync("dist/esm/cli.js", 0o755);
}

/** Converts the modules file by file, so that the entry points still share one `Matrix` and one thread pool. */
function buildCommonJs(): void {
  buildSync({
    ...common,
    entryPoints: readdirSync("dist/esm").map((name) => join("dist/esm", name)),
    format: "cjs",
    define: { "import.meta.url": "__filename" },
    outdir: "dist/cjs",
  });
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
}

function buildTypes(): void {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
  cpSync("dist/esm/types", "dist/cjs/types", { recursive: true });
}

const stamp = hashInputs();
if (!existsSync("dist") || !existsSync(STAMP) || readFileSync(STAMP, "utf8") !== stamp) {
  rmSync(STAMP, { force: true });
  rmSync("dist", { recursive: true, force: true });
  mkdirSync("build", { recursive: true });
  buildWorker();
  buildLibraries();
  buildCommonJs();
  buildPrograms();
  buildTypes();
  writeFileSync(STAMP, stamp);
}
