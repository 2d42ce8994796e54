// Compiles only if results have exactly these types, under the libraries' own declarations.

import * as math from "mathjs";
import { Matrix as MlMatrix, SymmetricMatrix } from "ml-matrix";
import ndarray, { type NdArray } from "ndarray";
import { Matrix, solve } from "../../../src/packages/ashlar/index.js";
import { toMathjs, toMlMatrix, toNdarray } from "../../../src/packages/interop/index.js";

/** Takes the value first, so that the expected type cannot steer inference. */
declare function typeOf<T>(value: T): { is<U>(...differs: [T, U] extends [U, T] ? [] : [never]): void };
declare const undeclared: math.Matrix;
declare const anyStore: NdArray;

const single = ndarray(new Float32Array(4), [2, 2]);
typeOf(solve(single, new Float32Array(2))).is<Float32Array>();
typeOf(solve(anyStore, [1, 2])).is<Float64Array>();
typeOf(solve(new MlMatrix(2, 2), ndarray([1, 2]))).is<Matrix<"float64">>();
typeOf(Matrix.from(ndarray(new Int32Array(2))).dtype).is<"float64">();
typeOf(Matrix.from(ndarray([{ re: 0, im: 1 }])).dtype).is<"complex128">();
typeOf(Matrix.from(math.matrix([[1, 2]])).dtype).is<"float64">();
typeOf(Matrix.from(math.matrix([[math.complex(0, 1)]])).dtype).is<"complex128">();
typeOf(Matrix.from(undeclared).dtype).is<"float64">();

const A = Matrix.identity(2);
typeOf(toMlMatrix(A, MlMatrix)).is<MlMatrix>();
typeOf(toMlMatrix(A, SymmetricMatrix)).is<SymmetricMatrix>();
typeOf(toMathjs(A, math)).is<math.Matrix>();
typeOf(toNdarray(A, ndarray)).is<NdArray<Float64Array>>();
typeOf(toNdarray(A.astype("float32"), ndarray)).is<NdArray<Float32Array>>();
// @ts-expect-error: options are no matrix.
Matrix.from({ threads: 1 });
