/**
 * Householder reflectors H = I − τ·v·vᴴ, as kernels/library/householder.ts defines them, and the reductions that use
 * them.
 */

import { WIDEST_CHASED } from "../../tuning.js";
import { folding, type Shader, shader, TOTAL } from "./shader.js";
import { SWEPT_COLUMNS } from "./tuning.js";

/**
 * A whole workgroup turns the column x into v, but for its first entry. x is scaled first, so that no square overflows
 * or underflows.
 */
const ANNIHILATE = /* wgsl */ `
  ${TOTAL}
  ${folding("largest", "f32", (a, b) => `max(${a}, ${b})`)}
  struct Reflector { tau: T, beta: T }

  fn annihilate(x: View, thread: i32) -> Reflector {
    let head = load(x, 0, 0);
    var size = abs(im(head));
    for (var i = thread + 1; i < x.rows; i += THREADS) { size = max(size, largestPart(load(x, i, 0))); }
    size = largest(thread, size);
    let scale = normalizer(max(size, abs(re(head))));
    var squares = 0f;
    for (var i = thread; i < x.rows; i += THREADS) {
      let scaled = load(x, i, 0) * scale;
      squares += overlap(scaled, scaled);
    }
    let length = sqrt(total(thread, squares));
    storageBarrier();
    var reflector = Reflector(T(), head);
    if (exponentOf(size) > 0) {
      let minusBeta = select(length, -length, re(head) < 0);
      let difference = head * scale + fromReal(minusBeta);
      for (var i = thread + 1; i < x.rows; i += THREADS) { store(x, i, 0, over(load(x, i, 0) * scale, difference)); }
      reflector = Reflector(difference / minusBeta, fromReal(-minusBeta * normalizer(scale)));
    }
    storageBarrier();
    return reflector;
  }`;

/**
 * Replaces a column under the diagonal with its reflector's vector v, and writes β and τ to the second and third views.
 */
export const makeReflector: Shader = shader(/* wgsl */ `
  ${ANNIHILATE}
  fn run(task: i32, group: i32, thread: i32) {
    let reflector = annihilate(view(task, 0), thread);
    if (thread > 0) { return; }
    store(view(task, 0), 0, 0, fromReal(1));
    store(view(task, 1), 0, 0, reflector.beta);
    store(view(task, 2), 0, 0, reflector.tau);
  }`);

/** Given v and τ, turns A·v into the y for which Hᴴ·A·H = A − v·yᴴ − y·vᴴ. */
export const finishProduct: Shader = shader(/* wgsl */ `
  ${TOTAL}
  fn run(task: i32, group: i32, thread: i32) {
    let v = view(task, 0);
    let tau = load(view(task, 1), 0, 0);
    let y = view(task, 2);
    var energy = 0f;
    for (var i = thread; i < v.rows; i += THREADS) { energy += overlap(load(v, i, 0), load(y, i, 0)); }
    let weight = total(thread, energy) * overlap(tau, tau) / 2;
    for (var i = thread; i < v.rows; i += THREADS) { store(y, i, 0, mul(tau, load(y, i, 0)) - weight * load(v, i, 0)); }
  }`);

/**
 * One wavefront of a Hermitian bulge chase (Wang et al., §4.2): a workgroup for each sweep, which takes one step. The
 * views are the band's storage and perhaps the record of reflectors. See tile/reduce/chase.ts for the geometry.
 */
