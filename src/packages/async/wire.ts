/** Turns values into messages and back. Each side adds the kinds that only it sends or receives. */

import { AshlarError, errorFromCode } from "../../matrix/errors.js";
import { fieldsOf } from "../../matrix/fields.js";
import type { Matrix } from "../../matrix/matrix.js";
import { matrixFromFields, recognize } from "../../matrix/matrix.js";
import type { SparseFields } from "../sparse/sparse-matrix.js";
import type { Fields, Wire } from "./protocol.js";
import { snapshot } from "./snapshot.js";

/**
 * A buffer smaller than this is cloned, which is quicker than transferring it. The slabs that tiny matrices share are
 * smaller, so they are never detached.
 */
const LEAST_MOVED_BYTES = 2 ** 15;

export abstract class Encoder {
  /** The message's transfer list. */
  readonly buffers = new Set<ArrayBuffer>();

  encode(value: unknown): Wire {
    const matrix = recognize(value);
    if (matrix) return this.encodeMatrix(this.mayTake(matrix.data) ? matrix : snapshot(matrix));
    if (ArrayBuffer.isView(value) && "length" in value) {
      const array = value as Uint8Array;
      // A Buffer's own `slice` would not copy.
      return { kind: "plain", value: this.carry(this.mayTake(array) ? array : typedSlice.call(array)) };
    }
    if (Array.isArray(value)) {
      const items = Array.from(value);
      if (items.every((item) => typeof item === "number")) return { kind: "plain", value: items };
      return { kind: "list", items: items.map((item) => this.encode(item)) };
    }
    if (value instanceof Error) {
      const code = value instanceof AshlarError ? value.code : undefined;
      const result = this.encode(code && "result" in value ? value.result : undefined);
      return { kind: "error", code, message: value.message, result };
    }
    if (typeof value !== "object" || value === null) return { kind: "plain", value };
    return { kind: "record", fields: this.encodeFields(value) };
  }

  encodeFields(value: object): Fields {
    return Object.entries(value).map(([key, field]) => [key, this.encode(field)]);
  }

  /** Encodes a matrix without copying it. Its buffer may be transferred, so nothing else may refer to it. */
  protected encodeMatrix(A: Matrix): Wire {
    this.carry(A.data);
    return { kind: "matrix", matrix: fieldsOf(A) };
  }

  /** Encodes a sparse matrix without copying it. Its arrays may be transferred, so nothing else may refer to them. */
  protected encodeSparse(matrix: SparseFields): Wire {
    for (const array of [matrix.rowStarts, matrix.columns, matrix.values]) this.carry(array);
    return { kind: "sparse", matrix };
  }

  /** Whether nothing will use this buffer after the message. */
  protected abstract isSpare(buffer: ArrayBufferLike): boolean;

  private mayTake({ buffer }: ArrayBufferView): boolean {
    return buffer.byteLength >= LEAST_MOVED_BYTES && this.isSpare(buffer);
  }

  private carry(data: ArrayBufferView): ArrayBufferView {
    if (data.buffer.byteLength >= LEAST_MOVED_BYTES) this.buffers.add(data.buffer as ArrayBuffer);
    return data;
  }
}

const typedSlice: Uint8Array["slice"] = Uint8Array.prototype.slice;

/** Decodes a callback, an instance or a sparse matrix, which the two threads each decode in their own way. */
export type Reviver = (wire: Extract<Wire, { kind: "callback" | "instance" | "sparse" }>) => unknown;

export function decode(wire: Wire, revive: Reviver): unknown {
  switch (wire.kind) {
    case "plain":
      return wire.value;
    case "list":
      return wire.items.map((item) => decode(item, revive));
    case "record":
      return decodeFields(wire.fields, revive);
    case "matrix":
      return matrixFromFields(wire.matrix);
    case "error":
      return wire.code ? errorFromCode(wire.code, wire.message, decode(wire.result, revive)) : new Error(wire.message);
    default:
      return revive(wire);
  }
}

export function decodeFields(fields: Fields, revive: Reviver): object {
  return Object.fromEntries(fields.map(([key, field]) => [key, decode(field, revive)]));
}
