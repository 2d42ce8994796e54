/** The messages between `ashlar/async` and its coordinator, which takes one request at a time. */

import type { ErrorCode } from "../../matrix/errors.js";
import type { MatrixFields } from "../../matrix/fields.js";
import type { GpuRequest } from "../../planning/gpu.js";
import type { Settings } from "../../planning/requested.js";
import type { SparseFields } from "../sparse/sparse-matrix.js";

/** A value that structured cloning carries whole. */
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

/** An object with methods, such as a factorization. The coordinator keeps nothing: it is sent this with each call. */
export interface Instance {
  readonly kind: "instance";
  readonly className: string;
  readonly fields: Fields;
  /** Data for the caller, who does not send them back. */
  readonly results: Fields;
  /** The large buffers in `fields`, which move instead of being copied. */
  readonly buffers: ArrayBuffer[];
  readonly methods: readonly string[];
  readonly properties: readonly string[];
  readonly description: string;
}

export interface CoordinatorStart {
  /** Is set to 1 to stop the running call. There is none where memory cannot be shared. */
  readonly stop?: Int32Array;
}

export interface Request {
  /** A routine, or a member of the subject. */
  readonly name: string;
  readonly receiver?: Instance;
  readonly args: readonly Wire[];
  readonly settings: Settings;
  readonly gpu?: GpuRequest;
  /** Those of the arguments' buffers that are to come back, unless the result lies in them. */
  readonly toReturn: readonly ArrayBuffer[];
}

/** Asks the coordinator to end its helpers, and to reply when it can be ended itself. */
export type ShutdownRequest = null;

export interface CallbackMessage {
  readonly callback: number;
  readonly argument: unknown;
}

export interface Reply {
  readonly hasFailed: boolean;
  readonly outcome: Wire;
  readonly receiver?: Instance;
  readonly spares: ArrayBuffer[];
  /** The most that any call has needed beside its operands. */
  readonly workingBytes: number;
  /** What `configure` has accepted. */
  readonly settings?: Settings;
}
