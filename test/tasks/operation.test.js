// An operation's definition: from named arguments to a flat task, and back to the views that its body gets.

import assert from "node:assert/strict";
import { test } from "node:test";
import { tridiagonalFormOf } from "../../src/algorithms/eigen/drivers.js";
import { Matrix } from "../../src/matrix/matrix.js";
import { planEigh } from "../../src/planning/methods/reduction.js";
import { run } from "../../src/planning/run.js";
import { entries, family, operationById } from "../../src/tasks/operation.js";
import { condensing } from "../../src/tasks/operations/condensing.js";
import * as kinds from "../../src/tasks/parameters.js";
import { URGENT } from "../../src/tasks/task.js";

const { choice, complex, flag, integer, list, optional, read, real, reals, record, write } = kinds;
const tile = (name) => ({ name, rows: 2, cols: 3 });
const received = [];

const { everything, free } = family("trial", {
  everything: {
    parameters: {
      side: choice(["left", "right"]),
      alpha: complex,
      pairs: list(record({ X: read, Y: write, weight: real })),
      absent: optional(read),
      present: optional(record({ Z: write, count: integer })),
      values: reals,
      isSet: flag,
    },
    products: ({ pairs }) => entries(pairs[1].Y),
    run: (_, given) => received.push({ ...given }),
  },
  free: { parameters: { Y: write }, run: (core) => core.scratch.allocate(64) },
});

const given = {
  side: "right",
  alpha: { re: 1.5, im: -2 },
  pairs: [
    { X: tile("X0"), Y: tile("Y0"), weight: Infinity },
    { X: tile("X1"), Y: tile("Y1"), weight: 0.25 },
  ],
  absent: undefined,
  present: { Z: tile("Z"), count: 7 },
  values: [3, Number.NaN, 5],
  isSet: true,
};

const fakeCore = () => {
  const scratch = { used: 0, mark: () => scratch.used };
  scratch.allocate = (bytes) => (scratch.used += bytes);
  scratch.release = (mark) => (scratch.used = mark);
  return { scratch };
};

test("a task lists its tiles in the order of the parameters, and has its cost and hints", () => {
  const { reads, writes, work, isUrgent } = everything.task(given, URGENT);
  assert.deepEqual(
    [reads, writes].map((tiles) => tiles.map(({ name }) => name)),
    [
      ["X0", "X1"],
      ["Y0", "Y1", "Z"],
    ],
  );
  assert.deepEqual([work, isUrgent, everything.isArithmetic], [6, true, true]);
  assert.deepEqual([free.task({ Y: tile("Y") }, URGENT).work, free.isArithmetic], [0, false]);
});

test("every kind of argument comes back as it was given, to an executor and to the body", () => {
  const task = everything.task(given, URGENT);
  assert.deepEqual(everything.argumentsOf(task), given);
  operationById(everything.id).run(fakeCore(), task.reads, task.writes, task.scalars);
  assert.deepEqual(received, [given]);
});

test("a body that runs at once gets the same arguments, and the binder learns which tiles are written", () => {
  const bind = (mode) => (part) => ({ ...part, mode });
  const [reading, writing] = [bind("read"), bind("write")];
  everything.apply(fakeCore(), given, { read: reading, write: writing });
  assert.deepEqual(received.at(-1), {
    ...given,
    pairs: given.pairs.map(({ X, Y, weight }) => ({ X: reading(X), Y: writing(Y), weight })),
    present: { Z: writing(given.present.Z), count: 7 },
  });
});

test("the scratch that a body takes is released", () => {
  const core = fakeCore();
  free.run(core, [], [tile("Y")], []);
  free.apply(core, { Y: tile("Y") }, { write: (part) => part });
  assert.equal(core.scratch.used, 0);
});

test("two families cannot have the same numbers", () => {
  assert.throws(() => family("trial", { other: { parameters: {}, run() {} } }), /two families/);
});

test("an operation with a packing gives the same bits with it as by its own body", () => {
  const A = Matrix.random(70, 70, { seed: 1 }).hermitian("lower");
  const transform = () => {
    const { plan, method } = planEigh("tridiagonalize", [A], 1, { reduction: "two-stage", tileSize: 16, threads: 1 });
    return run(plan, tridiagonalFormOf, A, method).Q.toTypedArray();
  };
  const { packing } = condensing.applyChase;
  const shared = transform();
  condensing.applyChase.packing = undefined;
  try {
    assert.deepEqual(transform(), shared);
  } finally {
    condensing.applyChase.packing = packing;
  }
});
