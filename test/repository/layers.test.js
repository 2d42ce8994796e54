// The layer rule of scripts/layers.ts, on small made-up trees.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { environment, HANG_MS, node } from "../support/processes.js";

/** The lines that the check complains with, for a folder src that holds these files. */
function violationsIn(files) {
  const cwd = mkdtempSync(join(tmpdir(), "ashlar-layers-"));
  try {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(cwd, "src", path)), { recursive: true });
      writeFileSync(join(cwd, "src", path), text);
    }
    const [command, ...args] = node(resolve("scripts/layers.ts"));
    const { status, stderr } = spawnSync(command, args, {
      cwd,
      env: environment(),
      encoding: "utf8",
      timeout: HANG_MS,
    });
    assert.equal(status, stderr === "" ? 0 : 1, stderr);
    return stderr.split("\n").filter(Boolean);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

test("imports that point down pass, and so does text that only looks like a violation", () => {
  const files = {
    "platform/host.ts": 'import "node:fs"; import type * as Koffi from "koffi";',
    "matrix/a.ts": 'import "../platform/host.js"; import "./b.js"; import "./c.js";',
    "matrix/b.ts": 'import "./c.js"; // import "./a.js";',
    "matrix/c.ts": `export const advice = 'import { Matrix } from "ml-matrix"';`,
    "algorithms/lu.ts": 'import "../matrix/a.js"; // Never isDistributed.\nconst isSpreadOut = "isSpread";',
    "executors/pool.ts": 'import helper from "#programs/helper"; export const isDistributed = false;',
    "packages/io/csv.ts": 'import "papaparse"; import "../../algorithms/lu.js"; import "../../executors/pool.js";',
    "tools/cli/main.ts": 'import "commander"; import "node:path"; await import("../../packages/io/csv.js");',
  };
  assert.deepEqual(violationsIn(files), []);
});

test("every form of import is refused if it points up", () => {
  const forms = {
    bare: 'import "../tile/view.js";',
    dynamic: 'export const load = () => import("../tile/view.js");',
    inline: 'export type V = import("../tile/view.js").View;',
    named: 'import {\n  View,\n} from "../tile/view.js";',
    reexport: 'export * from "../tile/view.js";',
    type: 'import type { View } from "../tile/view.js";',
  };
  const files = Object.fromEntries(Object.entries(forms).map(([name, text]) => [`matrix/${name}.ts`, text]));
  assert.deepEqual(
    violationsIn({ ...files, "tile/view.ts": "export class View {}" }),
    Object.keys(files).map(
      (path) => `src/${path} imports src/tile/view.ts, but tile/ lies above matrix/, and imports point down.`,
    ),
  );
});

test("algorithms and executors know nothing of each other", () => {
  const files = {
    "algorithms/lu.ts": 'import "../executors/disk.js"; export const wide = (flow) => flow.isOutOfCore;',
    "algorithms/qr.ts": "export const isTall = (plan) => plan.onGpu;",
    "executors/disk.ts": 'import "../algorithms/qr.js";',
  };
  assert.deepEqual(violationsIn(files), [
    "src/algorithms/lu.ts imports src/executors/disk.ts, but neither of algorithms/ and executors/ imports the other.",
    "src/algorithms/lu.ts uses isOutOfCore, but an algorithm never asks which executor runs it.",
    "src/algorithms/qr.ts uses onGpu, but an algorithm never asks which executor runs it.",
    "src/executors/disk.ts imports src/algorithms/qr.ts, but neither of executors/ and algorithms/ imports the other.",
  ]);
});

test("only the platform layer may compute the path of an import", () => {
  const text = "export const load = (name) => import(name);";
  assert.deepEqual(violationsIn({ "platform/a.ts": text, "tile/a.ts": text }), [
    "src/tile/a.ts computes the path of an import, which cannot be checked. Only platform/ may do that.",
  ]);
});

test("a circle inside a folder is named by its chain, once", () => {
  const files = {
    "matrix/a.ts": 'import "./b.js";',
    "matrix/b.ts": 'export const load = () => import("./c.js");',
    "matrix/c.ts": 'import type { A } from "./a.js";',
    "matrix/outside.ts": 'import "./a.js";',
    "tile/self.ts": 'export * from "./self.js";',
  };
  assert.deepEqual(violationsIn(files), [
    "These imports form a circle: src/matrix/a.ts → src/matrix/b.ts → src/matrix/c.ts → src/matrix/a.ts.",
    "These imports form a circle: src/tile/self.ts → src/tile/self.ts.",
  ]);
});

test("the host and npm packages stay out of the core", () => {
  const files = {
    "kernels/a.ts": 'import "koffi"; import "fflate/browser";',
    "packages/io/a.ts": 'import "node:fs";',
    "tools/tuner/a.ts": 'import "os";',
  };
  assert.deepEqual(violationsIn(files), [
    'src/kernels/a.ts imports "koffi", but only platform/ and tools/cli/ know the host.',
    'src/kernels/a.ts imports "fflate/browser", but only packages/io/ and tools/cli/ use npm packages.',
    'src/packages/io/a.ts imports "node:fs", but only platform/ and tools/cli/ know the host.',
    'src/tools/tuner/a.ts imports "os", but only platform/ and tools/cli/ know the host.',
  ]);
});

test("packages and tools keep their own order, and every file has a layer", () => {
  const files = {
    "misc/a.ts": "",
    "packages/ashlar/a.ts": 'import "../io/b.js";',
    "packages/blas/a.ts": 'import "../lapack/b.js";',
    "packages/gallery/a.ts": 'import "../mpi/b.js";',
    "tile/a.ts": 'import "../misc/a.js";',
    "tools/tester/a.ts": 'import "../cli/b.js";',
  };
  assert.deepEqual(violationsIn(files), [
    "src/misc/a.ts is in no layer. Move it into one, or add its folder to the table.",
    "src/packages/ashlar/a.ts imports src/packages/io/b.ts, but the main package imports no other.",
    "src/packages/blas/a.ts imports src/packages/lapack/b.ts, but LAPACK builds on the BLAS, not the reverse.",
    "src/packages/gallery/a.ts imports src/packages/mpi/b.ts, but the other packages work without mpi/ and disk/.",
    "src/tile/a.ts imports src/misc/a.ts, but that file is in no layer.",
    "src/tools/tester/a.ts imports src/tools/cli/b.ts, but the other tools work without the command line.",
  ]);
});
