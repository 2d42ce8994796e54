/**
 * dist/browser: ES modules that load as they are, in chunks so fine that a bundler can drop what a page does not use.
 */

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { type Chunk, split } from "./chunks.js";
import { COMPACT, type Modules } from "./common.js";
import { EVERYWHERE, sourceOf } from "./entries.js";
import { buildHelperPieces } from "./helper-pieces.js";
import { COORDINATOR, FAMILIES, GPU_WORKER, programModule } from "./programs.js";
import { BROWSER, standingIn } from "./stand-ins.js";

const DIRECTORY = "dist/browser";

/**
 * The helpers of a coordinator are copies of it, so that its text need not hold theirs. In a copy, the helper takes the
 * first message in the coordinator's place.
 */
const COPIES = "src/platform/browser/copies.ts";
const COORDINATOR_OR_HELPER = `import "./${COORDINATOR}";
  import { runHelper } from "./src/executors/threads/helper.ts";
  import { isCopy } from "./${COPIES}";
  if (isCopy) runHelper();`;

export async function buildForBrowsers(): Promise<void> {
  const helper = await buildHelperPieces();
  const files: Modules = {
    ...helper.files,
    ...(await buildLibrary(helper.plugins)),
    "./coordinator.js": await programModule(COORDINATOR_OR_HELPER, {
      ...BROWSER,
      plugins: [standingIn({ "src/platform/helpers.ts": COPIES })],
    }),
    "./gpu-worker.js": await programModule(`import "./${GPU_WORKER}";`, { ...BROWSER, plugins: [standingIn()] }),
  };
  mkdirSync(DIRECTORY, { recursive: true });
  for (const [path, text] of Object.entries(files)) writeFileSync(join(DIRECTORY, path), text);
}

async function buildLibrary(plugins: readonly Plugin[]): Promise<Modules> {
  // A chunk is the code that the same entry points use, so each of these is made one, and its file then left out.
  const dividers = [
    ...readdirSync("src/packages/ashlar")
      .filter((name) => name.endsWith(".ts"))
      .map((name) => `src/packages/ashlar/${name}`),
    ...FAMILIES,
    COORDINATOR,
    GPU_WORKER,
    // This keeps what asynchronous calls need apart from the engine, which `ashlar/async` reaches through
    // `SparseMatrix`.
    "src/packages/async/derive.ts",
  ];
  const chunks = await split({
    ...BROWSER,
    entryPoints: [
      ...EVERYWHERE.map((name) => ({ in: sourceOf(name), out: name })),
      ...dividers.map((file, number) => ({ in: file, out: `divider-${number}` })),
    ],
    plugins: [...plugins, standingIn()],
  });
  const kept = [...chunks.values()].filter(({ path }) => !path.startsWith("./divider-"));
  return Object.fromEntries(await Promise.all(kept.map(async (chunk) => [chunk.path, await finish(chunk)])));
}

/** Drops a chunk's imports without bindings: no chunk is needed for its effects alone, and each costs a request. */
async function finish({ text, inputs }: Chunk): Promise<string> {
  const { outputFiles } = await build({
    ...BROWSER,
    ...COMPACT,
    stdin: { contents: text },
    banner: { js: noticeFor(inputs) },
    plugins: [withoutEffects],
    bundle: true,
    format: "esm",
    write: false,
  });
  return outputFiles[0].text;
}

const withoutEffects: Plugin = {
  name: "without-effects",
  setup: (build) => build.onResolve({ filter: /./ }, () => ({ external: true, sideEffects: false })),
};

/** Packages are built in, because a browser resolves no name of one. Their licences go with them. */
function noticeFor(inputs: readonly string[]): string {
  const packages = new Set(inputs.flatMap((input) => /node_modules\/([^/]+)\//.exec(input)?.[1] ?? []));
  // The package of saxes leaves its licence out.
  const licence = (name: string): string =>
    readFileSync(name === "saxes" ? "scripts/build/saxes-licence.txt" : `node_modules/${name}/LICENSE`, "utf8");
  return Array.from(packages, (name) => `/*! Holds parts of ${name}.\n\n${licence(name)}\n*/`).join("\n");
}
