/** The singular value decomposition. The two drivers differ only in how they are told what to store. */

import type { Matrix } from "../../matrix/matrix.js";
import { assign } from "../../matrix/strided.js";
import { svd, svdvals } from "../ashlar/svd.js";
import type { LapackCall, Routine, Work } from "./call.js";
import { infoOf, storeValues } from "./outcome.js";

/**
 * The jobs for one side's vectors: store all, store the leading ones, overwrite A with the leading ones, or store none.
 */
const JOBS = ["A", "S", "O", "N"] as const;

type Job = (typeof JOBS)[number];

/** @param nonFinite The `info` for NaN or Infinity in A, if not that of an iteration that failed. */
function prepare(call: LapackCall, left: Job, right: Job, nonFinite?: number): Work {
  const [m, n] = [call.integer("m"), call.integer("n")];
  const k = Math.min(m, n);
  const [A, s] = [call.output("a", m, n), call.realVector("s", k)];
  const target = (name: string, job: Job, rows: number, cols: number): Matrix | undefined => {
    if (job === "A" || job === "S") return call.output(name, rows, cols);
    call.integer(`ld${name}`, 1);
    return job === "O" ? A.slice(0, rows, 0, cols) : undefined;
  };
  const [u, vt] = [target("u", left, m, left === "A" ? m : k), target("vt", right, right === "A" ? n : k, n)];
  const infos = { "non-finite": nonFinite ?? k, "no-convergence": k };
  const outputs = [s, u, vt].filter((X) => X !== undefined);
  return () =>
    infoOf(call, infos, outputs, () => {
      if (k === 0 || !(u || vt)) return storeValues(s, svdvals(A, call.options));
      const factors = svd(A, { ...call.options, full: (m > n ? left : right) === "A" });
      storeValues(s, factors.s);
      if (u) assign(u, factors.U);
      if (vt) assign(vt, factors.Vh);
    });
}

export const gesvd: Routine<"gesvd"> = {
  name: "gesvd",
  parameters: "jobu jobvt m n a lda s u ldu vt ldvt",
  hasInfo: true,
  prepare(call): Work {
    const left = call.flag("jobu", JOBS);
    return prepare(call, left, call.flag("jobvt", left === "O" ? ["A", "S", "N"] : JOBS));
  },
};

export const gesdd: Routine<"gesdd"> = {
  name: "gesdd",
  parameters: "jobz m n a lda s u ldu vt ldvt",
  hasInfo: true,
  prepare(call): Work {
    const job = call.flag("jobz", JOBS);
    const isWide = call.integer("m") < call.integer("n");
    // With "O", only the factor that has A's shape overwrites A. The other is stored as with "S".
    const other = job === "O" ? "S" : job;
    return prepare(call, isWide ? other : job, isWide ? job : other, -call.position("a"));
  },
};
