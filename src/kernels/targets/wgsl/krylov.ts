/**
 * Sparse products and the fused steps of CG (Aliaga, Davidović, Pérez and Quintana-Ortí), which mirror the processor's
 * kernels in kernels/library. In a pass over the vectors, each thread takes a row, and each workgroup writes a row of
 * partial sums to the last view.
 */

import { STATE, UPDATES, VERDICTS } from "../../library/conjugate-gradients.js";
import { SLICE_FORMS } from "../../library/sparse.js";
import { CACHE_LINE, CG_BATCH } from "../../tuning.js";
import { constants, each, type Shader, shader, TOTAL } from "./shader.js";

const NAMES = constants(STATE, "state_") + constants(VERDICTS, "verdict_") + constants(UPDATES, "update_");

/**
 * The text of one pass. If the WGSL condition `isWanted` holds, `body` runs for each row i below `rows`, and may add to
 * `sums` partial sums.
 */
function pass(rows: string, isWanted: string, sums: number, body: string): string {
  return /* wgsl */ `
    ${TOTAL}
    ${NAMES}
    fn run(task: i32, group: i32, thread: i32) {
      ${each(sums, (s) => `var sum${s} = 0f;`)}
      let rows = select(0, ${rows}, ${isWanted});
      for (var i = group * THREADS + thread; i < rows; i += groups(task) * THREADS) { ${body} }
      ${each(
        sums,
        (s) => `let term${s} = total(thread, sum${s});
          if (thread == 0) { store(view(task, views(task) - 1), group, ${s}, fromReal(term${s})); }`,
      )}
    }`;
}

const isOpen = (state: number): string => `realAt(view(task, ${state}), state_verdict) == verdict_open`;

/** Row i of A·x. The views start with A's two streams and x, and the first scalar is A's rows. */
const PRODUCT = /* wgsl */ `
  ${constants(SLICE_FORMS, "form_")}
  const HEIGHT = ${CACHE_LINE / 4} / PARTS;

  fn product(task: i32, i: i32) -> T {
    let indices = view(task, 0);
    let slice = indices.rows - 2 * ((int(task, 0) + HEIGHT - 1) / HEIGHT - i / HEIGHT);
    let lane = i % HEIGHT;
    var at = indexAt(indices, slice) + 2;
    var p = indexAt(indices, slice + 1);
    let form = indexAt(indices, at - 2);
    var count = indexAt(indices, at - 1);
    // The steps through the indices and the values, and what is added to an index.
    var walk = vec3(1, HEIGHT, lane);
    if (form == form_rows) {
      for (var row = 0; row < lane; row++) {
        p += indexAt(indices, at);
        at += indexAt(indices, at) + 1;
      }
      count = indexAt(indices, at);
      at++;
      walk = vec3(1, 1, 0);
    } else {
      p += lane;
    }
    if (form == form_repeated) {
      p -= indexAt(indices, at);
      at++;
    } else if (form == form_gathered) {
      at += lane;
      walk = vec3(HEIGHT, HEIGHT, 0);
    }
    var sum = T();
    for (var k = 0; k < count; k++) {
      let j = indexAt(indices, at + k * walk.x) + walk.z;
      sum += mul(load(view(task, 1), p + k * walk.y, 0), load(view(task, 2), j, 0));
    }
    return sum;
  }`;

function product(isWanted: string, sums: number, body: string): Shader {
  return shader(PRODUCT + pass("int(task, 0)", isWanted, sums, `let y = product(task, i); ${body}`));
}

/**
 * A shader of one thread, which adds up the partial sums and then takes a scalar step of CG. The views are the sums and
 * the state.
 */
function decision(body: string): Shader {
  const text = /* wgsl */ `
    ${NAMES}
    fn total(sums: View, terms: i32, position: i32) -> f32 {
      var sum = 0f;
      for (var i = position; i < sums.rows; i += terms) { sum += realAt(sums, i); }
      return sum;
    }
    fn run(task: i32, group: i32, thread: i32) {
      let sums = view(task, 0);
      let s = view(task, 1);
      ${body}
    }`;
  return shader(text, 1);
}

