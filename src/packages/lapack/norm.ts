/** Norms. */

import { finished } from "../../planning/run.js";
import { norm } from "../ashlar/norm.js";
import type { Routine, Work } from "./call.js";

const KINDS = { M: "max", "1": 1, O: 1, I: "inf", F: "fro", E: "fro" } as const;

export const lange: Routine<"lange"> = {
  name: "lange",
  parameters: "norm m n a lda",
  hasInfo: false,
  prepare(call): Work {
    const kind = KINDS[call.flag("norm", Object.keys(KINDS) as (keyof typeof KINDS)[])];
    const A = call.input("a", call.integer("m"), call.integer("n"));
    return () => (A.rows * A.cols === 0 ? finished(call.options, 0) : norm(A, kind, call.options));
  },
};
