// The main routines in every type, judged by plain loops. Prints each scaled residual.

import { cholesky, eig, eigh, info, inv, ldl, lstsq, lu, Matrix, matmul, qr, solve, svd } from "ashlar";

/** Neither it nor the tile is a multiple of any micro-tile. */
const N = 37;
const options = { threads: 2, tileSize: 19 };

const complex = (x) => (typeof x === "number" ? { re: x, im: 0 } : x);
const rowsOf = (A) => (A instanceof Matrix ? A.toArray() : A).map((row) => row.map(complex));
const diagonal = (values) => Array.from(values, (x, i) => Array.from(values, (_, j) => (i === j ? x : 0)));
const largest = (rows) => Math.max(...rows.flat().map(({ re, im }) => Math.hypot(re, im)));

function times(A, B) {
  return A.map((row) =>
    B[0].map((_, j) => {
      const sum = { re: 0, im: 0 };
      row.forEach(({ re, im }, k) => {
        sum.re += re * B[k][j].re - im * B[k][j].im;
        sum.im += re * B[k][j].im + im * B[k][j].re;
      });
      return sum;
    }),
  );
}

/** For each routine, two lists of factors whose products are equal. */
function identities(dtype) {
  const [A, B] = [1, 2].map((seed) => Matrix.random(N, N, { seed, dtype }));
  const S = matmul(A, A.H, options).hermitian("lower");
  const [F, L, D, Q] = [lu(A, options), cholesky(S, options).L, ldl(S, options), qr(A, options)];
  const [E, V, G] = [eigh(S, options), svd(A, options), eig(A, options)];
  const permutation = ({ permutation }) => Matrix.generate(N, N, (i, j) => Number(j === permutation[i]));
  return {
    matmul: [[A, A.H], [S]],
    solve: [[A, solve(A, B, options)], [B]],
    inv: [[A, inv(A, options)], [Matrix.identity(N)]],
    lstsq: [[A, lstsq(A, B, options).x], [B]],
    lu: [
      [F.L, F.U],
      [permutation(F), A],
    ],
    cholesky: [[L, L.H], [S]],
    ldl: [
      [D.L, D.T, D.L.H],
      [permutation(D), S, permutation(D).T],
    ],
    qr: [[Q.Q, Q.R], [A]],
    eigh: [[E.vectors, diagonal(E.values), E.vectors.H], [S]],
    svd: [[V.U, diagonal(V.s), V.Vh], [A]],
    eig: [
      [A, G.vectors],
      [G.vectors, diagonal(G.values)],
    ],
  };
}

const residuals = {};
const epsilons = { float64: 2 ** -52, float32: 2 ** -23, complex128: 2 ** -52, complex64: 2 ** -23 };
for (const [dtype, epsilon] of Object.entries(epsilons)) {
  for (const [routine, sides] of Object.entries(identities(dtype))) {
    const factors = sides.map((side) => side.map(rowsOf));
    const [left, right] = factors.map((side) => side.reduce(times));
    const gap = left.map((row, i) =>
      row.map(({ re, im }, j) => ({ re: re - right[i][j].re, im: im - right[i][j].im })),
    );
    const size = factors[0].reduce((product, factor) => product * largest(factor), N * epsilon);
    residuals[`${routine} ${dtype}`] = largest(gap) / size;
  }
}
console.log(JSON.stringify({ ...info(), residuals }));
