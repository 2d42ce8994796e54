/** Reads and writes tables in memory, where there may be no files. */

import { checkChoice, checkKeys } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { MatrixLike } from "../../matrix/matrix.js";
import { concatenate, tableOf } from "./common/contents.js";
import { type ParseOptions, sourceOfBytes } from "./common/source.js";
import type { Table, TableLike, TableOptions } from "./common/table-options.js";
import { findFormat, formatNamed, READ_KEYS, readContents } from "./formats.js";
import { contentsOfTable } from "./tables/writer.js";

export interface FormatTableOptions {
  /** "csv" by default. */
  format?: "csv" | "tsv" | "txt" | "json";
}

/** The table in the contents of a file. Its format is `format`, that of `name`, or what its first bytes show. */
export function parseTable(input: string | Uint8Array | ArrayBufferLike, options?: TableOptions & ParseOptions): Table {
  checkKeys("parseTable", options, [...READ_KEYS, "name"]);
  const { name, ...rest } = options ?? {};
  if (typeof input === "string" && rest.encoding !== undefined) {
    throw new ArgumentError("A string is decoded already. Leave out encoding, or pass the file's bytes.");
  }
  const source = sourceOfBytes("parseTable", typeof input === "string" ? new TextEncoder().encode(input) : input, {
    name,
  });
  return tableOf(
    readContents(source, rest.format === undefined ? findFormat(source.name) : formatNamed(rest.format), rest),
  );
}

/** The bytes, in UTF-8, of a table that holds a matrix and any names and labels that come with it. */
export function formatTable(value: MatrixLike | TableLike, options?: FormatTableOptions): Uint8Array<ArrayBuffer> {
  checkKeys("formatTable", options, ["format"]);
  const format = formatNamed(checkChoice("format", options?.format ?? "csv", ["csv", "tsv", "txt", "json"]));
  return concatenate(format.write?.(contentsOfTable(value)) ?? []);
}
