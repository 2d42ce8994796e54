/** The iterative solvers. Their ratio is the true residual over the tolerance. */

import { scalarType } from "../../../matrix/scalar.js";
import { caGmres, cg, gmres, type IterativeOptions } from "../../../packages/sparse/index.js";
import { applySparse, column } from "../products.js";
import { ITERATIVE_THRESHOLD, ratioOf } from "../ratios.js";
import type { Check } from "../residuals.js";
import { choices, type Routine, routine } from "../routine.js";
import { distance, length } from "../vectors.js";

/** The tolerance for each precision, keyed by the bytes of a real number. */
const TOLERANCES = { 4: 1e-4, 8: 1e-8 };

function iterative(solve: typeof cg, incomplete: "ic" | "ilu", synonyms: readonly string[]): Routine {
  return routine<IterativeOptions>({
    synonyms,
    form: "sparse",
    isSquare: true,
    hasNoPanels: true,
    threshold: ITERATIVE_THRESHOLD,
    methods: { ...choices("preconditioner", "jacobi", incomplete), ...choices("precision", "full", "mixed") },
    prepare({ sparse, random, placeSparse }, options): () => Check {
      const A = sparse();
      const [placed, b, rtol] = [placeSparse(A), random(A.rows, 1), TOLERANCES[scalarType(A.dtype).precision]];
      return () => {
        const { x, iterations } = solve(placed, b, { ...options, rtol });
        return (remark) => {
          remark(`iterations: ${iterations}`);
          return ratioOf(distance(applySparse(A.toCsr(), column(x)), column(b)), length(column(b)), rtol);
        };
      };
    },
  });
}

export const ITERATIONS: Readonly<Record<string, Routine>> = {
  cg: iterative(cg, "ic", ["pcg"]),
  gmres: iterative(gmres, "ilu", []),
  "ca-gmres": iterative(caGmres, "ilu", ["cagmres"]),
};
