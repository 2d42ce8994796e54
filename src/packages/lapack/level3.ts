/** The level-3 BLAS. Flags become views, and `ashlar/blas` does the rest. */

import type { Matrix } from "../../matrix/matrix.js";
import { type Complex, equals, toComplex } from "../../matrix/scalar.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";

import * as products from "../blas/multiply.js";
import * as updates from "../blas/rank-update.js";
import * as triangles from "../blas/triangular.js";
import { coefficientOf, realCoefficientOf } from "../blas/update.js";
import type { Call, LapackCall, Routine, Work } from "./call.js";

type Trans = "N" | "T" | "C";
type Mirror = "hermitian" | "symmetric";

export const TRANSPOSES: readonly Trans[] = ["N", "T", "C"];

function op(trans: Trans, A: AnyMatrix): AnyMatrix {
  return trans === "N" ? A : trans === "T" ? A.T : A.H;
}

/** op(A), which is rows × cols. */
function factor(call: Call, name: string, trans: Trans, rows: number, cols: number): AnyMatrix {
  return op(trans, trans === "N" ? call.input(name, rows, cols) : call.input(name, cols, rows));
}

function coefficients(call: Call, C: AnyMatrix): Complex[] {
  return ["alpha", "beta"].map((name) => coefficientOf(name, call.value(name), C));
}

export const gemm: Routine<"gemm", Call> = {
  name: "gemm",
  parameters: "transa transb m n k alpha a lda b ldb beta c ldc",
  hasInfo: false,
  prepare(call): Work {
    const [transa, transb] = [call.flag("transa", TRANSPOSES), call.flag("transb", TRANSPOSES)];
    const [m, n, k] = [call.integer("m"), call.integer("n"), call.integer("k")];
    const [A, B, C] = [factor(call, "a", transa, m, k), factor(call, "b", transb, k, n), call.output("c", m, n)];
    const [alpha, beta] = coefficients(call, C);
    return () => void products.gemm(alpha, A, B, beta, C, call.options);
  },
};

function mirroredProduct<Name extends "symm" | "hemm">(
  name: Name,
  kind: Mirror,
  multiply: products.Multiply,
): Routine<Name> {
  return {
    name,
    parameters: "side uplo m n alpha a lda b ldb beta c ldc",
    hasInfo: false,
    prepare(call): Work {
      const [isLeft, uplo] = [call.flag("side", ["L", "R"]) === "L", call.uplo()];
      const [m, n] = [call.integer("m"), call.integer("n")];
      const order = isLeft ? m : n;
      const [A, B, C] = [call.input("a", order, order)[kind](uplo), call.input("b", m, n), call.output("c", m, n)];
      const [alpha, beta] = coefficients(call, C);
      return () => void multiply(alpha, isLeft ? A : B, isLeft ? B : A, beta, C, call.options);
    },
  };
}

export const symm: Routine<"symm"> = mirroredProduct("symm", "symmetric", products.symm);
export const hemm: Routine<"hemm"> = mirroredProduct("hemm", "hermitian", products.hemm);

function rankUpdate<Name extends "syrk" | "herk" | "syr2k" | "her2k">(
  name: Name,
  kind: Mirror,
  arrays: readonly string[],
  update: (alpha: Complex, factors: AnyMatrix[], beta: Complex, C: Matrix, call: LapackCall) => void,
): Routine<Name> {
  return {
    name,
    parameters: `uplo trans n k alpha ${arrays.map((x) => `${x} ld${x}`).join(" ")} beta c ldc`,
    hasInfo: false,
    prepare(call): Work {
      const uplo = call.uplo();
      const trans = call.flag("trans", call.type.isComplex ? ["N", kind === "hermitian" ? "C" : "T"] : TRANSPOSES);
      const [n, k] = [call.integer("n"), call.integer("k")];
      const factors = arrays.map((array) => factor(call, array, trans, n, k));
      const C = call.output("c", n, n)[kind](uplo);
      const alpha = (arrays.length === 1 ? realCoefficientOf : coefficientOf)("alpha", call.value("alpha"), C);
      const beta = realCoefficientOf("beta", call.value("beta"), C);
      const isIdle = (k === 0 || equals(alpha, 0)) && equals(beta, 1);
      return () => {
        // A Hermitian view ignores the imaginary parts of its diagonal, but the BLAS sets them to zero in the caller's
        // array.
        for (let i = 0; i < n && kind === "hermitian" && !isIdle; i++) C.write(i, i, toComplex(C.read(i, i)).re);
        update(alpha, factors, beta, C, call);
      };
    },
  };
}

export const syrk: Routine<"syrk"> = rankUpdate("syrk", "symmetric", ["a"], (alpha, [A], beta, C, { options }) =>
  updates.syrk(alpha, A, beta, C, options),
);
export const herk: Routine<"herk"> = rankUpdate("herk", "hermitian", ["a"], (alpha, [A], beta, C, { options }) =>
  updates.herk(alpha.re, A, beta.re, C, options),
);
export const syr2k: Routine<"syr2k"> = rankUpdate("syr2k", "symmetric", ["a", "b"], (alpha, [A, B], beta, C, call) =>
  updates.syr2k(alpha, A, B, beta, C, call.options),
);
export const her2k: Routine<"her2k"> = rankUpdate("her2k", "hermitian", ["a", "b"], (alpha, [A, B], beta, C, call) =>
  updates.her2k(alpha, A, B, beta.re, C, call.options),
);

function triangularUpdate<Name extends "trmm" | "trsm">(name: Name, update: triangles.TriangularUpdate): Routine<Name> {
  return {
    name,
    parameters: "side uplo transa diag m n alpha a lda b ldb",
    hasInfo: false,
    prepare(call): Work {
      const [isLeft, uplo] = [call.flag("side", ["L", "R"]) === "L", call.uplo()];
      const [trans, unit] = [call.flag("transa", TRANSPOSES), call.flag("diag", ["N", "U"]) === "U"];
      const [m, n] = [call.integer("m"), call.integer("n")];
      const order = isLeft ? m : n;
      const [T, B] = [op(trans, call.input("a", order, order).triangular(uplo, { unit })), call.output("b", m, n)];
      const alpha = coefficientOf("alpha", call.value("alpha"), B);
      return () => void update(alpha, isLeft ? T : B, isLeft ? B : T, call.options);
    },
  };
}

export const trmm: Routine<"trmm"> = triangularUpdate("trmm", triangles.trmm);
export const trsm: Routine<"trsm"> = triangularUpdate("trsm", triangles.trsm);