/** In the vector updates, the third view is a diagonal preconditioner if the scalar is 1. */
const weighted = (x: string): string => `${x} * select(1, re(load(view(task, 2), i, 0)), int(task, 0) == 1)`;

export const krylovShaders = {
  /** y = A·x. The views after A and x are y and the partial sums of ‖y‖². */
  multiply: product("true", 1, "store(view(task, 3), i, 0, y); sum0 += overlap(y, y);"),
  /** y = A·x while the iteration runs. The views after A and x are u, the state, y and the partial sums of Re(uᴴ·y). */
  multiplyAndMeasure: product(
    isOpen(4),
    1,
    "store(view(task, 5), i, 0, y); sum0 += overlap(load(view(task, 3), i, 0), y);",
  ),
  /** y = α·A·x + β·u + γ·w. The views after A and x are u, w and y. */
  multiplyShifted: product(
    "true",
    0,
    /* wgsl */ `
      let shift = mul(scalar(task, 3), load(view(task, 3), i, 0)) + real(task, 5) * load(view(task, 4), i, 0);
      store(view(task, 5), i, 0, real(task, 2) * y + shift);`,
  ),

  findStepLength: decision(/* wgsl */ `
    if (!(${isOpen(1)})) { return; }
    let energy = total(sums, 1, 0);
    if (!isFinite(energy)) { setReal(s, state_verdict, verdict_overflow); }
    else if (energy <= 0) { setReal(s, state_verdict, verdict_indefinite); }
    else { setReal(s, state_alpha, realAt(s, state_sigma) / energy); }`),

  /** r = r − α·v. The views are the state, v, d, r and the partial sums. */
  advanceResidual: shader(
    pass(
      "view(task, 3).rows",
      isOpen(0),
      2,
      /* wgsl */ `
        let r = load(view(task, 3), i, 0) - realAt(view(task, 0), state_alpha) * load(view(task, 1), i, 0);
        store(view(task, 3), i, 0, r);
        sum0 += overlap(r, r);
        sum1 += overlap(r, ${weighted("r")});`,
    ),
  ),

  judgeResidual: decision(/* wgsl */ `
    setReal(s, state_update, update_none);
    if (!(${isOpen(1)})) { return; }
    let square = total(sums, 2, 0);
    let sigma = total(sums, 2, 1);
    if (!isFinite(square) || !isFinite(sigma)) {
      setReal(s, state_verdict, verdict_overflow);
      return;
    }
    let residual = select(0, sqrt(square), square > 0);
    let count = i32(realAt(s, state_count));
    let isBest = count == 0 || residual < realAt(s, state_least);
    setReal(s, state_update, f32(select(update_plain, update_afterSaving, realAt(s, state_isBest) == 1 && !isBest)));
    setReal(s, state_isBest, f32(isBest));
    if (isBest) { setReal(s, state_least, residual); }
    setReal(s, state_residuals + count % ${CG_BATCH}, residual);
    setReal(s, state_count, f32(count + 1));
    if (count > 0) { setReal(s, state_beta, sigma / realAt(s, state_sigma)); }
    setReal(s, state_sigma, sigma);
    if (residual <= realAt(s, state_goal)) { setReal(s, state_verdict, verdict_converged); }
    else if (sigma <= 0) { setReal(s, state_verdict, verdict_indefinitePreconditioner); }`),

  /** x = x + α·p, and p = z + β·p. The views are the state, z, d, p, x and the best x so far. */
  advanceSolution: shader(
    pass(
      "view(task, 3).rows",
      "realAt(view(task, 0), state_update) != update_none",
      0,
      /* wgsl */ `
        let s = view(task, 0);
        let p = load(view(task, 3), i, 0);
        let x = load(view(task, 4), i, 0);
        if (realAt(s, state_update) == update_afterSaving) { store(view(task, 5), i, 0, x); }
        store(view(task, 4), i, 0, x + realAt(s, state_alpha) * p);
        store(view(task, 3), i, 0, ${weighted("load(view(task, 1), i, 0)")} + realAt(s, state_beta) * p);`,
    ),
  ),
};
