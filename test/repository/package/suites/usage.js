import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { jobOutput, MPICH } from "../../../support/mpi.js";
import { output } from "../../../support/processes.js";
import { assertThreaded, fastest, node, project, subpaths, withoutOptional } from "../installation.js";

describe("the installed package", () => {
  test("works on a 3×3 matrix without its engine, koffi or a worker", () => {
    assert.deepEqual(node.report(["first-call.mjs"]), {
      solutions: Array(4).fill([1, 2, 3]),
      determinants: [256, 256, 256],
      afterTiny: { engine: false, koffi: false, sparse: false, workers: 0 },
      afterTiled: { engine: true, koffi: fastest !== "wasm", sparse: false, workers: 1 },
      afterSparse: { engine: true, koffi: fastest !== "wasm", sparse: true, workers: 1 },
    });
  });

  test("gives import and require the same values, and ashlar/async those of ashlar and ashlar/sparse", () => {
    const names = node.report(["both.mjs", ...subpaths]);
    const lacking = [...names.ashlar, ...names["ashlar/sparse"]].filter(
      (name) => !names["ashlar/async"].includes(name),
    );
    assert.deepEqual(lacking, []);
  });

  test("solves on threads in the user's own workers", () => assertThreaded(node.report(["in-workers.mjs"])));

  test("takes the matrices of a second copy", () => {
    assert.equal(node.run(["two-copies.mjs", withoutOptional]), "accepted");
  });

  test("has ashlar/disk", () => assert.equal(node.run(["stored.mjs", "ashlar/disk"]), "DiskMatrix 60×60 float64"));

  test("has ashlar/mpi", MPICH.needs(), async () => {
    const text = await jobOutput(MPICH, 2, [process.execPath, "stored.mjs", "ashlar/mpi"], { cwd: project });
    assert.equal(text, "DistributedMatrix 60×60 float64");
  });

  test("has the ashlar command", () => {
    assert.match(output(join(project, "node_modules/.bin/ashlar"), ["info"], { cwd: project }), new RegExp(fastest));
  });
});
