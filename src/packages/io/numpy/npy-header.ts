/**
 * The header of an .npy file, which is all that is needed to find any element in it.
 * It follows the description in `numpy.lib.format`: a magic string, a version, a length and a Python dictionary.
 */

import { describe } from "../../../matrix/arguments.js";
import type { Order } from "../../../matrix/matrix.js";
import { MOST_ROWS } from "../common/contents.js";
import { NPY_MAGIC, refuseOtherFormats } from "../common/signatures.js";
import { type ByteSource, malformed, readBytes, startsWith } from "../common/source.js";
import { type Element, elementOfCode, IS_HOST_LITTLE_ENDIAN } from "./npy-elements.js";

export interface NpyLayout {
  readonly element: Element;
  readonly isLittleEndian: boolean;
  readonly order: Order;
  /** The shape has no lengths for a scalar, one for a vector and two for a matrix. */
  readonly shape: readonly number[];
}

export interface NpyHeader extends NpyLayout {
  /** The position of the first element in the file. */
  readonly dataStart: number;
}

const VERSION_AT = NPY_MAGIC.length;
const LENGTH_AT = VERSION_AT + 2;
/** The data start on a multiple of this. */
const ALIGNMENT = 64;
/** A plain array's dictionary takes about 100 bytes. */
const MOST_DICTIONARY_BYTES = 2 ** 20;
const MOST_WORD_BYTES = 256;

