/** The flags that several commands share. A command adds only the flags that it uses. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { type DType, dtypes } from "../../../matrix/scalar.js";
import { configure, info, type Settings } from "../../../packages/ashlar/index.js";
import { MISSING_RULES, type TableOptions } from "../../../packages/io/common/table-options.js";
import { ASSUMED } from "../analysis/methods.js";

export interface EngineFlags {
  threads?: number;
  backend?: Settings["backend"];
}

export interface AssumeFlag {
  assume?: keyof typeof ASSUMED;
}

export interface DTypeFlag {
  dtype?: DType;
}

export interface JsonFlag {
  json?: boolean;
}

export interface OutputFlag {
  output?: string;
}

export interface ValuesOnlyFlag {
  valuesOnly?: boolean;
}

export interface GpuFlags {
  target?: "cpu" | "gpu";
  devices?: number;
  gpuMemory?: string;
}

export interface PlacementFlags extends GpuFlags {
  mpi?: boolean;
  grid?: [p: number, q: number];
  memory?: string;
  scratch?: string;
  tileSize?: number;
}

export const TABLE_FLAGS = [
  "label",
  "ignore",
  "missing",
  "header",
  "delimiter",
  "decimal",
  "skip",
  "sheet",
  "encoding",
] as const;

export type TableFlags = Pick<TableOptions, (typeof TABLE_FLAGS)[number]>;

const CHARACTERS: ReadonlyMap<string, string> = new Map([
  ["comma", ","],
  ["point", "."],
  ["semicolon", ";"],
  ["space", " "],
  ["tab", "\t"],
  ["\\t", "\t"],
]);

/** Adds the flags for reading tables, unless the command has them already. */
export function addTableFlags(command: Command): Command {
  if (command.options.some(({ long }) => long === "--label")) return command;
  const options = [
    new Option("--label <column>", "the column of labels: a name, or a position from 0, or -1 for the last"),
    new Option("--ignore <column>", "leave out a column; may be repeated").argParser<string[]>(
      (column, others = []) => [...others, column],
    ),
    new Option("--missing <rule>", "for an empty cell or NA: stop, drop the row, or read NaN").choices(MISSING_RULES),
    new Option("--header", "the first row names the columns (default: detected)"),
    new Option("--no-header", "the first row is data"),
    new Option("--delimiter <character>", "between cells: a character, tab or space (default: detected)").argParser(
      parseCharacter,
    ),
    new Option("--decimal <mark>", "the decimal mark, . or , (default: detected)").argParser(parseCharacter),
    new Option("--skip <count>", "pass over this many lines at the top").argParser(parseCountOrZero),
    new Option("--sheet <name>", "the sheet of a workbook (default: the first)"),
    new Option("--encoding <name>", "such as shift_jis (default: UTF-8, UTF-16 or Windows-1252)"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Reading tables:"));
  return command;
}

export function addPlacementFlags(command: Command): Command {
  return command
    .option("--mpi", "spread the matrices over the ranks that mpirun started")
    .option("--grid <PxQ>", "with --mpi: arrange the ranks in P rows and Q columns (default: the squarest)", parseGrid)
    .option("--memory <size>", "work out of core on .npy files, within a budget such as 256MiB")
    .option("--scratch <dir>", "with --memory: the folder for working copies (default: the temporary folder)");
}

export function gpuFlags(): Option[] {
  return [
    new Option("--target <kind>", "where to compute; a GPU needs single or mixed precision").choices(["cpu", "gpu"]),
    new Option("--devices <count>", "with --target gpu: the devices to open (default: 1)").argParser(parseCount),
    new Option("--gpu-memory <size>", "with --target gpu: what each device may hold (default: 1GiB)"),
  ];
}

export function tileSizeFlag(): Option {
  return new Option("--tile-size <count>", "the rows and columns of a tile (default: by the problem's size)").argParser(
    parseCount,
  );
}

export function valuesOnlyFlag(): Option {
  return new Option("--values-only", "leave out the vectors, which take most of the time");
}

export function reductionFlag(): Option {
  return new Option("--reduction <kind>", "how to condense A (default: the faster)").choices([
    "one-stage",
    "two-stage",
  ]);
}

export function threadsFlag(): Option {
  return new Option("--threads <count>", "the most threads to use (default: one a core)").argParser(parseCount);
}

export function backendFlag(): Option {
  return new Option("--backend <name>", "avx512, avx2, wasm, or blas with ASHLAR_BLAS (default: the fastest here)");
}

export function assumeFlag(): Option {
  return new Option("--assume <kind>", "use LU, Cholesky or Aasen's method without inspecting A").choices(
    Object.keys(ASSUMED),
  );
}

export function dtypeFlag(): Option {
  return new Option("--dtype <type>", "convert the input to this type").choices(dtypes);
}

export function jsonFlag(): Option {
  return new Option("--json", "print the report as JSON");
}

export function outputFlag(result: string): Option {
  return new Option("-o, --output <file>", `write ${result} to this file, and do not print it`);
}

/** Flags take precedence over the environment, which the library reads by itself. */
export function configureEngine({ threads, backend }: EngineFlags): void {
  configure({ threads, backend });
  // `info` validates the environment variables, so that a bad one is refused before a large file is loaded.
  info();
}

/** Reads a number. Blank text gives NaN, where `Number` would give 0. */
export function parseNumber(text: string): number {
  return text.trim() === "" ? NaN : Number(text);
}

function parseCharacter(text: string): string {
  return CHARACTERS.get(text) ?? text;
}

export function parseGrid(text: string): [p: number, q: number] {
  const [, p, q] = /^([1-9]\d*)[x×]([1-9]\d*)$/i.exec(text) ?? [];
  if (p !== undefined) return [Number(p), Number(q)];
  throw new InvalidArgumentError("It must be two whole numbers from 1 up, such as 2x3.");
}

export function parseCountOrZero(text: string): number {
  return text === "0" ? 0 : parseCount(text);
}

export function parseCount(text: string): number {
  if (/^0*[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 1 up.");
}
