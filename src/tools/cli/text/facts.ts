/**
 * A report is a list of facts. Each fact is one labelled line for people, and some members of the JSON report for
 * programs.
 */

import { formatShape } from "../../../matrix/format.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { info } from "../../../packages/ashlar/index.js";

export interface Fact {
  readonly label: string;
  /** The printed text. A list takes one line for each item, and an empty list leaves the fact out. */
  readonly text: string | readonly string[];
  /** The members that the fact adds to the JSON report. */
  readonly json: Readonly<Record<string, unknown>>;
}

/** A fact with one member in JSON, which is named as the label is, in camel case. */
export function fact(label: string, value: unknown, text: Fact["text"] = String(value)): Fact {
  const key = label.replace(/[ -](.)/g, (_, letter: string) => letter.toUpperCase());
  return { label, text, json: { [key]: value } };
}

export function matrixFact(label: string, A: Pick<AnyMatrix, "rows" | "cols" | "dtype">, file?: string): Fact {
  const text = `${formatShape(A)} ${A.dtype}${file === undefined ? "" : `, ${file}`}`;
  return fact(label, { shape: [A.rows, A.cols], dtype: A.dtype, file }, text);
}

/** Describes the B of a solve, which is A·1 if it has no file. */
export function rightSideFact(B: AnyMatrix, file?: string): Fact {
  const plain = matrixFact("B", B, file);
  return file === undefined ? { ...plain, text: `${plain.text}, A·1 (X should be all ones)` } : plain;
}

export function engineFacts(): Fact[] {
  const { backend, threads, profile, notes } = info();
  return [
    { label: "back end", text: backend, json: { backend } },
    fact("threads", threads),
    ...(profile ? [fact("profile", profile)] : []),
    fact("notes", notes, notes),
  ];
}

export function timeFact(seconds: number): Fact {
  const text = seconds < 1 ? `${threeDigits(seconds * 1000)} ms` : `${threeDigits(seconds)} s`;
  return { label: "time", text, json: { seconds } };
}

export function speedFact(flops: number, seconds: number): Fact {
  const gflops = flops / seconds / 1e9;
  return { label: "speed", text: `${threeDigits(gflops)} GFLOP/s`, json: { gflops } };
}

/** An error, with the formula that defines it. */
export function errorFact(label: string, error: number, formula: string): Fact {
  const text = error === 0 || (error >= 0.01 && error < 1000) ? threeDigits(error) : error.toExponential(1);
  return fact(label, error, `${text.padEnd(8)} ${formula}`);
}

function threeDigits(x: number): string {
  return String(Number(x.toPrecision(3)));
}
