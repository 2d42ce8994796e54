/** A routine sees its arguments through a `Call`, and so need not know whether its matrices are distributed. */

import { ArgumentError } from "../../matrix/errors.js";
import { Matrix } from "../../matrix/matrix.js";
import { overlap } from "../../matrix/overlap.js";
import type { DType, ScalarType, Storage } from "../../matrix/scalar.js";
import type { Uplo } from "../../matrix/structure.js";
import type { Options } from "../../planning/options.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";
import { Arguments } from "./arguments.js";
import type { Signatures } from "./signatures.js";

export type RoutineName = keyof Signatures<DType>;

/** The computation of a call whose arguments have been checked. It returns what the routine returns. */
export type Work = () => number | undefined;

/**
 * The definition of a routine, for the table in index.ts. One that takes any `Call` serves ScaLAPACK's interface as
 * well.
 */
export interface Routine<Name extends RoutineName = RoutineName, C extends Call = LapackCall> {
  readonly name: Name;
  /** The names of the parameters in LAPACK's order, which decides their numbers in `info`. */
  readonly parameters: string;
  readonly hasInfo: boolean;
  /** Checks every argument and changes none. */
  prepare(call: C): Work;
}

/** Stores the pivots in `ipiv`. For each step it gets the row, counted from 0, that the step exchanged with its own. */
export type PivotWriter = (pivots: Storage) => void;

export abstract class Call<M extends AnyMatrix = AnyMatrix> extends Arguments {
  readonly options: Options | undefined;
  private readonly claims: { name: string; entries: Matrix; isWritten: boolean }[] = [];

  constructor(
    routine: string,
    readonly type: ScalarType,
    names: readonly string[],
    values: readonly unknown[],
  ) {
    super(routine, names, values);
    if (values.length < names.length || values.length > names.length + 1) {
      throw new ArgumentError(
        `${routine} takes (${names.join(", ")}) and perhaps options, with no workspace and no info, but got ${values.length} arguments.`,
      );
    }
    this.options = values[names.length] as Options | undefined;
    checkOptions(routine, this.options);
  }

  uplo(): Uplo {
    return this.flag("uplo", ["U", "L"]) === "U" ? "upper" : "lower";
  }

  /** The matrix in the array `name`, laid out as the arguments after that array say. */
  input(name: string, rows: number, cols: number): M {
    return this.matrix(name, rows, cols, false);
  }

  output(name: string, rows: number, cols: number): M {
    return this.matrix(name, rows, cols, true);
  }

  /** A writer for the pivots of the first `steps` steps on the matrix `a`, which has `rows` rows. */
  abstract pivotWriter(steps: number, rows: number): PivotWriter;

  protected abstract matrix(name: string, rows: number, cols: number, isWritten: boolean): M;

  /** A column-major block of an array, from its entry `first` on. No output may share memory with another block. */
  protected claim(
    name: string,
    { first, rows, cols, stride }: { first: number; rows: number; cols: number; stride: number },
    isWritten: boolean,
    type: ScalarType = this.type,
  ): Matrix {
    const { parts, precision } = type;
    const [start, end] = rows * cols === 0 ? [0, 0] : [first, first + (cols - 1) * stride + rows];
    const data = this.reals(name, precision, end * parts);
    const entries = new Matrix(type, data, start * parts, rows, cols, parts, stride * parts);
    const other = this.claims.find((it) => (isWritten || it.isWritten) && overlap([it.entries], [entries]));
    if (other) {
      throw new ArgumentError(
        `The arguments ${other.name} and ${name} of ${this.routine} overlap, and one of them is written. Pass a copy.`,
      );
    }
    this.claims.push({ name, entries, isWritten });
    return entries;
  }
}

export class LapackCall extends Call<Matrix> {
  vector(name: string, length: number, use: "input" | "output"): Matrix {
    return this.claim(name, { first: 0, rows: length, cols: 1, stride: Math.max(length, 1) }, use === "output");
  }

  /** An output that is real in every type. */
  realVector(name: string, length: number): Matrix {
    return this.claim(name, { first: 0, rows: length, cols: 1, stride: Math.max(length, 1) }, true, this.type.real);
  }

  /**
   * The pivots of an LU factorization of order n, counted from 0. They are checked, since a wrong one would send the
   * kernels outside the matrix.
   */
  pivots(n: number): Matrix {
    const rows = this.integers("ipiv", n);
    if (!rows.every((row, i) => Number.isInteger(row) && row > i && row <= n)) {
      throw this.illegal("ipiv", "the pivots of getrf, of which the i-th is from i to n");
    }
    const pivots = Float64Array.from(rows, (row) => row - 1);
    return Matrix.fromArray(pivots, n, 1);
  }

  pivotWriter(steps: number, rows: number): PivotWriter {
    const write = this.integerWriter("ipiv", steps, rows);
    return (pivots) => {
      for (let i = 0; i < steps; i++) write(i, pivots[i] + 1);
    };
  }

  protected matrix(name: string, rows: number, cols: number, isWritten: boolean): Matrix {
    const stride = this.integer(`ld${name}`, Math.max(rows, 1));
    return this.claim(name, { first: 0, rows, cols, stride }, isWritten);
  }
}
