/** The arrays of a SciPy sparse file. Headers are read at once, and data only when they are asked for. */

import { describe } from "../../../matrix/arguments.js";
import type { ScalarType, Storage } from "../../../matrix/scalar.js";
import type { EntrySink } from "../common/entry-list.js";
import { type ByteSource, malformed } from "../common/source.js";
import type { ZipEntry } from "../compression/zip-directory.js";
import { openZipEntry } from "../compression/zip-reader.js";
import { formatTuple, type NpyHeader, readNpyHeader } from "./npy-header.js";
import { readNpyElements } from "./npy-reader.js";

/** The most dimensions in any array of the file, which the blocks of the bsr format have. */
const MOST_DIMENSIONS = 3;

/** Gives a sink the number at offset p of an array, as entry (i, j). */
export type Emit = (i: number, j: number, p: number) => void;

export class Part {
  readonly shape: readonly number[];
  readonly length: number;
  readonly type: ScalarType;
  /** How far apart the neighbours along each dimension are, in elements. */
  readonly strides: readonly number[];
  private readonly header: NpyHeader;

  constructor(private readonly source: ByteSource) {
    this.header = readNpyHeader(source, MOST_DIMENSIONS);
    const { shape, order, element } = this.header;
    this.shape = shape;
    this.length = product(shape);
    this.type = element.type;
    this.strides = shape.map((_, d) => product(order === "row" ? shape.slice(d + 1) : shape.slice(0, d)));
  }

  /** Throws unless the array has these lengths. An undefined length matches any. */
  shaped(...lengths: (number | undefined)[]): this {
    const { shape } = this;
    if (shape.length === lengths.length && shape.every((length, d) => length === (lengths[d] ?? length))) return this;
    const wanted = formatTuple(lengths.map((length) => length ?? "any"));
    throw this.error(`the shape must be ${wanted} in this sparse matrix, but is ${formatTuple(shape)}.`);
  }

  integers(): Storage {
    const { code } = this.header.element;
    if (/^[iu]/.test(code) || this.length === 0) return readNpyElements(this.source, this.header);
    throw this.error(`the array must hold integers, but its dtype is ${describe(code)}.`);
  }

  emitter(sink: EntrySink): Emit {
    const numbers = readNpyElements(this.source, this.header);
    return this.type.isComplex
      ? (i, j, p) => sink.add(i, j, numbers[2 * p], numbers[2 * p + 1])
      : (i, j, p) => sink.add(i, j, numbers[p], 0);
  }

  /** Element p of `indices`, which were read from this array. Throws unless it is at least 0 and below `end`. */
  indexAt(indices: Storage, p: number, end: number): number {
    const index = indices[p];
    if (index >= 0 && index < end) return index;
    throw this.error(`element ${p} is ${index}, but an index must be at least 0 and below ${end}.`);
  }

  error(cause: string): Error {
    return malformed(this.source, cause);
  }
}

export class Parts {
  constructor(
    private readonly archive: ByteSource,
    private readonly arrays: ReadonlyMap<string, ZipEntry>,
  ) {}

  has(name: string): boolean {
    return this.arrays.has(name);
  }

  get(name: string): Part {
    const entry = this.arrays.get(name);
    if (entry) return new Part(openZipEntry(this.archive, entry));
    throw malformed(this.archive, `this sparse matrix lacks its array ${describe(name)}.`);
  }
}

function product(lengths: readonly number[]): number {
  return lengths.reduce((a, b) => a * b, 1);
}