/** One key of the dictionary, with a string, a word or a flat tuple as its value. */
const ITEM = /\s*['"](\w+)['"]\s*:\s*('[^']*'|"[^"]*"|\w+|\([^()]*\))\s*(?:,|$)/gy;

/** Reads the header, and checks that the file is exactly as long as it implies. */
export function readNpyHeader(source: ByteSource, mostDimensions: number = 2): NpyHeader {
  const { items, end } = readDictionary(source);
  const header: NpyHeader = {
    ...parseDescr(source, items.descr),
    order: parseOrder(source, items.fortran_order),
    shape: parseShape(source, items.shape, mostDimensions),
    dataStart: end,
  };
  checkSize(source, header);
  return header;
}

/** The text in a file that holds one short string, of bytes or of Unicode. Undefined if it holds anything else. */
export function readNpyWord(source: ByteSource): string | undefined {
  const { items, end } = readDictionary(source);
  const length = source.size - end;
  if (!/^['"][<>|=]?[SU]\d+['"]$/.test(items.descr) || length > MOST_WORD_BYTES) return undefined;
  // Dropping the zero bytes removes the padding, and also turns ASCII letters in UTF-32 into single bytes.
  return String.fromCharCode(...readBytes(source, end, length).filter((byte) => byte !== 0));
}

/** The header in version 1.0, which every NumPy reads. The data follow it directly. */
export function formatNpyHeader({
  element,
  isLittleEndian,
  order,
  shape,
}: Omit<NpyLayout, "element"> & { element: Pick<Element, "code"> }): Uint8Array {
  const descr = `${isLittleEndian ? "<" : ">"}${element.code}`;
  const isFortran = order === "column" ? "True" : "False";
  const dictionary = `{'descr': '${descr}', 'fortran_order': ${isFortran}, 'shape': ${formatTuple(shape)}, }`;
  const start = LENGTH_AT + 2;
  const length = Math.ceil((start + dictionary.length + 1) / ALIGNMENT) * ALIGNMENT - start;
  const text = new TextEncoder().encode(`${dictionary.padEnd(length - 1)}\n`);
  return Uint8Array.of(...NPY_MAGIC, 1, 0, length & 0xff, length >> 8, ...text);
}

export function formatTuple(shape: readonly (number | string)[]): string {
  return shape.length === 1 ? `(${shape[0]},)` : `(${shape.join(", ")})`;
}

function readDictionary(source: ByteSource): { items: Record<string, string>; end: number } {
  const { start, end } = locateDictionary(source);
  return {
    items: parseDictionary(source, new TextDecoder().decode(readBytes(source, start, end - start)).trim()),
    end,
  };
}

function locateDictionary(source: ByteSource): { start: number; end: number } {
  const prefix = readBytes(source, 0, LENGTH_AT + 4);
  if (!startsWith(prefix, NPY_MAGIC)) {
    refuseOtherFormats(source);
    throw malformed(source, 'this is not an .npy file, as it does not start with "\\x93NUMPY".');
  }
  if (prefix.length < LENGTH_AT + 4) throw malformed(source, "the file ends within its header.");
  const [major, minor] = prefix.subarray(VERSION_AT);
  if (major < 1 || major > 3 || minor !== 0) {
    throw malformed(source, `the format's version must be 1.0, 2.0 or 3.0, but is ${major}.${minor}.`);
  }
  const view = new DataView(prefix.buffer);
  const start = LENGTH_AT + (major === 1 ? 2 : 4);
  const length = major === 1 ? view.getUint16(LENGTH_AT, true) : view.getUint32(LENGTH_AT, true);
  if (start + length > source.size) throw malformed(source, "the file ends within its header.");
  if (length > MOST_DICTIONARY_BYTES) throw malformed(source, `a header of ${length} bytes is too long for a matrix.`);
  return { start, end: start + length };
}

function parseDictionary(source: ByteSource, text: string): Record<string, string> {
  if (/['"]descr['"]\s*:\s*[[(]/.test(text)) {
    throw malformed(source, "this is a structured array. Save its fields as the columns of a plain array.");
  }
  const body = text.startsWith("{") && text.endsWith("}") ? text.slice(1, -1).trim() : "";
  const matches = [...body.matchAll(ITEM)];
  const keys = matches.map(([, key]) => key).sort();
  if (keys.join() !== "descr,fortran_order,shape" || matches.map(([item]) => item).join("") !== body) {
    throw malformed(source, `the header must be a dictionary of descr, fortran_order and shape: ${describe(text)}.`);
  }
  return Object.fromEntries(matches.map(([, key, value]) => [key, value]));
}

function parseDescr(source: ByteSource, literal: string): Pick<NpyLayout, "element" | "isLittleEndian"> {
  const [, byteOrder, code = ""] = /^['"]([<>|=]?)(.*)['"]$/.exec(literal) ?? [];
  if (code.startsWith("O")) {
    throw malformed(source, "this array holds pickled Python objects, which are never loaded. Save it as numbers.");
  }
  const element = elementOfCode(code);
  if (!element) {
    throw malformed(
      source,
      `the dtype ${describe(code || literal)} cannot be read. Save the array as float64 or complex128.`,
    );
  }
  return { element, isLittleEndian: byteOrder === "<" || (byteOrder !== ">" && IS_HOST_LITTLE_ENDIAN) };
}

function parseOrder(source: ByteSource, literal: string): Order {
  if (literal === "True" || literal === "False") return literal === "True" ? "column" : "row";
  throw malformed(source, `fortran_order must be True or False, but is ${describe(literal)}.`);
}

function parseShape(source: ByteSource, literal: string, mostDimensions: number): number[] {
  const words = literal.slice(1, -1).split(",");
  if (words.at(-1)?.trim() === "") words.pop();
  // Python 2 wrote an L after long integers.
  const shape = words.map((word) => Number(/^(\d+)L?$/.exec(word.trim())?.[1]));
  if (!literal.startsWith("(") || !shape.every((length) => length <= MOST_ROWS)) {
    throw malformed(source, `the shape must be a tuple of integers from 0 to ${MOST_ROWS}, not ${describe(literal)}.`);
  }
  if (shape.length > mostDimensions) {
    throw malformed(source, `the array has ${shape.length} dimensions, but a matrix has 2. Reshape or slice it first.`);
  }
  return shape;
}

function checkSize(source: ByteSource, { element, shape, dataStart }: NpyHeader): void {
  const needed = shape.reduce((product, length) => product * length, element.bytes);
  const present = source.size - dataStart;
  if (present === needed) return;
  const advice = present < needed ? "The file is truncated." : "Save one array to a file.";
  throw malformed(
    source,
    `the shape ${formatTuple(shape)} needs ${needed} bytes of data, but ${present} follow the header. ${advice}`,
  );
}
