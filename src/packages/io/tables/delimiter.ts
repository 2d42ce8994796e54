/** Guesses what separates the cells of a text, by which split leaves numbers. */

import { isMissing, isNumber } from "./numbers.js";

/** The delimiter that stands for any run of spaces and tabs. */
export const BLANKS = " ";

const LINES_JUDGED = 50;
const CHARACTERS_JUDGED = 2000;

/** @param mayBeComma False if a lone comma between digits is known to be decimal. */
export function guessDelimiter(text: string, mayBeComma: boolean): string {
  const all = text
    .split("\n")
    .slice(0, 20 * LINES_JUDGED)
    .filter((line) => !/^\s*#\s/.test(line))
    .map((line) =>
      line.slice(0, CHARACTERS_JUDGED).replace(/"([^"]*)"/g, (_, inner) => (isNumber(inner) ? "'0" : "x")),
    );
  const hasNumber = (line: string): boolean => line.split(/[\s,;|]/).some(isNumeric);
  // The last lines are the least likely to be titles.
  const lines = all.filter(hasNumber).slice(-LINES_JUDGED);
  if (hasOnlyDecimalCommas(lines, all[all.findIndex(hasNumber) - 1])) return BLANKS;
  const mostly = (test: (line: string) => boolean): boolean => 2 * lines.filter(test).length >= (lines.length || 1);
  const hasComma = mayBeComma || lines.some((line) => /'0|,.*,/.test(line) && !/\d\s+[-+]?\d/.test(line));
  const splitting = (test: (cells: string[]) => boolean): string | undefined =>
    ["\t", ";", "|", ...(hasComma ? [","] : [])].find((delimiter) =>
      mostly((line) => line.includes(delimiter) && test(line.split(delimiter).map((cell) => cell.trim()))),
    );
  return (
    splitting((cells) => cells.every((cell) => isNumeric(cell) || isMissing(cell))) ??
    (mostly(isSpacedNumbers) ? BLANKS : undefined) ??
    splitting((cells) => cells.some(isNumeric)) ??
    // A single column has no delimiter, but its name may have spaces.
    (mostly((line) => wordsOf(line).length > 1 && !isNumeric(line.trim())) ? BLANKS : "\t")
  );
}

/**
 * Whether the lines are separated by spaces and their commas are all decimal, as in `1 100,5`, or `a 1,5` under `name
 * value`. A split at the commas would leave numbers too, but wrong ones.
 */
function hasOnlyDecimalCommas(lines: readonly string[], above: string | undefined): boolean {
  const count = wordsOf(lines[0] ?? "").length;
  const fits = (line: string): boolean =>
    !/[\t;|]/.test(line) &&
    wordsOf(line).length === count &&
    wordsOf(line).every((word) => !word.includes(",") || isNumeric(word));
  if (count < 2 || !lines.every(fits)) return false;
  const names = above === undefined || above.includes(",") ? 0 : wordsOf(above).length;
  // A single name above the lines means a single column, whose spaces then group thousands.
  if (names === 1 && lines.every((line) => isNumeric(line.trim()))) return false;
  // R leaves out the name above its row names.
  return names === count || (names > 1 && names === count - 1) || lines.every((line) => wordsOf(line).every(isNumeric));
}

/** Whether a cell is a number, or the placeholder '0 that `guessDelimiter` puts in the place of a quoted one. */
function isNumeric(cell: string): boolean {
  return cell === "'0" || isNumber(cell);
}

function wordsOf(line: string): string[] {
  return line.trim().split(/\s+/);
}

/**
 * Whether a line is numbers between spaces, such as `1,5 2,5`, which a split at commas would spoil. `Sample 1,5` is
 * not.
 */
function isSpacedNumbers(line: string): boolean {
  const [first, ...rest] = wordsOf(line);
  if (rest.length === 0 || !rest.every(isNumeric)) return false;
  return isNumeric(first) || (!line.includes("\t") && rest.filter((word) => word.includes(",")).length > 1);
}
