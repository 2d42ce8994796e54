// This library's routines and those of Debian's LAPACK, called in the same way.

import assert from "node:assert/strict";
import koffi from "koffi";
import * as lapack from "../../../src/packages/lapack/index.js";
import { openBlas } from "../../support/needs.js";
import { isComplex, isSingle } from "../../support/reference.js";
import { arrayOf, assertClose, LETTERS } from "./arrays.js";

const IN_COMPLEX = { orgqr: "ungqr", syev: "heev", syevd: "heevd", sygv: "hegv" };

const realName = (routine, dtype) => LETTERS[dtype] + ((isComplex(dtype) && IN_COMPLEX[routine]) || routine);

const exported = { ...lapack };

export const ours = (routine, dtype, ...args) => exported[realName(routine, dtype)](...args);

export const hasInfo = (routine) => /^(ge[^m]|po|org|sy(ev|gv))/.test(routine);

/** Where the arguments are that are numbers but no integers. */
const SCALARS = {
  gemm: [5, 10],
  symm: [4, 9],
  hemm: [4, 9],
  syrk: [4, 7],
  herk: [4, 7],
  syr2k: [4, 9],
  her2k: [4, 9],
  trmm: [6],
  trsm: [6],
  gecon: [4],
};
const WORK = 2 ** 15;
const workspace = new Float64Array(2 * WORK);
const sized = [workspace, WORK];
const WORKSPACES = {
  lange: [workspace],
  gecon: [workspace, workspace.subarray(WORK)],
  getri: sized,
  geqrf: sized,
  orgqr: sized,
  gels: sized,
};
const [reals, integers] = [new Float64Array(WORK), new Int32Array(WORK)];
/** Those of the drivers that need real numbers beside complex ones. */
const SPECTRAL_WORKSPACES = {
  syev: (complex) => [...sized, ...(complex ? [reals] : [])],
  sygv: (complex) => [...sized, ...(complex ? [reals] : [])],
  gesvd: (complex) => [...sized, ...(complex ? [reals] : [])],
  gesdd: (complex) => [...sized, ...(complex ? [reals] : []), integers],
  syevd: (complex) => [...sized, ...(complex ? [reals, WORK] : []), integers, WORK],
};

let library;
const functions = new Map();

function load() {
  // Its recursive factorizations keep large tables on the stack.
  koffi.config({ ...koffi.config(), sync_stack_size: 8 * 2 ** 20 });
  library = koffi.load(openBlas);
  library.func("void openblas_set_num_threads(int)")(1);
}

/** Must come before the library's first call, which settles the size of koffi's stack. */
if (openBlas) load();

/** Fortran takes everything by reference, and then the length of each string. */
export function theirs(routine, dtype, ...args) {
  const status = new Int32Array(1);
  const workspaces = SPECTRAL_WORKSPACES[routine]?.(isComplex(dtype)) ?? WORKSPACES[routine] ?? [];
  const references = [...args, ...workspaces, ...(hasInfo(routine) ? [status] : [])].map((x, i) => {
    if (SCALARS[routine]?.includes(i)) return arrayOf(dtype).of(x.re ?? x, x.im ?? 0);
    return typeof x === "number" ? Int32Array.of(x) : typeof x === "string" ? Buffer.from(x) : x;
  });
  const lengths = args.filter((x) => typeof x === "string").map((text) => text.length);
  const name = `${realName(routine, dtype)}_`;
  if (!functions.has(name)) {
    const result = routine === "lange" ? (isSingle(dtype) ? "float" : "double") : "void";
    functions.set(
      name,
      library.func(name, result, [...references.map(() => "void *"), ...lengths.map(() => "size_t")]),
    );
  }
  const result = functions.get(name)(...references, ...lengths);
  return hasInfo(routine) ? status[0] : result;
}

export const whole = (array) => new array.constructor(array.buffer);

export const cloned = (x) => (ArrayBuffer.isView(x) ? new x.constructor(x.buffer.slice(), x.byteOffset, x.length) : x);

/** Calls both libraries, and compares what they return and every buffer. `args` holds our results afterwards. */
export function assertAgree(routine, dtype, args, options) {
  const label = `${realName(routine, dtype)}(${args.map((x) => (ArrayBuffer.isView(x) ? "…" : JSON.stringify(x)))})`;
  const copies = args.map(cloned);
  const [actual, expected] = [ours(routine, dtype, ...args, options), theirs(routine, dtype, ...copies)];
  if (routine === "lange") assertClose([actual], [expected], dtype, label);
  else assert.equal(actual, expected, label);
  for (const [i, x] of args.entries()) {
    if (ArrayBuffer.isView(x)) assertClose(whole(x), whole(copies[i]), dtype, `${label}, argument ${i + 1}`);
  }
  return actual;
}