export const chaseWavefront: Shader = shader(/* wgsl */ `
  ${ANNIHILATE}
  var<workgroup> v: array<T, ${WIDEST_CHASED}>;
  var<workgroup> y: array<T, ${WIDEST_CHASED}>;

  fn run(task: i32, group: i32, thread: i32) {
    let band = view(task, 0);
    let stride = int(task, 0);
    let order = band.rows / (stride + 1);
    let A = View(band.at, order, order, PARTS, stride * PARTS, band.flags);
    let width = int(task, 1);
    let sweep = int(task, 3) + group;
    let turn = int(task, 4) - int(task, 5) * group;
    let first = sweep + 1 + turn * width;
    let line = select(first - width, sweep, turn == 0);
    let rows = min(width, order - first);

    let x = part(A, first, line, rows, 1);
    let reflector = annihilate(x, thread);
    let tau = reflector.tau;
    for (var i = thread; i < rows; i += THREADS) {
      v[i] = select(load(x, i, 0), fromReal(1), i == 0);
      if (views(task) > 1) { store(view(task, 1), first + i, sweep - int(task, 2), select(v[i], tau, i == 0)); }
      store(x, i, 0, select(T(), reflector.beta, i == 0));
    }
    workgroupBarrier();

    for (var j = line + 1 + thread; j < first; j += THREADS) {
      var sum = T();
      for (var i = 0; i < rows; i++) { sum += mul(conj(v[i]), load(A, first + i, j)); }
      sum = mul(conj(tau), sum);
      for (var i = 0; i < rows; i++) { store(A, first + i, j, load(A, first + i, j) - mul(v[i], sum)); }
    }
    for (var i = first + rows + thread; i < min(first + rows + width, order); i += THREADS) {
      var sum = T();
      for (var j = 0; j < rows; j++) { sum += mul(load(A, i, first + j), v[j]); }
      sum = mul(tau, sum);
      for (var j = 0; j < rows; j++) { store(A, i, first + j, load(A, i, first + j) - mul(sum, conj(v[j]))); }
    }

    var D = part(A, first, first, rows, rows);
    D.flags |= LOWER | HERMITIAN;
    var energy = 0f;
    for (var i = thread; i < rows; i += THREADS) {
      var sum = T();
      for (var j = 0; j < rows; j++) { sum += mul(entry(D, i, j), v[j]); }
      y[i] = mul(tau, sum);
      energy += overlap(v[i], sum);
    }
    let weight = total(thread, energy) * overlap(tau, tau) / 2;
    for (var i = thread; i < rows; i += THREADS) { y[i] -= weight * v[i]; }
    storageBarrier();
    workgroupBarrier();
    for (var i = thread; i < rows; i += THREADS) {
      for (var j = 0; j <= i; j++) {
        let a = entry(D, i, j) - mul(v[i], conj(y[j])) - mul(y[i], conj(v[j]));
        store(D, i, j, select(a, fromReal(re(a)), i == j));
      }
    }
  }`);

/**
 * The back-transformation of a chase (Wang et al., §4.3), given a column of tiles of reflectors and one of vectors. A
 * workgroup takes a few vectors through every sweep. The reflectors of one sweep have no row in common, and run at
 * once.
 */
export const applySweeps: Shader = shader(/* wgsl */ `
  const COLUMNS = ${SWEPT_COLUMNS};

  fn run(task: i32, group: i32, thread: i32) {
    let width = int(task, 0);
    let tiles = views(task) / 2;
    let side = view(task, 0).rows;
    let height = (tiles - 1) * side + view(task, tiles - 1).rows;
    let j = group * COLUMNS + thread % COLUMNS;
    for (var sweep = view(task, 0).cols - 1; sweep >= 0; sweep--) {
      let start = select(height, sweep + int(task, 1) + thread / COLUMNS * width, j < view(task, tiles).cols);
      for (var first = start; first < height; first += THREADS / COLUMNS * width) {
        let end = min(first + width, height);
        var sum = T();
        for (var i = first; i < end; i++) {
          let v = select(load(view(task, i / side), i % side, sweep), fromReal(1), i == first);
          sum += mul(conj(v), load(view(task, tiles + i / side), i % side, j));
        }
        sum = mul(load(view(task, first / side), first % side, sweep), sum);
        for (var i = first; i < end; i++) {
          let v = select(load(view(task, i / side), i % side, sweep), fromReal(1), i == first);
          let Z = view(task, tiles + i / side);
          store(Z, i % side, j, load(Z, i % side, j) - mul(v, sum));
        }
      }
      storageBarrier();
    }
  }`);
