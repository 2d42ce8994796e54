/** The types of `ashlar/async`, derived from the synchronous ones. */

import type { Matrix, MatrixLike } from "../../matrix/matrix.js";
import type { DType, Promote } from "../../matrix/scalar.js";
import type { Options } from "../../planning/options.js";
import type { Common, Like, TypeOf } from "../ashlar/arguments/operands.js";
import type { Product } from "../ashlar/arithmetic.js";
import type { Factorization } from "../ashlar/factorization.js";
import type { OrthogonalFactorization } from "../ashlar/orthogonal.js";
import type { Eigenpairs, EigshOptions, IterativeOptions, Solution, SparseMatrix } from "../sparse/index.js";
import type { Embedding } from "../spectral/embedding.js";

/** `AbortSignal`, if the project has the types of a browser or of Node. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer S } } ? S : never;

export interface Abortable {
  /** Rejects the call at once with the signal's reason, and stops its work. */
  signal?: Signal;
}

/** What an asynchronous routine gives where the synchronous one gives T. Only results with methods differ. */
export type Async<T> = T extends Factorization<DType, unknown> | OrthogonalFactorization<DType, unknown>
  ? AsyncFactors<T>
  : T extends Embedding<DType>
    ? AsyncEmbedding<T>
    : T;

/** The embedding E, with a promise for the result of each method. */
export type AsyncEmbedding<E> = {
  readonly [Name in keyof E]: E[Name] extends (Y: MatrixLike, options?: infer O) => infer Result
    ? (Y: MatrixLike, options?: O & Abortable) => Promise<Result>
    : E[Name];
};

/** The factorization F, with a promise for each factor and for the result of each method. */
export type AsyncFactors<F> = {
  readonly [Name in keyof F]: Name extends "solve" | "applyQ"
    ? <B extends MatrixLike>(
        B: B,
        options?: OptionsOf<F[Name]>,
      ) => Promise<Like<B, Promote<TypeOfFactors<F>, TypeOf<B>>>>
    : F[Name] extends (...args: infer Args) => infer Result
      ? (...args: Args extends [] ? [] : [options?: Args[0] & Abortable]) => Promise<Result>
      : Promise<F[Name]>;
};

type TypeOfFactors<F> = F extends { readonly Q: infer M } | { readonly L: infer M } ? TypeOf<M> : never;

type OptionsOf<Method> = Method extends (operand: never, options?: infer O) => unknown ? O & Abortable : never;

export type Spectrum<Options> = (A: MatrixLike, options?: Options & Abortable) => Promise<Float64Array>;

/** A matrix that a worker can take: no function, and none that is distributed or on disk. */
type InMemory = MatrixLike | SparseMatrix;

export type Matmul = <A extends InMemory, B extends InMemory>(
  A: A,
  B: B,
  options?: Options & Abortable,
) => Promise<Product<A, B>>;

export type IterativeSolver<Options, Report = unknown> = <A extends InMemory, B extends MatrixLike>(
  A: A,
  b: B,
  options?: Omit<Options, keyof Sendable> & Sendable & Abortable,
) => Promise<Solution<Like<B, Common<A, B>>> & Report>;

interface Sendable {
  /** The first guess. */
  x0?: MatrixLike;
  /** The diagonal, incomplete Cholesky or ILU(0). A function cannot be sent to a worker. */
  preconditioner?: Extract<IterativeOptions["preconditioner"], string>;
}

export type Eigsh = <A extends InMemory>(
  A: A,
  k: number,
  options?: EigshOptions & Abortable,
) => Promise<Eigenpairs<Matrix<TypeOf<A>>>>;

/** The signature of a routine that takes an optional kind before its options. */
export interface WithKind<Kind, Options> {
  (A: MatrixLike, options?: Options & Abortable): Promise<number>;
  (A: MatrixLike, kind: Kind | undefined, options?: Options & Abortable): Promise<number>;
}
