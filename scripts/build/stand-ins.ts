/** What a browser gets in the place of Node. */

import { readdirSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { Plugin } from "esbuild";
import { importedFile } from "./common.js";

/** Browsers that run Ashlar's WebAssembly have newer syntax, but the parsers of some bundlers do not. */
export const BROWSER = { platform: "browser", target: "es2020" } as const;

const STAND_INS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    readdirSync("src/platform/browser").map((name) => [`src/platform/${name}`, `src/platform/browser/${name}`]),
  ),
  "src/kernels/native.ts": "src/kernels/no-native.ts",
  "src/planning/profile/profile.ts": "src/planning/profile/no-profile.ts",
  "src/tile/vendor.ts": "src/tile/no-vendor.ts",
};

/** @param further Stand-ins for one build alone, which take precedence. */
export function standingIn(further: Readonly<Record<string, string>> = {}): Plugin {
  const standIns = { ...STAND_INS, ...further };
  return {
    name: "stand-ins",
    setup(build): void {
      build.onResolve({ filter: /^#programs\// }, ({ path }) => ({ path: `./${basename(path)}.js`, external: true }));
      build.onResolve({ filter: /^\./ }, (request) => {
        const standIn = standIns[importedFile(request)];
        return standIn ? { path: resolve(standIn), sideEffects: false } : undefined;
      });
    },
  };
}
