/** Rows of cells, as every table format yields them, before anything is known of what they mean. */

import { describe } from "../../../matrix/arguments.js";
import { ParseError } from "../../../matrix/errors.js";

/** One cell of a row. Text is trimmed, and an empty cell is "". */
export type Cell = string | number;

export interface Row {
  /** The number of the row or line in the file, from 1, as the user sees it. */
  readonly place: number;
  readonly cells: readonly Cell[];
  /** Whether the row starts with a quotation mark. */
  readonly isQuoted?: boolean;
  /** Whether the format itself says that this row holds the column names, as the keys of JSON do. */
  readonly isHeader?: boolean;
}

export interface Rows {
  readonly name: string;
  /** What `Row.place` counts, for messages. */
  readonly unit: "line" | "row";
  readonly rows: IterableIterator<Row>;
  /** The delimiter, if the format is delimited text. */
  readonly delimiter?: string;
  /**
   * Whether the rows come from a spreadsheet. A row there ends at its last filled cell, so a short one is not ragged.
   */
  readonly isGrid?: boolean;
}

export const MOST_ROW_CHARACTERS = 2 ** 23;
export const MOST_COLUMNS = 2 ** 20;
/** A message lists no more items than this. */
const MOST_LISTED = 10;

export function faultAt({ name, unit }: Pick<Rows, "name" | "unit">, place: number, cause: string): ParseError {
  return new ParseError(`${name}, ${unit} ${place}: ${cause}`);
}

export function listNames(names: readonly string[]): string {
  return names.slice(0, MOST_LISTED).map(describe).join(", ") + (names.length > MOST_LISTED ? ", …" : "");
}

/** Rows that were set aside for one reason. There may be millions, so only the first few are kept. */
export class Tally {
  private count = 0;
  private readonly places: number[] = [];

  constructor(private readonly reason: string) {}

  add(place: number): void {
    if (this.count++ < MOST_LISTED) this.places.push(place);
  }

  notes(unit: string): string[] {
    const { count, places, reason } = this;
    const more = count > places.length ? ` and ${count - places.length} more` : "";
    return count === 0 ? [] : [`Left out ${unit}${count > 1 ? "s" : ""} ${places.join(", ")}${more}: ${reason}.`];
  }
}

/** Strings are limited because they live on the engine's heap, whose exhaustion ends the process. */
const MOST_STRINGS = 2 ** 23;
const MOST_CHARACTERS = 2 ** 27;

/** A list of strings from a file, of bounded size. */
export class Strings {
  readonly list: string[] = [];
  private characters = 0;

  /** @param excess The start of the message for too many. */
  constructor(private readonly excess: string) {}

  add(text: string): void {
    this.characters += text.length;
    if (this.list.length === MOST_STRINGS || this.characters > MOST_CHARACTERS) {
      throw new ParseError(`${this.excess} The limits are ${MOST_STRINGS} texts and ${MOST_CHARACTERS} characters.`);
    }
    // A slice would keep alive the whole piece of the file that it was cut from. This copies it.
    this.list.push(` ${text}`.slice(1));
  }
}
