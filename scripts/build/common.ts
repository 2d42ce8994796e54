/** What the builds for Node and for browsers have in common. */

import { relative, resolve } from "node:path";
import type { OnResolveArgs, Plugin } from "esbuild";

/** What `ashlar/io` depends on. Node loads them by name, and the browser build holds them. */
export const READER_PACKAGES = ["fflate", "papaparse", "saxes"];

/** Names stay, for stack traces. Lines stay short, because Node prints the one that threw above an uncaught error. */
export const COMPACT = { minifyWhitespace: true, minifySyntax: true, lineLimit: 120 } as const;

/** The text of modules that are no files, by the names under which they are imported. */
export type Modules = Readonly<Record<string, string>>;

/** Provides modules, whose own relative imports start from the package's root. */
export function providing(modules: Modules, { sideEffects = true } = {}): Plugin {
  return {
    name: "virtual",
    setup(build): void {
      build.onResolve({ filter: /./ }, ({ path, kind }) =>
        // `require` is left alone, so that a stand-in can load what it stands for.
        path in modules && kind !== "require-call" ? { path, namespace: "virtual", sideEffects } : undefined,
      );
      build.onLoad({ filter: /./, namespace: "virtual" }, ({ path }) =>
        path in modules ? { contents: modules[path], resolveDir: "." } : undefined,
      );
    },
  };
}

/** The source file that a relative import names, from the package's root. */
export function importedFile({ resolveDir, path }: OnResolveArgs): string {
  return fromRoot(resolve(resolveDir, path.replace(/\.js$/, ".ts")));
}

export function fromRoot(path: string): string {
  return relative(".", path).replaceAll("\\", "/");
}
