/** Turns lists of parameters into the cases of their product, as SLATE's tester does (Users' Guide, chapter 8). */

import { squarestGrid } from "../../executors/mpi/distribution.js";
import { ArgumentError, type DType } from "../../packages/ashlar/index.js";
import { DEFAULT_METHOD, methodsOf, optionsOf } from "./catalogue.js";
import { DEFAULT_COND, KINDS, sideOfCube } from "./matrices.js";
import type { Case, Dim, Routine } from "./routine.js";
import { PARAMETER_RULES, skipReasonOf } from "./skip-reasons.js";

export interface Sweep {
  readonly dim?: readonly Dim[];
  readonly dtype?: readonly DType[];
  /** Names of methods. "all" stands for every method of each routine. */
  readonly method?: readonly string[];
  readonly matrix?: readonly string[];
  readonly cond?: readonly number[];
  readonly tileSize?: readonly number[];
  readonly lookahead?: readonly number[];
  readonly target?: readonly Case["target"][];
  readonly grid?: readonly NonNullable<Case["grid"]>[];
  /** The number of ranks, under MPI. */
  readonly ranks?: number;
}

const DEFAULT_DIMS: readonly Dim[] = [100, 300, 500].map((n) => ({ m: n, n }));
const MOST_CASES = 100_000;

export function formatDim({ m, n, k }: Dim): string {
  return [m, n, ...(k === undefined ? [] : [k])].join("x");
}

/** Lists the cases of a sweep. Refuses a value that no routine can use, and a sweep in which nothing would run. */
export function casesOf(routines: readonly Routine[], sweep: Sweep): Case[] {
  const cases = routines.flatMap((routine) => casesFor(routine, sweep));
  for (const key of Object.keys(PARAMETER_RULES) as (keyof typeof PARAMETER_RULES)[]) {
    for (const value of sweep[key] ?? []) {
      const reasons = cases.filter((given) => given[key] === value).map(PARAMETER_RULES[key]);
      if (reasons.length === 0 || !reasons.every(Boolean)) continue;
      throw refusal(`Nothing here can use --${key} ${formatValue(value)}`, reasons);
    }
  }
  if (cases.every(skipReasonOf)) throw refusal("No combination can run", cases.map(skipReasonOf));
  return cases.map((given) => (skipReasonOf(given) ? given : completed(given)));
}

function formatValue(value: string | number | number[] | Dim): string {
  if (Array.isArray(value)) return value.join("x");
  return typeof value === "object" ? formatDim(value) : String(value);
}

function refusal(what: string, reasons: readonly (string | undefined)[]): ArgumentError {
  return new ArgumentError(`${what}: ${[...new Set(reasons)].slice(0, 3).join("; ")}.`);
}

function casesFor(routine: Routine, sweep: Sweep): Case[] {
  const own = methodsOf(routine);
  const methods = sweep.method?.flatMap((name) => (name !== "all" ? name : own.length > 0 ? own : DEFAULT_METHOD));
  let cases: Case[] = [
    { routine, dim: DEFAULT_DIMS[0], dtype: "float64", method: DEFAULT_METHOD, matrix: "", target: "cpu" },
  ];
  const vary = <Key extends keyof Case>(key: Key, values: readonly Case[Key][] | undefined): void => {
    if (!values) return;
    if (cases.length * values.length > MOST_CASES) {
      throw new ArgumentError(`That is more than ${MOST_CASES} combinations for a routine. Take larger steps.`);
    }
    cases = cases.flatMap((given) => values.map((value) => ({ ...given, [key]: value })));
  };
  vary("dtype", sweep.dtype);
  vary("target", sweep.target);
  vary("grid", sweep.grid ?? (sweep.ranks ? [defaultGrid(routine, sweep.ranks)] : undefined));
  vary("method", methods && [...new Set(methods)]);
  vary("matrix", sweep.matrix);
  vary("cond", sweep.cond);
  vary("dim", sweep.dim ?? DEFAULT_DIMS);
  vary("tileSize", sweep.tileSize);
  vary("lookahead", sweep.lookahead);
  return cases.map((given) => ({ ...given, matrix: given.matrix || defaultKind(given) }));
}

function defaultGrid({ form }: Routine, ranks: number): Case["grid"] {
  return form === "sparse" ? [ranks, 1] : [...squarestGrid(ranks)];
}

function defaultKind({ routine, method, cond }: Case): string {
  const { form } = routine;
  if (cond !== undefined && form !== "band") return "geometric";
  if (form === "sparse") return "laplacian";
  const options = optionsOf(routine, method);
  // LU without pivoting and CholQR are not stable on a random matrix, and do not claim to be.
  const needsDominance = options?.pivoting === "none" || options?.method?.startsWith("cholqr");
  return form === "definite" || needsDominance ? "dominant" : "random";
}

/** The case with the sizes and the condition number that will be used. */
function completed(given: Case): Case {
  const { routine, dim, matrix, cond } = given;
  const cube = sideOfCube(dim.n) ** 3;
  return {
    ...given,
    dim: matrix === "laplacian" ? { m: cube, n: cube } : { ...dim, k: dim.k ?? routine.defaultK?.(dim.n) },
    cond: KINDS[matrix].hasCond ? (cond ?? DEFAULT_COND) : undefined,
  };
}
