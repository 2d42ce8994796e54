/** Reads the entries of a Matrix Market file into a sink, which decides how they are stored. */

import { describe } from "../../../matrix/arguments.js";
import type { EntrySink } from "../common/entry-list.js";
import type { Scanner } from "../text/scanner.js";
import { firstStoredRow, type Header, numbersInEntry, type Symmetry } from "./header.js";

/** Reads everything after the header. The sink gets both triangles of a symmetric matrix. */
export function readEntries(scanner: Scanner, header: Header, sink: EntrySink): void {
  const { symmetry, entries } = header;
  const target = symmetry === "general" ? sink : new Mirror(scanner, symmetry, sink);
  (header.format === "array" ? readArray : readCoordinates)(scanner, header, target);
  if (scanner.nextDataLine()) throw scanner.error(`there are more entries than the ${entries} declared.`);
}

function readArray(scanner: Scanner, header: Header, sink: EntrySink): void {
  const { rows, symmetry, entries } = header;
  for (let j = 0, done = 0; done < entries; j++) {
    for (let i = firstStoredRow(symmetry, j); i < rows; i++) {
      startEntry(scanner, done++, entries);
      readValue(scanner, header, i, j, sink);
    }
  }
}

function readCoordinates(scanner: Scanner, header: Header, sink: EntrySink): void {
  const { rows, cols, entries } = header;
  const isVector = header.object === "vector";
  for (let done = 0; done < entries; done++) {
    startEntry(scanner, done, entries);
    const i = scanner.count("the row", 1, rows) - 1;
    const j = isVector ? 0 : scanner.count("the column", 1, cols) - 1;
    readValue(scanner, header, i, j, sink);
  }
}

function startEntry(scanner: Scanner, done: number, entries: number): void {
  if (!scanner.nextDataLine()) throw scanner.error(`the file ends after ${done} of the ${entries} entries declared.`);
}

function readValue(scanner: Scanner, header: Header, i: number, j: number, sink: EntrySink): void {
  const { field } = header;
  const re = field === "pattern" ? 1 : field === "integer" ? scanner.integer("the value") : scanner.real("the value");
  const im = field === "complex" ? scanner.real("the imaginary part") : 0;
  if (scanner.hasMore()) {
    throw scanner.error(
      `${describe(scanner.word())} is one word too many: a line of "${header.format} ${field}" holds ${numbersInEntry(header)}.`,
    );
  }
  sink.add(i, j, re, im);
}

/** Passes on each entry of one triangle, and its image in the other. */
class Mirror implements EntrySink {
  /** 1 once an entry below the diagonal was seen, and −1 once one above it was. */
  private side = 0;
  private lineOfSide = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly symmetry: Symmetry,
    private readonly sink: EntrySink,
  ) {}

  add(i: number, j: number, re: number, im: number): void {
    const { sink, symmetry } = this;
    sink.add(i, j, re, im);
    if (i === j) {
      this.checkDiagonal(re, im);
    } else {
      this.checkSide(Math.sign(i - j));
      // 0 − x, unlike −x, mirrors a zero as +0.
      sink.add(j, i, symmetry === "skew-symmetric" ? 0 - re : re, symmetry === "symmetric" ? im : 0 - im);
    }
  }

  private checkDiagonal(re: number, im: number): void {
    if (this.symmetry === "skew-symmetric" && (re !== 0 || im !== 0)) {
      throw this.scanner.error("the diagonal of a skew-symmetric matrix is zero, but this entry is not.");
    }
    if (this.symmetry === "hermitian" && im !== 0) {
      throw this.scanner.error(`the diagonal of a Hermitian matrix is real, but this entry has imaginary part ${im}.`);
    }
  }

  /**
   * Requires all entries to lie in one triangle, which may be either. If a file stored both, mirroring might silently
   * double every entry off the diagonal.
   */
  private checkSide(side: number): void {
    if (side === this.side) return;
    if (this.side !== 0) {
      const [here, there] = side > 0 ? ["below", "above"] : ["above", "below"];
      throw this.scanner.error(
        `this entry is ${here} the diagonal and that on line ${this.lineOfSide} is ${there} it, but a ${this.symmetry} ` +
          'file stores one triangle. If it stores both, its banner must say "general".',
      );
    }
    this.side = side;
    this.lineOfSide = this.scanner.line;
  }
}
