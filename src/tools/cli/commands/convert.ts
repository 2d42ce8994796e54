/** `ashlar convert IN OUT`: writes a matrix in another format or type. */

import { type Command, Option } from "commander";
import { ArgumentError } from "../../../matrix/errors.js";
import { fitsDense } from "../../../packages/io/common/entry-list.js";
import { checkSavable, readingFile, saveArrays, saveContents, saveSparse } from "../../../packages/io/files.js";
import { asSparse, formatOf, isArchive, isArchivePath, type KeepsSparse } from "../../../packages/io/formats.js";
import type { MatrixMarketOptions, NpzOptions } from "../../../packages/io/index.js";
import { FIELDS, FORMATS, SYMMETRIES } from "../../../packages/io/matrix-market/header.js";
import { listNpz, readNpz } from "../../../packages/io/numpy/npz-reader.js";
import { SparseMatrix } from "../../../packages/sparse/index.js";
import * as flag from "../arguments/flags.js";
import { checkTableFlags, parseInput, STANDARD_INPUT } from "../arguments/input.js";
import { arrayFacts } from "../output/arrays.js";
import { printReport } from "../output/report.js";
import { convertContents, loadStoredOperand } from "../placement/operands.js";
import { type Fact, fact, matrixFact, timeFact } from "../text/facts.js";

type FormatFlags = MatrixMarketOptions & NpzOptions;
type InputFlags = flag.DTypeFlag & flag.TableFlags;
type ConvertFlags = FormatFlags & InputFlags & flag.JsonFlag & { sparse?: boolean };

export function addConvert(program: Command): void {
  const command = program
    .command("convert")
    .description("write a matrix in another format or type")
    .argument("<IN>", "the file to read, or - for standard input")
    .argument("<OUT>", "the file to write, whose extension picks the format")
    .addOption(flag.dtypeFlag())
    .addOption(new Option("--format <word>", "Matrix Market: list every entry, or the nonzeros").choices(FORMATS))
    .addOption(new Option("--field <word>", "Matrix Market: the kind of number").choices(FIELDS))
    .addOption(new Option("--symmetry <word>", "Matrix Market: store one triangle").choices(SYMMETRIES))
    .option("--sparse", ".mtx, .npz: write a sparse matrix, as SciPy does, and never hold it dense")
    .option("--compress", ".npz: deflate the arrays")
    .addOption(flag.jsonFlag())
    .action(runConvert);
  flag.addTableFlags(command);
}

function runConvert(input: string, output: string, flags: ConvertFlags): void {
  const { format, field, symmetry, compress, json } = flags;
  const given = Object.entries({ format, field, symmetry, compress }).filter(([, value]) => value !== undefined);
  const options: FormatFlags = Object.fromEntries(given);
  checkTableFlags([input], flags);
  checkSavable(output, options);
  const start = performance.now();
  const { path, array } = parseInput(input);
  const isWhole =
    input !== STANDARD_INPUT && array === undefined && flag.TABLE_FLAGS.every((key) => flags[key] === undefined);
  const isAll = isWhole && !flags.sparse && isArchivePath(path) && isArchivePath(output) && !readingFile(path, listNpz);
  const facts = (isAll ? convertAll : convertOne)(input, output, flags, options);
  printReport([...facts, timeFact((performance.now() - start) / 1000)], { json });
}

function convertOne(input: string, output: string, flags: ConvertFlags, options: FormatFlags): Fact[] {
  const canBeSparse = formatOf(output).writeSparse !== undefined && options.format !== "array";
  if (flags.sparse && !canBeSparse) {
    throw new ArgumentError("--sparse writes .npz, or .mtx in the coordinate format. Choose one, or leave it out.");
  }
  const keepsSparse: KeepsSparse = (list, format) =>
    flags.sparse ?? (canBeSparse && list.mostEntries !== undefined && (isArchive(format) || !fitsDense(list)));
  const stored = loadStoredOperand(input, flags, keepsSparse);
  if (stored instanceof SparseMatrix || flags.sparse) {
    const A = asSparse(stored);
    saveSparse(output, A, options);
    return [matrixFact("output", A, output), fact("stored entries", A.nnz)];
  }
  saveContents(output, stored, options);
  return [matrixFact("output", stored.matrix, output)];
}

/**
 * Converts every array of an archive. Arrays of integers, such as a permutation beside its factors, keep their type.
 */
function convertAll(input: string, output: string, type: flag.DTypeFlag, options: FormatFlags): Fact[] {
  const arrays = readingFile(input, readNpz);
  for (const [name, contents] of arrays) {
    if (!contents.isInteger) arrays.set(name, convertContents(contents, `${input}:${name}`, type));
  }
  saveArrays(output, arrays, options);
  return arrayFacts(Object.fromEntries(arrays), output);
}
