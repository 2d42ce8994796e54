import assert from "node:assert/strict";
import { test } from "node:test";
import { reportOf, run, workspace } from "./support.js";

test("the example finds the capacitance of a cube", () => {
  const { status, stdout, stderr } = run("start", []);
  assert.equal(status, 0, stderr);
  const numberAfter = (label) => Number(RegExp(`^${label} +(\\S+)`, "m").exec(stdout)[1]);
  assert.ok(Math.abs(numberAfter("3456 panels") - 73.51) < 0.01);
  assert.ok(numberAfter("backward error") < 1e-14);
  assert.match(stdout, /method +LU.*back end.*threads.*GFLOP\/s/s);
});

test("with arguments it is the command line, in the directory where npm was typed", (t) => {
  const { cwd, read } = workspace(t, { "A.mtx": [[2]] });
  reportOf(run("start", "solve A.mtx -o x.npy --json", { env: { INIT_CWD: cwd } }));
  assert.equal(read("x.npy").get(0, 0), 1);
});
