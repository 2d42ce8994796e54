/** What the builds for Node and for browsers have in common. */

import { relative, resolve } from "node:path";
import { type BuildOptions, build } from "esbuild";

/** A worker travels as text inside the library, so there is no file for a bundler to lose. */
export const PROGRAMS = {
  helper: "src/executors/threads/helper.ts",
  coordinator: "src/packages/async/coordinator.ts",
  "gpu-worker": "src/executors/gpu/worker/program.ts",
} as const;

/** What `ashlar/io` depends on. Node loads them by name, and the browser build holds them. */
export const READER_PACKAGES = ["fflate", "papaparse", "saxes"];

/** Names stay, for stack traces. Lines stay short, because Node prints the one that threw above an uncaught error. */
export const COMPACT = { minifyWhitespace: true, minifySyntax: true, lineLimit: 120 } as const;

/** The module that `#programs/` leads to. */
export async function programModule(entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    ...options,
    entryPoints: [entry],
    bundle: true,
    format: "iife",
    minify: true,
    logOverride: { "empty-import-meta": "silent" },
    // A helper imports operations for the sake of their being defined.
    ignoreAnnotations: true,
    write: false,
  });
  return `export default () => ${JSON.stringify(outputFiles[0].text)};\n`;
}

/** The source file that a relative import names, from the package's root. */
export function importedFile({ resolveDir, path }: { resolveDir: string; path: string }): string {
  return fromRoot(resolve(resolveDir, path.replace(/\.js$/, ".ts")));
}

export function fromRoot(path: string): string {
  return relative(".", path).replaceAll("\\", "/");
}
