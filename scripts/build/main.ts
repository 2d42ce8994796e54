/**
 * Builds dist/: the library for Node and for browsers, the command line, and declarations. It does nothing if no input
 * has changed.
 */

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { buildForBrowsers } from "./browser.js";
import { COMPACT, READER_PACKAGES } from "./common.js";
import { buildForNode, NODE } from "./node.js";
import { COORDINATOR, FAMILIES, GPU_WORKER, helperWith, programModule } from "./programs.js";

const STAMP = "build/stamp";

function hashInputs(): string {
  const sources = ["src", "scripts/build"].flatMap((directory) =>
    readdirSync(directory, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => join(directory, name)),
  );
  const hash = createHash("sha256");
  for (const path of [...sources.sort(), "package.json", "tsconfig.json", "tsconfig.build.json"]) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest("hex");
}

/** `#programs/` leads here, also when the sources themselves are run. The coordinator holds the helper. */
async function buildProgramsForNode(): Promise<void> {
  const entries = {
    helper: helperWith([...FAMILIES, "src/executors/disk/operations.ts"]),
    coordinator: `import "./${COORDINATOR}";`,
    "gpu-worker": `import "./${GPU_WORKER}";`,
  };
  for (const [name, entry] of Object.entries(entries)) {
    writeFileSync(`build/programs/${name}.js`, await programModule(entry, { ...NODE, lineLimit: 500 }));
  }
}

async function buildCommandLine(): Promise<void> {
  await build({
    ...NODE,
    ...COMPACT,
    entryPoints: { cli: "src/tools/cli/main.ts", start: "src/tools/cli/start.ts" },
    external: ["commander", "cli-progress", ...READER_PACKAGES, "vega"],
    format: "esm",
    splitting: true,
    outdir: "dist/cli",
  });
  chmodSync("dist/cli/cli.js", 0o755);
}

function buildTypes(): void {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
  cpSync("dist/types", "dist/node/types", { recursive: true });
}

const stamp = hashInputs();
if (!existsSync("dist") || !existsSync(STAMP) || readFileSync(STAMP, "utf8") !== stamp) {
  for (const directory of ["build", "dist"]) rmSync(directory, { recursive: true, force: true });
  mkdirSync("build/programs", { recursive: true });
  await buildProgramsForNode();
  await Promise.all([buildForNode(), buildCommandLine(), buildForBrowsers()]);
  buildTypes();
  writeFileSync(STAMP, stamp);
}
