/** Runs the test files under test/ whose paths contain one of the arguments, or all of them, and lists the skips. */

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import type { Skip } from "./skip-reporter.js";

/** These start first, so that none is left to finish beside an idle core. */
const LONGEST = /accuracy|browser\.test|package\.test|samples|spectral-data/;

/** These run one after another in one process, since two MPI jobs on the same cores take longer than in turn. */
const MPI_JOBS = /mpi.(accuracy|blas|distributed|failures|gpu|sparse)\.test/;

/** What tests start with `node` of test/support/processes.js, often enough to be worth a bundle. */
const PROGRAMS = [
  "test/packages/disk/child.js",
  "test/packages/mpi/failing-rank.js",
  "test/packages/mpi/rank.js",
  "test/executors/threads/dying-workers.js",
];

/** A bundled module finds files from where its source is. */
const sourceUrls: Plugin = {
  name: "source-urls",
  setup(bundler): void {
    bundler.onLoad({ filter: /\.[jt]s$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll("import.meta.url", JSON.stringify(pathToFileURL(path))),
      loader: "default",
    }));
  },
};

/** Loading the sources through tsx would cost each of some 150 processes more than a second. */
async function bundle(entries: Record<string, string>, outdir: string): Promise<void> {
  await build({
    entryPoints: Object.fromEntries(Object.entries(entries).map(([out, path]) => [out.replace(/\.js$/, ""), path])),
    outdir,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    // The package's claim to have no side effects holds for neither its sources nor its tests.
    ignoreAnnotations: true,
    keepNames: true,
    sourcemap: true,
    sourcesContent: false,
    plugins: [sourceUrls],
  });
}

const filters = process.argv.slice(2);
const files = readdirSync("test", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".test.js"))
  .map((name) => join("test", name))
  .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)));

if (files.length === 0) throw new Error(`No test file matches ${filters.join(" or ")}.`);

/** What to bundle, by the paths of the bundles. Node runs them in the order of those. */
function testEntries(directory: string): Record<string, string> {
  const jobs = files.filter((path) => MPI_JOBS.test(path)).sort();
  const others = files.filter((path) => !jobs.includes(path));
  const entries = Object.fromEntries(others.map((path) => [join(LONGEST.test(path) ? "2" : "3", path), path]));
  if (jobs.length === 0) return entries;
  const inTurn = join(directory, "mpi-jobs.js");
  writeFileSync(inTurn, jobs.map((path) => `import ${JSON.stringify(resolve(path))};`).join("\n"));
  return { ...entries, [join("1", "mpi-jobs.js")]: inTurn };
}

/** Where a skipped test is, from the path of its bundle or of its source. */
function sourceOf(file: string, directory: string): string {
  if (!file.startsWith(directory)) return relative(".", file);
  return relative(directory, file).replace(/^\d./, "").replace("mpi-jobs.js", "test/packages/mpi");
}

/** Lists the skips by their reasons. A skipped suite stands for all of its tests. */
function printSkips(skips: readonly Skip[], directory: string): void {
  console.log(skips.length === 0 ? "\nNothing was skipped." : "\nThese tests and suites were skipped.");
  for (const reason of [...new Set(skips.map(({ reason }) => reason))].sort()) {
    const lines = skips
      .filter((skip) => skip.reason === reason)
      .map(({ file, name }) => `  ${file ? `${sourceOf(file, directory)}: ` : ""}${name}`);
    console.log(`\n${reason}\n${[...new Set(lines)].sort().join("\n")}`);
  }
}

const directory = resolve(mkdtempSync("build/tests-"));
try {
  const [tests, programs] = [testEntries(directory), Object.fromEntries(PROGRAMS.map((path) => [path, path]))];
  await bundle({ ...tests, ...programs, "skip-reporter.js": "scripts/skip-reporter.ts" }, directory);
  const skips = join(directory, "skips.json");
  const flags = [
    ...["--enable-source-maps", "--test", "--test-concurrency=2"],
    ...["--test-reporter=spec", "--test-reporter-destination=stdout"],
    `--test-reporter=${pathToFileURL(join(directory, "skip-reporter.js"))}`,
    `--test-reporter-destination=${skips}`,
  ];
  const bundles = Object.keys(tests).map((path) => join(directory, path));
  const env = { ...process.env, TEST_BUNDLES: directory, ASHLAR_PROFILE: "none" };
  process.exitCode = spawnSync(process.execPath, [...flags, ...bundles], { stdio: "inherit", env }).status ?? 1;
  // A runner that was ended by a signal has written no report.
  const report = existsSync(skips) ? readFileSync(skips, "utf8") : "";
  if (report) printSkips(JSON.parse(report), directory);
} finally {
  rmSync(directory, { recursive: true, force: true });
}
