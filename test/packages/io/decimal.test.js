import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { parseMatrixMarket } from "../../../src/packages/io/index.js";

/** The engine's own conversion is the reference. */
function assertRounded(texts) {
  const finite = texts.filter((text) => Number.isFinite(Number(text)));
  const A = parseMatrixMarket(`%%MatrixMarket matrix array real general\n${finite.length} 1\n${finite.join("\n")}`);
  for (const [i, text] of finite.entries()) assert.equal(A.get(i, 0), Number(text), text);
}

const sample = (arbitrary) => fc.sample(arbitrary, { seed: 1, numRuns: 5000 });

test("doubles of every size are rounded correctly at any number of digits", () => {
  const anyBits = fc.bigInt(0n, 2n ** 64n - 1n).map((bits) => new Float64Array(BigUint64Array.of(bits).buffer)[0]);
  const spellings = (x) => [
    String(x),
    ...[0, 8, 14, 15, 16, 18, 28, 29, 30, 40].map((digits) => x.toExponential(digits)),
  ];
  assertRounded(sample(anyBits).flatMap(spellings));
});

test("numbers at and beside the midpoint of two doubles are rounded correctly", () => {
  const nearMidpoint = ([significand, shift]) => {
    const odd = 2n * significand + 1n;
    const [digits, exponent] = shift < 0 ? [odd * 5n ** BigInt(-shift), shift] : [odd << BigInt(shift), 0];
    const text = String(digits);
    const cut = (length) => `${text.slice(0, length)}e${exponent + Math.max(text.length - length, 0)}`;
    return [...[-1n, 0n, 1n].map((step) => `${digits + step}e${exponent}`), cut(20), cut(26), cut(30)];
  };
  const shift = fc.oneof(fc.integer({ min: -20, max: 45 }), fc.integer({ min: -900, max: 900 }));
  assertRounded(sample(fc.tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), shift)).flatMap(nearMidpoint));
});

test("the edges of the range and odd spellings are read", () => {
  assertRounded(["5e-324", "2.4703282292062328e-324", "2.2250738585072011e-308", "1.7976931348623157e308", "1e23"]);
  assertRounded(["9007199254740993", "-0", "-0e999", "0e100", "1e-400", "+.5", "12.", "007", "1E+0005"]);
  assertRounded([`0.${"0".repeat(400)}1e401`, `1${"0".repeat(400)}e-400`, `1e-${"9".repeat(400)}`]);
});
