/** Prints a command's report and result on stdout, as a table or as JSON. */

import { formatEntries } from "../../../matrix/format.js";
import type { Contents } from "../../../packages/io/common/contents.js";
import type { JsonFlag } from "../arguments/flags.js";
import type { Fact } from "../text/facts.js";

/** One matrix, or several by name. */
type Result = Contents | Map<string, Contents>;

/** @param result What is printed after the facts: in full as JSON, and otherwise without its middle if large. */
export function printReport(facts: readonly Fact[], { json }: JsonFlag, result?: Result): void {
  for (const text of json ? asJson(facts, result) : asTable(facts, result)) {
    if (process.stdout.errored) return;
    process.stdout.write(text);
  }
}

function* asTable(facts: readonly Fact[], result: Result | undefined): Generator<string> {
  const width = Math.max(...facts.map(({ label }) => label.length));
  const lines = facts.flatMap(({ label, text }) =>
    [text].flat().map((line, k) => `${(k === 0 ? label : "").padEnd(width)}  ${line}\n`),
  );
  yield lines.join("");
  if (result instanceof Map) for (const [name, { matrix }] of result) yield `\n${name}\n${formatEntries(matrix)}\n`;
  else if (result) yield `\n${formatEntries(result.matrix)}\n`;
}

/** Yields the JSON a row at a time, since a large result would not fit in one string. */
function* asJson(facts: readonly Fact[], result: Result | undefined): Generator<string> {
  const members = facts.flatMap(({ json }) => Object.entries(json));
  yield `{\n${members.map(([key, value]) => `  "${key}": ${stringify(value)}`).join(",\n")}`;
  if (result) yield* memberAsJson("result", result, ",", "\n  ");
  yield "\n}\n";
}

/** @param line The line break and indentation at this depth. */
function* memberAsJson(key: string, value: Result, comma: string, line: string): Generator<string> {
  yield `${comma}${line}"${key}": `;
  if (value instanceof Map) {
    yield "{";
    for (const [k, [name, array]] of [...value].entries()) yield* memberAsJson(name, array, k ? "," : "", `${line}  `);
    yield `${line}}`;
  } else if (value.isVector) {
    yield stringify(value.matrix.toArray().flat());
  } else {
    yield "[";
    for (let i = 0; i < value.matrix.rows; i++)
      yield `${i ? "," : ""}${line}  ${stringify(value.matrix.row(i).toArray()[0])}`;
    yield `${line}]`;
  }
}

/** Writes NaN and ±Infinity as strings. JSON has no NaN or Infinity, and `null` would not say which it was. */
export function stringify(value: unknown): string {
  return JSON.stringify(value, (_, x: unknown) => (typeof x === "number" && !Number.isFinite(x) ? String(x) : x));
}
