/** The element types of .npy files, and the scalar type that each is read as. */

import { complex64, complex128, float32, float64, type ScalarType } from "../../../matrix/scalar.js";

export interface Element {
  /** NumPy's name without the byte order, such as "f8". */
  readonly code: string;
  readonly bytes: number;
  /** The narrowest scalar type that holds the element. */
  readonly type: ScalarType;
  /** Reads one real number: an element, or one part of a complex one. */
  get(view: DataView, at: number, isLittleEndian: boolean): number | bigint;
}

export const IS_HOST_LITTLE_ENDIAN: boolean = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

function element(code: string, type: ScalarType, get: Element["get"]): Element {
  return { code, bytes: Number(code.slice(1)), type, get };
}

const ELEMENTS: readonly Element[] = [
  element("f8", float64, (view, at, little) => view.getFloat64(at, little)),
  element("f4", float32, (view, at, little) => view.getFloat32(at, little)),
  element("f2", float32, (view, at, little) => halfToNumber(view.getUint16(at, little))),
  element("c16", complex128, (view, at, little) => view.getFloat64(at, little)),
  element("c8", complex64, (view, at, little) => view.getFloat32(at, little)),
  element("b1", float64, (view, at) => Math.min(view.getUint8(at), 1)),
  element("i1", float64, (view, at) => view.getInt8(at)),
  element("i2", float64, (view, at, little) => view.getInt16(at, little)),
  element("i4", float64, (view, at, little) => view.getInt32(at, little)),
  element("i8", float64, (view, at, little) => wide(view, at, little, true)),
  element("u1", float64, (view, at) => view.getUint8(at)),
  element("u2", float64, (view, at, little) => view.getUint16(at, little)),
  element("u4", float64, (view, at, little) => view.getUint32(at, little)),
  element("u8", float64, (view, at, little) => wide(view, at, little, false)),
];

export function elementOfCode(code: string): Element | undefined {
  return ELEMENTS.find((candidate) => candidate.code === code);
}

/** The element whose bytes are those of `type`. */
export function elementOfType(type: ScalarType): Element {
  return elementOfCode(`${type.isComplex ? "c" : "f"}${type.bytes}`) as Element;
}

/** IEEE 754 binary16: a sign, five bits of exponent and ten of fraction. */
function halfToNumber(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction : (0x400 + fraction) * (1 << (exponent - 1))) * 2 ** -24;
}

/** A 64-bit integer: as a number if a double holds it exactly, and otherwise as a bigint. */
function wide(view: DataView, at: number, little: boolean, isSigned: boolean): number | bigint {
  const upperAt = little ? at + 4 : at;
  const upper = (isSigned ? view.getInt32(upperAt, little) : view.getUint32(upperAt, little)) * 2 ** 32;
  const lower = view.getUint32(little ? at : at + 4, little);
  const sum = upper + lower;
  return sum - upper === lower ? sum : BigInt(upper) + BigInt(lower);
}
