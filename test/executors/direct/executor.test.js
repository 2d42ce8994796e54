// A call on one thread makes tasks only if it is observed, and gives the same bits either way.

import assert from "node:assert/strict";
import { test } from "node:test";
import { entrywise } from "../../../src/tasks/operations/entrywise.js";
import { eig, eigh, inv, lstsq, Matrix, solve, svd } from "../../support/library.js";

const [A, B] = [1, 2].map((seed) => Matrix.random(50, 50, { seed }));

const ROUTINES = {
  solve: (options) => solve(A, B, { ...options, pivoting: "tournament" }),
  inv: (options) => inv(A, options),
  lstsq: (options) => lstsq(A, B, options).x,
  eigh: (options) => eigh(A.hermitian("lower"), { ...options, reduction: "two-stage" }).vectors,
  svd: (options) => svd(A, options).U,
  eig: (options) => eig(A, options).vectors,
};

for (const [name, routine] of Object.entries(ROUTINES)) {
  test(`${name} gives the same bits with tasks as without`, (context) => {
    const { mock } = context.mock.method(entrywise.reduceRows, "task");
    const options = { threads: 1, tileSize: 12 };
    const direct = routine(options);
    assert.equal(mock.callCount(), 0);
    const observed = routine({ ...options, onProgress() {} });
    assert.ok(mock.callCount() > 0);
    assert.deepEqual(direct.toTypedArray(), observed.toTypedArray());
  });
}
