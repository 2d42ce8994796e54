// Results are of their operands' kind, with no cast. These entry points are for Node, and so may use its types.

import { add, cholesky, det, eigh, lu, Matrix, matmul, norm, nullSpace, pinv, polar, scale, solve, svd } from "ashlar";
import * as async from "ashlar/async";
import { DiskMatrix, diskTraffic } from "ashlar/disk";
import { hilbert, positiveDefinite, withEigenvalues } from "ashlar/gallery";
import { type DistributedMatrix, descinit, dryRun, gridinit, init, numroc, pdgesv, pzgemm } from "ashlar/mpi";

const A = Matrix.random(3, 3, { seed: 1 });
const S = A.astype("float32");
const Z = Matrix.zeros(3, 3, { dtype: "complex64" });
const world = init();
const P = world.random(3, 3, { grid: [1, 2] });
const D = DiskMatrix.create(3, 3, (i, j) => i + j, { memory: "1MiB" });

export const distributed: DistributedMatrix<"float64">[] = [
  matmul(P, P.T),
  matmul(A, P),
  solve(P, P),
  lu(P).L,
  eigh(P).vectors,
  eigh(A, { b: P }).vectors,
  cholesky(P).solve(P),
  add(P, S),
  pinv(P),
  polar(P).U,
  positiveDefinite(3, { on: world, cond: 10, grid: [1, 2] }),
  withEigenvalues([1, 2], { on: world, owner: (i, j) => (i + j) % 2 }),
  world.scatter(A).redistribute(),
  world.fromScalapack(new Float64Array(9), 3, 3, { tileSize: 3 }),
];
export const onDisk: DiskMatrix<"float64">[] = [
  matmul(D, A),
  solve(D, D),
  cholesky(D.hermitian("lower")).L,
  lu(D).U,
  svd(D).Vh,
  scale(D, 2),
  nullSpace(D),
  hilbert(3, { on: DiskMatrix, memory: "1MiB" }),
];
export const retyped: [DistributedMatrix<"complex128">, DiskMatrix<"float32">] = [matmul(P, Z), D.astype("float32")];
export const made: DiskMatrix<"complex64"> = positiveDefinite(3, { on: DiskMatrix, dtype: "complex64" });
export const opened: DiskMatrix = matmul(DiskMatrix.open("a.npy"), D);
export const here: [Matrix<"float64">, Matrix<"float64">, Float64Array] = [
  P.gather(),
  solve(D, A),
  solve(P, [1, 2, 3]),
];
export const counts: number[] = [
  det(P),
  norm(D),
  diskTraffic().bytesRead,
  dryRun("lu", { n: 8, grid: [2, 2] })[0].bytesSent,
];

// @ts-expect-error A distributed result is not in memory.
export const gathered: Matrix = matmul(P, P);
// @ts-expect-error Nor is it on disk.
export const misplaced: DiskMatrix = lu(P).U;
// @ts-expect-error Each place has its own options.
hilbert(3, { on: DiskMatrix, grid: [1, 2] });
// @ts-expect-error A matrix is no place.
hilbert(3, { on: D });
// @ts-expect-error A worker takes only matrices in memory.
async.lu(D);
// @ts-expect-error In either place.
async.solve(A, P);
// @ts-expect-error Also where the result does not depend on the kind.
async.rank(D);

const { context, myrow, nprow } = gridinit(1, 2);
const [local, desc] = [new Float64Array(18), new Int32Array(9)];
export const infos: number[] = [
  descinit(desc, 3, 3, 2, 2, 0, 0, context, numroc(3, 2, myrow, 0, nprow)),
  pdgesv(3, 3, local, 1, 1, desc, new Int32Array(5), local, 1, 1, desc),
];
pzgemm("N", "C", 3, 3, 3, { re: 0, im: 1 }, local, 1, 1, desc, local, 1, 1, desc, 0, local, 1, 1, desc);

// @ts-expect-error Each routine has its own precision.
pdgesv(3, 3, new Float32Array(9), 1, 1, desc, new Int32Array(5), local, 1, 1, desc);
