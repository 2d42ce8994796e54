/** Every shader. Threads name one by its place in the list. */

import { GEMM_TILINGS } from "../tuning.js";
import { entrywiseShaders } from "./entrywise.js";
import { krylovShaders } from "./krylov.js";
import { dots, symv } from "./level2.js";
import { gemmShader, swapRows, trmm, trsm } from "./level3.js";
import { applySweeps, chaseWavefront, finishProduct, makeReflector } from "./reflectors.js";
import type { Shader } from "./shader.js";

export const shaders = {
  ...entrywiseShaders,
  ...krylovShaders,
  ...{ dots, symv, swapRows, trmm, trsm, applySweeps, chaseWavefront, finishProduct, makeReflector },
};

/** One for each of `GEMM_TILINGS`. */
export const gemmShaders: readonly Shader[] = GEMM_TILINGS.map(gemmShader);

export const ALL_SHADERS: readonly Shader[] = [...Object.values(shaders), ...gemmShaders];
