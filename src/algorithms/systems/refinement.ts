/** What a mixed-precision solve did. */
export interface Refinement {
  /** Corrections with the single-precision factors, or steps of GMRES, for the right-hand side that took most. */
  iterations: number;
  /** Refinement failed, so the result comes from a factorization in double precision. */
  fellBack: boolean;
}
