/** The rows of a JSON list of lists, objects or numbers, or of JSON Lines. Each row is parsed by itself. */

import { describe } from "../../../matrix/arguments.js";
import { type ByteSource, malformed } from "../common/source.js";
import type { TableOptions } from "../common/table-options.js";
import { decodeText } from "../text/encoding.js";
import { type Cell, faultAt, MOST_ROW_CHARACTERS, type Row, type Rows } from "./rows.js";

type Text = Pick<Rows, "name" | "unit">;

const SHAPES = 'JSON must be a list of rows, each a list or an object, as pandas writes with orient="records".';
/** Matches the start of JSON Lines whose rows are lists: a flat list, followed by another list. */
const LINES_OF_LISTS = /^\[[^[\]{}]*\]\s*\[/;
/** A string, with its colon if it is a key; or a word that Python writes, though JSON lacks it. */
const TOKENS = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|NaN|-?Infinity/gs;

export function jsonRows(source: ByteSource, { encoding }: TableOptions, notes: string[]): Rows {
  const text = { name: source.name, unit: "row" } as const;
  return { ...text, rows: rowsOf(text, elementsOf(source, decodeText(source, encoding, notes))) };
}

function* rowsOf(text: Text, elements: Iterable<string>): Generator<Row> {
  let keys: Set<string> | undefined;
  let place = 0;
  for (const element of elements) {
    const value = parseElement(text, ++place, element);
    const isRecord = typeof value === "object" && value !== null && !Array.isArray(value);
    if (isRecord && place === 1) {
      // The keys are read from the text, because a parsed object lists keys such as "2019" first, whatever their order
      // in the file.
      keys = new Set([...element.matchAll(TOKENS)].flatMap(([, key, colon]) => (colon ? [JSON.parse(key)] : [])));
      yield { place, cells: [...keys], isHeader: true };
    }
    if (isRecord !== (keys !== undefined)) throw faultAt(text, place, `this row is not like the first. ${SHAPES}`);
    const fields = new Map(isRecord ? Object.entries(value) : []);
    const unknownKey = [...fields.keys()].find((key) => !keys?.has(key));
    if (unknownKey !== undefined) {
      throw faultAt(
        text,
        place,
        `the first row lacks the key ${describe(unknownKey)}. Add it there, as null if need be.`,
      );
    }
    const values: unknown[] = keys ? Array.from(keys, (key) => fields.get(key)) : [value].flat();
    yield { place, cells: values.map((entry, j) => cellOf(text, place, j, entry)) };
  }
}

function parseElement(text: Text, place: number, element: string): unknown {
  try {
    const isStandard = !/NaN|Infinity/.test(element);
    return JSON.parse(
      isStandard ? element : element.replace(TOKENS, (token, string) => (string ? token : `"${token}"`)),
    );
  } catch {
    throw faultAt(text, place, `${describe(element.trim())} is not valid JSON.`);
  }
}

function cellOf(text: Text, place: number, j: number, entry: unknown): Cell {
  if (entry === null || entry === undefined) return "null";
  if (typeof entry === "object") throw faultAt(text, place, `column ${j + 1} holds a list or an object. ${SHAPES}`);
  if (typeof entry !== "number") return String(entry).trim();
  if (Number.isFinite(entry)) return entry;
  throw faultAt(text, place, `the number in column ${j + 1} is too large for a double.`);
}

/** The text of each row. Only brackets and strings are followed here; `JSON.parse` judges the rest. */
function* elementsOf(source: ByteSource, pieces: Iterable<string>): Generator<string> {
  let isList: boolean | undefined;
  let [element, depth] = ["", 0];
  let [isInString, isEscaped, hasEnded] = [false, false, false];
  for (const piece of pieces) {
    let start = 0;
    if (isList === undefined) {
      start = piece.search(/\S/);
      if (start < 0) continue;
      if (!"[{".includes(piece[start])) throw malformed(source, SHAPES);
      isList = piece[start] === "[" && !LINES_OF_LISTS.test(piece.slice(start));
      if (isList) start++;
    }
    for (let at = start; at < piece.length && !hasEnded; at++) {
      const character = piece[at];
      if (isInString) {
        isInString = isEscaped || character !== '"';
        isEscaped = !isEscaped && character === "\\";
      } else if (character === '"') isInString = true;
      else if (character === "[" || character === "{") depth++;
      else if (character === "]" || character === "}" || character === ",") {
        if (character !== ",") depth--;
        if (isList ? depth >= (character === "," ? 1 : 0) : depth > 0) continue;
        element += piece.slice(start, isList && character !== "}" ? at : at + 1);
        hasEnded = isList && depth < 0;
        if (!hasEnded || element.trim() !== "") yield element;
        [element, start] = ["", at + 1];
      }
    }
    element += piece.slice(start);
    if (hasEnded && element.trim() !== "") throw malformed(source, "there is more text after the list of rows.");
    if (element.length > MOST_ROW_CHARACTERS) {
      throw malformed(source, `a row is longer than ${MOST_ROW_CHARACTERS} characters. ${SHAPES}`);
    }
  }
  if (isList ? !hasEnded : element.trim() !== "")
    throw malformed(source, "the JSON is not closed. It may be truncated.");
}
