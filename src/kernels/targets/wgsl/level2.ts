/**
 * The first stages of products that are bound by memory. Each workgroup leaves a row of partial sums for the `sum`
 * shader.
 */

import { each, type Shader, shader } from "./shader.js";
import { DOT_SIDE, SYMV_COLUMNS } from "./tuning.js";

/** Xᴴ·Y for tall X and Y. A workgroup takes a share of the rows, and a square of the result. */
export const dots: Shader = shader(/* wgsl */ `
  const SIDE = ${DOT_SIDE};
  var<workgroup> sums: array<array<T, THREADS>, SIDE * SIDE>;

  fn run(task: i32, group: i32, thread: i32) {
    let X = view(task, 0);
    let Y = view(task, 1);
    let terms = view(task, 2);
    let share = group % terms.rows;
    let squares = (X.cols + SIDE - 1) / SIDE;
    let top = group / terms.rows % squares * SIDE;
    let left = group / terms.rows / squares * SIDE;
    ${each(DOT_SIDE ** 2, (s) => `var sum${s} = T();`)}
    for (var i = share * THREADS + thread; i < X.rows; i += terms.rows * THREADS) {
      ${each(DOT_SIDE, (p) => `let x${p} = conj(load(X, i, min(top + ${p}, X.cols - 1)));`)}
      ${each(DOT_SIDE, (q) => `let y${q} = load(Y, i, min(left + ${q}, Y.cols - 1));`)}
      ${each(DOT_SIDE ** 2, (s) => `sum${s} += mul(x${s % DOT_SIDE}, y${Math.floor(s / DOT_SIDE)});`)}
    }
    ${each(DOT_SIDE ** 2, (s) => `sums[${s}][thread] = sum${s};`)}
    workgroupBarrier();
    let p = top + thread % SIDE;
    let q = left + thread / SIDE;
    if (thread < SIDE * SIDE && p < X.cols && q < Y.cols) {
      var sum = T();
      for (var k = 0; k < THREADS; k++) { sum += sums[thread][k]; }
      store(terms, share, p + q * X.cols, sum);
    }
    workgroupBarrier();
  }`);

/**
 * A·x in one pass over the lower triangle of a Hermitian A (Yamazaki et al., "Tridiagonalization…", §3). A workgroup
 * has a row for each thread. Each block passes through workgroup memory, from which it is read again as its mirror
 * image in the upper triangle.
 */
export const symv: Shader = shader(/* wgsl */ `
  const COLUMNS = ${SYMV_COLUMNS};
  // The extra row keeps the columns in different banks.
  var<workgroup> mirrored: array<array<T, THREADS + 1>, COLUMNS>;

  fn run(task: i32, group: i32, thread: i32) {
    let A = view(task, 0);
    let x = view(task, 1);
    let terms = view(task, 2);
    let i = group * THREADS + thread;
    let end = min((group + 1) * THREADS, A.rows);
    let mine = load(x, min(i, end - 1), 0);
    var sum = T();
    for (var left = 0; left < end; left += COLUMNS) {
      for (var k = 0; k < COLUMNS; k++) {
        let j = left + k;
        var term = T();
        if (j <= i && i < end) {
          let a = entry(A, i, j);
          sum += mul(a, load(x, j, 0));
          term = select(T(), mul(conj(a), mine), j < i);
        }
        mirrored[k][thread] = term;
      }
      workgroupBarrier();
      if (thread < COLUMNS && left + thread < end) {
        var column = T();
        for (var k = 0; k < THREADS; k++) { column += mirrored[thread][k]; }
        store(terms, group, left + thread, column);
      }
      workgroupBarrier();
    }
    storageBarrier();
    if (i < end) { store(terms, group, i, load(terms, group, i) + sum); }
    for (var j = end + thread; j < A.rows; j += THREADS) { store(terms, group, j, T()); }
  }`);
