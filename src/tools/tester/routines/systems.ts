/** Direct solvers, with one right-hand side, and the inverse. */

import {
  inv,
  type LstsqOptions,
  lstsq,
  type Refinement,
  type SolveOptions,
  solve,
} from "../../../packages/ashlar/index.js";
import { NARROW_BAND } from "../../../planning/tuning.js";
import { FLOPS } from "../flops.js";
import { column } from "../products.js";
import { type Check, isInverse, isLeastSquares, solves } from "../residuals.js";
import { choices, gathered, type Routine, routine } from "../routine.js";
import { PIVOTINGS, QR_METHODS } from "./factorizations.js";

const PRECISIONS = choices("precision", "full", "mixed", "mixed-gmres");

/** The diagonals on each side of a band's main one, unless `--dim` gives a K. */
const SIDE = 10;

function solver(assume: SolveOptions["assume"]): Pick<Routine<SolveOptions>, "isSquare" | "prepare"> {
  return {
    isSquare: true,
    prepare({ matrix, random, place }, options): () => Check {
      const A = matrix();
      const [placed, b] = [place(A), random(A.rows, 1)];
      const reports: Refinement[] = [];
      const onRefined = options.precision?.startsWith("mixed") ? reports.push.bind(reports) : undefined;
      return () => {
        const x = solve(placed, b, { ...options, assume, onRefined });
        return (remark) => {
          for (const { iterations, fellBack } of reports) {
            remark(`iterations: ${iterations}${fellBack ? ", then fell back to double precision" : ""}`);
          }
          return solves(A, column(x), column(b));
        };
      };
    },
  };
}

export const SYSTEMS: Readonly<Record<string, Routine>> = {
  solve: routine<SolveOptions>({
    ...solver(undefined),
    synonyms: ["gesv"],
    form: "general",
    methods: { ...PIVOTINGS, ...PRECISIONS },
    flops: FLOPS.lu,
  }),
  "solve-definite": routine<SolveOptions>({
    ...solver("positive-definite"),
    synonyms: ["posv"],
    form: "definite",
    methods: PRECISIONS,
    flops: FLOPS.cholesky,
  }),
  "solve-hermitian": routine<SolveOptions>({
    ...solver("hermitian"),
    synonyms: ["hesv", "sysv"],
    form: "hermitian",
    methods: PRECISIONS,
    flops: FLOPS.cholesky,
  }),
  "solve-band": routine<SolveOptions>({
    ...solver(undefined),
    synonyms: ["gbsv", "band"],
    form: "band",
    defaultK: (n) => Math.min(SIDE, n - 1),
    methods: { ...choices("pivoting", "partial", "none"), ...PRECISIONS },
    flops: (n, _, side) => FLOPS.band(n, side),
    skipReason({ dim: { n, k = 0 }, target }): string | undefined {
      if (k >= n) return `a band of order ${n} cannot have ${k} diagonals on each side`;
      return target === "gpu" && 2 * k < NARROW_BAND ? "a narrow band stays on the processor" : undefined;
    },
  }),
  inv: routine({
    synonyms: ["getri"],
    form: "general",
    isSquare: true,
    flops: FLOPS.inv,
    prepare({ matrix, place }, options): () => Check {
      const A = matrix();
      const placed = place(A);
      return () => {
        const X = inv(placed, options);
        return () => isInverse(A, gathered(X));
      };
    },
  }),
  lstsq: routine<LstsqOptions>({
    synonyms: ["gels"],
    form: "general",
    methods: QR_METHODS,
    flops: FLOPS.lstsq,
    prepare({ matrix, random, place }, options): () => Check {
      const A = matrix();
      const [placed, b] = [place(A), random(A.rows, 1)];
      return () => {
        const { x, rank } = lstsq(placed, b, options);
        return (remark) => {
          if (rank < Math.min(A.rows, A.cols)) remark(`rank: ${rank}`);
          return isLeastSquares(A, column(x), column(b));
        };
      };
    },
  }),
};
