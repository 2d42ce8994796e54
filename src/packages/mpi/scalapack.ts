/** ScaLAPACK's routines: those of `ashlar/lapack`, with a corner and a descriptor for each leading dimension. */

import { describe } from "../../matrix/arguments.js";
import { type DType, isComplex } from "../../matrix/scalar.js";
import { traced } from "../../planning/trace.js";
import { orInfo } from "../lapack/arguments.js";
import type { Call, Routine, Work } from "../lapack/call.js";
import { posv, potrf } from "../lapack/cholesky.js";
import { forEachType } from "../lapack/forms.js";
import { gemm } from "../lapack/level3.js";
import { gesv, getrf } from "../lapack/lu.js";
import { FIELDS } from "./descriptors.js";
import { ScalapackCall } from "./scalapack-call.js";
import type { Forms, ScalapackSignatures } from "./signatures.js";
import { communicator } from "./world.js";

type Name = keyof ScalapackSignatures<DType>;

/**
 * Makes the four forms of a routine. The ranks agree on their arguments, and on any fault in them, before one starts to
 * work.
 */
function forms<N extends Name>(routine: Routine<N, Call>): Forms<N> {
  const names = routine.parameters.replace(/\bld(\w)/g, "i$1 j$1 desc$1").split(" ");
  return forEachType(
    (letter) => `p${letter}${routine.name}`,
    (name, type, values) => {
      const world = communicator();
      const signature = `${name}(${names.map((parameter, i) => commonPart(parameter, values[i])).join(", ")})`;
      let call: ScalapackCall | undefined;
      const prepare = (): Work => {
        call = new ScalapackCall(name, type, names, values);
        return routine.prepare(call);
      };
      const work = world.together(signature, () => (routine.hasInfo ? orInfo(prepare) : prepare()));
      const info = world.share(name, typeof work === "number" ? work : 0).find((it) => it !== 0);
      return info ?? traced(call?.options, work as Work);
    },
  ) as Forms<N>;
}

/**
 * The part of an argument that must be the same on every rank, as text. Arrays and leading dimensions are each rank's
 * own.
 */
function commonPart(parameter: string, value: unknown): string {
  if (isComplex(value)) return `{ re: ${value.re}, im: ${value.im} }`;
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return describe(value);
  if (!parameter.startsWith("desc")) return parameter;
  const entries = Array.prototype.slice.call(value, 0, FIELDS.indexOf("lld"));
  return `[${entries.map((entry) => describe(typeof entry === "bigint" ? Number(entry) : entry)).join(" ")} lld]`;
}

export const [psgemm, pdgemm, pcgemm, pzgemm]: Forms<"gemm"> = forms(gemm);
export const [psgesv, pdgesv, pcgesv, pzgesv]: Forms<"gesv"> = forms(gesv);
export const [psgetrf, pdgetrf, pcgetrf, pzgetrf]: Forms<"getrf"> = forms(getrf);
export const [psposv, pdposv, pcposv, pzposv]: Forms<"posv"> = forms(posv);
export const [pspotrf, pdpotrf, pcpotrf, pzpotrf]: Forms<"potrf"> = forms(potrf);
