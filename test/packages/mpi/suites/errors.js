// Errors that every rank must raise, after which the job goes on.

import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DiskMatrix } from "../../../../src/packages/disk/index.js";
import { cholesky, eigh, inv, ldl, lstsq, lu, matmul, norm, qr, solve } from "../../../support/library.js";
import { definiteEntry, npySamples } from "../../../support/stored.js";

export function checks(world, { grid, directory }) {
  const [n, tiled] = [14, { grid, tileSize: 4 }];
  const ones = Array(n).fill(1);
  const changed = (change) => world.generate(n, n, (i, j) => change(i, j) ?? definiteEntry(n)(i, j), tiled);
  const healthy = () => changed(() => undefined);
  const isLast = () => world.rank === world.size - 1;
  const refuses = (action, code, message) => {
    assert.throws(action, { code, message });
    const A = healthy();
    assert.ok(
      solve(A, matmul(A, ones)).every((x) => Math.abs(x - 1) < 1e-13),
      "the next call is wrong",
    );
  };
  const at = (row, col, value) => changed((i, j) => (i === row && j === col ? value : undefined));

  return {
    "numerical errors"() {
      refuses(() => lu(at(13, 6, NaN)), "non-finite", /row 13, column 6/);
      refuses(() => solve(healthy(), at(5, 9, Infinity)), "non-finite", /row 5, column 9/);
      refuses(
        () =>
          solve(
            changed((_, j) => (j === 9 ? 0 : undefined)),
            ones,
          ),
        "singular",
        /singular/,
      );
      refuses(
        () =>
          solve(
            changed((i, j) => 1 / (i + j + 1)),
            ones,
          ),
        "singular",
        /working precision/,
      );
      refuses(() => cholesky(at(13, 13, -1)), "not-positive-definite", /order 14 /);
      refuses(() => cholesky(at(2, 13, 5)), "not-hermitian", /./);
      const deficient = changed((_, j) => (j === 9 ? 0 : undefined));
      refuses(() => qr(at(13, 6, NaN)), "non-finite", /row 13, column 6/);
      refuses(() => ldl(at(2, 13, 5)), "not-hermitian", /\(2, 13\)/);
      refuses(() => inv(deficient), "singular", /column 9/);
      refuses(() => solve(deficient, ones, { precision: "mixed" }), "singular", /column 9/);
      refuses(() => lstsq(at(13, 6, NaN), ones), "non-finite", /row 13, column 6/);
      refuses(() => qr(deficient, { method: "cholqr" }), "not-positive-definite", /CholQR/);
      refuses(() => matmul(healthy(), [1, 2]), "shape", /14×14/);
    },

    "a callback that fails on one rank"() {
      const fail = () => {
        throw new Error("no such entry");
      };
      refuses(() => changed((i, j) => (i === 5 && j === 5 ? "text" : undefined)), "argument", /row 5, column 5/);
      assert.throws(() => changed(() => (isLast() ? fail() : 0)), /no such entry/);
      refuses(() => world.random(n, n, { tileSize: 4, owner: () => (isLast() ? -1 : 0) }), "argument", /owner\(0, 0\)/);
      refuses(() => world.scatter([[1, 2], [3]]), "shape", /row/i);
    },

    "a file that is bad on one rank"() {
      const [good, short] = ["good", "short"].map((name) => join(directory, `${name}.npy`));
      const { bytes } = npySamples(n, n)[0];
      if (world.rank === 0) {
        writeFileSync(good, bytes);
        writeFileSync(short, bytes.subarray(0, -8));
      }
      world.barrier();
      refuses(() => world.load(isLast() ? short : good), "parse", /short\.npy/);
      refuses(
        () => world.load(isLast() ? join(directory, "absent.npy") : good),
        "argument",
        /absent\.npy.*no such file/,
      );
      refuses(() => world.load(join(directory, "absent.mtx")), "argument", /absent\.mtx/);
      refuses(() => healthy().save(join(directory, "absent", "a.npy")), "argument", /directory does not exist/);
      refuses(() => healthy().save(join(directory, "a.csv")), "argument", /not an \.npy file/);
      assert.deepEqual(readdirSync(directory).sort(), ["good.npy", "short.npy"]);
    },

    "calls that differ between ranks"() {
      const [A, B] = [healthy(), healthy()];
      const differ = (one, others) => refuses(isLast() ? one : others, "argument", /same calls in the same order/);
      differ(
        () => lu(A),
        () => cholesky(A),
      );
      differ(
        () => lu(A),
        () => lu(B),
      );
      differ(
        () => lu(A),
        () => lu(A.T),
      );
      differ(
        () => lu(A),
        () => lu(A, { pivoting: "tournament" }),
      );
      differ(
        () => eigh(A.hermitian("lower"), { subset: { index: [0, 1] } }),
        () => eigh(A.hermitian("lower"), { subset: { index: [0, n] } }),
      );
      differ(
        () => norm(A),
        () => world.barrier(),
      );
      differ(
        () => world.random(n, n, { seed: 1 }),
        () => world.random(n, n, { seed: 2 }),
      );
      differ(
        () => world.random(n, n, { seed: 1 }),
        () => world.random(n, n + 1, { seed: 1 }),
      );
      differ(
        () => A.redistribute({ owner: () => 0 }),
        () => A.redistribute({ owner: () => 1 }),
      );
    },

    "a plain operand that differs between ranks"() {
      const A = healthy();
      const b = new Float64Array(n).fill(1);
      if (isLast()) b[n - 2] = 1.001;
      refuses(() => matmul(A, b), "argument", /a plain matrix with checksum/);
    },

    "calls that differ only in a view or a kind of norm"() {
      const A = world.random(n, n, { seed: 1, dtype: "complex128", ...tiled });
      const differ = (one, others) => refuses(isLast() ? one : others, "argument", /same calls in the same order/);
      differ(
        () => matmul(A, A.T),
        () => matmul(A, A.H),
      );
      differ(
        () => A.triangular("lower").gather(),
        () => A.triangular("upper").gather(),
      );
      differ(
        () => norm(A, 1),
        () => norm(A, "fro"),
      );
    },

    "bad arguments"() {
      refuses(() => world.random(n, n, { grid: [world.size, 2] }), "argument", /grid needs \d+ ranks/);
      refuses(() => world.random(n, n, { grid, owner: () => 0 }), "argument", /either grid or owner/);
      refuses(() => world.random(n, n, { stored: "band" }), "argument", /stored/);
      refuses(() => qr(healthy(), { pivoting: true }), "argument", /in memory, not a DistributedMatrix/);
      refuses(() => eigh(healthy(), { reduction: "one-stage" }), "argument", /in memory, not a DistributedMatrix/);
      refuses(() => world.scatter(healthy()), "argument", /in memory/);
      refuses(
        () => world.fromScalapack(new Float64Array(isLast() ? 1 : n * n), n, n, tiled),
        "shape",
        /needs \d+ entries/,
      );
      refuses(
        () =>
          matmul(
            healthy(),
            DiskMatrix.create(n, n, () => 1),
          ),
        "argument",
        /cannot mix/,
      );
    },
  };
}
