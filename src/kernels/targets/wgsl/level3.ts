/**
 * Products and triangular solves (Dongarra et al., "Accelerating Numerical Dense Linear Algebra Calculations with
 * GPUs", §1.2).
 */

import { constants, each, type Shader, shader } from "./shader.js";
import type { GemmTiling } from "./tuning.js";
import { TRIANGLE_SIDE } from "./tuning.js";

/** The rows and columns of C that a workgroup computes. */
export function blockOf({ threads, sums }: GemmTiling): [rows: number, cols: number] {
  return [threads[0] * sums[0], threads[1] * sums[1]];
}

/**
 * C = α·A·B + β·C, given A, Bᵀ and C. Slices of A and B pass through workgroup memory, and each thread keeps a block of
 * sums in registers. Staging resolves structures, and workgroups outside C's triangle do nothing, which makes it herk.
 */
export function gemmShader(tiling: GemmTiling): Shader {
  const { threads, sums, depth } = tiling;
  const [[rows, cols], count] = [blockOf(tiling), sums[0] * sums[1]];
  // Neighbouring threads read neighbouring entries, whichever way the operand lies.
  const stage = (X: string, slice: string, first: string, length: number): string => /* wgsl */ `
    for (var e = thread; e < ${length} * DEPTH; e += THREADS) {
      let at = select(vec2(e / DEPTH, e % DEPTH), vec2(e % ${length}, e / ${length}), ${X}.down == PARTS);
      var x = T();
      if (${first} + at.x < ${X}.rows && p + at.y < ${X}.cols) { x = entry(${X}, ${first} + at.x, p + at.y); }
      ${slice}[at.x + at.y * ${length}] = x;
    }`;
  const text = /* wgsl */ `
    ${constants({ ROWS: rows, COLS: cols, DEPTH: depth, DOWN: threads[0], ACROSS: threads[1], TALL: sums[0] })}
    var<workgroup> left: array<T, ROWS * DEPTH>;
    var<workgroup> right: array<T, COLS * DEPTH>;

    fn run(task: i32, group: i32, thread: i32) {
      let A = view(task, 0);
      let Bt = view(task, 1);
      let C = view(task, 2);
      let strips = (C.rows + ROWS - 1) / ROWS;
      let top = group % strips * ROWS;
      let first = group / strips * COLS;
      if (!isStored(C, top + ROWS - 1, first) && !isStored(C, top, first + COLS - 1)) { return; }
      let row = thread % DOWN;
      let column = thread / DOWN;
      ${each(count, (s) => `var sum${s} = T();`)}
      for (var p = 0; p < A.cols; p += DEPTH) {
        ${stage("A", "left", "top", rows)}
        ${stage("Bt", "right", "first", cols)}
        workgroupBarrier();
        for (var q = 0; q < DEPTH; q++) {
          ${each(sums[0], (i) => `let a${i} = left[row + ${i} * DOWN + q * ROWS];`)}
          ${each(sums[1], (j) => `let b${j} = right[column + ${j} * ACROSS + q * COLS];`)}
          ${each(count, (s) => `sum${s} += mul(a${s % sums[0]}, b${Math.floor(s / sums[0])});`)}
        }
        workgroupBarrier();
      }

      var sums = array(${each(count, (s) => `sum${s},`)});
      let beta = scalar(task, 2);
      for (var s = 0; s < ${count}; s++) {
        let i = top + row + s % TALL * DOWN;
        let j = first + column + s / TALL * ACROSS;
        if (i >= C.rows || j >= C.cols || !isStored(C, i, j)) { continue; }
        var x = mul(scalar(task, 0), sums[s]);
        if (any(beta != T())) { x += mul(beta, entry(C, i, j)); }
        store(C, i, j, select(x, fromReal(re(x)), i == j && has(C, HERMITIAN)));
      }
    }`;
  return shader(text, threads[0] * threads[1]);
}

/**
 * A shader for a triangular L. A workgroup takes a strip of B's columns, a square at a time. An upper triangle is a
 * lower one read backwards.
 */
function triangular(body: string): Shader {
  const text = /* wgsl */ `
    const SIDE = ${TRIANGLE_SIDE};
    var<workgroup> square: array<T, THREADS>;

    fn run(task: i32, group: i32, thread: i32) {
      var L = view(task, 0);
      var B = view(task, 1);
      let n = L.rows;
      if (has(L, UPPER)) {
        L = View(place(L, n - 1, n - 1), n, n, -L.down, -L.across, L.flags ^ (LOWER | UPPER));
        B = View(place(B, n - 1, 0), n, B.cols, -B.down, B.across, B.flags);
      }
      let row = thread % SIDE;
      let j = group * SIDE + thread / SIDE;
      ${body}
    }`;
  return shader(text, TRIANGLE_SIDE ** 2);
}

/** B = L⁻¹·B. If the task's scalar is 1, a zero on the diagonal counts as 1. */
export const trsm: Shader = triangular(/* wgsl */ `
  for (var top = 0; top < n; top += SIDE) {
    if (top + row < n && j < B.cols) {
      var x = load(B, top + row, j);
      for (var p = 0; p < top; p++) { x -= mul(load(L, top + row, p), load(B, p, j)); }
      square[thread] = x;
    }
    workgroupBarrier();
    for (var i = 0; row == 0 && j < B.cols && i < min(SIDE, n - top); i++) {
      var x = square[thread + i];
      for (var p = 0; p < i; p++) { x -= mul(load(L, top + i, top + p), square[thread + p]); }
      let pivot = entry(L, top + i, top + i);
      if (!has(L, UNIT) && (int(task, 0) == 0 || any(pivot != T()))) { x = divide(x, pivot); }
      square[thread + i] = x;
      store(B, top + i, j, x);
    }
    storageBarrier();
    workgroupBarrier();
  }`);

/** B = α·L·B, from the last rows up. */
export const trmm: Shader = triangular(/* wgsl */ `
  for (var top = (n - 1) / SIDE * SIDE; top >= 0; top -= SIDE) {
    let i = top + row;
    let isInside = i < n && j < B.cols;
    var x = T();
    for (var p = 0; isInside && p <= i; p++) { x += mul(entry(L, i, p), load(B, p, j)); }
    storageBarrier();
    if (isInside) { store(B, i, j, mul(scalar(task, 0), x)); }
  }`);

/**
 * The row exchanges of `swapRows`, with a thread for each column. The views are the pivots and then the tiles. The
 * scalars are the pivots' origin and a direction, where 1 is backwards.
 */
export const swapRows: Shader = shader(/* wgsl */ `
  fn run(task: i32, group: i32, thread: i32) {
    let pivots = view(task, 0);
    let height = view(task, 1).rows;
    let j = group * THREADS + thread;
    if (j >= view(task, 1).cols) { return; }
    for (var turn = 0; turn < pivots.rows; turn++) {
      let a = select(turn, pivots.rows - 1 - turn, int(task, 1) == 1);
      let b = i32(realAt(pivots, a)) - int(task, 0);
      let X = view(task, 1 + a / height);
      let Y = view(task, 1 + b / height);
      let x = load(X, a % height, j);
      store(X, a % height, j, load(Y, b % height, j));
      store(Y, b % height, j, x);
    }
  }`);
