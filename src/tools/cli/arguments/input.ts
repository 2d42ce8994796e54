/** The inputs of a command: a file, one array of an archive, as in F.npz:L, or - for standard input. */

import { ArgumentError, formatBytes, ParseError } from "../../../matrix/errors.js";
import { explainingFailure } from "../../../matrix/file-errors.js";
import { type Contents, concatenate } from "../../../packages/io/common/contents.js";
import { type ByteSource, sourceOfBytes } from "../../../packages/io/common/source.js";
import type { TableOptions } from "../../../packages/io/common/table-options.js";
import { readingFile } from "../../../packages/io/files.js";
import { findFormat, formatOf, type KeepsSparse, type ReadKey, readStored } from "../../../packages/io/formats.js";
import type { SparseMatrix } from "../../../packages/sparse/index.js";
import { readStandardInput } from "../../../platform/files.js";
import { TABLE_FLAGS, type TableFlags } from "./flags.js";

export const STANDARD_INPUT = "-";
/** Standard input is held whole in memory, up to this size, because a pipe can be read only once. */
const MOST_PIPED_BYTES = 2 ** 31;

export function parseInput(input: string): { path: string; array?: string } {
  const [, path = input, array] = /^(.*\.npz):([^/\\]+)$/i.exec(input) ?? [];
  return { path, array };
}

/** Loads an input as a dense matrix, and reports on stderr any rows or columns that were left out. */
export function loadInput(input: string, flags: TableFlags = {}, printsNotes?: boolean): Contents {
  return loadStored(input, flags, () => false, printsNotes) as Contents;
}

/**
 * Loads an input, as a sparse matrix if `keepsSparse` says so. Flags that do not apply to the input's format are
 * ignored.
 */
export function loadStored(
  input: string,
  flags: TableFlags,
  keepsSparse: KeepsSparse,
  printsNotes: boolean = true,
): Contents | SparseMatrix {
  const { path, array } = parseInput(input);
  const options: TableOptions = Object.fromEntries(
    TABLE_FLAGS.filter((key) => heeds(input, key)).map((key) => [key, flags[key]]),
  );
  const isPiped = input === STANDARD_INPUT;
  const name = isPiped ? "standard input" : input;
  const stored = isPiped
    ? readStored(pipedSource(name), undefined, options, keepsSparse)
    : readingFile(path, (source) => readStored(source, formatOf(path), { ...options, array }, keepsSparse));
  const notes = printsNotes && "notes" in stored ? stored.notes : undefined;
  for (const note of notes ?? []) process.stderr.write(`ashlar: ${name}: ${note}\n`);
  return stored;
}

/** Refuses a flag that none of the inputs has a use for. */
export function checkTableFlags(inputs: readonly string[], flags: TableFlags): void {
  if (inputs.filter((input) => input === STANDARD_INPUT).length > 1) {
    throw new ArgumentError("Only one input can be -, standard input. Give the other as a file.");
  }
  const known = inputs.filter((input) => input === STANDARD_INPUT || findFormat(parseInput(input).path));
  const idle = TABLE_FLAGS.find((key) => flags[key] !== undefined && !known.some((input) => heeds(input, key)));
  if (idle && known.length > 0)
    throw new ArgumentError(`--${idle} does not apply to ${known.join(" or ")}. Leave it out.`);
}

function heeds(input: string, key: ReadKey): boolean {
  return findFormat(parseInput(input).path)?.readKeys.includes(key) ?? true;
}

function pipedSource(name: string): ByteSource {
  const pieces: Uint8Array[] = [];
  let size = 0;
  explainingFailure("read", name, () => {
    for (const piece of readStandardInput()) {
      size += piece.length;
      if (size > MOST_PIPED_BYTES)
        throw new ParseError(`${name} is over ${formatBytes(MOST_PIPED_BYTES)}. Give a file.`);
      pieces.push(piece);
    }
  });
  return sourceOfBytes("ashlar", concatenate(pieces.splice(0)), { name });
}
