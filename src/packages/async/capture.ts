/**
 * Copies a call's arguments at the moment of the call, into a form that can be sent to the coordinator. The routine
 * itself validates them.
 */

import { describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { entriesOfForeign } from "../../matrix/foreign.js";
import { copyOf, recognize } from "../../matrix/matrix.js";
import { isList } from "../../matrix/rows.js";
import { isComplex } from "../../matrix/scalar.js";
import { isSparse } from "../../matrix/sparse.js";
import type { GpuRequest } from "../../planning/gpu/opened.js";
import { requireGpu } from "../../planning/gpu/opened.js";
import type { SparseMatrix } from "../sparse/sparse-matrix.js";
import type { Fields, Wire } from "./protocol.js";
import { freshMatrix } from "./spares.js";
import { copyOfSparse, fieldsOfSparse } from "./sparse.js";
import { Encoder } from "./wire.js";

/** No valid argument is nested deeper than this. The limit also stops the walk through a circular one. */
const MAX_DEPTH = 8;

export class CapturedArguments extends Encoder {
  readonly args: readonly Wire[];
  readonly callbacks: ((argument: unknown) => void)[] = [];
  signal: AbortSignal | undefined;
  /** The first sparse operand. */
  sparse: SparseMatrix | undefined;
  /** The GPU's configuration at the moment of the call, if the call asks for a GPU. */
  readonly gpu: GpuRequest | undefined;
  private depth = 0;

  constructor(
    private readonly routine: string,
    args: readonly unknown[],
  ) {
    super();
    this.args = args.map((argument) => this.encode(this.withoutSignal(argument)));
    if (args.some((argument) => Object(argument).target === "gpu")) this.gpu = requireGpu().request;
  }

  override encode(value: unknown): Wire {
    if (typeof value === "function") return { kind: "callback", index: this.callbacks.push(value as () => void) - 1 };
    if (typeof value === "symbol" || this.depth > MAX_DEPTH) {
      throw new ArgumentError(
        `An argument of ${this.routine} holds ${describe(value)}, which cannot be sent to a worker.`,
      );
    }
    if (typeof value !== "object" || value === null) return super.encode(value);
    const fields = fieldsOfSparse(value);
    if (fields) {
      this.sparse ??= value as SparseMatrix;
      return this.encodeSparse(copyOfSparse(fields));
    }
    if (isSparse(value) || ("store" in value && "gather" in value)) {
      throw new ArgumentError(
        `${this.routine} of ashlar/async needs matrices in memory, not a ${value.constructor.name}. Use gather(), or the synchronous ${this.routine}.`,
      );
    }
    if ("then" in value) throw new ArgumentError(`An argument of ${this.routine} is a Promise. Await it first.`);
    if (standsForMatrix(value)) {
      const A = copyOf(value, undefined, freshMatrix);
      return A.data.length === A.rows * A.cols * A.type.parts ? this.encodeMatrix(A) : super.encode(A);
    }
    this.depth++;
    const wire = super.encode(isComplex(value) ? { re: value.re, im: value.im } : value);
    this.depth--;
    return wire;
  }

  override encodeFields(value: object): Fields {
    return super.encodeFields(readable(value));
  }

  protected isSpare(): boolean {
    return false;
  }

  private withoutSignal(argument: unknown): unknown {
    if (typeof argument !== "object" || argument === null || !("signal" in argument)) return argument;
    const { signal, ...rest } = readable(argument) as { signal?: AbortSignal };
    if (signal !== undefined && typeof signal?.addEventListener !== "function") {
      throw new ArgumentError(`signal must be an AbortSignal, but is ${describe(signal)}.`);
    }
    this.signal = signal;
    return rest;
  }
}

/**
 * Whether to send `value` as a `Matrix`: nested rows and other libraries' matrices are. A flat list is not, because a
 * routine returns a flat list for it.
 */
function standsForMatrix(value: object): boolean {
  if (isList(value)) return isList(value[0]);
  return !recognize(value) && ("to2DArray" in value || "toArray" in value || entriesOfForeign(value) !== undefined);
}

/** A plain copy of all that a routine could read from an options object, including inherited properties and getters. */
function readable(options: object): object {
  const keys: string[] = [];
  for (const key in options) keys.push(key);
  for (let at = options; Object.getPrototypeOf(at) !== null; at = Object.getPrototypeOf(at)) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(at))) if (get) keys.push(key);
  }
  return Object.fromEntries(keys.map((key) => [key, (options as Record<string, unknown>)[key]]));
}
