// LAPACK's scaled residuals of the main routines, of "ashlar" or of "ashlar/async".

import { conditioned, definite, indefinite, toMatrix, uniform } from "./matrices.js";
import { Dense, epsilon, isSingle } from "./reference.js";
import {
  assertFactors,
  assertInverse,
  assertOrthonormal,
  assertProduct,
  assertSmall,
  assertSolution,
} from "./residuals.js";

/** Ragged tiles so small that there is a whole graph of tasks, and then the default ones. */
const VARIANTS = [{ n: 5, tileSize: 2 }, { n: 19, tileSize: 7 }, { n: 37 }];

const dense = async (X) => Dense.from(await X);
const rowsOf = (A, order) => Dense.of(A.rows, A.cols, (i, j) => A.at(order[i], j));
const diagonal = (values) => Dense.of(values.length, values.length, (i, j) => (i === j ? values[i] : 0));

/** In a case, `call` is a routine on tables in the type, with the variant's options. */
const CASES = {
  async matmul(call, n, dtype) {
    const [A, B] = [uniform(n + 3, n, dtype), uniform(n, n + 1, dtype)];
    assertProduct(await dense(call("matmul", [A, B])), A, B, dtype);
  },
  async solve(call, n, dtype) {
    const [A, B] = [uniform(n, n, dtype), uniform(n, 3, dtype)];
    assertSolution(A, await dense(call("solve", [A, B])), B, dtype);
  },
  async inv(call, n, dtype) {
    const A = uniform(n, n, dtype);
    assertInverse(A, await dense(call("inv", [A])), dtype);
  },
  async lu(call, n, dtype) {
    const A = uniform(n + 2, n, dtype);
    const F = await call("lu", [A], { pivoting: "tournament" });
    assertFactors(rowsOf(A, await F.permutation), await dense(F.L), await dense(F.U), dtype);
  },
  async cholesky(call, n, dtype) {
    const A = definite(n, dtype, 100);
    const L = await dense((await call("cholesky", [A])).L);
    assertFactors(A, L, L.H, dtype);
  },
  async ldl(call, n, dtype) {
    const [A, B] = [indefinite(n, dtype, "hermitian", 100), uniform(n, 2, dtype)];
    assertSolution(A, await dense((await call("ldl", [A])).solve(toMatrix(B, dtype))), B, dtype);
  },
  async qr(call, n, dtype) {
    const A = uniform(n + 6, n, dtype);
    const F = await call("qr", [A]);
    const Q = await dense(F.Q);
    assertFactors(A, Q, await dense(F.R), dtype);
    assertOrthonormal(Q, dtype);
  },
  // Plain CholQR breaks down at this condition number, and so does this one if a fused multiply-add rounds twice.
  async "cholqr-dd"(call, n, dtype) {
    const condition = isSingle(dtype) ? 1e5 : 1e11;
    const A = conditioned(n + 6, n, dtype, condition);
    const F = await call("qr", [A], { method: "cholqr-dd" });
    const Q = await dense(F.Q);
    assertFactors(A, Q, await dense(F.R), dtype);
    assertSmall("I − Qᴴ·Q", Dense.identity(n).minus(Q.H.times(Q)).normMax, condition / 10, epsilon(dtype));
  },
  async lstsq(call, n, dtype) {
    const [A, B] = [uniform(2 * n, n, dtype), uniform(2 * n, 2, dtype, 1)];
    const X = await dense((await call("lstsq", [A, B])).x);
    assertSmall("Aᴴ·(B − A·X)", A.H.times(B.minus(A.times(X))).norm1, A.norm1, B.norm1, A.rows, epsilon(dtype));
  },
  async eigh(call, n, dtype) {
    const A = indefinite(n, dtype, "hermitian", 100);
    const { values, vectors } = await call("eigh", [A], { reduction: n === 19 ? "two-stage" : "one-stage" });
    const V = Dense.from(vectors);
    assertFactors(A, V.times(diagonal(values)), V.H, dtype);
    assertOrthonormal(V, dtype);
  },
  async svd(call, n, dtype) {
    const A = uniform(n + 2, n, dtype);
    const { U, s, Vh } = await call("svd", [A]);
    assertFactors(A, Dense.from(U).times(diagonal(s)), Dense.from(Vh), dtype);
    for (const Q of [U, Vh.H]) assertOrthonormal(Dense.from(Q), dtype);
  },
  async eig(call, n, dtype) {
    const A = uniform(n, n, dtype);
    const { values, vectors } = await call("eig", [A]);
    const V = Dense.from(vectors);
    assertSmall("A·V − V·Λ", A.times(V).minus(V.times(diagonal(values))).norm1, A.norm1, V.norm1, n, epsilon(dtype));
  },
};

/** Checks every routine, or one `quarter` of them, and returns how many. Most of the cost is a type's first use. */
export async function sweep(library, dtype, quarter) {
  const cases = Object.entries(CASES).filter((_, c) => c % 4 === (quarter ?? c % 4));
  for (const [name, check] of cases) {
    for (const { n, tileSize } of VARIANTS) {
      const call = (routine, operands, options) =>
        library[routine](...operands.map((A) => toMatrix(A, dtype)), { tileSize, ...options });
      await check(call, n, dtype).catch((cause) => {
        throw new Error(`${name}, ${dtype}, n = ${n}: ${cause.message}`);
      });
    }
  }
  return cases.length;
}
