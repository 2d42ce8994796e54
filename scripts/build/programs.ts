/** The programs of workers. Each travels as text inside the library, so a bundler has no worker file to find. */

import { readdirSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { providing } from "./common.js";

export const COORDINATOR = "src/packages/async/coordinator.ts";
export const GPU_WORKER = "src/executors/gpu/worker/program.ts";

/** The families of operations that every platform has. */
export const FAMILIES = readdirSync("src/tasks/operations").map((name) => `src/tasks/operations/${name}`);

/** The entry module of a helper that knows the operations of these families. */
export function helperWith(families: readonly string[]): string {
  const imports = families.map((file) => `import "./${file}";`);
  return [...imports, 'import { runHelper } from "./src/executors/threads/helper.ts";', "runHelper();"].join("\n");
}

/** The module that `#programs/` leads to, for the program whose entry module has the text `entry`. */
export async function programModule(entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    ...options,
    entryPoints: ["program"],
    plugins: [providing({ program: entry }), ...(options.plugins ?? [])],
    bundle: true,
    format: "iife",
    minify: true,
    logOverride: { "empty-import-meta": "silent" },
    // The entry imports modules for their effects alone.
    ignoreAnnotations: true,
    write: false,
  });
  return `export default () => ${JSON.stringify(outputFiles[0].text)};\n`;
}
