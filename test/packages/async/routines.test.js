// Every routine of ashlar/async gives what the synchronous one gives, to the bit.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { inspect } from "node:util";
import { Matrix as MlMatrix } from "ml-matrix";
import ndarray from "ndarray";
import * as remote from "../../../src/packages/async/index.js";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import * as sparse from "../../../src/packages/sparse/index.js";
import * as spectral from "../../../src/packages/spectral/index.js";
import * as dense from "../../support/library.js";

const local = { ...dense, ...spectral };
const { Matrix, BandMatrix } = local;
const random = (m, n, dtype, seed = 1) => Matrix.random(m, n, { seed, dtype });
const FACTORS = ["L", "U", "T", "Q", "R", "permutation", "bandwidth"];

/** Plain data that says all about a result. That of a factorization has its factors and what its methods give. */
async function contents(value, B) {
  if (value instanceof Matrix) return [value.dtype, value.rows, value.cols, value.bandwidth, value.toTypedArray()];
  if (typeof value !== "object" || ArrayBuffer.isView(value) || Array.isArray(value)) return value;
  const parts = {};
  const isData = (key) => key !== "model" && typeof value[key] !== "function";
  for (const key of value.solve ? FACTORS.filter((name) => name in value) : Object.keys(value).filter(isData))
    parts[key] = await contents(await value[key]);
  for (const method of ["solve", "applyQ", "transform"].filter((name) => name in value))
    parts[method] = await contents(await value[method](B));
  for (const method of ["det", "slogdet", "inverse", "rcond", "close"].filter((name) => name in value))
    parts[method] = await contents(await value[method]());
  return parts;
}

async function assertSame(name, args, B) {
  assert.deepEqual(await contents(await remote[name](...args), B), await contents(local[name](...args), B), name);
}

function callsOn(n, dtype) {
  const [A, B] = [random(n, n, dtype), random(n, 2, dtype, 2)];
  const H = local.add(local.matmul(A, A.H), Matrix.identity(n, { dtype })).hermitian("lower");
  const v = random(n, 1, "float64").toTypedArray();
  const on = (names, ...args) => names.split(" ").map((name) => [name, args, B]);
  return [
    ...on(
      "det slogdet inv rcond cond norm trace rank pinv polar svd svdvals eig eigvals schur hessenberg lu qr lq ql rq",
      A,
    ),
    ...on("cholesky ldl eigh eigvalsh tridiagonalize", H),
    ...on("solve lstsq matmul", A, B),
    ...on("add subtract", A, A.H),
    ...on("scale", A, { re: 2, im: -1 }),
    ...on("dot", v, v),
    ...on("powerMethod", A),
    ...on("permutedQr", H.slice(0, 2, 0, 2)),
    ...["pca", "kernelPca", "keca", "rbfKernel"].map((name) => [
      name,
      [random(n, 3, "float64")],
      random(2, 3, "float64"),
    ]),
    ...on("nullSpace", B.T),
    ...on("eighTridiagonal", v, Array.from(v.subarray(1))),
    ...on("norm cond", A, "inf", { threads: 1 }),
    ...on("lu", A, { pivoting: "butterfly" }),
    ...on("qr", A, { pivoting: true, tileSize: 16 }),
    ...on("eigh", H, { b: H, subset: { index: [1, 3] } }),
  ];
}

test("has the exports of ashlar, and each dense routine is tried here", () => {
  assert.deepEqual(Object.keys(remote), Object.keys({ ...local, ...sparse }).sort());
  assert.equal(remote.Matrix, Matrix);
  const untried = Object.keys(local).filter(
    (name) => /^[a-z]/.test(name) && !callsOn(3).some(([tried]) => tried === name),
  );
  assert.deepEqual(untried, ["configure", "info"]);
});

for (const [n, dtype] of [
  [3, "float64"],
  [70, "float64"],
  [20, "float32"],
  [50, "complex128"],
  [9, "complex64"],
]) {
  test(`gives the same bits at order ${n} in ${dtype}`, async () => {
    for (const [name, args, B] of callsOn(n, dtype)) await assertSame(name, args, B);
  });
}

