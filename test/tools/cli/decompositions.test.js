// The commands whose result is several arrays: in memory, on disk and on ranks.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadArrays } from "../../../src/packages/io/index.js";
import { z } from "../../packages/io/support.js";
import { add, Matrix, matmul, norm, subtract } from "../../support/library.js";
import { launch, OPEN_MPI } from "../../support/mpi.js";
import { built, grid, reportOf, workspace } from "./support.js";

const N = 12;
const G = Matrix.random(N, N, { seed: 1, dtype: "complex128" });
const H = add(G, G.H);
const P = add(matmul(G, G.H), Matrix.identity(N));
/** Too large to gather, with factors that are too. */
const TALL = Matrix.random(66_000, 8, { seed: 2 });

const product = (...factors) => factors.reduce((X, Y) => matmul(X, Y));
const diagonal = (column) => Matrix.diagonal(column.toArray().flat());
const exchanges = (order) => Matrix.generate(N, N, (i, j) => Number(order.get(i, 0) === j));
const assertSame = (X, Y) => assert.ok(norm(subtract(X, Y)) < 1e-12 * norm(Y));

/** Runs a command that should be accurate, and returns its report and the arrays that it wrote. */
function written({ cwd, json }, line) {
  const report = json(`${line} -o R.npz`);
  assert.ok(report.backwardError < 1e-13 && (report.orthogonality ?? 0) < 1e-13, JSON.stringify(report));
  return { report, ...loadArrays(join(cwd, "R.npz")) };
}

test("factor writes the factors under their names", (t) => {
  const space = workspace(t, { "in.npz": { G, H, P } });
  const lu = written(space, "factor lu in.npz:G");
  assertSame(product(lu.L, lu.U), product(exchanges(lu.permutation), G));
  assert.match(readFileSync(join(space.cwd, "R.npz"), "latin1"), /<i8.*\(12,\)/);
  const { L, T, permutation } = written(space, "factor ldl in.npz:H");
  assertSame(product(L, T, L.H), product(exchanges(permutation), H, exchanges(permutation).T));
  const { result } = space.json("factor cholesky in.npz:P");
  assertSame(product(result.L, Matrix.from(result.L).H), P);
  space.fails("factor cholesky in.npz:H", 1, /ashlar factor ldl/);
  space.fails("factor qr in.npz", 2, /holds 3 arrays.*in\.npz:G/);
  space.fails("factor qr in.npz:G -o Q.npy", 2, /in \.npz/);
});

test("eigh takes a pencil, a subset and a method", (t) => {
  const space = workspace(t, { "H.npz": H, "P.npy": P, "S.mtx": grid("2 1; 1 2"), "G.npy": G });
  const line = "eigh H.npz --b P.npy --type 2 --subset-index 2:5 --method qr --reduction two-stage";
  const { report, values, vectors } = written(space, line);
  assert.deepEqual([report.method, report.reduction, report.arrays.vectors.shape], ["qr", "two-stage", [N, 3]]);
  assertSame(product(H, P, vectors), product(vectors, diagonal(values)));
  assert.match(
    space.ashlar("eigh S.mtx --subset-value -1:2").stdout,
    /^backward error.*\nvalues\n\[\s+1\s+\]\n\nvectors/ms,
  );
  space.fails("eigh G.npy --values-only", 1, /ashlar eig\./);
  space.fails("eigh S.mtx --subset-index 1:3", 2, /within 0:2/);
});

test("eig gives complex values, and has no flags for other placements", (t) => {
  const space = workspace(t, { "G.npy": G, "turn.npy": grid("0 -2; 2 0") });
  const { values, vectors } = written(space, "eig G.npy --no-balance");
  assertSame(product(G, vectors), product(vectors, diagonal(values)));
  assert.equal(space.json("eig turn.npy --values-only -o values.mtx").backwardError, 0);
  assertSame(space.read("values.mtx"), [z(0, 2), z(0, -2)]);
  space.fails("eig G.npy --memory 8MiB", 2, /unknown option/);
});

test("svd is full on request, and convert keeps the names in an archive", (t) => {
  const A = G.slice(0, 5);
  const space = workspace(t, { "A.npy": A });
  const { U, s, Vh } = written(space, "svd A.npy --full");
  assert.equal(Vh.rows, N);
  assertSame(product(U, diagonal(s), Vh.slice(0, 5)), A);
  const { arrays } = space.json("convert R.npz small.npz --dtype complex64 --compress");
  assert.deepEqual([Object.keys(arrays), arrays.s], [["U", "s", "Vh"], { shape: [5], dtype: "complex64" }]);
});

test("out of core, large factors reach the archive in parts", (t) => {
  const space = workspace(t, { "A.npy": TALL });
  const { Q, R } = written(space, "factor qr A.npy --memory 32MiB");
  assertSame(product(Q, R), TALL);
  assert.deepEqual(readdirSync(space.cwd).sort(), ["A.npy", "R.npz"]);
  space.fails("svd A.npy --memory 32MiB", 2, /\.npz file with -o/);
});

test("on ranks, they do too", OPEN_MPI.needs(), async (t) => {
  const { cwd } = workspace(t, { "in.npz": { A: TALL, other: [1] } });
  const line = "svd in.npz:A --mpi --grid 2x1 -o R.npz --json".split(" ");
  const report = reportOf(await launch(OPEN_MPI, 2, [process.execPath, built("cli"), ...line], { cwd }));
  assert.ok(report.ranks === 2 && report.backwardError < 1e-13);
  const { U, s, Vh } = loadArrays(join(cwd, "R.npz"));
  assertSame(product(U, diagonal(s), Vh), TALL);
  assert.deepEqual(readdirSync(cwd).sort(), ["R.npz", "in.npz"]);
});
