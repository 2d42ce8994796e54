/**
 * Rebuilds a worker's message with the classes of the current realm (global object). Jest runs a program in a `vm`
 * context, and Node makes messages of the main realm's `Float64Array` and `Array`, which fail `instanceof` there.
 */

type TypedArrayClass = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => unknown;

/** The same message, with records, lists and typed arrays that pass `instanceof` in this realm. No buffer is copied. */
export function inThisRealm(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Object) return value;
  if (Array.isArray(value)) return Array.from(value, inThisRealm);
  const { name } = (value as object).constructor;
  if (ArrayBuffer.isView(value)) {
    const { buffer, byteOffset, length } = value as Uint8Array;
    return new (Reflect.get(globalThis, name) as TypedArrayClass)(buffer, byteOffset, length);
  }
  if (name !== "Object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, inThisRealm(field)]));
}
