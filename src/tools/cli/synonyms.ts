/**
 * Suggests a command for a name that other libraries use. Commander itself suggests one only for a near misspelling.
 */

import type { Command } from "commander";

const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  "factor lu": ["lu", "getrf"],
  "factor cholesky": ["cholesky", "chol", "potrf"],
  "factor ldl": ["ldl", "ldlt"],
  "factor qr": ["qr", "geqrf"],
  solve: ["linsolve", "gesv"],
  "solve --method cg": ["cg", "pcg"],
  "solve --method gmres": ["gmres", "spsolve"],
  "solve --method ca-gmres": ["ca-gmres", "cagmres"],
  lstsq: ["least-squares", "lsq", "gels"],
  inv: ["inverse", "invert"],
  matmul: ["multiply", "mul", "dot", "gemm"],
  "eig --values-only": ["eigvals", "eigenvalues"],
  "eigh --values-only": ["eigvalsh"],
  "svd --values-only": ["svdvals"],
  kpca: ["kernel-pca", "kernelpca"],
  info: ["cond", "rank", "norm", "describe"],
  "info A --plot A.svg": ["plot", "spy"],
  "--version": ["version"],
};

/** Ends the program with a suggestion if `word` is a synonym of a command. */
export function refuseSynonym(program: Command, word: string = ""): void {
  const meant = Object.keys(SYNONYMS).find((command) => SYNONYMS[command].includes(word.toLowerCase()));
  if (meant) program.error(`error: unknown command '${word}'\n(Did you mean ${meant}?)`);
}
