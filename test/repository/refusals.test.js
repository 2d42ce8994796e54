// The accuracy table counts a refusal only where a case expects one.

import assert from "node:assert/strict";
import { test } from "node:test";
import { runCase } from "../support/cases.js";
import { elsewhere } from "../support/elsewhere.js";
import { Dense } from "../support/reference.js";
import { attempt, NO_DOUBLE_PRECISION, refusalOfGpu } from "../support/trial.js";

const inMemory = elsewhere((A) => A);
const likeGpu = { ...inMemory, refusal: refusalOfGpu };

const refusing =
  (dtype, message = NO_DOUBLE_PRECISION, code = "argument") =>
  (trial) => {
    trial.operand(Dense.identity(2), dtype);
    throw Object.assign(new Error(message), { code });
  };
const answering = (dtype) => (trial) => trial.matrix(trial.operand(Dense.identity(2), dtype), dtype);

test("an expected refusal passes, and is told apart from a checked result", () => {
  assert.equal(attempt(likeGpu, "", refusing("float64")), "refused");
  assert.equal(attempt(likeGpu, "", answering("float32")), "checked");
});

test("a refusal that is not expected fails", () => {
  const inMixedPrecision = (trial) => {
    trial.isMixed = true;
    refusing("float64")(trial);
  };
  assert.throws(() => attempt(inMemory, "", refusing("float64")), /no double precision/);
  assert.throws(() => attempt(likeGpu, "", refusing("float32")), /no double precision/);
  assert.throws(() => attempt(likeGpu, "", inMixedPrecision), /no double precision/);
});

test("another error does not stand for the expected refusal", () => {
  assert.throws(() => attempt(likeGpu, "", refusing("float64", "The shapes differ.")), /shapes differ/);
  assert.throws(() => attempt(likeGpu, "", refusing("float64", NO_DOUBLE_PRECISION, "resource")), /no double/);
});

test("an expected refusal that does not come fails", () => {
  assert.throws(() => attempt(likeGpu, "", answering("float64")), /was not refused/);
  const row = { routine: "lu", kind: "sizes", dtype: "float64", refusal: "needs a matrix in memory" };
  assert.throws(() => runCase(row, inMemory), /was not refused/);
});

test("a trial or a row that checks nothing fails", () => {
  assert.throws(() => attempt(inMemory, "", () => {}), /checked nothing/);
  const row = { routine: "lu", kind: ".det, .slogdet and .rcond", dtype: "float64" };
  assert.throws(() => runCase(row, { ...inMemory, sizes: [] }), /checked nothing/);
});
