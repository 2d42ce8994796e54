/** The steps of the nonsymmetric eigenproblem, as algorithms/schur/spans.ts encodes them. */

import { runSchurStep } from "../../tile/schur/steps.js";
import { family } from "../operation.js";

export const schur = family("schur", {
  step: runSchurStep,
});
