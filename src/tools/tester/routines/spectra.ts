/** Eigenproblems, the SVD and the polar decomposition. */

import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import {
  type EighOptions,
  eig,
  eigh,
  eigvalsh,
  type Matrix,
  type Options,
  polar,
  type SvdOptions,
  svd,
  svdvals,
} from "../../../packages/ashlar/index.js";

import { FLOPS } from "../flops.js";
import { SPECTRAL_THRESHOLD } from "../ratios.js";
import {
  areEigenpairs,
  type Check,
  isEigenbasis,
  isPolar,
  isSorted,
  isSvd,
  keepsNorm,
  keepsTrace,
} from "../residuals.js";
import { choices, gathered, type Routine, routine } from "../routine.js";

const REDUCTIONS = choices("reduction", "one-stage", "two-stage");

/**
 * Defines the test of a decomposition. `run` is the timed call, and the check that it returns gets A as it was before
 * it was placed.
 */
function decomposition<Own extends Options & Pick<SvdOptions, "reduction">>(
  definition: Omit<Routine<Own>, "prepare">,
  run: (A: AnyMatrix, options: Own) => (A: Matrix) => number,
): Routine {
  return routine<Own>({
    threshold: SPECTRAL_THRESHOLD,
    skipReason: ({ grid }, { reduction }) =>
      grid && reduction === "one-stage" ? "one-stage does not run on ranks" : undefined,
    ...definition,
    prepare({ matrix, place }, options): () => Check {
      const A = matrix();
      const placed = place(A);
      return () => {
        const check = run(placed, options);
        return () => check(A);
      };
    },
  });
}

export const SPECTRA: Readonly<Record<string, Routine>> = {
  eigvalsh: decomposition<EighOptions>(
    { synonyms: [], form: "hermitian", isSquare: true, methods: REDUCTIONS, flops: FLOPS.eigvalsh },
    (placed, options) => {
      const values = eigvalsh(placed, options);
      return (A) => Math.max(keepsNorm(A, values), keepsTrace(A, values), isSorted(values, "ascending"));
    },
  ),
  eigh: decomposition<EighOptions<AnyMatrix>>(
    {
      synonyms: ["heev", "syev", "heevd", "syevd"],
      form: "hermitian",
      isSquare: true,
      methods: { ...REDUCTIONS, ...choices("method", "divide-and-conquer", "qr") },
      flops: FLOPS.eigh,
    },
    (placed, options) => {
      const { values, vectors } = eigh(placed, options);
      return (A) => Math.max(isEigenbasis(A, values, gathered(vectors)), isSorted(values, "ascending"));
    },
  ),
  svdvals: decomposition<Omit<SvdOptions, "full">>(
    { synonyms: [], form: "general", methods: REDUCTIONS, flops: FLOPS.svdvals },
    (placed, options) => {
      const s = svdvals(placed, options);
      return (A) => Math.max(keepsNorm(A, s), isSorted(s, "descending"));
    },
  ),
  svd: decomposition<SvdOptions>(
    { synonyms: ["gesvd", "gesdd"], form: "general", methods: REDUCTIONS, flops: FLOPS.svd },
    (placed, options) => {
      const { U, s, Vh } = svd(placed, options);
      return (A) => Math.max(isSvd(A, gathered(U), s, gathered(Vh)), isSorted(s, "descending"));
    },
  ),
  polar: decomposition<Options>({ synonyms: ["qdwh"], form: "general", flops: FLOPS.polar }, (placed, options) => {
    const { U, H } = polar(placed, options);
    return (A) => isPolar(A, gathered(U), gathered(H));
  }),
  eig: decomposition<Options>(
    {
      synonyms: ["geev"],
      form: "general",
      isSquare: true,
      flops: FLOPS.eig,
      skipReason: ({ grid }) => (grid ? "eig does not run on ranks" : undefined),
    },
    (placed, options) => {
      const { values, vectors } = eig(gathered(placed), options);
      return (A) => areEigenpairs(A, values, vectors);
    },
  ),
};
