/** The choice of a kernel, and its matrix on the training samples and on new ones. */

import { checkBoolean, checkChoice, checkInteger, describe } from "../../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import type { Options } from "../../planning/options.js";
import { kernelMatrix } from "./gram.js";
import { COMPONENT_KEYS, type ComponentOptions, checkPositive } from "./options.js";
import { gaussian, sigmaOf } from "./rbf.js";
import { type Frame, frameOf, inFrame, matrixOf, rowsOf, type Samples, samplesOf } from "./samples.js";

export interface KernelOptions extends ComponentOptions {
  /** "rbf" by default. With "precomputed", X is the kernel matrix, and `transform` takes new rows of it. */
  kernel?: "rbf" | "polynomial" | "precomputed";
  /** For exp(−‖x − y‖²/2σ²). By default the median distance between different samples. */
  sigma?: number;
  /** For (γ·x·y + offset)^degree. By default 3, 1 ÷ the number of features, and 1. */
  degree?: number;
  gamma?: number;
  offset?: number;
}

const USES = {
  rbf: ["sigma", "standardize"],
  polynomial: ["degree", "gamma", "offset", "standardize"],
  precomputed: [],
} as const;
const PARAMETERS = ["sigma", "degree", "gamma", "offset"] as const;
/** Each degree is a multiplication, and higher ones overflow or vanish. */
const MAX_DEGREE = 1024;

/** @internal */
export const KERNEL_KEYS = [...COMPONENT_KEYS, "kernel", ...PARAMETERS];

type Formula =
  | { readonly name: "rbf"; readonly sigma: number }
  | { readonly name: "polynomial"; readonly degree: number; readonly gamma: number; readonly offset: number };

/** @internal A kernel's formula, and the training samples after any standardization, which `frame` describes. */
export interface FittedKernel {
  readonly formula: Formula;
  readonly samples: Samples;
  readonly frame: Frame | undefined;
}

/** @internal Chooses the kernel and its parameters. It returns undefined if X is the kernel matrix itself. */
export function fitKernel(X: Matrix, options: KernelOptions = {}): FittedKernel | undefined {
  const name = checkChoice("kernel", options.kernel ?? "rbf", ["rbf", "polynomial", "precomputed"]);
  const standardizes = checkBoolean("standardize", options.standardize ?? false);
  const given = [...PARAMETERS.filter((key) => options[key] !== undefined), ...(standardizes ? ["standardize"] : [])];
  const unused = given.find((key) => !(USES[name] as readonly string[]).includes(key));
  if (unused) throw new ArgumentError(`${unused} does not go with kernel: "${name}". Leave it out.`);
  if (name === "precomputed") {
    if (X.rows === X.cols) return undefined;
    throw new ShapeError(`A precomputed kernel matrix must be square, but X is ${formatShape(X)}.`);
  }
  const raw = samplesOf(X, "X");
  const frame = standardizes ? frameOf(raw, true) : undefined;
  const samples = frame ? inFrame(raw, frame, X.dtype) : raw;
  return {
    samples,
    frame,
    formula: name === "rbf" ? { name, sigma: sigmaOf(options, samples) } : polynomialOf(options, X),
  };
}

function polynomialOf({ degree = 3, gamma, offset = 1 }: KernelOptions, X: Matrix): Formula {
  if (!(typeof offset === "number" && offset >= 0 && offset < Infinity)) {
    throw new ArgumentError(`offset must be zero or a positive number, but is ${describe(offset)}.`);
  }
  checkInteger("degree", degree, 1, MAX_DEGREE);
  return { name: "polynomial", degree, gamma: checkPositive("gamma", gamma ?? 1 / X.cols), offset };
}

/**
 * @internal The kernel matrix, with a row for each training sample and a column for each of `others`, which default to
 * the training samples.
 */
export function evaluateKernel(
  { formula, samples }: FittedKernel,
  others: Samples | undefined,
  dtype: DType,
  options: Options,
): Matrix {
  const part = others ? "whole" : "lower";
  if (formula.name === "rbf") return gaussian(samples, others, formula.sigma, dtype, part, options);
  const [X, Y] = [matrixOf(samples), others && matrixOf(others).astype(dtype)];
  const constant = (rows: number, value: number): Matrix => Matrix.generate(rows, 1, () => value, { dtype });
  const extras = [constant(X.rows, formula.offset), constant((Y ?? X).rows, 1)] as const;
  return kernelMatrix(X, Y, formula.gamma, extras, formula, part, options);
}

/** @internal A row for each new sample, and a column for each of the `count` training samples. */
export function kernelRows(
  kernel: FittedKernel | undefined,
  Y: unknown,
  count: number,
  dtype: DType,
  options: Options,
): Matrix {
  if (!kernel) return matrixOf(rowsOf("transform", Y, count, "one for each training sample")).astype(dtype);
  const others = rowsOf("transform", Y, kernel.samples.width, "one for each feature");
  return evaluateKernel(kernel, kernel.frame ? inFrame(others, kernel.frame, dtype) : others, dtype, options).T;
}
