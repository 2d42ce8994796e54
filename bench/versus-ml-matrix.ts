/** Small and middling problems beside ml-matrix, each library on its own kind of matrix. */

import * as ml from "ml-matrix";
import { requireAccurate } from "./checks.js";
import { routines } from "./routines.js";
import { startTable } from "./table.js";

export const ML_MATRIX_ROUTINES = ["matmul", "lu", "cholesky", "solve"] as const;

type Name = (typeof ML_MATRIX_ROUTINES)[number];

const peers: Record<Name, (operands: ml.Matrix[]) => unknown> = {
  matmul: ([A, B]) => A.mmul(B),
  lu: ([A]) => new ml.LuDecomposition(A),
  cholesky: ([A]) => new ml.CholeskyDecomposition(A),
  solve: ([A, b]) => ml.solve(A, b),
};

const BATCH_MS = 25;

/** The mean time of a call in a batch, and the last result. */
function timeBatch<T>(call: () => T): [milliseconds: number, result: T] {
  for (let calls = 1; ; calls *= 2) {
    const start = performance.now();
    let result = call();
    for (let i = 1; i < calls; i++) result = call();
    const elapsed = performance.now() - start;
    if (elapsed > BATCH_MS) return [elapsed / calls, result];
  }
}

export function versusMlMatrix(names: readonly Name[], sizes: readonly number[], rounds: number): void {
  const title = "Beside ml-matrix, in float64: its time ÷ ours, and ours in µs";
  const row = startTable(title, { n: 4, ...Object.fromEntries(names.map((name) => [name, 14])) });
  for (const n of sizes) {
    const cells = names.map((name) => {
      const operands = routines[name].operands(n, "float64");
      const converted = operands.map((A) => new ml.Matrix(A.astype("float64").toArray()));
      let [ours, theirs] = [Infinity, Infinity];
      for (let round = 0; round < rounds; round++) {
        const [time, check] = timeBatch(() => routines[name].run(operands, undefined));
        requireAccurate(name, check);
        ours = Math.min(ours, time);
        theirs = Math.min(theirs, timeBatch(() => peers[name](converted))[0]);
      }
      return `${(theirs / ours).toFixed(1)} (${Number((1000 * ours).toPrecision(2))})`;
    });
    row(n, ...cells);
  }
}
