// Every sample of the manual, run against the built package. A `ts` or `js` block is a whole program, and each line of
// an `sh` block is a command. The files that they read are in inputs.js. A block that names its file is
// run by guide.test.js.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before, describe, test } from "node:test";
import { transformSync } from "esbuild";
import { needsGpu } from "../../support/gpu.js";
import { confinement, jobOutput, OPEN_MPI } from "../../support/mpi.js";
import { needsOpenBlas } from "../../support/needs.js";
import { output } from "../../support/processes.js";
import { writeInputs } from "./inputs.js";
import { pages, root } from "./pages.js";

/** The samples that are not run here, and why. Any other that this file cannot run fails. */
const NOT_RUN = [
  [/^npm (install|pack) /, "it installs the package, as test/repository/package does"],
  [/^npm start$/, "the full-size example, which test/tools/cli/start.test.js runs"],
  [/^(ACCURACY\w*=\S+ )?npm test\b/, "it is this suite"],
  [/^node --import tsx --test /, "it is a part of this suite"],
  [/^npm run (build|format|lint|typecheck|surface)$/, "it works on the sources, and CI runs it or its check"],
  [/^node --cpu-prof /, "a profile is a benchmark"],
  [/^npm run docs$/, "reference.test.js generates the reference"],
  [/^npm run demo$/, "it serves a page until it is stopped"],
  [/^npm run bench\b/, "a benchmark takes minutes"],
  [/^(ashlar|npm start --) tune\b/, "tuning takes minutes"],
  [/^ashlar test .*--dim \d{4}/, "a sweep at this size is a benchmark"],
  [/^<script type="module">/, "it needs a browser: test/repository/browser loads these files without a bundler"],
];

/** The languages of blocks that hold no code: a synopsis, headers, output or a diagram. */
const NOT_CODE = ["", "text", "json", "mermaid"];

const isProgram = ({ language }) => language === "ts" || language === "js";

const commandsOf = ({ place, language, code }) =>
  code
    .replaceAll("\\\n", "")
    .split("\n")
    .map((line) => ({ place, language, code: line.replace(/(^|\s)#.*/, "").trim() }))
    .filter(({ code }) => code !== "");

const samples = pages
  .flatMap(({ blocks }) => blocks)
  .filter(({ language, file }) => !NOT_CODE.includes(language) && file === undefined)
  .flatMap((block) => (block.language === "sh" ? commandsOf(block) : [block]));

function needsOf({ code }) {
  return {
    ...(/\bmpirun\b/.test(code) && OPEN_MPI.needs()),
    ...(/ashlar\/gpu|--target[ =]gpu/.test(code) && needsGpu()),
    ...(/libopenblas/.test(code) && needsOpenBlas()),
  };
}

describe("the manual's samples", () => {
  // Inside the project, "ashlar" resolves to the built package through its own `exports`.
  let scratch;
  const inScratch = (...names) => join(scratch, ...names);
  const fileOf = ({ place }, extension) => inScratch(`${place.replace(/\W/g, "-")}.${extension}`);

  before(() => {
    scratch = mkdtempSync(join(root, "build/samples-"));
    for (const name of ["bin", "inputs"]) mkdirSync(inScratch(name));
    writeInputs(inScratch("inputs"));
    const command = `#!/bin/sh\nexec "${process.execPath}" "${join(root, "dist/cli/cli.js")}" "$@"\n`;
    writeFileSync(inScratch("bin/ashlar"), command, { mode: 0o755 });
  });
  after(() => rmSync(scratch, { recursive: true, force: true }));

  /** Runs a command line among fresh inputs, on so many MPI ranks if `ranks` is given. */
  async function run([command, ...args], ranks) {
    const cwd = mkdtempSync(inScratch("run-"));
    cpSync(inScratch("inputs"), cwd, { recursive: true });
    const options = { cwd, env: { PATH: inScratch("bin") + delimiter + process.env.PATH } };
    if (ranks === undefined) output(command, args, options);
    else await jobOutput(OPEN_MPI, Number(ranks), [...confinement(Number(ranks)), command, ...args], options);
  }

  function runProgram(sample) {
    const file = fileOf(sample, "mjs");
    writeFileSync(file, transformSync(sample.code, { loader: sample.language }).code);
    return run([process.execPath, file], /^\/\/ mpirun -n (\d+)/.exec(sample.code)?.[1]);
  }

  function runCommand({ language, code }) {
    const [, ranks, line] = /^(?:mpirun -n (\d+) )?(.*)/.exec(code.replace(/^npm start --/, "ashlar"));
    assert.ok(language === "sh" && /(^|\s)ashlar /.test(line), "Make this sample runnable, or list it in NOT_RUN.");
    return run(["sh", "-c", line], ranks);
  }

  test("are found", () => {
    assert.ok(samples.filter(isProgram).length >= 20);
    assert.ok(samples.filter(({ language }) => language === "sh").length >= 10);
  });

  test("type-check", () => {
    const programs = samples.filter(({ language }) => language === "ts");
    for (const sample of programs) writeFileSync(fileOf(sample, "mts"), sample.code);
    const compilerOptions = { module: "nodenext", types: ["node"], strict: true, skipLibCheck: true, noEmit: true };
    writeFileSync(inScratch("tsconfig.json"), JSON.stringify({ compilerOptions, include: ["*.mts"] }));
    output(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "-p", scratch]);
  });

  for (const sample of samples) {
    if (isProgram(sample)) test(sample.place, needsOf(sample), () => runProgram(sample));
    else if (!NOT_RUN.some(([pattern]) => pattern.test(sample.code))) {
      test(`${sample.place}: ${sample.code}`, needsOf(sample), () => runCommand(sample));
    }
  }
});
