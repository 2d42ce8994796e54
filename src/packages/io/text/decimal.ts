/**
 * Decimal numbers to correctly rounded doubles, without making a string of each.
 *
 * Up to 15 digits times a small power of ten round correctly in one operation (Clinger, "How to read floating point
 * numbers accurately", 1990). Up to 30 are scaled in double-double arithmetic, which settles the rounding unless
 * the number lies almost halfway between two doubles. The rest are left to the engine.
 */

import { Ascii, isDigit } from "./ascii.js";

const LOWER_CASE = 0x20;

/** An integer below this stays exact when a digit is appended. */
const ROOM_FOR_DIGIT = 1e14;
const MOST_TAIL_DIGITS = 15;
/** The powers of ten that doubles hold exactly. */
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** For a power of ten whose exponent is within ± this, no term of the double-double product overflows or underflows. */
const MOST_EXPONENT = 250;
/** A generous bound on the relative error of that product, which is about 2⁻¹⁰². */
const DOUBT = 2 ** -90;

/** Reads numbers such as `-12.`, `.5e-3` and `1.0D+03`. */
export class DecimalReader {
  /** The position after the number that was read last. */
  end = 0;

  /** The number at `start`, or NaN if there is none or it needs `parseDecimal`. Some other byte must follow it. */
  read(bytes: Uint8Array, start: number): number {
    const sign = bytes[start];
    const first = sign === Ascii.Minus || sign === Ascii.Plus ? start + 1 : start;
    let at = first;
    let point = -1;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    for (; ; at++) {
      const digit = bytes[at] - Ascii.Zero;
      if (digit < 0 || digit > 9) {
        if (digit !== Ascii.Point - Ascii.Zero || point >= 0) break;
        point = at;
      } else if (head < ROOM_FOR_DIGIT) {
        head = head * 10 + digit;
      } else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    }
    if (at - first === (point < 0 ? 0 : 1) || tailDigits > MOST_TAIL_DIGITS) return NaN;
    const exponent = this.readExponent(bytes, at) - (point < 0 ? 0 : at - point - 1);
    const size = round(head, tail, tailDigits, exponent);
    return sign === Ascii.Minus ? -size : size;
  }

  /** The exponent at `start`, or 0 if there is none. */
  private readExponent(bytes: Uint8Array, start: number): number {
    this.end = start;
    const letter = bytes[start] | LOWER_CASE;
    if (letter !== Ascii.LowerE && letter !== Ascii.LowerD) return 0;
    const sign = bytes[start + 1];
    let exponent = 0;
    for (
      let at = sign === Ascii.Minus || sign === Ascii.Plus ? start + 2 : start + 1;
      isDigit(bytes[at]);
      this.end = ++at
    ) {
      exponent = exponent * 10 + bytes[at] - Ascii.Zero;
    }
    return sign === Ascii.Minus ? 0 - exponent : exponent;
  }
}

/** The double nearest to (head·10^tailDigits + tail)·10^exponent, or NaN when in doubt. */
function round(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (tailDigits === 0 && Math.abs(exponent) < EXACT_POWERS.length) {
    return exponent < 0 ? head / EXACT_POWERS[-exponent] : head * EXACT_POWERS[exponent];
  }
  if (Math.abs(exponent) > MOST_EXPONENT) return NaN;
  const shift = EXACT_POWERS[tailDigits];
  const shifted = head * shift;
  const high = shifted + tail;
  const low = tail - (high - shifted) + productError(head, shift, shifted);

  const powers = powersOfTen();
  const at = 2 * (exponent + MOST_EXPONENT);
  const product = high * powers[at];
  const rest = productError(high, powers[at], product) + (high * powers[at + 1] + low * powers[at]);
  const rounded = product + (rest + product * DOUBT);
  return rounded === product + (rest - product * DOUBT) ? rounded : NaN;
}

/** a·b − product exactly, where `product` is a·b rounded (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function upperHalf(x: number): number {
  const scaled = x * (2 ** 27 + 1);
  return scaled - (scaled - x);
}

let powerTable: Float64Array | undefined;

/** The powers from 10^−MOST_EXPONENT up, each as the sum of two doubles. */
function powersOfTen(): Float64Array {
  powerTable ??= Float64Array.from(
    Array.from({ length: 2 * MOST_EXPONENT + 1 }, (_, k) => splitPowerOfTen(k - MOST_EXPONENT)).flat(),
  );
  return powerTable;
}

function splitPowerOfTen(exponent: number): [number, number] {
  const power = 10n ** BigInt(Math.abs(exponent));
  // A negative power is scaled to an integer of some 128 bits.
  const scale = exponent < 0 ? 1n << BigInt(128 + power.toString(2).length) : 1n;
  const scaled = exponent < 0 ? scale / power : power;
  const high = Number(scaled);
  return [high / Number(scale), Number(scaled - BigInt(high)) / Number(scale)];
}

const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[de]([+-]?\d+))?$/i;
/** Fortran leaves out the letter to make room for a third digit of the exponent. */
const WITHOUT_LETTER = /^([+-]?\d*\.\d+)([+-]\d{3})$/;

/** The number that `text` spells in digits, or undefined. It is ±Infinity only if it overflows. */
export function parseDecimal(text: string): number | undefined {
  const match = DECIMAL.exec(text) ?? WITHOUT_LETTER.exec(text);
  return match ? Number(`${match[1]}e${match[2] ?? 0}`) : undefined;
}

/** NaN or ±Infinity, as C, Python, Fortran and JavaScript spell them; otherwise undefined. */
export function parseNonFinite(text: string): number | undefined {
  if (/^[+-]?nan(\(\w*\))?$/i.test(text)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return undefined;
}

/** The shortest text that reads back as x, in the spelling that C's `strtod` and Python share. */
export function formatDecimal(x: number): string {
  if (Number.isFinite(x)) return Object.is(x, -0) ? "-0" : String(x);
  return Number.isNaN(x) ? "nan" : x > 0 ? "inf" : "-inf";
}
