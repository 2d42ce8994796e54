/**
 * The shaders that compute each entry by itself. X is the first view and Y the last, of which only the stored part is
 * written.
 */

import { type Shader, shader } from "./shader.js";

function entrywise(statements: string): Shader {
  return shader(/* wgsl */ `
    fn run(task: i32, group: i32, thread: i32) {
      let X = view(task, 0);
      let Y = view(task, views(task) - 1);
      let i = (group * THREADS + thread) % Y.rows;
      let j = (group * THREADS + thread) / Y.rows;
      if (j >= Y.cols || !isStored(Y, i, j)) { return; }
      ${statements}
      store(Y, i, j, y);
    }`);
}

export const entrywiseShaders = {
  fill: entrywise("let y = scalar(task, 0);"),
  copy: entrywise("let y = entry(X, i, j);"),
  scale: entrywise("let y = mul(scalar(task, 0), entry(X, i, j));"),
  axpy: entrywise("let y = load(Y, i, j) + mul(scalar(task, 0), entry(X, i, j));"),
  timesEach: entrywise("let y = mul(load(X, i, j), load(view(task, 1), i, j));"),
  /** The RBF kernel, from −‖x − y‖²/2σ². */
  decay: entrywise("let y = fromReal(exp(clamp(re(load(Y, i, j)), -128, 0)));"),
  power: entrywise(/* wgsl */ `
    var y = fromReal(1);
    for (var k = 0; k < int(task, 0); k++) { y = mul(y, load(Y, i, j)); }`),
  /** The second stage of any reduction: X has a column of terms for each entry of Y. */
  sum: entrywise(/* wgsl */ `
    var y = T();
    for (var k = 0; k < X.rows; k++) { y += load(X, k, i + j * Y.rows); }`),
};
