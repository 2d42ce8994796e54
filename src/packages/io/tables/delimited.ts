/** The rows of CSV, TSV and whitespace-separated text. */

/// <reference path="./papaparse.d.ts" />

import Papa from "papaparse";
import type { ByteSource } from "../common/source.js";
import { setting, type TableOptions } from "../common/table-options.js";
import { decodeText } from "../text/encoding.js";
import { BLANKS, guessDelimiter } from "./delimiter.js";
import { faultAt, MOST_ROW_CHARACTERS, type Row, type Rows } from "./rows.js";

/**
 * A first line such as `sep=;`, which tells Excel the delimiter. Excel pads the line, or quotes it, when it saves the
 * file again.
 */
const DECLARATION = /^"?sep=([^\w\n".+-])"?[,;\t]*\n/i;
const GUESSED_FROM = 2 ** 16;

export function delimitedRows(source: ByteSource, options: TableOptions, notes: string[], isTsv: boolean): Rows {
  const pieces = afterLines(withLineFeeds(decodeText(source, options.encoding, notes)), options.skip ?? 0);
  let start = "";
  while (start.length < GUESSED_FROM) {
    const { done, value } = pieces.next();
    if (done) break;
    start += value;
  }
  let line = (options.skip ?? 0) + 1;
  const declared = DECLARATION.exec(start);
  if (declared) {
    notes.push(`Left out line ${line++}: it names the delimiter.`);
    start = start.slice(declared[0].length);
  }
  const delimiter = options.delimiter ?? declared?.[1] ?? guessDelimiter(start, !isTsv && options.decimal !== ",");
  const text = { name: source.name, unit: "line", delimiter } as const;
  return { ...text, rows: split(text, start, pieces, line) };
}

function* split(
  text: Pick<Rows, "name" | "unit"> & { delimiter: string },
  start: string,
  rest: Iterator<string>,
  firstLine: number,
): Generator<Row> {
  const { delimiter } = text;
  const badQuote = `a quotation mark is not closed at the end of its cell. Double any inside a cell, or pass over a title with ${setting("skip")}.`;
  const ready: Row[] = [];
  let [pending, used, place] = ["", 0, firstLine];
  const parser = new Papa.Parser({
    delimiter,
    newline: "\n",
    step({ data: [cells], errors, meta: { cursor } }): void {
      if (errors.length > 0) throw faultAt(text, place, badQuote);
      const kept = delimiter === BLANKS ? cells.filter((cell) => cell !== "") : cells;
      ready.push({ place, cells: kept.map(trim), isQuoted: pending[used] === '"' });
      for (; used < cursor; place++) used = pending.indexOf("\n", used) + 1;
    },
  });
  let unfinished = 0;
  for (let piece: string | undefined = start; ; piece = rest.next().value) {
    pending += (delimiter === BLANKS ? piece?.replace(/[\t\u00a0]/g, BLANKS) : piece) ?? "";
    // A long row is parsed again only when it has doubled, which keeps the time linear.
    if (piece !== undefined && pending.length < Math.min(2 * unfinished, MOST_ROW_CHARACTERS)) continue;
    parser.parse(pending, 0, true);
    [pending, used] = [pending.slice(used), 0];
    unfinished = pending.length;
    yield* ready.splice(0);
    if (piece === undefined) break;
    if (unfinished > MOST_ROW_CHARACTERS) {
      throw faultAt(text, place, `the row is longer than ${MOST_ROW_CHARACTERS} characters, or ${badQuote}`);
    }
  }
  if (unfinished > 0) throw faultAt(text, place, badQuote);
}

/**
 * Trims a cell. The parser keeps quotation marks that follow a space as part of the cell, so those are removed here.
 */
function trim(cell: string): string {
  const text = cell.trim();
  return cell[0] === " " && text.length > 1 && text[0] === '"' && text.endsWith('"') ? text.slice(1, -1) : text;
}

/** Ends every line, the last included, with a line feed alone. Leaves out the end-of-file mark of DOS. */
function* withLineFeeds(pieces: Iterable<string>): Generator<string> {
  let last = "\n";
  for (const raw of pieces) {
    const piece = raw.replaceAll("\x1a", "");
    if (piece === "") continue;
    yield (last === "\r" && piece[0] === "\n" ? piece.slice(1) : piece).replace(/\r\n?/g, "\n");
    last = piece[piece.length - 1];
  }
  if (last !== "\n" && last !== "\r") yield "\n";
}

function* afterLines(pieces: Iterable<string>, count: number): Generator<string> {
  let left = count;
  for (const piece of pieces) {
    let at = 0;
    for (; left > 0 && piece.includes("\n", at); left--) at = piece.indexOf("\n", at) + 1;
    if (left === 0) yield piece.slice(at);
  }
}
