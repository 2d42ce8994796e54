/** Reads lines of words and numbers from a source of any size, through one buffer. */

import { describe } from "../../../matrix/arguments.js";
import { formatBytes, ParseError } from "../../../matrix/errors.js";
import type { ByteSource } from "../common/source.js";
import { Ascii, endsWord, isBlank, isDigit, isLineEnd } from "./ascii.js";
import { DecimalReader, parseDecimal, parseNonFinite } from "./decimal.js";
import { openText, type TextStream } from "./encoding.js";

/** The size of the buffer, and so the length of the longest line. */
const BUFFER_BYTES = 2 ** 20;

/** The current line is always in the buffer with its line end, so no loop over it needs a bounds check. */
export class Scanner {
  /** The number of the current line, from 1. */
  line = 0;
  private readonly stream: TextStream;
  private readonly bytes: Uint8Array;
  private readonly decimals = new DecimalReader();
  private readonly decoder = new TextDecoder();
  private position = 0;
  /** The end of the last whole line in the buffer. */
  private limit = 0;
  private filled = 0;

  /** @param comment The byte that starts a comment. */
  constructor(
    readonly source: ByteSource,
    private readonly comment: number,
  ) {
    this.stream = openText(source);
    // UTF-16 grows by at most half as UTF-8.
    this.bytes = new Uint8Array(Math.min(2 * source.size + 8, BUFFER_BYTES));
  }

  /** Moves to the next line that is not blank. Returns false at the end of the text. */
  nextLine(): boolean {
    do {
      if (this.position < this.limit) this.skipLine();
      if (this.position === this.limit && !this.nextChunk()) return false;
      this.line++;
    } while (isLineEnd(this.peek()));
    return true;
  }

  /** Moves to the next line that is neither blank nor a comment. Returns false at the end of the text. */
  nextDataLine(): boolean {
    while (this.nextLine()) if (this.hasMore()) return true;
    return false;
  }

  /** Whether anything but a comment is left on the line. */
  hasMore(): boolean {
    const byte = this.peek();
    return !isLineEnd(byte) && byte !== this.comment;
  }

  /** The next word on the line, or "" if there is none. */
  word(): string {
    this.peek();
    const start = this.position;
    while (!endsWord(this.bytes[this.position])) this.position++;
    return this.decoder.decode(this.bytes.subarray(start, this.position));
  }

  /** The next word as an integer from `least` to `most`, which are safe and not negative. */
  count(what: string, least: number, most: number): number {
    const { bytes } = this;
    this.peek();
    let at = this.position;
    let value = 0;
    while (isDigit(bytes[at])) value = value * 10 + (bytes[at++] - Ascii.Zero);
    if (at > this.position && endsWord(bytes[at]) && value >= least && value <= most) {
      this.position = at;
      return value;
    }
    return this.unusualCount(what, least, most);
  }

  /** The next word as the nearest double. */
  real(what: string): number {
    const { bytes, decimals } = this;
    this.peek();
    const value = decimals.read(bytes, this.position);
    if (Number.isNaN(value) || !endsWord(bytes[decimals.end])) return this.unusualReal(what);
    this.position = decimals.end;
    return value;
  }

  /** The next word as an integer of up to 64 bits that a double holds exactly. */
  integer(what: string): number {
    this.peek();
    const start = this.position;
    const value = this.real(what);
    if (Number.isSafeInteger(value)) return value;
    this.position = start;
    return this.unusualInteger(what);
  }

  /** The error for a fault on the current line. */
  error(cause: string): ParseError {
    return new ParseError(`${this.source.name}, line ${Math.max(this.line, 1)}: ${cause}`);
  }

  private unusualCount(what: string, least: number, most: number): number {
    const text = this.numeral(what);
    const value = Number(text);
    if (/^\+\d+$/.test(text) && value >= least && value <= most) return value;
    const hint = value === 0 && least === 1 ? " Indices start at 1." : "";
    throw this.error(`${what} must be an integer from ${least} to ${most}, but is ${describe(text)}.${hint}`);
  }

  private unusualReal(what: string): number {
    const text = this.numeral(what);
    const value = parseDecimal(text);
    if (value === Infinity || value === -Infinity) throw this.error(`${describe(text)} is too large for a double.`);
    const result = value ?? parseNonFinite(text);
    if (result !== undefined) return result;
    const hint = /\d,\d/.test(text) ? " Write numbers with a decimal point and no commas." : "";
    throw this.error(`${what} must be a number, but is ${describe(text)}.${hint}`);
  }

  private unusualInteger(what: string): number {
    const text = this.numeral(what);
    if (!/^[+-]?\d+$/.test(text)) throw this.error(`${what} must be an integer, but is ${describe(text)}.`);
    const value = Number(text);
    if (value < -(2 ** 63) || value >= 2 ** 64) throw this.error(`the integer ${describe(text)} overflows 64 bits.`);
    if (BigInt(value) !== BigInt(text)) throw this.error(`a double cannot hold the integer ${text} exactly.`);
    return value;
  }

  /** The next word, which must exist, with any typographic minus made plain. */
  private numeral(what: string): string {
    if (!this.hasMore()) throw this.error(`the line ends before ${what}.`);
    return this.word().replaceAll("−", "-");
  }

  /** Skips blanks, and returns the byte after them. */
  private peek(): number {
    const { bytes } = this;
    let at = this.position;
    while (isBlank(bytes[at])) at++;
    this.position = at;
    return bytes[at];
  }

  private skipLine(): void {
    const { bytes } = this;
    let at = this.position;
    while (!isLineEnd(bytes[at])) at++;
    this.position = bytes[at] === Ascii.CR && at + 1 < this.limit && bytes[at + 1] === Ascii.LF ? at + 2 : at + 1;
  }

  /** Replaces the lines that were read with the next ones. Returns false if there are none. */
  private nextChunk(): boolean {
    this.refill();
    blankNoBreakSpaces(this.bytes.subarray(0, this.limit));
    return this.limit > 0;
  }

  private refill(): void {
    const { bytes } = this;
    bytes.copyWithin(0, this.limit, this.filled);
    this.filled -= this.limit;
    this.position = 0;
    for (let count = -1; count !== 0 && this.filled < bytes.length; this.filled += count) {
      count = this.stream(bytes.subarray(this.filled));
    }
    this.limit = this.filled < bytes.length ? this.endLastLine() : this.findLastLineEnd();
  }

  private endLastLine(): number {
    if (this.filled > 0 && !isLineEnd(this.bytes[this.filled - 1])) this.bytes[this.filled++] = Ascii.LF;
    return this.filled;
  }

  private findLastLineEnd(): number {
    // A CR in the last place may be half of a CRLF, so it waits for the next chunk.
    const last = this.bytes.findLastIndex(
      (byte, at) => byte === Ascii.LF || (byte === Ascii.CR && at + 1 < this.filled),
    );
    if (last >= 0) return last + 1;
    this.line++;
    throw this.error(`the line is longer than ${formatBytes(BUFFER_BYTES)}.`);
  }
}

/** Text that was copied from a web page has U+00A0 between its words: C2 A0 in UTF-8, and A0 in Windows-1252. */
function blankNoBreakSpaces(bytes: Uint8Array): void {
  for (let at = bytes.indexOf(0xa0); at >= 0; at = bytes.indexOf(0xa0, at + 1)) {
    if (bytes[at - 1] === 0xc2) bytes.fill(Ascii.Space, at - 1, at + 1);
    else if (at === 0 || bytes[at - 1] < 0x80) bytes[at] = Ascii.Space;
  }
}