describe("arguments", () => {
  test("may be any view or band", async () => {
    // Whole numbers, since the compact copy of a strided vector may be summed in another order.
    const A = Matrix.generate(90, 90, (i, j) => ({ re: ((i * i + 3 * j) % 11) - 5, im: ((i + j * j) % 7) - 3 }));
    const band = BandMatrix.from(A, { lower: 2, upper: 5 });
    const wholes = [
      A,
      A.H,
      A.triangular("upper", { unit: true }),
      A.hermitian("lower"),
      A.T.symmetric("upper"),
      band,
      band.H,
    ];
    const cuts = [[], [3, 80, 3, 80], [0, 40, 20, 60], [0, 90, 5, 6], [5, 6], [0, 30, 0, 70], [7, 7]];
    for (const X of wholes.flatMap((whole) => cuts.map((cut) => whole.slice(...cut)))) {
      await assertSame("scale", [X, 2]);
      await assertSame("matmul", [X, X.H]);
    }
    await assertSame("lu", [band], A);
  });

  test("may be lists, typed arrays or another library's matrix", async () => {
    const rows = [
      [4, 1],
      [1, 3],
    ];
    const sides = [[1, 2], [1, { re: 0, im: 2 }], Float32Array.of(1, 2), Int32Array.of(1, 2), Buffer.of(1, 2), rows];
    for (const A of [rows, rows.map((row) => Float32Array.from(row)), new MlMatrix(rows), ndarray(rows.flat(), [2, 2])])
      for (const B of sides) await assertSame("solve", [A, B]);
    await assertSame("solve", [[], []]);
  });

  test("may be options that are inherited or computed", async () => {
    class Full {
      get full() {
        return true;
      }
    }
    for (const options of [new Full(), Object.create({ full: true })]) await assertSame("svd", [random(3, 1), options]);
  });

  test("are captured at the call, and stay the caller's", async () => {
    for (const n of [3, 100]) {
      const [A, b, rows] = [random(n, n), random(n, 1).toTypedArray(), random(n, n).toArray()];
      const [list, options] = [Array.from(b), { threads: 1, overwrite: true }];
      const expected = [local.solve(A.clone(), b, options), local.solve(rows, list)];
      const promises = [remote.solve(A, b, options), remote.solve(rows, list)];
      A.set(0, 0, 77);
      b[0] = rows[0][0] = list[0] = options.threads = NaN;
      assert.deepEqual(await Promise.all(promises), expected);
      assert.deepEqual([A.get(0, 0), A.get(1, 1), b.length], [77, rows[1][1], n]);
    }
  });

  test("that are wrong reject with the synchronous error", async () => {
    const [I, ones] = [
      Matrix.identity(2),
      [
        [1, 1],
        [1, 1],
      ],
    ];
    const calls = [
      ["solve", ones, [1, 2]],
      ["solve", I, [1, 2, 3]],
      ["solve", I, [1, "2"]],
      ["solve", I, [1, NaN]],
      ["inv", [[1, 2], [3]]],
      ["inv", null],
      ["inv", () => 0],
      ["inv"],
      ["cholesky", ones],
      [
        "eigh",
        [
          [1, 2],
          [3, 4],
        ],
      ],
      ["det", I, { thread: 1 }],
      ["det", I, { onProgress: 1 }],
      ["det", I, 5],
      ["configure", { threads: 0 }],
    ];
    for (const [name, ...args] of calls) {
      const expected = await Promise.resolve()
        .then(() => local[name](...args))
        .then(assert.fail, (error) => error);
      await assert.rejects(remote[name](...args), (error) => {
        assert.deepEqual(
          [error.constructor, error.code, error.message],
          [expected.constructor, expected.code, expected.message],
        );
        return true;
      });
    }
  });

  test("that cannot travel are refused by name", async () => {
    const circular = {};
    circular.b = circular;
    const onDisk = DiskMatrix.create(2, 2, () => 1);
    await assert.rejects(remote.inv(onDisk), { code: "argument", message: /inv of ashlar\/async.*DiskMatrix/ });
    await assert.rejects(remote.eigh([[1]], circular), { code: "argument", message: /cannot be sent/ });
    await assert.rejects(remote.det(Promise.resolve([[1]])), { code: "argument", message: /Await it/ });
    await assert.rejects(remote.det([[Symbol.iterator]]), { code: "argument" });
    await assert.rejects(remote.det([[1]], { signal: true }), { code: "argument", message: /AbortSignal/ });
    onDisk.close();
  });
});

test("a factorization serves many calls at once, survives those that fail, and shares nothing with its results", async () => {
  const A = random(120, 120);
  const [own, F] = [local.lu(A), await remote.lu(A)];
  const [U, x, failed] = await Promise.allSettled([F.U, F.solve(A.column(3)), F.solve([1]), F.inverse()]);
  assert.equal(failed.reason.code, "shape");
  assert.deepEqual(U.value.toArray(), own.U.toArray());
  U.value.set(0, 0, 0);
  assert.deepEqual((await F.solve(A.column(3))).toArray(), x.value.toArray());
  assert.equal(await F.U, U.value);
  assert.equal(inspect(F), "async LuFactorization of a 120×120 float64 matrix");
});

test("settings of both kinds reach the worker, and its own stay there", async () => {
  const before = local.info();
  const pending = remote.configure({ backend: "wasm" });
  local.configure({ threads: 5 });
  await pending;
  const { threads, backend, wasm } = await remote.info();
  assert.deepEqual([threads, backend, Object.keys(wasm)], [5, "wasm", ["fma", "memory64"]]);
  assert.equal(local.info().backend, before.backend);
  local.configure({ threads: "auto", backend: "auto" });
  assert.deepEqual(await remote.info(), before);
});
