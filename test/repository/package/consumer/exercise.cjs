// Solves with `ashlar` or `ashlar/async` until a helper thread has taken part, and reports what was used.
// If the library has `cg`, it then solves a sparse system on the same threads.
// It imports nothing, so that it runs alike on every runtime and in every bundle.

const N = 64;
/** Far more than it takes: it only turns a hang into a failure. */
const MOST_ATTEMPTS = 1000;

const entry = (i, j) => (i === j ? N : Math.sin(i + 2 * j));
const pause = () => new Promise((resolve) => setTimeout(resolve, 50));

async function solvesSparse({ SparseMatrix, cg, matmul }) {
  const indices = [...Array(N).keys()];
  const D = SparseMatrix.fromTriplets(
    N,
    N,
    indices,
    indices,
    indices.map((i) => 1 + (i % 4)),
  );
  const A = await matmul(D, D);
  const { x } = await cg(A, await matmul(A, indices), { threads: 2, tileSize: 16 });
  return A instanceof SparseMatrix && x instanceof Float64Array && indices.every((i) => Math.abs(x[i] - i) < 1e-10);
}

module.exports = async (library) => {
  const { Matrix, info, solve } = library;
  const A = Matrix.generate(N, N, entry);
  const b = A.toArray().map((row) => row.reduce((sum, a, j) => sum + a * j, 0));
  const serial = await solve(A, b, { threads: 1, tileSize: 16 });
  let isRight = serial instanceof Float64Array && b.every((_, j) => Math.abs(serial[j] - j) < 1e-10);

  // Alone, the caller runs the tasks in one order and reports after each. Only a helper's work can change the reports.
  const histories = new Set();
  for (let attempt = 1; attempt <= MOST_ATTEMPTS && histories.size < 2; attempt++) {
    const fractions = [];
    const x = await solve(A, b, { threads: 2, tileSize: 16, onProgress: (fraction) => fractions.push(fraction) });
    isRight &&= serial.every((value, j) => value === x[j]);
    histories.add(fractions.join());
    if (attempt >= 5 && (await info()).threads === 1) break;
    await pause();
  }
  if (library.cg) isRight &&= await solvesSparse(library);
  const { backend, backends, notes } = await info();
  return { backend, backends, notes, isRight, wasHelped: histories.size > 1 };
};
