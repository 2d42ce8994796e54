/**
 * The texts that are tried on the parsers of flags, since a parser cannot list what it takes. Only add to these lists:
 * a text that is no longer tried counts as one that is no longer taken.
 */

/** Each parser of numbers, ranges or sizes is recorded with those of these texts that it takes. */
export const SAMPLES = [
  "-1",
  "0",
  "0.5",
  "1",
  "1e3",
  "30",
  "auto",
  "1,2",
  "0:10",
  ":10",
  "1:5:2",
  "2x3",
  "2×3",
  "2x3x4",
];

const CHARACTERS = ["comma", "point", "semicolon", "space", "tab", "\\t"];
const TYPES = ["s", "d", "c", "z"];

/** The other names of values, by the name of the flag. Each is recorded with what it means. */
export const SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  decimal: CHARACTERS,
  delimiter: CHARACTERS,
  dtype: TYPES,
  method: ["CG", "pcg", "conjugate-gradient", "conjugate-gradients", "cagmres"],
  orthogonalization: ["CholQR", "cholqr_dd"],
  preconditioner: [
    "diag",
    "diagonal",
    "ic0",
    "icc",
    "ichol",
    "ichol0",
    "incomplete-cholesky",
    "ILU(0)",
    "incomplete-lu",
  ],
  type: TYPES,
};
