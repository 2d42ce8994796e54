/** The messages between `ashlar/async` and its coordinator, which takes one request at a time. */

import type { ErrorCode } from "../../matrix/errors.js";
import type { MatrixFields } from "../../matrix/fields.js";
import type { GpuRequest } from "../../planning/gpu/opened.js";
import type { Settings } from "../../planning/requested.js";
import type { SparseFields } from "../sparse/sparse-matrix.js";

/** The wire format: a value in a form that survives structured cloning. */
export type Wire =
  | { readonly kind: "plain"; readonly value: unknown }
  | { readonly kind: "list"; readonly items: readonly Wire[] }
  | { readonly kind: "record"; readonly fields: Fields }
  | { readonly kind: "matrix"; readonly matrix: MatrixFields }
  | { readonly kind: "sparse"; readonly matrix: SparseFields }
  | { readonly kind: "error"; readonly code?: ErrorCode; readonly message: string; readonly result: Wire }
  | { readonly kind: "callback"; readonly index: number }
  | Instance;

export type Fields = readonly (readonly [key: string, value: Wire])[];

/**
 * An object with methods, such as a factorization. The coordinator keeps no state, so the caller sends the instance
 * back with each call of a method.
 */
export interface Instance {
  readonly kind: "instance";
  readonly className: string;
  readonly fields: Fields;
  /** Fields that only the caller reads. They are not sent back with a call. */
  readonly results: Fields;
  /** The large buffers in `fields`, which move instead of being copied. */
  readonly buffers: ArrayBuffer[];
  readonly methods: readonly string[];
  readonly properties: readonly string[];
  readonly description: string;
}

export interface CoordinatorStart {
  /** The caller sets this flag to 1 to stop the running call. It is absent where memory cannot be shared. */
  readonly stop?: Int32Array;
}

export interface Request {
  /** The name of a routine, or of a method or property of the receiver. */
  readonly name: string;
  readonly receiver?: Instance;
  readonly args: readonly Wire[];
  readonly settings: Settings;
  readonly gpu?: GpuRequest;
  /**
   * The arguments' buffers that the caller wants back for reuse. One that holds the result comes back as the result
   * instead.
   */
  readonly toReturn: readonly ArrayBuffer[];
}

/** Asks the coordinator to end its helpers, and to reply when it can be ended itself. */
export type ShutdownRequest = null;

/** Asks the calling thread to run the callback with this index, such as `onProgress`. */
export interface CallbackMessage {
  readonly callback: number;
  readonly argument: unknown;
}

export interface Reply {
  readonly hasFailed: boolean;
  readonly outcome: Wire;
  readonly receiver?: Instance;
  readonly spares: ArrayBuffer[];
  /** The most working memory that any call so far has needed beside its operands. */
  readonly workingBytes: number;
  /** The new settings, after a call of `configure` that succeeded. */
  readonly settings?: Settings;
}
